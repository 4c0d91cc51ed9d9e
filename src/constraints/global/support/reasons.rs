//! What the reasons of several globals share.

use std::sync::Arc;

use fd_runtime::range::Interval;
use fd_runtime::{Context, Cost, Failure, INF, Propagator, Reason, SUP, Status, Var, Watches};

/// A propagator whose reasons come from the constraint's own data, which it does not keep itself.
#[derive(Clone)]
pub(crate) struct Explained<P> {
    pub propagator: P,
    pub explain: Arc<dyn Fn(&mut Reason) + Send + Sync>,
}

impl<P: Propagator> Propagator for Explained<P> {
    const COST: Cost = P::COST;
    const RETIRES: bool = P::RETIRES;
    const BOXED: bool = true;

    fn watch(&self, watches: &mut Watches) {
        self.propagator.watch(watches);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.propagator.propagate(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        (self.explain)(reason);
    }
}

/// Adds values that a variable lacks to a reason. All those beyond one bound become one fact.
pub(crate) struct MissingValues {
    x: Var,
    bounds: Interval,
    /// The hulls of the values below the bounds, and of those above.
    beyond: [Interval; 2],
}

impl MissingValues {
    pub fn new(reason: &Reason, x: Var) -> Self {
        Self { x, bounds: reason.bounds(x), beyond: [(SUP, INF); 2] }
    }

    /// Adds that the variable is not `value` if that is so, and says whether it is.
    #[inline]
    pub fn try_add(&mut self, reason: &mut Reason, value: i64) -> bool {
        let (min, max) = self.bounds;
        if value < min || value > max {
            let hull = &mut self.beyond[usize::from(value > max)];
            *hull = (hull.0.min(value), hull.1.max(value));
        } else if reason.contains(self.x, value) {
            return false;
        } else {
            reason.not_equal(self.x, value);
        }
        true
    }

    pub fn finish(self, reason: &mut Reason) {
        for (first, last) in self.beyond {
            reason.outside(self.x, first, last);
        }
    }
}

/// Adds that `x` has no values but `allowed`, which ascend.
pub(crate) fn explain_within(reason: &mut Reason, x: Var, allowed: &[i64]) {
    let (min, max) = reason.bounds(x);
    if min == max && reason.subject() != Some(x) {
        return reason.equal(x, min);
    }
    let mut from = INF;
    for &value in allowed {
        if from < value {
            reason.outside(x, from, value - 1);
        }
        from = value + 1;
    }
    reason.outside(x, from, SUP);
}

/// The values of `x`, ascending. An unbounded domain begins with `INF` or ends with `SUP`.
pub(crate) fn values_of<'r>(reason: &'r Reason, x: Var) -> impl Iterator<Item = i64> + 'r {
    reason.intervals(x).flat_map(|(first, last)| first..=last)
}
