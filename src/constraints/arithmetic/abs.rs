//! `y = abs(x)`, and `z = abs(x − y − k)` with no temporary for the difference.

use fd_runtime::{
    Chain, Context, Failure, INF, MAX_VALUE, MIN_VALUE, Propagator, Reason, SUP, Status, Var,
    Watches, to_bound,
};

use super::MAX_SPAN_FOR_HOLES;
use super::explain::{Bounds, explain_bounds, explain_domains};
use super::interval::{CaseHull, WideInterval};

/// Makes `distance = abs(x − centre)` domain consistent, 64 distances at a time. It does nothing if
/// the distances span too many values, or reach the end of the range of values.
fn prune_holes(cx: &mut Context, x: Var, centre: i128, distance: Var) -> Result<(), Failure> {
    let (least, most) = cx.bounds(distance);
    // Under learning each hole in a wide domain is an event, which costs more than it prunes.
    if most >= least + if cx.is_logging() { 64 } else { MAX_SPAN_FOR_HOLES }
        || centre.abs() + i128::from(most) >= (MAX_VALUE - 64).into()
    {
        return Ok(());
    }
    let centre = centre as i64;
    let mut firsts = (0..(most - least) / 64 + 1).map(|block| least + 64 * block);
    firsts.try_for_each(|first| prune_block(cx, x, centre, distance, first))
}

/// [`prune_holes`] for the 64 distances from `first`.
#[inline(always)]
fn prune_block(
    cx: &mut Context,
    x: Var,
    centre: i64,
    distance: Var,
    first: i64,
) -> Result<(), Failure> {
    let allowed = cx.window(distance, first);
    let above = cx.window(x, centre + first);
    let below = cx.window(x, centre - first - 63).reverse_bits();
    let unmatched = allowed ^ (above | below);
    if unmatched & allowed != 0 {
        cx.prune_window(distance, first, unmatched)?;
    }
    if unmatched & above != 0 {
        cx.prune_window(x, centre + first, unmatched)?;
    }
    if unmatched & below != 0 {
        cx.prune_window(x, centre - first - 63, unmatched.reverse_bits())?;
    }
    Ok(())
}

/// Explains why `distance = abs(x − centre)` has no solution, from the holes. It names the domain of
/// one variable, best the subject, and the values that the other lacks.
fn explain_holes(reason: &mut Reason, x: Var, centre: i128, distance: Var) {
    let own = if reason.subject() == Some(distance) { distance } else { x };
    reason.domain(own);
    let mut from = if own == x { INF } else { 0 };
    while let Some(interval) = reason.interval_after(own, from) {
        let values = WideInterval::from(interval);
        if own == x {
            exclude(reason, distance, values.plus(-centre).abs());
        } else {
            exclude(reason, x, values.plus(centre));
            exclude(reason, x, (-values).plus(centre));
        }
        from = interval.1 + 1;
    }
}

/// Adds that `x` is none of these integers, which may all lie beyond the values.
fn exclude(reason: &mut Reason, x: Var, integers: WideInterval) {
    match (to_bound(integers.min), to_bound(integers.max)) {
        (SUP, _) => reason.at_most(x, MAX_VALUE),
        (_, INF) => reason.at_least(x, MIN_VALUE),
        (min, max) => reason.outside(x, min, max),
    }
}

/// `y = abs(x)`, as `[x, y]`. Beside the bounds, it removes from `x` the values nearer to 0 than
/// the least `y`.
#[derive(Clone)]
pub(crate) struct Abs(pub [Var; 2]);

impl Propagator for Abs {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, y] = self.0;
        let (min, max) = cx.bounds(x);
        cx.set_bounds(y, min.max(-max).max(0), max.max(-min))?;
        let (least, most) = cx.bounds(y);
        cx.set_bounds(x, -most, most)?;
        if min < least && max > -least {
            cx.prune_between(x, 1 - least, least - 1)?;
        }
        prune_holes(cx, x, 0, y).map(|()| Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        if !explain_bounds(reason, &self.0, &|[x, y, _]: Bounds| x.abs().misses(y)) {
            explain_holes(reason, self.0[0], 0, self.0[1]);
        }
    }
}

/// `z = abs(x − y − offset)`, with `vars` as `[x, y, z]`. Holes are propagated once `x` or `y` is
/// fixed.
///
/// Requires that `x` and `y` are different variables.
#[derive(Clone)]
pub(crate) struct Distance {
    pub vars: [Var; 3],
    pub offset: i64,
}

/// The bound on magnitudes under which the sums in `propagate_small` fit 64 bits.
const SMALL: i64 = 1 << 58;

