//! Any propagator as a constraint that can be negated and reified.

use super::propagator::{Propagator, Status, Watches};
use super::{Constraint, Model, Reifiable, Relaxation};
use crate::base::{Chain, Error, Failure, Literal, Var};
use crate::domain::Context;
use crate::explain::Reason;
use crate::scheduler::Cost;
use alloc::vec::Vec;

/// A propagator as a constraint, from [`Propagator::into_constraint`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Checked<P>(pub(super) P);

impl<P: Propagator> Constraint for Checked<P> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        model.add(self.0.clone()).map(drop)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        let mut watches = Watches::default();
        self.0.watch(&mut watches);
        let vars = watches.vars().collect();
        model.add_reified(holds, fails, Check { propagator: self.0.clone(), vars })
    }
}

/// Decides a constraint by running its propagator once all its variables are fixed.
#[derive(Clone)]
struct Check<P> {
    propagator: P,
    vars: Vec<Var>,
}

impl<P: Propagator> Propagator for Check<P> {
    const COST: Cost = P::COST;

    fn watch(&self, watches: &mut Watches) {
        self.propagator.watch(watches);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.propagator.propagate(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        match self.vars.iter().all(|&x| reason.value(x).is_some()) {
            true => self.explain_negation(reason),
            false => self.propagator.explain(reason),
        }
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        self.propagator.relax(relaxation);
    }
}

impl<P: Propagator> Reifiable for Check<P> {
    /// The test runs the propagator, which takes `try_check`.
    fn check(&self, _: &Context) -> Option<bool> {
        None
    }

    fn try_check(&mut self, cx: &mut Context) -> Result<Option<bool>, Failure> {
        if !self.vars.iter().all(|&x| cx.is_fixed(x)) {
            return Ok(None);
        }
        // The run gets a level of its own, so that it leaves nothing behind in its states.
        cx.push_level();
        let outcome = self.propagator.propagate(cx);
        cx.pop_level();
        cx.emptied = None;
        if cx.error.is_some() { Err(Failure) } else { Ok(Some(outcome.is_ok())) }
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.propagator.watch(watches);
        watches.all(&self.vars, Chain::Val);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match self.try_check(cx)? {
            Some(true) => Err(Failure),
            known => Ok(Status::entailed_if(known.is_some())),
        }
    }

    fn explain_negation(&self, reason: &mut Reason) {
        self.vars.iter().for_each(|&x| reason.domain(x));
    }
}
