//! The general propagators, which add up all their terms at each run. They are compiled for each
//! [`Layout`].
//!
//! They compute in 64 bits, and need distinct variables and coefficients other than 0. Their work
//! is in functions of slices: an optimised build inlines and unrolls those for the layout, and a
//! debug build shares them.

use fd_runtime::{Chain, Context, Cost, Failure, Propagator, Reason, Reifiable, Status, Watches};

use super::explain::{explain_at_least, explain_equation};
use super::layout::{Layout, Linear, Parts};
use super::slack::{MOST_PASSES, limit_term, narrow_units, propagate_weighted_equation};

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

/// `form = 0`, on bounds.
#[derive(Clone)]
pub struct Equal<L>(pub Linear<L>);

/// `form ≠ 0`, once one variable is left.
#[derive(Clone)]
pub struct NotEqual<L>(pub Linear<L>);

/// `form ≤ 0`, on bounds.
#[derive(Clone)]
pub struct AtMost<L>(pub Linear<L>);

/// The least and the greatest value of a form.
#[cfg_attr(not(debug_assertions), inline(always))]
fn form_bounds(parts: Parts, constant: i64, cx: &Context) -> (i64, i64) {
    let (mut least, mut greatest) = (constant, constant);
    each_term!((coefficient, x) in parts => {
        let (min, max) = cx.bounds(x);
        let (low, high) = if coefficient > 0 { (min, max) } else { (max, min) };
        least += coefficient * low;
        greatest += coefficient * high;
    });
    (least, greatest)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn propagate_equal(parts: Parts, constant: i64, cx: &mut Context) -> Result<Status, Failure> {
    if parts.units.is_empty() {
        return propagate_weighted_equation(parts.weighted, constant, cx);
    }
    // A Golomb ruler takes an eighth more instructions if the other equations run between these passes.
    for _ in 0..MOST_PASSES {
        let (least, greatest) = form_bounds(parts, constant, cx);
        if narrow_units((parts.units, parts.added), (-least, greatest), cx)? == Status::Stable {
            return Ok(Status::Stable);
        }
    }
    Ok(Status::Active)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn check_equal(parts: Parts, constant: i64, cx: &Context) -> Option<bool> {
    let (least, greatest) = form_bounds(parts, constant, cx);
    if least > 0 || greatest < 0 { Some(false) } else { (least == greatest).then_some(true) }
}

/// Removes the value that would make the form 0, once one variable is left.
#[cfg_attr(not(debug_assertions), inline(always))]
fn propagate_not_equal(parts: Parts, constant: i64, cx: &mut Context) -> Result<Status, Failure> {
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
fn propagate_at_most<const NEGATED: bool>(
    parts: Parts,
    constant: i64,
    cx: &mut Context,
) -> Result<Status, Failure> {
    let (least, greatest) = form_bounds(parts, constant, cx);
    let (sign, least, greatest) =
        if NEGATED { (-1, 1 - greatest, 1 - least) } else { (1, least, greatest) };
    if greatest <= 0 {
        return Ok(Status::Entailed);
    }
    if least > 0 {
        return Err(Failure);
    }
    each_term!((coefficient, x) in parts => limit_term(cx, sign * coefficient, x, -least)?);
    Ok(Status::Stable)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn check_at_most(parts: Parts, constant: i64, cx: &Context) -> Option<bool> {
    let (least, greatest) = form_bounds(parts, constant, cx);
    if least > 0 { Some(false) } else { (greatest <= 0).then_some(true) }
}

// The reasons take `Parts`, so that they are compiled once for all layouts.

fn explain_equal(parts: Parts, constant: i64, reason: &mut Reason) {
    explain_equation(reason, parts.terms(), constant);
}

/// All the variables are fixed, or the form could still be other than 0.
fn explain_not_equal(parts: Parts, reason: &mut Reason) {
    parts.terms().for_each(|(_, x)| reason.domain(x));
}

/// Explains why the form is above 0, or if `negated`, why it is not.
fn explain_at_most(parts: Parts, constant: i64, negated: bool, reason: &mut Reason) {
    let shown =
        explain_at_least(reason, parts.terms(), constant, if negated { (-1, 0) } else { (1, 1) });
    debug_assert!(shown, "an inequality fails only by its bounds");
}

/// Watches one chain of the variables with a positive coefficient, and another of the rest.
fn watch(parts: Parts, watches: &mut Watches, positive: Chain, negative: Chain) {
    each_term!((sign, x) in parts => watches.add(x, if sign > 0 { positive } else { negative }));
}

impl<L: Layout> Propagator for Equal<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.0.terms.parts(), watches, Chain::Bounds, Chain::Bounds);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_equal(self.0.terms.parts(), self.0.constant, cx)
    }

    fn explain(&self, reason: &mut Reason) {
        explain_equal(self.0.terms.parts(), self.0.constant, reason);
    }
}

impl<L: Layout> Reifiable for Equal<L> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        check_equal(self.0.terms.parts(), self.0.constant, cx)
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_not_equal(self.0.terms.parts(), self.0.constant, cx)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        explain_not_equal(self.0.terms.parts(), reason);
    }
}

impl<L: Layout> Propagator for NotEqual<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.0.terms.parts(), watches, Chain::Val, Chain::Val);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_not_equal(self.0.terms.parts(), self.0.constant, cx)
    }

    fn explain(&self, reason: &mut Reason) {
        explain_not_equal(self.0.terms.parts(), reason);
    }
}

impl<L: Layout> Propagator for AtMost<L> {
    const COST: Cost = L::COST;

    fn watch(&self, watches: &mut Watches) {
        watch(self.0.terms.parts(), watches, Chain::Min, Chain::Max);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_at_most::<false>(self.0.terms.parts(), self.0.constant, cx)
    }

    fn explain(&self, reason: &mut Reason) {
        explain_at_most(self.0.terms.parts(), self.0.constant, false, reason);
    }
}

impl<L: Layout> Reifiable for AtMost<L> {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        check_at_most(self.0.terms.parts(), self.0.constant, cx)
    }

    fn watch_reified(&self, watches: &mut Watches) {
        watch(self.0.terms.parts(), watches, Chain::Bounds, Chain::Bounds);
    }

    #[inline]
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_at_most::<true>(self.0.terms.parts(), self.0.constant, cx)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        explain_at_most(self.0.terms.parts(), self.0.constant, true, reason);
    }
}
