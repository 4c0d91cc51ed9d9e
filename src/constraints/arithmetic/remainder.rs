//! `r = a % b` and `r = a mod b`.

use fd_runtime::{
    Chain, Context, Failure, INF, Propagator, Reason, SUP, Status, Var, Watches, div_floor,
};
use smallvec::SmallVec;

use super::MAX_SPAN_FOR_HOLES;
use super::explain::{Bounds, explain_bounds, explain_domains};
use super::interval::{CaseHull, INFINITY, WideInterval};
use super::quotient::Rounding;

/// `r` is the remainder of `a` divided by `b` with the given rounding, as `[a, b, r]`.
#[derive(Clone)]
pub(crate) struct Remainder(pub [Var; 3], pub Rounding);

/// The first integer from `start` on whose remainder is in `remainders`.
#[inline]
fn next_with_remainder(start: i128, modulus: i128, remainders: WideInterval) -> i128 {
    let base = div_floor(start, modulus) * modulus;
    if start - base > remainders.max {
        base + modulus + remainders.min
    } else {
        start.max(base + remainders.min)
    }
}

/// Narrows `r = a mod b`. Requires that `b` is positive.
#[inline]
fn narrow_modulo([mut a, mut b, mut r]: [WideInterval; 3]) -> Option<[WideInterval; 3]> {
    debug_assert!(b.min > 0);
    r = r.within(0, b.max - 1);
    b = b.at_least(r.min + 1);
    if a.min >= 0 {
        (a, r) = (a.at_least(r.min), r.within(0, a.max));
        if a.min > r.max {
            b = b.within(1, a.max - r.min);
        }
    }
    if a.is_empty() || b.is_empty() || r.is_empty() {
        return None;
    }
    if b.min == b.max && a.is_finite() {
        let mirrored = (-r).plus(b.min - 1);
        a = a.within(
            next_with_remainder(a.min, b.min, r),
            -1 - next_with_remainder(-1 - a.max, b.min, mirrored),
        );
    }
    if a.is_finite() && !a.is_empty() {
        let least = div_floor(a.min, if a.min >= 0 { b.max } else { b.min });
        if least == div_floor(a.max, if a.max >= 0 { b.min } else { b.max }) {
            return Some(narrow_with_quotient([a, b, r], least));
        }
    }
    Some([a, b, r])
}

/// Narrows `r = a − quotient * b`, for when the bounds leave one quotient. Requires a finite `a`.
#[inline]
fn narrow_with_quotient([a, b, r]: [WideInterval; 3], quotient: i128) -> [WideInterval; 3] {
    debug_assert!(a.is_finite());
    let multiple = b.times(WideInterval { min: quotient, max: quotient });
    let r = r.within(a.min - multiple.max, a.max - multiple.min);
    let a = a.within(r.min.saturating_add(multiple.min), r.max.saturating_add(multiple.max));
    if quotient == 0 || a.is_empty() || r.is_empty() {
        return [a, b, r];
    }
    let multiple = WideInterval { min: a.min - r.max, max: a.max - r.min }.negated_if(quotient < 0);
    let (least, most) =
        (-div_floor(-multiple.min, quotient.abs()), div_floor(multiple.max, quotient.abs()));
    [a, b.within(least, most), r]
}

impl Remainder {
    #[inline(always)]
    fn cases(&self, [a, b, r]: Bounds) -> CaseHull {
        // The remainder has the sign of `b` if the quotient is rounded down, and else that of `a`.
        let floors = self.1 == Rounding::Down;
        let least = if floors { -INFINITY } else { 0 };
        let mut cases = CaseHull::new();
        let negations = [(false, false), (true, true), (true, false), (false, true)];
        let is_non_negative = a.min >= 0 && b.min >= 1;
        for &(negate_a, negate_b) in if is_non_negative { &negations[..1] } else { &negations } {
            let (a, b) =
                (a.negated_if(negate_a).at_least(least), b.negated_if(negate_b).at_least(1));
            if (negate_a == negate_b || !floors)
                && !b.is_empty()
                && let Some([a, b, r]) = narrow_modulo([a, b, r.negated_if(negate_a)])
            {
                cases.add_case([
                    a.negated_if(negate_a),
                    b.negated_if(negate_b),
                    r.negated_if(negate_a),
                ]);
            }
        }
        cases
    }

    /// Once the divisor is fixed, removes the values of a small dividend whose remainder is not in
    /// the domain of `r`.
    #[inline]
    fn prune_dividend(&self, cx: &mut Context) -> Result<(), Failure> {
        let Self([a, b, r], rounding) = *self;
        let (min, max) = cx.bounds(a);
        let Some(divisor) =
            cx.value(b).filter(|_| max < min + MAX_SPAN_FOR_HOLES && cx.is_bounded(a))
        else {
            return Ok(());
        };
        let has_both_signs = rounding == Rounding::TowardZero && min < 0 && max > 0;
        let remainders = if has_both_signs { 2 * divisor.abs() - 1 } else { divisor.abs() };
        if cx.size(r) >= remainders as u64 {
            return Ok(());
        }
        cx.retain(a, |cx, a| cx.contains(r, rounding.remainder(a.into(), divisor.into()) as i64))
    }

    /// The reason of [`prune_dividend`](Self::prune_dividend), if it applies: `r` lacks the remainder
    /// of each value of `a`.
    #[inline]
    fn explain_dividend(&self, reason: &mut Reason) -> bool {
        let Self([a, b, r], rounding) = *self;
        let (min, max) = reason.bounds(a);
        let is_small = min > INF && max < SUP && max < min + MAX_SPAN_FOR_HOLES;
        let Some(divisor) = reason.value(b).filter(|&b| is_small && b != 0 && b.abs() != SUP)
        else {
            return false;
        };
        let values = reason.intervals(a).flat_map(|(first, last)| first..=last);
        let remainders = values.map(|a| rounding.remainder(a.into(), divisor.into()) as i64);
        let remainders: SmallVec<[i64; 8]> = remainders.collect();
        if remainders.iter().any(|&remainder| reason.contains(r, remainder)) {
            return false;
        }
        reason.domain(a);
        reason.equal(b, divisor);
        remainders.into_iter().for_each(|remainder| reason.not_equal(r, remainder));
        true
    }
}

impl Propagator for Remainder {
    const BOXED: bool = true;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0[..2], Chain::Bounds);
        watches.add(self.0[2], Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let (Some(a), Some(b @ 1..)) = (cx.value(self.0[0]), cx.value(self.0[1])) {
            let remainder = self.1.remainder(a.into(), b.into()) as i64;
            return cx.fix(self.0[2], remainder).map(|()| Status::Entailed);
        }
        self.cases(WideInterval::of_each(cx, self.0)).impose(cx, self.0)?;
        self.prune_dividend(cx).map(|()| Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !explain_bounds(reason, &self.0, &|bounds| self.cases(bounds).is_empty())
            && !self.explain_dividend(reason)
        {
            explain_domains(reason, &self.0);
        }
    }
}
