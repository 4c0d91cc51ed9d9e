//! What can be posted.

use alloc::sync::Arc;
use core::any::type_name;
use core::fmt;

use super::named::Name;
use super::{Model, Named};
use crate::base::{Error, Literal, Scalar};

/// A relation between variables, as a value that names no store and no range.
///
/// The macros and the library's functions give these. To write one by hand, add propagators to the
/// [`Model`] in [`post`](Self::post).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a constraint",
    label = "expected a constraint",
    note = "`clpfd! {{ x #= y }}` and `indexical! {{ .. }}` make constraints"
)]
pub trait Constraint: Clone {
    /// Whether [`to_literal`](Self::to_literal) is free, which decides the side of a connective
    /// that gets one.
    #[doc(hidden)]
    const IS_LITERAL: bool = false;

    /// The variable or the integer whose truth the constraint is, for a description.
    #[doc(hidden)]
    fn as_truth_value(&self) -> Option<Scalar> {
        None
    }

    /// Makes the constraint hold.
    fn post(&self, model: &mut Model) -> Result<(), Error>;

    /// Makes the constraint hold if `holds` is true, and its negation if `fails` is.
    ///
    /// | `holds`, `fails` | meaning |
    /// |---|---|
    /// | `b`, `!b` | `b` is the truth of the constraint |
    /// | `b`, `FALSE` | `b` implies the constraint |
    /// | `FALSE`, `TRUE` | the negation |
    ///
    /// Without this method, a constraint can be posted but not negated or reified.
    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        match (model.truth(holds), model.truth(fails)) {
            (Some(true), Some(false)) => self.post(model),
            (Some(false), Some(false)) => Ok(()),
            _ => Err(Error::NotReifiable(type_name::<Self>())),
        }
    }

    /// A literal that is true exactly when the constraint holds.
    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let literal = model.temporary_literal();
        self.reify(model, literal, !literal).map(|()| literal)
    }

    /// The same constraint, as one that failures, traces, profiles and conflicts call `text`, at the
    /// line of this call. One that is written by hand has no name without it.
    ///
    /// A `String` serves too. Traces and profiles then show only the line.
    #[track_caller]
    fn named(self, text: impl Name) -> Named<Self> {
        Named::at_caller(text.into_text(), self)
    }

    /// The same constraint with its type erased, to keep different ones in one list.
    fn boxed(self) -> AnyConstraint
    where
        Self: Send + Sync + 'static,
    {
        AnyConstraint(Arc::new(self))
    }
}

#[diagnostic::do_not_recommend]
impl<C: Constraint> Constraint for &C {
    const IS_LITERAL: bool = C::IS_LITERAL;

    fn post(&self, model: &mut Model) -> Result<(), Error> {
        C::post(self, model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        C::reify(self, model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        C::to_literal(self, model)
    }
}

#[diagnostic::do_not_recommend]
impl Constraint for Literal {
    const IS_LITERAL: bool = true;

    fn post(&self, model: &mut Model) -> Result<(), Error> {
        model.var(self.var())?;
        model.post_literal(*self, Literal::TRUE, Literal::FALSE)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        [holds, *self, fails].iter().try_for_each(|literal| model.var(literal.var()).map(drop))?;
        model.post_literal(*self, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        model.var(self.var()).map(|_| *self)
    }
}

/// A constraint of any type, from [`Constraint::boxed`].
#[derive(Clone)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct AnyConstraint(Arc<dyn Erased>);

trait Erased: Send + Sync {
    fn post(&self, model: &mut Model) -> Result<(), Error>;
    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error>;
    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error>;
}

impl<C: Constraint + Send + Sync> Erased for C {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        Constraint::post(self, model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        Constraint::reify(self, model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        Constraint::to_literal(self, model)
    }
}

#[diagnostic::do_not_recommend]
impl Constraint for AnyConstraint {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        Erased::post(&*self.0, model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        Erased::reify(&*self.0, model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        Erased::to_literal(&*self.0, model)
    }

    fn boxed(self) -> AnyConstraint {
        self
    }
}

impl fmt::Debug for AnyConstraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyConstraint").finish_non_exhaustive()
    }
}
