//! Implications between literals.

use smallvec::{SmallVec, smallvec};

use super::propagator::{Propagator, Status, Watches};
use super::{Clauses, Entry, Model};
use crate::base::{Error, Failure, Literal};
use crate::domain::Context;
use crate::explain::Reason;

/// The longest list. Limits are polled by the number of runs, so one run must stay short.
const LONGEST_LIST: usize = 128;

/// `condition` implies each of the `literals`. Implications from one line of source share a list.
#[derive(Clone)]
struct Implications {
    condition: Literal,
    literals: SmallVec<[Literal; 2]>,
}

impl Propagator for Implications {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.condition.var(), self.condition.chain());
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if cx.is_true(self.condition) {
            self.literals.iter().try_for_each(|&literal| cx.make_true(literal))?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        reason.literal(self.condition);
        let subject = reason.subject();
        let mut suspects = self.literals.iter().filter(|l| subject.is_none_or(|x| l.var() == x));
        if let Some(&violated) = suspects.find(|&&literal| reason.is_true(!literal)) {
            reason.literal(!violated);
        }
    }

    /// Each implication is in two lists, once as its contrapositive, and is given by one of them.
    fn clauses(&self, _: &Context, clauses: Clauses) -> bool {
        for &literal in self.literals.iter().filter(|literal| self.condition.var() <= literal.var())
        {
            clauses(&[(!self.condition).into(), literal.into()]);
        }
        true
    }

    fn degree(&self) -> usize {
        self.literals.len()
    }
}

impl Model {
    /// Makes `consequence` true if `condition` is.
    pub fn imply(&mut self, condition: Literal, consequence: Literal) -> Result<(), Error> {
        self.var(condition.var())?;
        self.var(consequence.var())?;
        self.post_literal(consequence, condition, Literal::FALSE)
    }

    /// Makes `literal` true if `holds` is, and false if `fails` is.
    pub(super) fn post_literal(
        &mut self,
        literal: Literal,
        holds: Literal,
        fails: Literal,
    ) -> Result<(), Error> {
        if (literal, fails) != (Literal::TRUE, Literal::FALSE) {
            self.record(Entry::Clause, (holds, fails), |record| {
                _ = record.count(1).literal(literal)
            });
        }
        self.unrecorded(|model| {
            model
                .add_implication(holds, literal)
                .and_then(|()| model.add_implication(fails, !literal))
        })
    }

    fn add_implication(&mut self, condition: Literal, consequence: Literal) -> Result<(), Error> {
        let directions = [(condition, consequence), (!consequence, !condition)];
        for (from, to) in directions {
            match self.truth(from) {
                Some(true) => return Ok(self.make_true(to)?),
                Some(false) => return Ok(()),
                None => {}
            }
        }
        for (condition, literal) in directions {
            let has_room = |list: &Implications| {
                list.condition == condition && list.literals.len() < LONGEST_LIST
            };
            match self.amend(condition.var(), has_room) {
                Some(list) => list.literals.push(literal),
                None => drop(self.add(Implications { condition, literals: smallvec![literal] })?),
            }
        }
        Ok(())
    }
}
