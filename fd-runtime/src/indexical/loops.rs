//! Posting a rule within a loop whose folds share their lists.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::evaluate::truth::Truth;
use super::reified::ClauseKind;
use super::request::{Answer, Question, Request};
use super::rule::{Sink, Triggers};
use super::shared::Memo;
use crate::base::{Chain, Error, Failure, Var};
use crate::domain::Context;
use crate::engine::{Propagator, Status, Watches};
use crate::explain::Reason;
use crate::scheduler::Cost;

impl Sink<'_> {
    /// [`list`](Self::list) for the operands of each turn of a loop.
    pub fn list_turns<O: Send + Sync + 'static>(
        &mut self,
        clause: ClauseKind,
        turns: Vec<O>,
        describe: fn(Request, &O, &Memo) -> Answer,
    ) -> Result<(), Error> {
        if let Self::List(rules) = self {
            for operands in turns {
                rules.push(clause, Box::new(move |ask, memo| describe(ask, &operands, memo)));
            }
        }
        Ok(())
    }

    /// A rule for the operands of each turn of a loop. Its shared lists have `length` items in all
    /// and hang on the `shared` chains, and `add_chains` gives the other chains of a turn.
    ///
    /// One propagator takes turns until they read about as much as the lists hold. So a change to a
    /// list costs as much as the loop, and even in a long loop over a short list, a change that
    /// concerns one turn costs as the list.
    pub fn on_turns<O: Clone + Send + Sync + 'static>(
        &mut self,
        turns: Vec<O>,
        (length, shared): (usize, Vec<(Var, Chain)>),
        add_chains: fn(&mut Vec<(Var, Chain)>, &O),
        prune: fn(&mut Context, &O, &Memo) -> Result<(), Failure>,
        describe: fn(Request, &O, &Memo) -> Answer,
    ) -> Result<(), Error> {
        let Self::Post(model) = self else {
            return self.list_turns(ClauseKind::Holds, turns, describe);
        };
        let mut rest = turns.into_iter();
        while rest.len() > 0 {
            let (mut triggers, mut turns) = (shared.clone(), Vec::new());
            while turns.len().max(triggers.len() - shared.len()) <= 2 * length
                && let Some(operands) = rest.next()
            {
                add_chains(&mut triggers, &operands);
                turns.push(operands);
            }
            // Most turns hang on the same few chains, which need not all be sorted.
            triggers.dedup();
            let propagator = LoopPropagator {
                triggers: triggers.without_repeats(),
                turns,
                prune,
                describe,
                memo: Memo::default(),
                is_backward: false,
            };
            model.add(propagator)?;
        }
        Ok(())
    }
}

#[derive(Clone)]
struct LoopPropagator<O> {
    triggers: Vec<(Var, Chain)>,
    turns: Vec<O>,
    prune: fn(&mut Context, &O, &Memo) -> Result<(), Failure>,
    describe: fn(Request, &O, &Memo) -> Answer,
    memo: Memo,
    /// Passes alternate in direction, so that a bound runs along the whole list within two,
    /// whichever way it goes.
    is_backward: bool,
}

impl<O: Clone + Send + 'static> Propagator for LoopPropagator<O> {
    const COST: Cost = Cost::Linear;
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.triggers.iter().for_each(|&(x, chain)| watches.add(x, chain));
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.memo.clear();
        let is_backward = self.is_backward;
        self.is_backward = !is_backward;
        for step in 0..self.turns.len() {
            let turn = if is_backward { self.turns.len() - 1 - step } else { step };
            (self.prune)(cx, &self.turns[turn], &self.memo)?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let (memo, question) = (Memo::default(), Question::ExplainIf(Truth::No));
        let is_false = |operands| {
            (self.describe)(Request::Past(reason, question), operands, &memo) == Ok(Truth::No)
        };
        if !self.turns.iter().any(is_false) {
            reason.decisions();
        }
    }
}
