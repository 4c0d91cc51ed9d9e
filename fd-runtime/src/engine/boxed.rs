//! A propagator behind a pointer, so that many types share one pool.
//!
//! A pool's loops are compiled for each type, which pays only for a propagator whose run is short. For the
//! others it only lengthens a user's build.

use alloc::boxed::Box;

use super::propagator::{Propagator, Status, Watches};
use super::{Clauses, Relaxation};
use crate::base::Failure;
use crate::domain::Context;
use crate::explain::Reason;
use crate::scheduler::Cost;

/// [`Propagator`] as a trait object.
trait AnyPropagator: Send {
    fn watch(&self, watches: &mut Watches);
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure>;
    fn explain(&self, reason: &mut Reason);
    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool;
    fn relax(&self, relaxation: &mut Relaxation);
    fn degree(&self) -> usize;
    fn duplicate(&self) -> Box<dyn AnyPropagator>;
}

impl<P: Propagator> AnyPropagator for P {
    fn watch(&self, watches: &mut Watches) {
        Propagator::watch(self, watches);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        Ok(match Propagator::propagate(self, cx)? {
            Status::Entailed if !P::RETIRES => Status::Stable,
            status => status,
        })
    }

    fn explain(&self, reason: &mut Reason) {
        Propagator::explain(self, reason);
    }

    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        Propagator::clauses(self, cx, clauses)
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        Propagator::relax(self, relaxation);
    }

    fn degree(&self) -> usize {
        Propagator::degree(self)
    }

    fn duplicate(&self) -> Box<dyn AnyPropagator> {
        Box::new(self.clone())
    }
}

/// Any propagator whose [`Cost`] has the number `COST`.
pub(super) struct Boxed<const COST: u8>(Box<dyn AnyPropagator>);

impl<const COST: u8> Boxed<COST> {
    pub fn new<P: Propagator>(propagator: P) -> Self {
        Self(Box::new(propagator))
    }
}

impl<const COST: u8> Clone for Boxed<COST> {
    fn clone(&self) -> Self {
        Self(self.0.duplicate())
    }
}

impl<const COST: u8> Propagator for Boxed<COST> {
    const COST: Cost = [Cost::Constant, Cost::Linear, Cost::Costly][COST as usize];
    const BOXED: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.0.watch(watches);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.propagate(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        self.0.explain(reason);
    }

    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        self.0.clauses(cx, clauses)
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        self.0.relax(relaxation);
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }
}

/// Evaluates `$body` with `$propagator`, whose type is `$P`, boxed if that type asks for it. The tests are
/// constants, so only one arm is compiled.
macro_rules! maybe_boxed {
    ($propagator:ident: $P:ty => $body:expr) => {
        if const { !<$P>::BOXED } {
            $body
        } else if const { <$P>::COST as u8 == 0 } {
            let $propagator = $crate::engine::boxed::Boxed::<0>::new($propagator);
            $body
        } else if const { <$P>::COST as u8 == 1 } {
            let $propagator = $crate::engine::boxed::Boxed::<1>::new($propagator);
            $body
        } else {
            let $propagator = $crate::engine::boxed::Boxed::<2>::new($propagator);
            $body
        }
    };
}

pub(super) use maybe_boxed;
