//! The constraint that an expansion evaluates to.

use std::fmt;

use fd_runtime::{Constraint, Error, Literal, Model, Origin};

use super::Scope;

/// The constraints of one `clpfd!`.
#[derive(Clone)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Statement<F>(F);

pub fn constraint<F, C>(build: F) -> Statement<F>
where
    F: Fn(&mut Scope<'_>) -> Result<C, Error> + Clone,
    C: Constraint,
{
    Statement(build)
}

impl<F: Fn(&mut Scope<'_>) -> Result<C, Error>, C> Statement<F> {
    fn build(&self, model: &mut Model, posted: bool) -> Result<C, Error> {
        let mut scope = Scope::open(model, posted);
        let built = (self.0)(&mut scope)?;
        scope.close();
        Ok(built)
    }
}

#[diagnostic::do_not_recommend]
impl<F, C> Constraint for Statement<F>
where
    F: Fn(&mut Scope<'_>) -> Result<C, Error> + Clone,
    C: Constraint,
{
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.build(model, true)?.post(model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        self.build(model, false)?.reify(model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        self.build(model, false)?.to_literal(model)
    }
}

impl<F> fmt::Debug for Statement<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("clpfd! { .. }")
    }
}

/// A constraint with the place where it was written.
#[derive(Clone, Debug)]
pub struct Named<C>(&'static Origin, C);

pub fn named<C: Constraint>(origin: &'static Origin, constraint: C) -> Named<C> {
    Named(origin, constraint)
}

impl<C: Constraint> Constraint for Named<C> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        model.named(self.0, &mut |model| self.1.post(model))
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        model.named(self.0, &mut |model| self.1.reify(model, holds, fails))
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let mut literal = None;
        model.named(self.0, &mut |model| self.1.to_literal(model).map(|l| literal = Some(l)))?;
        // A constraint that is left out may be true or false.
        Ok(literal.unwrap_or_else(|| model.temporary_literal()))
    }
}