impl Distance {
    #[inline]
    fn is_small(&self, cx: &Context) -> bool {
        let is_small = |x: Var| cx.min(x) > -SMALL && cx.max(x) < SMALL;
        self.vars.into_iter().all(is_small) && self.offset.abs() < SMALL
    }

    /// The 64-bit path. Requires that the bounds and the offset are below [`SMALL`] in magnitude.
    #[inline]
    fn propagate_small(&self, cx: &mut Context) -> Result<Status, Failure> {
        debug_assert!(self.is_small(cx));
        let [x, y, z] = self.vars;
        let (open, centre) = if cx.is_fixed(y) {
            (x, cx.value(y).map(|y| y + self.offset))
        } else {
            (y, cx.value(x).map(|x| x - self.offset))
        };
        if let Some(centre) = centre
            && z != open
            && (cx.min(z)
                | cx.max(z)
                | (cx.max(open) - centre).abs()
                | (cx.min(open) - centre).abs())
                >> 6
                == 0
        {
            prune_block(cx, open, centre, z, 0)?;
            return Ok(if cx.is_fixed(z) { Status::Entailed } else { Status::Stable });
        }
        let (least, most) =
            (cx.min(x) - cx.max(y) - self.offset, cx.max(x) - cx.min(y) - self.offset);
        cx.set_bounds(z, least.max(-most).max(0), most.max(-least))?;
        let (towards_x, towards_y) = ((x, y, self.offset), (y, x, -self.offset));
        let sides = if cx.is_fixed(y) { [towards_x, towards_y] } else { [towards_y, towards_x] };
        for (x, y, offset) in sides {
            let ((min, max), (near, far)) = (cx.bounds(y), cx.bounds(z));
            cx.set_bounds(x, min + offset - far, max + offset + far)?;
            if max - near < min + near - 1 {
                cx.prune_between(x, max + offset - near + 1, min + offset + near - 1)?;
            }
            if min == max && far < near + MAX_SPAN_FOR_HOLES {
                prune_holes(cx, x, (min + offset).into(), z)?;
                if z != x {
                    return Ok(if cx.is_fixed(z) { Status::Entailed } else { Status::Stable });
                }
            }
        }
        Ok(Status::Active)
    }

    /// Narrows the bounds to the hull of two cases: `x − y − offset` is `z`, or it is `−z`.
    fn narrow_bounds(&self, cx: &mut Context) -> Result<(), Failure> {
        let [x, y, z] = WideInterval::of_each(cx, self.vars);
        let offset = i128::from(self.offset);
        let (y, mut cases) = (y.plus(offset), CaseHull::new());
        for below in [false, true] {
            let difference = z.at_least(0).negated_if(below).intersection(x.sum(-y));
            let (x, y) = (x.intersection(y.sum(difference)), y.intersection(x.sum(-difference)));
            cases.add_case([x, y.plus(-offset), difference.negated_if(below)]);
        }
        cases.impose(cx, self.vars)
    }
}

impl Propagator for Distance {
    fn watch(&self, watches: &mut Watches) {
        debug_assert_ne!(self.vars[0], self.vars[1]);
        watches.all(&self.vars, Chain::Dom);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if self.is_small(cx) {
            return self.propagate_small(cx);
        }
        self.narrow_bounds(cx)?;
        let [x, y, z] = self.vars;
        for (x, y, offset) in [(x, y, self.offset), (y, x, -self.offset)] {
            let (centre, least) =
                (WideInterval::of(cx, y).plus(offset.into()), i128::from(cx.min(z)));
            // Remove the values of `x` that are nearer than `min(z)` to every value of
            // `y + offset`. The ends are clamped, because an infinite bound is not a value to
            // remove.
            let (from, to) = (to_bound(centre.max - least + 1), to_bound(centre.min + least - 1));
            cx.prune_between(x, from.max(MIN_VALUE), to.min(MAX_VALUE))?;
            if centre.min == centre.max {
                prune_holes(cx, x, centre.min, z)?;
            }
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let ([x, y, z], offset) = (self.vars, i128::from(self.offset));
        let is_refuted = |[x, y, z]: Bounds| x.sum(-y).plus(-offset).abs().misses(z);
        if explain_bounds(reason, &self.vars, &is_refuted) {
            return;
        }
        for (x, y, offset) in [(x, y, offset), (y, x, -offset)] {
            if let Some(value) = reason.value(y).filter(|_| reason.subject() != Some(y)) {
                reason.equal(y, value);
                return explain_holes(reason, x, i128::from(value) + offset, z);
            }
        }
        explain_domains(reason, &self.vars);
    }
}
