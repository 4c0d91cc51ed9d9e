//! A form compared with 0, as a constraint.
//!
//! Its type knows the layout of the terms and the relation. That picks a propagator to compile,
//! which is offered to the dispatcher.

use std::marker::PhantomData;

use fd_runtime::{Constraint, Error, Literal, Model};

use super::dispatch::{Add, Normal};
use super::propagators::layout::{Layout, MANY};
use super::{Form, Relation, Shape, Sum};

/// A [`Relation`] as a type, so that only its own propagators are compiled.
pub trait RelationType: Clone {
    const RELATION: Relation;

    fn posted<L: Layout>() -> Add;
    fn reified<L: Layout>() -> Add;
}

#[derive(Clone, Debug)]
pub struct Comparison<L, R> {
    pub(super) sum: Result<Sum, Error>,
    kind: PhantomData<(L, R)>,
}

macro_rules! relation {
    ($function:ident, $marker:ident, $relation:ident, $reified:ident) => {
        #[derive(Clone, Debug)]
        pub struct $marker;

        impl RelationType for $marker {
            const RELATION: Relation = Relation::$relation;

            fn posted<L: Layout>() -> Add {
                Normal::$function::<L>
            }

            fn reified<L: Layout>() -> Add {
                Normal::$reified::<L>
            }
        }

        /// The form compared with 0.
        #[inline(never)]
        pub fn $function<S: Shape>(form: Form<S>) -> Comparison<S::Layout, $marker> {
            Comparison { sum: form.sum(), kind: PhantomData }
        }
    };
}

relation!(equal, EqualToZero, Equal, reified_equal);
relation!(not_equal, NotEqualToZero, NotEqual, reified_equal);
relation!(at_most, AtMostZero, AtMost, reified_at_most);

impl<L: Layout, R: RelationType> Comparison<L, R> {
    /// Whether a propagator is compiled for the layout. One term needs none, and lists share one.
    const IS_COMPILED: bool = 2 <= L::LEN && L::LEN < MANY;

    fn reified() -> Option<Add> {
        if Self::IS_COMPILED { Some(R::reified::<L>()) } else { None }
    }
}

impl<L: Layout, R: RelationType> Constraint for Comparison<L, R> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        let compiled = if Self::IS_COMPILED { Some(R::posted::<L>()) } else { None };
        post(&self.sum, R::RELATION, compiled, model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        reify(&self.sum, R::RELATION, Self::reified(), model, (holds, fails))
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        to_literal(&self.sum, R::RELATION, Self::reified(), model)
    }
}

// The work is in these functions, which are not generic, so that it is compiled only once.

fn post(
    sum: &Result<Sum, Error>,
    relation: Relation,
    compiled: Option<Add>,
    model: &mut Model,
) -> Result<(), Error> {
    sum.clone()?.dispatch(model, relation, (Literal::TRUE, Literal::FALSE), compiled)
}

fn reify(
    sum: &Result<Sum, Error>,
    relation: Relation,
    compiled: Option<Add>,
    model: &mut Model,
    (holds, fails): (Literal, Literal),
) -> Result<(), Error> {
    let is_undecided = !(model.is_true(holds) || model.is_true(fails));
    sum.clone()?.dispatch(model, relation, (holds, fails), compiled.filter(|_| is_undecided))
}

fn to_literal(
    sum: &Result<Sum, Error>,
    relation: Relation,
    compiled: Option<Add>,
    model: &mut Model,
) -> Result<Literal, Error> {
    let mut simplified = sum.clone()?;
    if simplified.is_resolved() {
        simplified.simplify(model, relation)?;
        if let Some(literal) = simplified.as_literal(model, relation)? {
            return Ok(literal);
        }
    }
    let literal = model.temporary_literal();
    reify(sum, relation, compiled, model, (literal, !literal)).map(|()| literal)
}
