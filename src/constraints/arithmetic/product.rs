//! `z = x * y`.

use fd_runtime::range::Interval;
use fd_runtime::{
    Chain, Context, Failure, Propagator, Reason, Status, Var, Watches, div_ceil, div_floor,
};

use super::explain::{Bounds, explain_bounds, explain_domains};
use super::interval::WideInterval;

/// `z = x * y`, as `[x, y, z]`.
#[derive(Clone)]
pub(crate) struct Product(pub [Var; 3]);

/// The most rounds of narrowing the factors in one run. When the product is fixed, their bounds
/// approach its divisors in small steps, and a local loop takes those without waking other
/// propagators for each.
const MAX_ROUNDS: usize = 128;

/// The bounds of `x` for `x * y = z`. Requires that `x` and `y` lie in `0..2^31`, and that `z` is
/// not negative.
#[inline(always)]
fn narrow_small_factor((mut min, mut max): Interval, y: Interval, z: Interval) -> Interval {
    debug_assert!((min | max | y.0 | y.1) >> 31 == 0 && z.0 >= 0);
    // Test by multiplying, so that the slower division is done only when a bound moves.
    if min * y.1 < z.0 {
        min = if y.1 == 0 { max + 1 } else { (z.0 - 1) / y.1 + 1 };
    }
    if max * y.0 > z.1 {
        max = z.1 / y.0;
    }
    (min, max)
}

/// The part of `x` for which `x * y = z` is possible. Requires that `y` is positive.
fn quotients(x: WideInterval, y: WideInterval, z: WideInterval) -> WideInterval {
    debug_assert!(y.min > 0);
    if y.is_empty() {
        return WideInterval::EMPTY;
    }
    x.within(
        div_ceil(z.min, if z.min >= 0 { y.max } else { y.min }),
        div_floor(z.max, if z.max >= 0 { y.min } else { y.max }),
    )
}

/// The part of `x` for which `x * y = z` is possible, with any signs. If `y` and `z` may both be 0,
/// any `x` will do.
#[inline]
fn factors([x, y, z]: Bounds) -> WideInterval {
    if !y.within(0, 0).is_empty() && !z.within(0, 0).is_empty() {
        return x;
    }
    let cases = [quotients(x, y.at_least(1), z), quotients(x, (-y).at_least(1), -z)];
    cases.into_iter().fold(WideInterval::EMPTY, WideInterval::hull)
}

fn narrow_factor(cx: &mut Context, x: Var, y: Var, z: Var) -> Result<(), Failure> {
    factors(WideInterval::of_each(cx, [x, y, z])).impose(cx, x)
}

impl Product {
    #[inline(never)]
    fn propagate_general(&self, cx: &mut Context) -> Result<(), Failure> {
        let [x, y, z] = self.0;
        WideInterval::of(cx, x).times(WideInterval::of(cx, y)).impose(cx, z)?;
        narrow_factor(cx, x, y, z)?;
        narrow_factor(cx, y, x, z)
    }
}

impl Propagator for Product {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (mut x, mut y) = (cx.bounds(self.0[0]), cx.bounds(self.0[1]));
        if (x.0 | x.1 | y.0 | y.1) >> 31 != 0 {
            return self.propagate_general(cx).map(|()| Status::Active);
        }
        cx.set_bounds(self.0[2], x.0 * y.0, x.1 * y.1)?;
        let (z, before) = (cx.bounds(self.0[2]), (x, y));
        let mut is_stable = false;
        for _ in 0..MAX_ROUNDS {
            x = narrow_small_factor(x, y, z);
            if x.0 > x.1 {
                break;
            }
            let next = narrow_small_factor(y, x, z);
            (is_stable, y) = (next == y, next);
            if is_stable || y.0 > y.1 {
                break;
            }
        }
        if (x, y) == before {
            return Ok(Status::stable_if(before == (cx.bounds(self.0[0]), cx.bounds(self.0[1]))));
        }
        cx.set_bounds(self.0[0], x.0, x.1)?;
        cx.set_bounds(self.0[1], y.0, y.1)?;
        let z = (z.0.max(x.0 * y.0), z.1.min(x.1 * y.1));
        cx.set_bounds(self.0[2], z.0, z.1)?;
        let is_exact = self.0.into_iter().zip([x, y, z]).all(|(var, own)| cx.bounds(var) == own);
        Ok(Status::stable_if(is_stable && is_exact))
    }

    fn explain(&self, reason: &mut Reason) {
        // The first test needs no division, and answers most questions.
        let out_of_range = |[x, y, z]: Bounds| x.times(y).misses(z);
        let indivisible =
            |[x, y, z]: Bounds| factors([x, y, z]).is_empty() || factors([y, x, z]).is_empty();
        if explain_bounds(reason, &self.0, &out_of_range)
            || explain_bounds(reason, &self.0, &indivisible)
        {
            return;
        }
        if reason.subject().is_none() {
            return explain_domains(reason, &self.0);
        }
        // The narrowing took several rounds, which may have used every bound but no hole.
        for x in self.0 {
            let (min, max) = reason.bounds(x);
            reason.at_least(x, min);
            reason.at_most(x, max);
        }
    }
}
