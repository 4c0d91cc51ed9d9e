//! The propagators that are compiled for each shape of form.
//!
//! They compute in 64 bits, and need distinct variables and coefficients other than 0.

use fd_runtime::{Chain, Context, Cost, Failure, Propagator, Reifiable, Status, Var, Watches};

use super::terms::Terms;

/// `terms + constant = 0`, on bounds.
#[derive(Clone)]
pub(super) struct Equal<T> {
    pub terms: T,
    pub constant: i64,
}

/// `terms + constant ≠ 0`, once one variable is left.
#[derive(Clone)]
pub(super) struct NotEqual<T> {
    pub terms: T,
    pub constant: i64,
}

/// `terms + constant ≤ 0`, on bounds.
#[derive(Clone)]
pub(super) struct AtMost<T> {
    pub terms: T,
    pub constant: i64,
}

/// The least and the greatest value of a form.
#[inline(always)]
fn bounds(terms: &impl Terms, constant: i64, cx: &Context) -> (i64, i64) {
    let (mut least, mut greatest) = (constant, constant);
    terms.each(
        #[inline(always)]
        |coefficient, x| {
            let (min, max) = cx.bounds(x);
            let (low, high) = if coefficient > 0 { (min, max) } else { (max, min) };
            least += coefficient * low;
            greatest += coefficient * high;
        },
    );
    (least, greatest)
}

/// Keeps `coefficient * x` within `slack` of its least value.
#[inline(always)]
pub(super) fn cap(cx: &mut Context, coefficient: i64, x: Var, slack: i64) -> Result<(), Failure> {
    let (min, max) = cx.bounds(x);
    if (max - min) * coefficient.abs() <= slack {
        Ok(())
    } else if coefficient > 0 {
        cx.set_max(x, min + slack / coefficient)
    } else {
        cx.set_min(x, max + slack / coefficient)
    }
}

/// Keeps `coefficient * x` within `rise` of its least value, and within `fall` of its greatest.
#[inline(always)]
pub(super) fn squeeze(
    cx: &mut Context,
    coefficient: i64,
    x: Var,
    (rise, fall): (i64, i64),
) -> Result<(), Failure> {
    let ((min, max), weight) = (cx.bounds(x), coefficient.abs());
    if (max - min) * weight <= rise.min(fall) {
        return Ok(());
    }
    let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
    cx.set_bounds(x, max - down / weight, min + up / weight)
}

/// Removes the value that would make the form 0, once one variable is left.
#[inline(always)]
fn avoid_zero(terms: &impl Terms, constant: i64, cx: &mut Context) -> Result<Status, Failure> {
    let (mut rest, mut open) = (constant, None);
    let several = terms.try_each(
        #[inline(always)]
        |coefficient, x| {
            match cx.value(x) {
                Some(value) => rest += coefficient * value,
                None if open.is_some() => return Err(()),
                None => open = Some((coefficient, x)),
            }
            Ok(())
        },
    );
    match open {
        _ if several.is_err() => return Ok(Status::Stable),
        None if rest == 0 => return Err(Failure),
        Some((coefficient, x)) if rest % coefficient == 0 => cx.prune(x, -rest / coefficient)?,
        _ => {}
    }
    Ok(Status::Entailed)
}

impl<T: Terms> Propagator for Equal<T> {
    const COST: Cost = T::COST;
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.terms.each(|_, x| watches.add(x, Chain::Bounds));
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (least, greatest) = bounds(&self.terms, self.constant, cx);
        if least > 0 || greatest < 0 {
            return Err(Failure);
        }
        self.terms.try_each(
            #[inline(always)]
            |coefficient, x| squeeze(cx, coefficient, x, (-least, greatest)),
        )?;
        Ok(Status::Active)
    }
}

impl<T: Terms> Reifiable for Equal<T> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        let (least, greatest) = bounds(&self.terms, self.constant, cx);
        if least > 0 || greatest < 0 { Some(false) } else { (least == greatest).then_some(true) }
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        avoid_zero(&self.terms, self.constant, cx)
    }
}

impl<T: Terms> Propagator for NotEqual<T> {
    const COST: Cost = T::COST;

    fn watch(&self, watches: &mut Watches) {
        self.terms.each(|_, x| watches.add(x, Chain::Val));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        avoid_zero(&self.terms, self.constant, cx)
    }
}

impl<T: Terms> AtMost<T> {
    /// Makes `sign` times the form, which now lies within `bounds`, at most 0.
    #[inline(always)]
    fn enforce(&self, cx: &mut Context, sign: i64, bounds: (i64, i64)) -> Result<Status, Failure> {
        let (least, greatest) = bounds;
        if greatest <= 0 {
            return Ok(Status::Entailed);
        }
        if least > 0 {
            return Err(Failure);
        }
        self.terms.try_each(
            #[inline(always)]
            |coefficient, x| cap(cx, sign * coefficient, x, -least),
        )?;
        Ok(Status::Stable)
    }
}

impl<T: Terms> Propagator for AtMost<T> {
    const COST: Cost = T::COST;

    fn watch(&self, watches: &mut Watches) {
        self.terms.each(|sign, x| watches.add(x, if sign > 0 { Chain::Min } else { Chain::Max }));
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.enforce(cx, 1, bounds(&self.terms, self.constant, cx))
    }
}

impl<T: Terms> Reifiable for AtMost<T> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        let (least, greatest) = bounds(&self.terms, self.constant, cx);
        if least > 0 { Some(false) } else { (greatest <= 0).then_some(true) }
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.terms.each(|_, x| watches.add(x, Chain::Bounds));
    }

    #[inline]
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (least, greatest) = bounds(&self.terms, self.constant, cx);
        self.enforce(cx, -1, (1 - greatest, 1 - least))
    }
}
