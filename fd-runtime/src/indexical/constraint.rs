//! The values that `indexical!` evaluates to.

use alloc::sync::Arc;

use super::meaning::Meaning;
use super::operands::Operands;
use super::reified::{FdPredicate, ReifiedPredicate, SolutionCheck};
use super::rule::Sink;
use crate::base::{Error, Literal, Origin};
use crate::engine::{AnyConstraint, Constraint, Model};

/// Operands, and the meaning and the code of the rules over them. It is `EXACT` if their pruning alone
/// rejects every non-solution.
#[derive(Clone, Copy)]
pub struct Compiled<const EXACT: bool, O, S> {
    operands: O,
    meaning: &'static Meaning,
    state: S,
}

#[inline]
pub fn compiled<O: Operands, S>(
    operands: O,
    meaning: &'static Meaning,
    state: S,
) -> Compiled<true, O, S>
where
    S: Fn(&mut Sink, O::Resolved) -> Result<(), Error> + Clone,
{
    Compiled { operands, meaning, state }
}

impl<const EXACT: bool, O: Operands, S> Compiled<EXACT, O, S>
where
    S: Fn(&mut Sink, O::Resolved) -> Result<(), Error>,
{
    /// For rules whose numbers may be too large for their pruning to be exact.
    #[inline]
    pub fn inexact(self) -> Compiled<false, O, S> {
        Compiled { operands: self.operands, meaning: self.meaning, state: self.state }
    }

    /// Not inlined, so that the rules are not compiled once for each kind of sink.
    #[inline(never)]
    fn state(&self, mut sink: Sink, operands: O::Resolved) -> Result<(), Error> {
        (self.state)(&mut sink, operands)
    }

    fn rules(&self, model: &mut Model) -> Result<Arc<FdPredicate>, Error> {
        let mut rules = FdPredicate::default();
        let operands = self.operands.resolve(model, &mut |x| rules.vars.push(x))?;
        self.state(Sink::List(&mut rules), operands)?;
        Ok(rules.finish())
    }

    /// Begins the entry of the constraint, and gives its operands.
    fn record(
        &self,
        model: &mut Model,
        literals: (Literal, Literal),
    ) -> Result<O::Resolved, Error> {
        let operands = self.operands.resolve(model, &mut |_| {})?;
        if let Some(record) = model.begin_indexical(literals, self.meaning) {
            O::record(&operands, record);
        }
        Ok(operands)
    }
}

#[diagnostic::do_not_recommend]
impl<const EXACT: bool, O: Operands, S> Constraint for Compiled<EXACT, O, S>
where
    S: Fn(&mut Sink, O::Resolved) -> Result<(), Error> + Clone,
{
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        let mut operands = Some(self.record(model, (Literal::TRUE, Literal::FALSE))?);
        model.end_indexical(&mut |model| {
            operands.take().map_or(Ok(()), |operands| self.state(Sink::Post(model), operands))?;
            if !EXACT {
                let rules = self.rules(model)?;
                model.add(SolutionCheck(rules))?;
            }
            Ok(())
        })
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        model.var(holds.var())?;
        model.var(fails.var())?;
        if model.is_true(holds) {
            (!fails).post(model)?;
            return self.post(model);
        }
        self.record(model, (holds, fails))?;
        model.end_indexical(&mut |model| {
            let rules = self.rules(model)?;
            model.add_reified(holds, fails, ReifiedPredicate(rules))
        })
    }
}

/// A constraint with its origin, or the reason that its arguments make none.
#[derive(Clone, Copy)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Indexical<C> {
    origin: Origin,
    constraint: Result<C, Error>,
}

#[inline]
pub fn inline<C>(origin: Origin, constraint: C) -> Indexical<C> {
    Indexical { origin, constraint: Ok(constraint) }
}

/// The result of a definition. An `impl Constraint` would capture the types of its arguments, and
/// with them their lifetimes.
#[track_caller]
pub fn defined<C>(head: &'static str, build: impl FnOnce() -> Result<C, Error>) -> AnyConstraint
where
    C: Constraint + Send + Sync + 'static,
{
    Indexical { origin: Origin::of_caller(head), constraint: build() }.boxed()
}

impl<C> Indexical<C> {
    fn named(
        &self,
        model: &mut Model,
        post: impl Fn(&C, &mut Model) -> Result<(), Error>,
    ) -> Result<(), Error> {
        model.named(&self.origin, &mut |model| {
            post(self.constraint.as_ref().map_err(|&e| e)?, model)
        })
    }
}

#[diagnostic::do_not_recommend]
impl<C: Constraint> Constraint for Indexical<C> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.named(model, C::post)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        self.named(model, |constraint, model| constraint.reify(model, holds, fails))
    }
}
