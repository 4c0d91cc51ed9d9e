//! `x = y + offset`, which keeps holes on both sides.
//!
//! It is here for its strength: the general propagator prunes only bounds. Without its path for
//! domains that are in words, the race's langford takes 1.15 times the instructions, and `arrivals`
//! 1.04.

use fd_runtime::{
    Chain, Context, Failure, INF, Propagator, Reason, Reifiable, SUP, Status, Var, Watches,
    to_bound,
};

use crate::constraints::difference::explain_disjoint;

/// The offset is a value, so its sum with a bound fits 64 bits.
#[derive(Clone)]
pub struct EqualOffset {
    pub x: Var,
    pub y: Var,
    pub offset: i64,
}

impl EqualOffset {
    #[inline(never)]
    fn propagate_wide(&self, cx: &mut Context) -> Result<Status, Failure> {
        let is_bounded = cx.is_bounded(self.x) && cx.is_bounded(self.y);
        if cx.is_logging() && is_bounded && cx.max(self.x) - cx.min(self.x) >= 64 {
            return self.propagate_bounds(cx);
        }
        cx.tell_shifted(self.x, self.y, self.offset)?;
        cx.tell_shifted(self.y, self.x, -self.offset)?;
        Ok(Status::Stable)
    }

    /// Under learning each hole in a wide domain is an event, which costs more than it prunes. Requires
    /// that both variables are bounded.
    #[inline(never)]
    fn propagate_bounds(&self, cx: &mut Context) -> Result<Status, Failure> {
        debug_assert!(cx.is_bounded(self.x) && cx.is_bounded(self.y));
        for (to, from, offset) in [(self.y, self.x, -self.offset), (self.x, self.y, self.offset)] {
            let [min, max] = [cx.min(from), cx.max(from)]
                .map(|bound| to_bound(i128::from(bound) + i128::from(offset)));
            cx.set_bounds(to, min, max)?;
        }
        Ok(Status::Active)
    }
}

impl Propagator for EqualOffset {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.x, self.y], Chain::Dom);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match cx.equate_words(self.x, self.y, self.offset)? {
            true => Ok(Status::Stable),
            false => self.propagate_wide(cx),
        }
    }

    fn explain(&self, reason: &mut Reason) {
        explain_disjoint(reason, self.x, self.y, self.offset);
    }
}

impl Reifiable for EqualOffset {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        let Self { x, y, offset } = *self;
        let ((x_min, x_max), (y_min, y_max)) = (cx.bounds(x), cx.bounds(y));
        let meet = if x_min == x_max && y_min == y_max {
            return Some(x_min == y_min + offset);
        } else if x_min == x_max {
            cx.contains(y, x_min - offset)
        } else if y_min == y_max {
            cx.contains(x, y_min + offset)
        } else {
            (x_min == INF || y_max == SUP || x_min <= y_max + offset)
                && (x_max == SUP || y_min == INF || x_max >= y_min + offset)
        };
        (!meet).then_some(false)
    }

    #[inline]
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match (cx.value(self.x), cx.value(self.y)) {
            (_, Some(value)) => cx.prune(self.x, value + self.offset)?,
            (Some(value), None) => cx.prune(self.y, value - self.offset)?,
            (None, None) => return Ok(Status::Active),
        }
        Ok(Status::Entailed)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        reason.domain(self.x);
        reason.domain(self.y);
    }
}
