//! The propagators that are compiled for each layout.
//!
//! They compute in 64 bits, and need distinct variables and coefficients other than 0. Their work
//! is in functions of slices: an optimised build inlines and unrolls those for the layout, and a
//! debug build shares them.

use fd_runtime::{Chain, Context, Cost, Failure, Propagator, Reifiable, Status, Var, Watches};

use std::hint::select_unpredictable;

use super::layout::{Layout, Parts};

/// Runs the body for each coefficient and variable.
macro_rules! each_term {
    (($coefficient:pat, $x:ident) in $parts:expr => $body:expr) => {{
        let Parts { units, added, weighted } = $parts;
        let (added, subtracted) = units.split_at(added);
        for &$x in added {
            let $coefficient = 1i64;
            $body;
        }
        for &$x in subtracted {
            let $coefficient = -1i64;
            $body;
        }
        for &($coefficient, $x) in weighted {
            $body;
        }
    }};
}

/// `terms + constant = 0`, on bounds.
#[derive(Clone)]
pub(super) struct Equal<L> {
    pub terms: L,
    pub constant: i64,
}

/// `terms + constant ≠ 0`, once one variable is left.
#[derive(Clone)]
pub(super) struct NotEqual<L> {
    pub terms: L,
    pub constant: i64,
}

/// `terms + constant ≤ 0`, on bounds.
#[derive(Clone)]
pub(super) struct AtMost<L> {
    pub terms: L,
    pub constant: i64,
}

