//! Posting a rule as a propagator, or listing it for reification.

use alloc::vec::Vec;

use super::evaluate::truth::Truth;
use super::reified::{ClauseKind, FdPredicate};
use super::request::{Description, Question, Request};
use crate::base::{Chain, Error, Failure, Var};
use crate::domain::Context;
use crate::engine::{Model, Propagator, Status, Watches};
use crate::explain::Reason;
use crate::scheduler::Cost;

/// The chains of a rule: an array, or a `Vec` if the rule folds over a list.
pub trait Triggers: AsRef<[(Var, Chain)]> + Clone + Send + 'static {
    const COST: Cost;

    #[must_use]
    fn without_repeats(self) -> Self {
        self
    }
}

impl<const N: usize> Triggers for [(Var, Chain); N] {
    const COST: Cost = if N <= 8 { Cost::Constant } else { Cost::Linear };
}

impl Triggers for Vec<(Var, Chain)> {
    const COST: Cost = Cost::Linear;

    fn without_repeats(mut self) -> Self {
        self.sort_unstable();
        self.dedup();
        self
    }
}

/// The code that prunes for a rule, as a function of its operands.
pub trait Prune<O>: Fn(&mut Context, &O) -> Result<(), Failure> + Copy + Send + 'static {}

impl<O, F: Fn(&mut Context, &O) -> Result<(), Failure> + Copy + Send + 'static> Prune<O> for F {}

/// Where the rules of a constraint go. Each comes as its operands and two closures that capture
/// nothing: the code that prunes, and its description.
pub enum Sink<'a> {
    Post(&'a mut Model),
    List(&'a mut FdPredicate),
}

impl Sink<'_> {
    /// A rule that has no propagator of its own.
    #[inline]
    pub fn list<O: Send + Sync + 'static>(
        &mut self,
        clause: ClauseKind,
        operands: O,
        describe: impl Description<O>,
    ) -> Result<(), Error> {
        if let Self::List(rules) = self {
            rules.add(clause, operands, describe);
        }
        Ok(())
    }

    /// A rule that reads no variable, and so runs only once.
    #[inline]
    pub fn once<O: Send + Sync + 'static>(
        &mut self,
        operands: O,
        prune: impl Prune<O>,
        describe: impl Description<O>,
    ) -> Result<(), Error> {
        let Self::Post(model) = self else {
            return self.list(ClauseKind::Holds, operands, describe);
        };
        Ok(prune(model, &operands)?)
    }

    /// A rule that hangs on one chain.
    #[inline]
    pub fn on<O: Clone + Send + Sync + 'static>(
        &mut self,
        (x, chain): (Var, Chain),
        operands: O,
        prune: impl Prune<O>,
        describe: impl Description<O>,
    ) -> Result<(), Error> {
        let Self::Post(model) = self else {
            return self.list(ClauseKind::Holds, operands, describe);
        };
        let rule = RulePropagator::<_, _, _, _, false> {
            triggers: [(x, chain)],
            operands,
            prune,
            describe,
        };
        model.add_on(x, chain, rule)
    }

    /// A rule that hangs on several chains. It waits until each variable on a val chain is fixed.
    #[inline]
    pub fn on_all<O: Clone + Send + Sync + 'static>(
        &mut self,
        triggers: impl Triggers,
        operands: O,
        prune: impl Prune<O>,
        describe: impl Description<O>,
    ) -> Result<(), Error> {
        let Self::Post(model) = self else {
            return self.list(ClauseKind::Holds, operands, describe);
        };
        let triggers = triggers.without_repeats();
        model
            .add(RulePropagator::<_, _, _, _, true> { triggers, operands, prune, describe })
            .map(drop)
    }
}

/// `WAITS` says whether it may wake before the variables on its val chains are fixed.
#[derive(Clone)]
struct RulePropagator<T, O, P, D, const WAITS: bool> {
    triggers: T,
    operands: O,
    prune: P,
    describe: D,
}

impl<T, O, P, D, const WAITS: bool> Propagator for RulePropagator<T, O, P, D, WAITS>
where
    T: Triggers,
    O: Clone + Send + 'static,
    P: Prune<O>,
    D: Description<O>,
{
    const COST: Cost = T::COST;
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.triggers.as_ref().iter().for_each(|&(x, chain)| watches.add(x, chain));
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let is_ready = |&(x, chain): &(Var, Chain)| chain != Chain::Val || cx.is_fixed(x);
        if !WAITS || self.triggers.as_ref().iter().all(is_ready) {
            (self.prune)(cx, &self.operands)?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let request = Request::Past(reason, Question::ExplainIf(Truth::No));
        if (self.describe)(request, &self.operands) != Ok(Truth::No) {
            reason.decisions();
        }
    }
}
