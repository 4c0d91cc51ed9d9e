//! Negation and reification, derived from the rules.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::evaluate::truth::Truth;
use super::request::{Action, Answer, Description, Question, Request};
use super::shared::Memo;
use crate::base::{Chain, Error, Failure, Var};
use crate::domain::Context;
use crate::engine::{Propagator, Reifiable, Status, Watches};
use crate::explain::Reason;
use crate::scheduler::Cost;

/// The part of a definition that a rule is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    /// `+:`, which is what the constraint means.
    Holds,
    /// `-:`, which follows from its negation.
    Fails,
    /// `+?`, from which it follows.
    Entailed,
    /// `-?`, from which its negation follows.
    Disentailed,
}

type BoxedRule = Box<dyn Fn(Request, &Memo) -> Answer + Send + Sync>;

/// The rules of one constraint, by clause. SICStus Prolog calls such a definition an FD predicate.
#[derive(Default)]
pub struct FdPredicate {
    pub(super) vars: Vec<Var>,
    clauses: [Vec<BoxedRule>; 4],
}

impl FdPredicate {
    pub(super) fn add<O>(&mut self, clause: ClauseKind, operands: O, describe: impl Description<O>)
    where
        O: Send + Sync + 'static,
    {
        self.push(clause, Box::new(move |request, _| describe(request, &operands)));
    }

    pub(super) fn push(&mut self, clause: ClauseKind, rule: BoxedRule) {
        self.clauses[clause as usize].push(rule);
    }

    pub(super) fn finish(mut self) -> Arc<Self> {
        self.vars.sort_unstable();
        self.vars.dedup();
        Arc::new(self)
    }

    fn of(&self, clause: ClauseKind) -> &[BoxedRule] {
        &self.clauses[clause as usize]
    }

    fn are_fixed(&self, cx: &Context) -> bool {
        self.vars.iter().all(|&x| cx.is_fixed(x))
    }

    fn enforce(&self, cx: &mut Context, clause: ClauseKind) -> Result<(), Failure> {
        let (memo, mut rules) = (Memo::default(), self.of(clause).iter());
        rules.try_for_each(|rule| rule(Request::Now(cx, Action::Enforce), &memo).map(drop))
    }

    /// Whether a clause is there, and all its rules are entailed.
    fn is_entailed(&self, cx: &mut Context, clause: ClauseKind) -> bool {
        let (memo, rules) = (Memo::default(), self.of(clause));
        !rules.is_empty()
            && rules
                .iter()
                .all(|rule| rule(Request::Now(cx, Action::Test), &memo) == Ok(Truth::Yes))
    }

    /// Whether the constraint holds; and if just one rule is undecided, that rule.
    fn test(&self, cx: &mut Context) -> Result<(Truth, Option<&BoxedRule>), Failure> {
        let (memo, mut open, mut last) = (Memo::default(), 0_usize, None);
        for rule in self.of(ClauseKind::Holds) {
            match rule(Request::Now(cx, Action::Test), &memo)? {
                Truth::No => return Ok((Truth::No, None)),
                Truth::Maybe => (open, last) = (open + 1, Some(rule)),
                Truth::Yes => {}
            }
        }
        if open == 0 || self.is_entailed(cx, ClauseKind::Entailed) {
            Ok((Truth::Yes, None))
        } else if self.is_entailed(cx, ClauseKind::Disentailed) {
            Ok((Truth::No, None))
        } else if self.are_fixed(cx) {
            // Only a number too large to compute leaves it open now.
            Err(cx.abort(Error::Overflow))
        } else {
            Ok((Truth::Maybe, last.filter(|_| open == 1)))
        }
    }

    /// Fails if the variables are fixed and the constraint does not hold.
    fn check_solution(&self, cx: &mut Context) -> Result<Status, Failure> {
        if !self.are_fixed(cx) {
            return Ok(Status::Active);
        }
        if self.test(cx)?.0 == Truth::Yes { Ok(Status::Entailed) } else { Err(Failure) }
    }

    fn negate(&self, cx: &mut Context) -> Result<Status, Failure> {
        self.enforce(cx, ClauseKind::Fails)?;
        match self.test(cx)? {
            (Truth::Yes, _) => Err(Failure),
            (Truth::No, _) => Ok(Status::Entailed),
            (_, Some(last)) => {
                last(Request::Now(cx, Action::Refute), &Memo::default()).map(|_| Status::Active)
            }
            _ => Ok(Status::Active),
        }
    }

    /// Explains that a rule of a clause is false, and says whether one is.
    fn explain_any_false(&self, reason: &mut Reason, clause: ClauseKind) -> bool {
        let (memo, question) = (Memo::default(), Question::ExplainIf(Truth::No));
        self.of(clause)
            .iter()
            .any(|rule| rule(Request::Past(reason, question), &memo) == Ok(Truth::No))
    }

    /// Explains that all the rules of a clause are true, and says whether they are.
    fn explain_all_true(&self, reason: &mut Reason, clause: ClauseKind) -> bool {
        let memo = Memo::default();
        let mut all_true = |question| {
            let mut rules = self.of(clause).iter();
            rules.all(|rule| rule(Request::Past(reason, question), &memo) == Ok(Truth::Yes))
        };
        (clause == ClauseKind::Holds || !self.of(clause).is_empty())
            && all_true(Question::Test)
            && all_true(Question::ExplainIf(Truth::Yes))
    }

    /// Explains why the constraint has no solution.
    fn explain(&self, reason: &mut Reason) {
        if !(self.explain_any_false(reason, ClauseKind::Holds)
            || self.explain_all_true(reason, ClauseKind::Disentailed))
        {
            reason.decisions();
        }
    }

    /// Explains why its negation has none. The `+:` clause comes last, since it needs every rule.
    fn explain_negation(&self, reason: &mut Reason) {
        if !(self.explain_any_false(reason, ClauseKind::Fails)
            || self.explain_all_true(reason, ClauseKind::Entailed)
            || self.explain_all_true(reason, ClauseKind::Holds))
        {
            reason.decisions();
        }
    }
}

/// The propagator of the rules of a constraint that is negated or reified.
#[derive(Clone)]
pub(super) struct ReifiedPredicate(pub Arc<FdPredicate>);

impl Propagator for ReifiedPredicate {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0.vars, Chain::Dom);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.enforce(cx, ClauseKind::Holds)?;
        self.0.check_solution(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        self.0.explain(reason);
    }
}

impl Reifiable for ReifiedPredicate {
    /// The test of rules can give an error, so it is in `try_check`.
    fn check(&self, _: &Context) -> Option<bool> {
        None
    }

    fn try_check(&mut self, cx: &mut Context) -> Result<Option<bool>, Failure> {
        let (truth, _) = self.0.test(cx)?;
        Ok((truth != Truth::Maybe).then_some(truth == Truth::Yes))
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.negate(cx)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        self.0.explain_negation(reason);
    }
}

/// Tests the rules once their variables are fixed. It is added where their numbers may be so large
/// that pruning rounds them, and could let a wrong value through.
#[derive(Clone)]
pub(super) struct SolutionCheck(pub Arc<FdPredicate>);

impl Propagator for SolutionCheck {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0.vars, Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.check_solution(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        self.0.explain(reason);
    }
}