/// The least and the greatest value of a form, and the width of its widest term.
#[cfg_attr(not(debug_assertions), inline(always))]
fn extent(parts: Parts, constant: i64, cx: &Context) -> (i64, i64, i64) {
    let (mut least, mut greatest, mut widest) = (constant, constant, 0);
    each_term!((coefficient, x) in parts => {
        let (min, max) = cx.bounds(x);
        let (low, high) = if coefficient > 0 { (min, max) } else { (max, min) };
        least += coefficient * low;
        greatest += coefficient * high;
        widest = widest.max(coefficient * high - coefficient * low);
    });
    (least, greatest, widest)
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
///
/// Says whether the term lost no more than that. Rounding and holes take more, and then the other
/// terms may have more to lose as well.
#[inline(always)]
pub(super) fn squeeze(
    cx: &mut Context,
    coefficient: i64,
    x: Var,
    (rise, fall): (i64, i64),
) -> Result<bool, Failure> {
    let ((min, max), weight) = (cx.bounds(x), coefficient.abs());
    if (max - min) * weight <= rise.min(fall) {
        return Ok(true);
    }
    let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
    // Two values need no division.
    let wanted = match max - min {
        1 => (min + i64::from(down < weight), max - i64::from(up < weight)),
        _ => (min.max(max - down / weight), max.min(min + up / weight)),
    };
    Ok(cx.confine(x, wanted.0, wanted.1)? == wanted && weight == 1)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn make_zero(parts: Parts, constant: i64, cx: &mut Context) -> Result<Status, Failure> {
    let (least, greatest, widest) = extent(parts, constant, cx);
    let (rise, fall) = (-least, greatest);
    let slack = rise.min(fall);
    if slack < 0 {
        return Err(Failure);
    }
    let mut exact = true;
    for (first, units) in (0..).step_by(64).zip(parts.units.chunks(64)) {
        // Which terms narrow is hard to predict, so they are found without a branch for each.
        let is_wide = |&x: &Var| u64::from(cx.max(x) - cx.min(x) > slack);
        let mut wide = units.iter().rev().fold(0, |wide, x| wide << 1 | is_wide(x));
        while wide != 0 {
            let place = wide.trailing_zeros() as usize;
            let is_added = first + place < parts.added;
            let (up, down) = select_unpredictable(is_added, (rise, fall), (fall, rise));
            let (min, max) = cx.bounds(units[place]);
            let wanted = (min.max(max - down), max.min(min + up));
            let (min, max) = cx.confine(units[place], wanted.0, wanted.1)?;
            exact &= (min == wanted.0) & (max == wanted.1);
            wide &= wide - 1;
        }
    }
    if widest > slack {
        for &(coefficient, x) in parts.weighted {
            exact &= squeeze(cx, coefficient, x, (rise, fall))?;
        }
    }
    Ok(if exact { Status::Stable } else { Status::Active })
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_zero(parts: Parts, constant: i64, cx: &Context) -> Option<bool> {
    let (least, greatest, _) = extent(parts, constant, cx);
    if least > 0 || greatest < 0 { Some(false) } else { (least == greatest).then_some(true) }
}

/// Removes the value that would make the form 0, once one variable is left.
#[cfg_attr(not(debug_assertions), inline(always))]
fn avoid_zero(parts: Parts, constant: i64, cx: &mut Context) -> Result<Status, Failure> {
    let (mut rest, mut open) = (constant, None);
    each_term!((coefficient, x) in parts => match cx.value(x) {
        Some(value) => rest += coefficient * value,
        None if open.is_some() => return Ok(Status::Stable),
        None => open = Some((coefficient, x)),
    });
    match open {
        None if rest == 0 => return Err(Failure),
        Some((coefficient, x)) if rest % coefficient == 0 => cx.prune(x, -rest / coefficient)?,
        _ => {}
    }
    Ok(Status::Entailed)
}

/// Makes the form at most 0, or with `NEGATED` above 0.
#[cfg_attr(not(debug_assertions), inline(always))]
fn limit<const NEGATED: bool>(
    parts: Parts,
    constant: i64,
    cx: &mut Context,
) -> Result<Status, Failure> {
    let (least, greatest, _) = extent(parts, constant, cx);
    let (sign, least, greatest) =
        if NEGATED { (-1, 1 - greatest, 1 - least) } else { (1, least, greatest) };
    if greatest <= 0 {
        return Ok(Status::Entailed);
    }
    if least > 0 {
        return Err(Failure);
    }
    each_term!((coefficient, x) in parts => cap(cx, sign * coefficient, x, -least)?);
    Ok(Status::Stable)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_at_most_zero(parts: Parts, constant: i64, cx: &Context) -> Option<bool> {
    let (least, greatest, _) = extent(parts, constant, cx);
    if least > 0 { Some(false) } else { (greatest <= 0).then_some(true) }
}

/// Watches one chain of the variables with a positive coefficient, and another of the rest.
fn watch(parts: Parts, watches: &mut Watches, positive: Chain, negative: Chain) {
    each_term!((sign, x) in parts => watches.add(x, if sign > 0 { positive } else { negative }));
}

impl<L: Layout> Propagator for Equal<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.terms.parts(), watches, Chain::Bounds, Chain::Bounds);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        make_zero(self.terms.parts(), self.constant, cx)
    }
}

impl<L: Layout> Reifiable for Equal<L> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        is_zero(self.terms.parts(), self.constant, cx)
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        avoid_zero(self.terms.parts(), self.constant, cx)
    }
}

impl<L: Layout> Propagator for NotEqual<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.terms.parts(), watches, Chain::Val, Chain::Val);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        avoid_zero(self.terms.parts(), self.constant, cx)
    }
}

impl<L: Layout> Propagator for AtMost<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.terms.parts(), watches, Chain::Min, Chain::Max);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        limit::<false>(self.terms.parts(), self.constant, cx)
    }
}

impl<L: Layout> Reifiable for AtMost<L> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        is_at_most_zero(self.terms.parts(), self.constant, cx)
    }

    fn watch_reified(&self, watches: &mut Watches) {
        watch(self.terms.parts(), watches, Chain::Bounds, Chain::Bounds);
    }

    #[inline]
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        limit::<true>(self.terms.parts(), self.constant, cx)
    }
}
