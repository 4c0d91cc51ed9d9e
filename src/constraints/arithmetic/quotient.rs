//! `q = a / b` and `q = a div b`.

use fd_runtime::range::Interval;
use fd_runtime::{Chain, Context, Failure, Propagator, Reason, Status, Var, Watches, div_floor};

use super::explain::{Bounds, explain_bounds, explain_domains};
use super::interval::{CaseHull, INFINITY, WideInterval, times};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    TowardZero,
    Down,
}

impl Rounding {
    /// The remainder of `a` divided by `b` with this rounding. Requires that `b` is not 0.
    #[inline]
    pub fn remainder(self, a: i128, b: i128) -> i128 {
        debug_assert_ne!(b, 0);
        let floored = a - b * div_floor(a, b);
        let overshoots = self == Self::TowardZero && floored != 0 && (a < 0) != (b < 0);
        if overshoots { floored - b } else { floored }
    }
}

/// `q` is `a` divided by `b` with the given rounding, as `[a, b, q]`.
#[derive(Clone)]
pub(crate) struct Quotient(pub [Var; 3], pub Rounding);

/// The bounds of `a` and `b`, if `a` lies in `0..2^31` and `b` in `1..2^31`.
#[inline]
fn small_operands(cx: &Context, a: Var, b: Var) -> Option<(Interval, Interval)> {
    let (a, b) = (cx.bounds(a), cx.bounds(b));
    ((a.0 | a.1 | (b.0 - 1) | b.1) >> 31 == 0).then_some((a, b))
}

/// Narrows `q * b ≤ a < (q + 1) * b`. Requires that `b` is positive and the others are not
/// negative.
#[inline]
fn narrow_non_negative([a, b, q]: [WideInterval; 3]) -> Option<[WideInterval; 3]> {
    debug_assert!(a.min >= 0 && b.min > 0 && q.min >= 0);
    if a.is_empty() || b.is_empty() || q.is_empty() {
        return None;
    }
    let most = if q.min > 0 { div_floor(a.max, q.min) } else { INFINITY };
    Some([
        a.within(times(q.min, b.min), times(q.max + 1, b.max) - 1),
        b.within(div_floor(a.min, q.max + 1) + 1, most),
        q.within(div_floor(a.min, b.max), div_floor(a.max, b.min)),
    ])
}

impl Propagator for Quotient {
    const BOXED: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [a, b, q] = self.0;
        let Some(((a_min, a_max), (b_min, b_max))) = small_operands(cx, a, b) else {
            return self.propagate_general(cx);
        };
        cx.set_bounds(q, a_min / b_max, a_max / b_min)?;
        let (q_min, q_end) = (cx.min(q), cx.max(q) + 1);
        cx.set_bounds(a, q_min * b_min, q_end * b_max - 1)?;
        if b_min * q_end <= a_min {
            cx.set_min(b, a_min / q_end + 1)?;
        }
        if b_max * q_min > a_max {
            cx.set_max(b, a_max / q_min)?;
        }
        Ok(Status::stable_if((cx.bounds(a), cx.bounds(b)) == ((a_min, a_max), (b_min, b_max))))
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !explain_bounds(reason, &self.0, &|bounds| self.cases(bounds).is_empty()) {
            explain_domains(reason, &self.0);
        }
    }
}

impl Quotient {
    #[inline(never)]
    fn propagate_general(&self, cx: &mut Context) -> Result<Status, Failure> {
        self.cases(WideInterval::of_each(cx, self.0)).impose(cx, self.0).map(|()| Status::Active)
    }

    /// Each mix of signs is mapped to the non-negative case. Negating both `a` and `b` keeps the
    /// quotient. For a negative `a`, `a div b = −1 − (−1 − a) div b` and `a / b = −(−a / b)`.
    #[inline]
    fn cases(&self, [a, b, q]: Bounds) -> CaseHull {
        let shift = -i128::from(self.1 == Rounding::Down);
        let mut cases = CaseHull::new();
        for negate_both in [false, true] {
            let (a, b) = (a.negated_if(negate_both), b.negated_if(negate_both).at_least(1));
            for negative in [false, true] {
                let mirror = |interval: WideInterval| {
                    if negative { (-interval).plus(shift) } else { interval }
                };
                if let Some([a, b, q]) =
                    narrow_non_negative([mirror(a).at_least(0), b, mirror(q).at_least(0)])
                {
                    cases.add_case([
                        mirror(a).negated_if(negate_both),
                        b.negated_if(negate_both),
                        mirror(q),
                    ]);
                }
            }
        }
        cases
    }
}
