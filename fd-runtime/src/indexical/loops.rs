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

    /// A rule for the operands of each turn of a loop. Its shared lists have `length` items in all and hang on the
    /// `shared` chains, and `add_chains` gives the other chains of a turn.
    ///
    /// One propagator takes about as many turns as the lists have items. So a change to a list costs as much as the
    /// loop, and in a long loop over a short list, a change that concerns one turn costs only as much as the list.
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
        turns.chunks(2 * length.max(1)).try_for_each(|turns| {
            let mut triggers = shared.clone();
            turns.iter().for_each(|operands| add_chains(&mut triggers, operands));
            // Most turns hang on the same few chains, which need not all be sorted.
            triggers.dedup();
            let propagator = LoopPropagator {
                triggers: triggers.without_repeats(),
                turns: turns.to_vec(),
                prune,
                describe,
                memo: Memo::default(),
                is_backward: false,
            };
            model.add(propagator).map(drop)
        })
    }
}

#[derive(Clone)]
struct LoopPropagator<O> {
    triggers: Vec<(Var, Chain)>,
    turns: Vec<O>,
    prune: fn(&mut Context, &O, &Memo) -> Result<(), Failure>,
    describe: fn(Request, &O, &Memo) -> Answer,
    memo: Memo,
    /// Passes alternate in direction, so that a bound runs along the whole list within two, whichever way it goes.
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
