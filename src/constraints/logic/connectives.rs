//! The connectives of one or two constraints.

use fd_runtime::{Constraint, Error, Literal, Model, Scalar};

use super::{Part, all, any};

/// A variable or an integer as a truth value.
#[derive(Clone, Copy, Debug)]
pub struct Boolean(pub(crate) Scalar);

impl Constraint for Boolean {
    const IS_LITERAL: bool = true;

    fn as_truth_value(&self) -> Option<Scalar> {
        Some(self.0)
    }

    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.to_literal(model)?.post(model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        self.to_literal(model)?.reify(model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        model.literal(self.0)
    }
}

#[derive(Clone, Debug)]
pub struct Not<C>(C);

/// The constraint does not hold.
pub fn not<C: Constraint>(constraint: C) -> Not<C> {
    Not(constraint)
}

impl<C: Constraint> Constraint for Not<C> {
    const IS_LITERAL: bool = C::IS_LITERAL;

    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.0.reify(model, Literal::FALSE, Literal::TRUE)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        self.0.reify(model, fails, holds)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        self.0.to_literal(model).map(|literal| !literal)
    }
}

/// A disjunction of two, which is also an implication.
#[derive(Clone, Debug)]
pub struct Or<A, B>(A, B);

/// At least one of the two holds.
pub fn or<A: Constraint, B: Constraint>(a: A, b: B) -> Or<A, B> {
    Or(a, b)
}

impl<A: Constraint, B: Constraint> Constraint for Or<A, B> {
    /// One side gets a literal. The other only has to hold when that is false.
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        if B::IS_LITERAL {
            let second = self.1.to_literal(model)?;
            self.0.reify(model, !second, Literal::FALSE)
        } else {
            let first = self.0.to_literal(model)?;
            self.1.reify(model, !first, Literal::FALSE)
        }
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        any((Part(&self.0), Part(&self.1))).reify(model, holds, fails)
    }
}

#[derive(Clone, Debug)]
pub struct Iff<A, B>(A, B);

/// Both hold, or neither.
pub fn iff<A: Constraint, B: Constraint>(a: A, b: B) -> Iff<A, B> {
    Iff(a, b)
}

impl<A: Constraint, B: Constraint> Constraint for Iff<A, B> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        if B::IS_LITERAL {
            let truth = self.1.to_literal(model)?;
            self.0.reify(model, truth, !truth)
        } else {
            let truth = self.0.to_literal(model)?;
            self.1.reify(model, truth, !truth)
        }
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        let (a, b) = (self.0.to_literal(model)?, self.1.to_literal(model)?);
        for (condition, b) in [(holds, b), (fails, !b)] {
            any(vec![!condition, !a, b]).post(model)?;
            any(vec![!condition, a, !b]).post(model)?;
        }
        Ok(())
    }
}

/// A constraint on terms that may be undefined, and is then false.
#[derive(Clone, Debug)]
pub struct Provided<C>(Literal, C);

/// `defined` is true, and the constraint holds.
pub fn provided<C: Constraint>(defined: Literal, constraint: C) -> Provided<C> {
    Provided(defined, constraint)
}

impl<C: Constraint> Constraint for Provided<C> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.0.post(model)?;
        self.1.post(model)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        if model.is_true(self.0) {
            return self.1.reify(model, holds, fails);
        }
        all((Part(self.0), Part(&self.1))).reify(model, holds, fails)
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        if model.is_true(self.0) {
            return self.1.to_literal(model);
        }
        all((Part(self.0), Part(&self.1))).to_literal(model)
    }
}
