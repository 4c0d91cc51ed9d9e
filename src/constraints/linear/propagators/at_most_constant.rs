//! A variable compared with a limit. It stays in a store only if it is reified.
//!
//! With the general propagator, `grades` takes 1.4 times the instructions.

use fd_runtime::{
    Atom, Chain, Context, Failure, Propagator, Reason, Reifiable, Status, Var, Watches,
};

/// `x ≤ limit`.
#[derive(Clone)]
pub struct AtMostConstant {
    pub x: Var,
    pub limit: i64,
}

impl Propagator for AtMostConstant {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_max(self.x, self.limit).map(|()| Status::Entailed)
    }

    fn explain(&self, reason: &mut Reason) {
        reason.at_least(self.x, self.limit + 1);
    }
}

impl Reifiable for AtMostConstant {
    #[inline]
    fn check(&self, cx: &Context) -> Option<bool> {
        let (min, max) = cx.bounds(self.x);
        if min > self.limit { Some(false) } else { (max <= self.limit).then_some(true) }
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    #[inline]
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_min(self.x, self.limit + 1).map(|()| Status::Entailed)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        reason.at_most(self.x, self.limit);
    }

    fn as_atom(&self) -> Option<Atom> {
        Some(Atom::at_most(self.x, self.limit))
    }
}
