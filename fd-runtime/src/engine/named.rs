//! A constraint that knows where it was written.

use super::{Constraint, Model};
use crate::base::{Error, Literal, Origin};

/// A constraint with an [`Origin`], from [`Constraint::named`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Named<C>(Origin, C);

impl<C: Constraint> Named<C> {
    #[doc(hidden)]
    pub fn new(origin: Origin, constraint: C) -> Self {
        Self(origin, constraint)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Constraint> Constraint for Named<C> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        model.named(&self.0, &mut |model| self.1.post(model))
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        model.named(&self.0, &mut |model| self.1.reify(model, holds, fails))
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let mut literal = None;
        model.named(&self.0, &mut |model| self.1.to_literal(model).map(|l| literal = Some(l)))?;
        // A constraint that is left out may be true or false.
        Ok(literal.unwrap_or_else(|| model.temporary_literal()))
    }
}
