//! A form compared with 0, as a constraint.

use std::marker::PhantomData;

use fd_runtime::{Constraint, Error, Literal, Model};

use super::shaped::{AtMost, Equal, NotEqual};
use super::terms::{List, Terms};
use super::{Form, Relation, Shape};

/// A [`Relation`] as a type, so that only its own propagators are compiled.
pub trait Compare: Clone {
    const RELATION: Relation;

    fn add(model: &mut Model, terms: impl Terms, constant: i64) -> Result<(), Error>;

    fn add_reified(
        model: &mut Model,
        terms: impl Terms,
        constant: i64,
        literals: (Literal, Literal),
    ) -> Result<(), Error>;
}

#[derive(Clone, Debug)]
pub struct Comparison<S, R> {
    pub(super) form: Form<S>,
    relation: PhantomData<R>,
}

macro_rules! relation {
    ($function:ident, $marker:ident, $name:ident, |$literals:pat_param| $reified:ident($($order:ident),*)) => {
        #[derive(Clone, Debug)]
        pub struct $marker;

        impl Compare for $marker {
            const RELATION: Relation = Relation::$name;

            fn add(model: &mut Model, terms: impl Terms, constant: i64) -> Result<(), Error> {
                model.add($name { terms, constant }).map(drop)
            }

            fn add_reified(
                model: &mut Model,
                terms: impl Terms,
                constant: i64,
                $literals: (Literal, Literal),
            ) -> Result<(), Error> {
                model.add_reified($($order,)* $reified { terms, constant })
            }
        }

        /// The form compared with 0.
        pub fn $function<S>(form: Form<S>) -> Comparison<S, $marker> {
            Comparison { form, relation: PhantomData }
        }
    };
}

relation!(equal, IsEqual, Equal, |(holds, fails)| Equal(holds, fails));
relation!(not_equal, IsNotEqual, NotEqual, |(holds, fails)| Equal(fails, holds));
relation!(at_most, IsAtMost, AtMost, |(holds, fails)| AtMost(holds, fails));

impl<S: Shape, R: Compare> Comparison<S, R> {
    /// Whether a propagator is compiled for this shape.
    const SHAPED: bool = 2 <= S::LEN && S::LEN < List::LEN;
}

impl<S: Shape, R: Compare> Constraint for Comparison<S, R> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        let mut sum = self.form.sum()?;
        if Self::SHAPED
            && let Some(constant) = sum.keeps_shape(model, R::RELATION)?
        {
            return R::add(model, self.form.terms.clone(), constant);
        }
        sum.reify(model, R::RELATION, Literal::TRUE, Literal::FALSE)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        let mut sum = self.form.sum()?;
        if Self::SHAPED
            && !(model.is_true(holds) || model.is_true(fails))
            && let Some(constant) = sum.keeps_shape(model, R::RELATION)?
        {
            return R::add_reified(model, self.form.terms.clone(), constant, (holds, fails));
        }
        sum.reify(model, R::RELATION, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let mut sum = self.form.sum()?;
        sum.tidy(model)?;
        if let Some(literal) = sum.as_literal(model, R::RELATION)? {
            return Ok(literal);
        }
        let literal = model.temporary_literal();
        self.reify(model, literal, !literal).map(|()| literal)
    }
}
