//! `z = max(x, y)` and `z = min(x, y)`.

use fd_runtime::{Chain, Context, Failure, INF, Propagator, Reason, Status, Var, Watches};

use crate::constraints::difference::{explain_disjoint, explain_precedence};

/// `z = max(x, y)` if `MAX`, and else `z = min(x, y)`, as `[x, y, z]`.
#[derive(Clone)]
pub(crate) struct MinMax<const MAX: bool>(pub [Var; 3]);

impl<const MAX: bool> MinMax<MAX> {
    /// Negates the bounds for a minimum, so that one algorithm serves: `min(x, y) = −max(−x, −y)`.
    #[inline]
    fn mirror((min, max): (i64, i64)) -> (i64, i64) {
        if MAX { (min, max) } else { (-max, -min) }
    }

    #[inline]
    fn narrow(cx: &mut Context, x: Var, bounds: (i64, i64)) -> Result<(), Failure> {
        let (min, max) = Self::mirror(bounds);
        cx.set_bounds(x, min, max)
    }
}

impl<const MAX: bool> Propagator for MinMax<MAX> {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, y, z] = self.0;
        let (a, b) = (Self::mirror(cx.bounds(x)), Self::mirror(cx.bounds(y)));
        Self::narrow(cx, z, (a.0.max(b.0), a.1.max(b.1)))?;
        let (least, most) = Self::mirror(cx.bounds(z));
        Self::narrow(cx, x, (if b.1 < least || x == y { least } else { a.0 }, most))?;
        Self::narrow(cx, y, (if a.1 < least { least } else { b.0 }, most))?;
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        explain_extremum(reason, MAX, self.0[2], &self.0[..2]);
    }
}

/// Explains why `result` is not the maximum of `items`, or their minimum unless `is_max`. The
/// comments speak of a maximum; for a minimum all values are negated.
pub(crate) fn explain_extremum(reason: &mut Reason, is_max: bool, result: Var, items: &[Var]) {
    let mirror = |(min, max): (i64, i64)| if is_max { (min, max) } else { (-max, -min) };
    let at_least = |reason: &mut Reason, x: Var, value: i64| match is_max {
        true => reason.at_least(x, value),
        false => reason.at_most(x, -value),
    };
    let below = |reason: &mut Reason, x: Var, value: i64| match is_max {
        true => reason.at_most(x, value - 1),
        false => reason.at_least(x, 1 - value),
    };
    let Some(&(mut highest)) = items.first() else { return };
    let (least, most) = mirror(reason.bounds(result));
    let (mut greatest_min, mut greatest_max) = (INF, INF);
    for &x in items {
        let (min, max) = mirror(reason.bounds(x));
        if min > greatest_min {
            (greatest_min, highest) = (min, x);
        }
        greatest_max = greatest_max.max(max);
    }
    if greatest_min > most {
        // One item exceeds the result.
        let (before, after) = if is_max { (highest, result) } else { (result, highest) };
        return explain_precedence(reason, before, 0, after);
    }
    if greatest_max < least {
        // No item reaches the result. The threshold is best where the subject's fact is free.
        let wanted = match reason.subject() {
            Some(x) if x == result => mirror(reason.supposed(x)).0,
            Some(x) => mirror(reason.supposed(x)).1 + 1,
            None => least,
        };
        let threshold = wanted.clamp(greatest_max + 1, least);
        at_least(reason, result, threshold);
        return items.iter().for_each(|&x| below(reason, x, threshold));
    }
    let (first, last) = mirror((greatest_min, greatest_max));
    if reason.interval_after(result, first).is_none_or(|(next, _)| next > last) {
        // All that the items allow lies in a hole of the result.
        at_least(reason, highest, greatest_min);
        items.iter().for_each(|&x| below(reason, x, greatest_max + 1));
        return reason.outside(result, first, last);
    }
    // Only one item reaches the result, and the result lies in a hole of that item.
    at_least(reason, result, least);
    for &x in items {
        match mirror(reason.bounds(x)).1 < least {
            true => below(reason, x, least),
            false => explain_disjoint(reason, result, x, 0),
        }
    }
}
