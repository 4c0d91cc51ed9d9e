//! Reification: the one wrapper that ties a propagator to the literals of its constraint.

use super::boxed::maybe_boxed;
use super::propagator::{Propagator, Status, Watches};
use super::{Clauses, Model, Relaxation};
use crate::base::{Atom, Chain, Error, Failure, Literal};
use crate::domain::Context;
use crate::explain::Reason;
use crate::scheduler::Cost;

/// A propagator that can tell whether its constraint holds, so that it can be negated and reified
/// with [`Model::add_reified`].
pub trait Reifiable: Propagator {
    /// `Some(true)` if the constraint holds for all the values that are left, `Some(false)` if for
    /// none. It may be `None` whenever that is hard to see, but not when all variables are fixed.
    fn check(&self, cx: &Context) -> Option<bool>;

    /// [`check`](Self::check) for the library's constraints whose test may give an error, or keep a
    /// state.
    #[doc(hidden)]
    #[inline]
    fn try_check(&mut self, cx: &mut Context) -> Result<Option<bool>, Failure> {
        Ok(self.check(cx))
    }

    /// Names the chains that wake the test, the propagator and its negation. By default, the dom
    /// chain of each watched variable.
    fn watch_reified(&self, watches: &mut Watches) {
        let first = watches.chains.len();
        self.watch(watches);
        for watch in &mut watches.chains[first..] {
            watch.1 = Chain::Dom;
        }
    }

    /// Narrows the domains for the negation. By default it only fails once the constraint holds.
    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match self.check(cx) {
            Some(true) => Err(Failure),
            known => Ok(Status::entailed_if(known.is_some())),
        }
    }

    /// [`explain`](Propagator::explain) for the negation: why the constraint holds throughout the
    /// domains that `reason` shows. It answers for `check` giving `Some(true)` as well, as `explain`
    /// does for `Some(false)`.
    fn explain_negation(&self, reason: &mut Reason) {
        reason.by_default(self);
    }

    /// The constraint as an atom, if it is no more than that.
    #[doc(hidden)]
    fn as_atom(&self) -> Option<Atom> {
        None
    }
}

impl Model {
    /// Adds a propagator that runs only once `condition` is true.
    pub fn add_if<P: Propagator>(
        &mut self,
        condition: Literal,
        propagator: P,
    ) -> Result<(), Error> {
        if self.is_true(condition) {
            return self.add(propagator).map(drop);
        }
        maybe_boxed!(propagator: P => self.add_reified(condition, Literal::FALSE, Unchecked(propagator)))
    }

    /// Adds a propagator as [`Constraint::reify`](crate::Constraint::reify) asks: its constraint
    /// holds if `holds` is true, and its negation if `fails` is.
    pub fn add_reified<P: Reifiable>(
        &mut self,
        holds: Literal,
        fails: Literal,
        propagator: P,
    ) -> Result<(), Error> {
        if self.truth(holds) == Some(false) && self.truth(fails) == Some(false) {
            return Ok(());
        }
        self.add(Reified { holds, fails, propagator }).map(drop)
    }
}

/// A propagator that cannot tell whether its constraint holds. Its negation is never asked for.
#[derive(Clone)]
struct Unchecked<P>(P);

impl<P: Propagator> Propagator for Unchecked<P> {
    const COST: Cost = P::COST;
    const BOXED: bool = true;

    fn watch(&self, watches: &mut Watches) {
        self.0.watch(watches);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.propagate(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        self.0.explain(reason);
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        self.0.relax(relaxation);
    }
}

impl<P: Propagator> Reifiable for Unchecked<P> {
    fn check(&self, _: &Context) -> Option<bool> {
        None
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }
}

/// The constraint of the propagator holds if `holds` is true, and its negation if `fails` is.
#[derive(Clone)]
struct Reified<P> {
    holds: Literal,
    fails: Literal,
    propagator: P,
}

impl<P: Reifiable> Propagator for Reified<P> {
    const COST: Cost = P::COST;
    const BOXED: bool = P::BOXED;

    fn watch(&self, watches: &mut Watches) {
        watches.literals(self.holds, self.fails);
        self.propagator.watch_reified(watches);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match (cx.truth(self.holds), cx.truth(self.fails)) {
            (Some(false), Some(false)) => return Ok(Status::Entailed),
            (Some(true), _) => {
                cx.make_true(!self.fails)?;
                return self.propagator.propagate(cx);
            }
            (_, Some(true)) => {
                cx.make_true(!self.holds)?;
                return self.propagator.propagate_negation(cx);
            }
            _ => {}
        }
        match self.propagator.try_check(cx)? {
            Some(true) => cx.make_true(!self.fails)?,
            Some(false) => cx.make_true(!self.holds)?,
            None => return Ok(Status::Active),
        }
        Ok(Status::Entailed)
    }

    /// If a literal was made false, the reason supposes that it is true. So one of them is.
    fn explain(&self, reason: &mut Reason) {
        let (holds, fails) = (reason.is_true(self.holds), reason.is_true(self.fails));
        if holds {
            reason.literal(self.holds);
        }
        if fails {
            reason.literal(self.fails);
        }
        match (holds, fails) {
            (true, true) => {}
            (true, false) => self.propagator.explain(reason),
            (false, _) => self.propagator.explain_negation(reason),
        }
    }

    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        let Some(atom) = self.propagator.as_atom() else {
            return cx.is_true(self.holds)
                && cx.is_true(!self.fails)
                && self.propagator.clauses(cx, clauses);
        };
        clauses(&[(!self.holds).into(), atom]);
        clauses(&[(!self.fails).into(), !atom]);
        true
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        relaxation.provided(self.holds, |rows| self.propagator.relax(rows));
    }
}
