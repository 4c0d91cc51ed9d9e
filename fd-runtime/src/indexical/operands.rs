//! The Rust values that a constraint was made from.
//!
//! They are kept as nested pairs of arrays, lists and functions, which an expansion takes apart
//! with one pattern.

use alloc::vec::Vec;

use crate::base::{Error, Integer, Scalar, Var, VarOrInt, to_value};
use crate::engine::{Model, Record};

pub trait Operands: Clone {
    /// The same shape, with a variable for each scalar.
    type Resolved;

    /// Checks each operand against the store, and shows `seen` each variable.
    fn resolve(
        &self,
        model: &mut Model,
        seen: &mut impl FnMut(Var),
    ) -> Result<Self::Resolved, Error>;

    /// Appends the variables and the integers, and the length before each list.
    #[inline]
    fn record(_: &Self::Resolved, _: &mut Record) {}
}

impl Operands for () {
    type Resolved = ();

    fn resolve(&self, _: &mut Model, _: &mut impl FnMut(Var)) -> Result<(), Error> {
        Ok(())
    }
}

impl<const N: usize> Operands for [Scalar; N] {
    type Resolved = [Var; N];

    fn resolve(&self, model: &mut Model, seen: &mut impl FnMut(Var)) -> Result<[Var; N], Error> {
        let mut vars = [Var::ONE; N];
        for (x, scalar) in vars.iter_mut().zip(self) {
            *x = model.var(scalar)?;
            seen(*x);
        }
        Ok(vars)
    }

    #[inline]
    fn record(vars: &[Var; N], record: &mut Record) {
        record.vars(vars);
    }
}

impl<const N: usize> Operands for [i64; N] {
    type Resolved = Self;

    fn resolve(&self, _: &mut Model, _: &mut impl FnMut(Var)) -> Result<Self, Error> {
        self.iter().try_for_each(|value| integer(value).map(drop)).map(|()| *self)
    }

    #[inline]
    fn record(values: &Self, record: &mut Record) {
        record.ints(values);
    }
}

impl<T: Operands> Operands for Vec<T> {
    type Resolved = Vec<T::Resolved>;

    fn resolve(
        &self,
        model: &mut Model,
        seen: &mut impl FnMut(Var),
    ) -> Result<Self::Resolved, Error> {
        self.iter().map(|item| item.resolve(model, seen)).collect()
    }

    fn record(items: &Self::Resolved, record: &mut Record) {
        record.count(items.len());
        for item in items {
            T::record(item, record);
        }
    }
}

impl<A: Operands, B: Operands> Operands for (A, B) {
    type Resolved = (A::Resolved, B::Resolved);

    fn resolve(
        &self,
        model: &mut Model,
        seen: &mut impl FnMut(Var),
    ) -> Result<Self::Resolved, Error> {
        Ok((self.0.resolve(model, seen)?, self.1.resolve(model, seen)?))
    }

    #[inline]
    fn record((a, b): &Self::Resolved, record: &mut Record) {
        A::record(a, record);
        B::record(b, record);
    }
}

/// A function of the user's.
#[derive(Clone)]
pub struct Function<F>(pub F);

impl<F: Clone> Operands for Function<F> {
    type Resolved = F;

    fn resolve(&self, _: &mut Model, _: &mut impl FnMut(Var)) -> Result<F, Error> {
        Ok(self.0.clone())
    }
}

/// The result of a function of the user's. Methods tell an `Option` from an integer, so that any
/// other type is blamed for not being an [`Integer`].
pub struct Returned<T>(pub T);

impl<T> Returned<Option<T>> {
    #[inline]
    pub fn if_defined(self) -> Option<T> {
        self.0
    }
}

pub trait Total<T> {
    fn if_defined(self) -> Option<T>;
}

impl<T> Total<T> for Returned<T> {
    #[inline]
    fn if_defined(self) -> Option<T> {
        Some(self.0)
    }
}

/// An integer argument of a definition.
#[inline]
pub fn integer(argument: impl Integer) -> Result<i64, Error> {
    to_value(argument.bound().into())
}

/// A `[i64]` argument of a definition.
pub fn integers(list: impl IntoIterator<Item: Integer>) -> Result<Vec<i64>, Error> {
    list.into_iter().map(integer).collect()
}

/// A `[Var]` argument of a definition.
pub fn scalars(list: impl IntoIterator<Item: VarOrInt>) -> Vec<Scalar> {
    list.into_iter().map(|item| item.scalar()).collect()
}
