//! The constraint that an expansion evaluates to.

use std::fmt;

use fd_runtime::{Constraint, Error, Literal, Model, Named, Origin};

use super::Scope;
use crate::constraints::logic::provided;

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

#[diagnostic::do_not_recommend]
impl<F, C> Constraint for Statement<F>
where
    F: Fn(&mut Scope<'_>) -> Result<C, Error> + Clone,
    C: Constraint,
{
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        Scope::open(model, true, &mut |scope| {
            let built = (self.0)(scope)?;
            built.post(close_defined(scope)?)
        })
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        Scope::open(model, false, &mut |scope| {
            let (built, (defined, model)) = ((self.0)(scope)?, scope.close(Literal::TRUE)?);
            provided(defined, built).reify(model, holds, fails)
        })
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let mut literal = Literal::TRUE;
        Scope::open(model, false, &mut |scope| {
            let (built, (defined, model)) = ((self.0)(scope)?, scope.close(Literal::TRUE)?);
            provided(defined, built).to_literal(model).map(|made| literal = made)
        })?;
        Ok(literal)
    }
}

/// Closes the scope of constraints that are posted, whose terms must then be defined. It does what
/// posting [`provided`] does, without a copy for each statement.
fn close_defined<'s>(scope: &'s mut Scope<'_>) -> Result<&'s mut Model, Error> {
    let (defined, model) = scope.close(Literal::TRUE)?;
    defined.post(model)?;
    Ok(model)
}

impl<F> fmt::Debug for Statement<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("clpfd! { .. }")
    }
}

pub fn named<C: Constraint>(origin: &Origin, constraint: C) -> Named<C> {
    Named::new(*origin, constraint)
}
