//! `z = x * x`.

use fd_runtime::range::Interval;
use fd_runtime::{Chain, Context, Failure, Propagator, Reason, Status, Var, Watches, to_bound};

use super::explain::{Bounds, explain_bounds, explain_domains};

/// `z = x * x`, as `[x, z]`. Beside the bounds, it removes from `x` the values whose square is
/// below the least `z`.
#[derive(Clone)]
pub(crate) struct Square(pub [Var; 2]);

#[inline]
fn square(bound: i64) -> i64 {
    to_bound(i128::from(bound) * i128::from(bound))
}

/// The square root, rounded down. Below 2^52 the floating-point root is exact enough, and faster.
#[inline(always)]
fn root(number: i64) -> i64 {
    if number < 1 << 52 { (number as f64).sqrt() as i64 } else { large_root(number) }
}

#[cold]
fn large_root(number: i64) -> i64 {
    number.isqrt()
}

/// Whether these bounds lie in `0..2^31`, where squaring keeps their order and fits 64 bits.
#[inline(always)]
pub(crate) fn is_small_root((min, max): Interval) -> bool {
    (min | max) >> 31 == 0
}

/// The bounds of the integers in `min..=max` whose squares are in `least..=most`. Requires
/// [`is_small_root`].
///
/// A bound most often moves by one, which is tried before the slow root.
#[inline(always)]
pub(crate) fn roots_within((mut min, mut max): Interval, (least, most): Interval) -> Interval {
    debug_assert!(is_small_root((min, max)));
    if least > min * min {
        min = if least <= (min + 1) * (min + 1) { min + 1 } else { root(least - 1) + 1 };
    }
    if most < max * max {
        max = match most {
            ..0 => -1,
            _ if most >= (max - 1) * (max - 1) => max - 1,
            _ => root(most),
        };
    }
    (min, max)
}

/// The 64-bit path, which needs one pass. Requires [`is_small_root`].
#[inline(always)]
fn propagate_small(cx: &mut Context, x: Var, z: Var) -> Result<Status, Failure> {
    let (before, (least, most)) = (cx.bounds(x), cx.bounds(z));
    let (mut min, mut max) = roots_within(before, (least, most));
    if (min, max) != before {
        (min, max) = cx.move_bounds(x, min, max)?;
    }
    let squares = (min * min, max * max);
    Ok(Status::stable_if(
        squares == (least, most) || cx.move_bounds(z, squares.0, squares.1)? == squares,
    ))
}

#[inline(never)]
fn propagate_any(cx: &mut Context, x: Var, z: Var) -> Result<Status, Failure> {
    // Only 0 and 1 are their own squares. The general rule would square the bounds until they
    // overflow.
    if x == z {
        return cx.set_bounds(x, 0, 1).map(|()| Status::Entailed);
    }
    let (min, max) = cx.bounds(x);
    let (nearest, farthest) = (square(min.max(-max).max(0)), square(max.max(-min)));
    cx.set_bounds(z, nearest, farthest)?;
    let (least, most) = cx.bounds(z);
    if most < farthest {
        let root = root(most);
        cx.set_bounds(x, -root, root)?;
    }
    if least > nearest {
        let root = root(least - 1);
        cx.prune_between(x, -root, root)?;
        cx.set_min(z, square(root + 1))?;
    }
    Ok(Status::Active)
}

/// Whether no value of `x` has its square in `z`.
fn has_no_square([x, z, _]: Bounds) -> bool {
    let least_root = if z.min > 0 { root(z.min as i64 - 1) + 1 } else { 0 };
    let roots = x.abs().at_least(least_root.into());
    roots.is_empty() || roots.times(roots).misses(z)
}

impl Propagator for Square {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, z] = self.0;
        match is_small_root(cx.bounds(x)) && x.index() != z.index() {
            true => propagate_small(cx, x, z),
            false => propagate_any(cx, x, z),
        }
    }

    fn explain(&self, reason: &mut Reason) {
        let [x, z] = self.0;
        if x == z {
            reason.outside(x, 0, 1);
        } else if !explain_bounds(reason, &self.0, &has_no_square) {
            explain_domains(reason, &self.0);
        }
    }
}
