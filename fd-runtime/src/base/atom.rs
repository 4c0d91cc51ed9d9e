//! Atomic constraints, which reasons and nogoods are made of.

use core::fmt;
use core::ops::Not;

use super::{Literal, Var};

/// How an [`Atom`] compares its variable with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `≥`
    AtLeast,
    /// `≤`
    AtMost,
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
}

/// One variable compared with one integer, such as `x ≥ 3`. `!atom` is its negation, and a
/// [`Literal`] converts to one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// The left side.
    pub var: Var,
    #[doc(hidden)]
    pub relation: Relation,
    /// The right side.
    pub value: i64,
}

impl Atom {
    /// `var ≥ value`
    #[inline]
    pub const fn at_least(var: Var, value: i64) -> Self {
        Self { var, relation: Relation::AtLeast, value }
    }

    /// `var ≤ value`
    #[inline]
    pub const fn at_most(var: Var, value: i64) -> Self {
        Self { var, relation: Relation::AtMost, value }
    }

    /// `var = value`
    #[inline]
    pub const fn equal(var: Var, value: i64) -> Self {
        Self { var, relation: Relation::Equal, value }
    }

    /// `var ≠ value`
    #[inline]
    pub const fn not_equal(var: Var, value: i64) -> Self {
        Self { var, relation: Relation::NotEqual, value }
    }

    /// Whether the atom holds when its variable has this value.
    #[inline]
    pub const fn holds(self, value: i64) -> bool {
        match self.relation {
            Relation::AtLeast => value >= self.value,
            Relation::AtMost => value <= self.value,
            Relation::Equal => value == self.value,
            Relation::NotEqual => value != self.value,
        }
    }

    /// Whether `other`, which must be an atom of the same variable, holds wherever this one does.
    #[inline]
    pub fn implies(self, other: Self) -> bool {
        match (self.relation, other.relation) {
            (Relation::Equal, _) => other.holds(self.value),
            (_, Relation::NotEqual) => !self.holds(other.value),
            (Relation::NotEqual, _) => false,
            (own, theirs) => own == theirs && other.holds(self.value),
        }
    }

    /// Writes the atom with `name` for its variable.
    pub(crate) fn write(self, f: &mut fmt::Formatter<'_>, name: impl fmt::Display) -> fmt::Result {
        write!(f, "{name} {} {}", ['≥', '≤', '=', '≠'][self.relation as usize], self.value)
    }
}

impl Not for Atom {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        let Self { var, value, .. } = self;
        match self.relation {
            Relation::AtLeast => Self::at_most(var, value - 1),
            Relation::AtMost => Self::at_least(var, value + 1),
            Relation::Equal => Self::not_equal(var, value),
            Relation::NotEqual => Self::equal(var, value),
        }
    }
}

impl From<Literal> for Atom {
    #[inline]
    fn from(literal: Literal) -> Self {
        match literal.is_positive() {
            true => Self::at_least(literal.var(), 1),
            false => Self::at_most(literal.var(), 0),
        }
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, format_args!("{:?}", self.var))
    }
}
