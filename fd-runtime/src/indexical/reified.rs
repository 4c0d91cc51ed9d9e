//! Negation and reification, derived from the rules.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::narrow::{exclude, tell};
use super::truth::{Truth, member};
use super::view::View;
use crate::base::{Chain, Error, Failure, Literal, Var};
use crate::domain::{Context, Cost};
use crate::engine::{Propagator, Status, Watches};

/// The part of a definition that a rule is in.
#[derive(Clone, Copy, Debug)]
pub enum Clause {
    /// `+:`, which is what the constraint means.
    Holds,
    /// `-:`, which follows from its negation.
    Fails,
    /// `+?`, from which it follows.
    Entailed,
    /// `-?`, from which its negation follows.
    Disentailed,
}

/// What is asked of a rule.
#[derive(Clone, Copy, Debug)]
pub enum Task {
    Test,
    Enforce,
    Refute,
}

impl Task {
    /// Does it for `x in range`. Only a test gives an answer.
    pub fn run(self, cx: &mut Context, x: Var, range: &dyn View) -> Result<Truth, Failure> {
        match self {
            Self::Test => Ok(member(cx, x, range)),
            Self::Enforce => tell(cx, x, range).map(|()| Truth::Maybe),
            Self::Refute => exclude(cx, x, range).map(|()| Truth::Maybe),
        }
    }
}

type AnyRule = Box<dyn Fn(&mut Context, Task) -> Result<Truth, Failure> + Send + Sync>;

/// The rules of one constraint, by clause.
#[derive(Default)]
pub struct Rules {
    pub(super) vars: Vec<Var>,
    clauses: [Vec<AnyRule>; 4],
}

impl Rules {
    pub fn add<F>(&mut self, clause: Clause, rule: F)
    where
        F: Fn(&mut Context, Task) -> Result<Truth, Failure> + Send + Sync + 'static,
    {
        self.clauses[clause as usize].push(Box::new(rule));
    }

    fn of(&self, clause: Clause) -> &[AnyRule] {
        &self.clauses[clause as usize]
    }

    fn are_fixed(&self, cx: &Context) -> bool {
        self.vars.iter().all(|&x| cx.is_fixed(x))
    }

    fn enforce(&self, cx: &mut Context, clause: Clause) -> Result<(), Failure> {
        self.of(clause).iter().try_for_each(|rule| rule(cx, Task::Enforce).map(drop))
    }

    /// Whether a clause is there, and all its rules are entailed.
    fn shows(&self, cx: &mut Context, clause: Clause) -> bool {
        let rules = self.of(clause);
        !rules.is_empty() && rules.iter().all(|rule| rule(cx, Task::Test) == Ok(Truth::Yes))
    }

    /// Whether the constraint holds, and the rule that this hangs on if there is only one.
    fn test(&self, cx: &mut Context) -> Result<(Truth, Option<&AnyRule>), Failure> {
        let (mut open, mut last) = (0_usize, None);
        for rule in self.of(Clause::Holds) {
            match rule(cx, Task::Test)? {
                Truth::No => return Ok((Truth::No, None)),
                Truth::Maybe => (open, last) = (open + 1, Some(rule)),
                Truth::Yes => {}
            }
        }
        if open == 0 || self.shows(cx, Clause::Entailed) {
            Ok((Truth::Yes, None))
        } else if self.shows(cx, Clause::Disentailed) {
            Ok((Truth::No, None))
        } else if self.are_fixed(cx) {
            // Only a number too large to compute leaves it open now.
            Err(cx.abort(Error::Overflow))
        } else {
            Ok((Truth::Maybe, last.filter(|_| open == 1)))
        }
    }

    /// Fails if the variables are fixed and the constraint does not hold.
    fn confirm(&self, cx: &mut Context) -> Result<Status, Failure> {
        if !self.are_fixed(cx) {
            return Ok(Status::Active);
        }
        if self.test(cx)?.0 == Truth::Yes { Ok(Status::Entailed) } else { Err(Failure) }
    }

    fn negate(&self, cx: &mut Context) -> Result<Status, Failure> {
        self.enforce(cx, Clause::Fails)?;
        match self.test(cx)? {
            (Truth::Yes, _) => Err(Failure),
            (Truth::No, _) => Ok(Status::Entailed),
            (_, Some(last)) => last(cx, Task::Refute).map(|_| Status::Active),
            _ => Ok(Status::Active),
        }
    }
}

/// The constraint holds if `holds` is true, and its negation if `fails` is.
#[derive(Clone)]
pub(super) struct Reified {
    pub holds: Literal,
    pub fails: Literal,
    pub rules: Arc<Rules>,
}

impl Propagator for Reified {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.holds.var(), self.holds.chain());
        watches.add(self.fails.var(), self.fails.chain());
        watches.all(&self.rules.vars, Chain::Dom);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { holds, fails, ref rules } = *self;
        if cx.is_true(holds) {
            cx.make_true(!fails)?;
            rules.enforce(cx, Clause::Holds)?;
            return rules.confirm(cx);
        }
        if cx.is_true(fails) {
            cx.make_true(!holds)?;
            return rules.negate(cx);
        }
        if !(cx.is_true(!holds) && cx.is_true(!fails)) {
            match rules.test(cx)?.0 {
                Truth::Yes => cx.make_true(!fails)?,
                Truth::No => cx.make_true(!holds)?,
                Truth::Maybe => return Ok(Status::Active),
            }
        }
        Ok(Status::Entailed)
    }
}

/// The last word on rules whose numbers may be too large for their pruning to be exact.
#[derive(Clone)]
pub(super) struct Confirmation(pub Arc<Rules>);

impl Propagator for Confirmation {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0.vars, Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.confirm(cx)
    }
}
