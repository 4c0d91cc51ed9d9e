//! The macros, and the hidden items that their expansions call. Those items are no part of the API.
//!
//! An expansion of `clpfd!` first evaluates its operands, and keeps them in a closure. When it is
//! posted, the closure makes a temporary for each non-linear term through a [`Scope`], and returns
//! the comparisons and connectives over them.

mod abs_not_equal;
mod functions;
mod items;
mod macros;
mod operand;
mod scope;
mod sets;
mod statement;
mod term;
mod variants;

pub use std::option::Option::{None, Some};
pub use std::result::Result::Ok;
pub use std::vec::Vec;

pub use abs_not_equal::abs_not_equal;
pub use fd_macros::{clpfd_in, indexical_in, term_in};
pub use fd_runtime::__private::{Sealed, indexical};

pub use fd_runtime::{Literal, Origin};
pub use items::{Items, List};
pub use operand::{
    CheckedIndex, Condition, Operand, OperandOrTerm, Parenthesized, RangeInteger, copy, integers,
};
pub use scope::Scope;
pub use sets::{Pointwise, complement, intersection, interval, pointwise, set, union};
pub use statement::{constraint, named};
pub use term::{Term, deferred, term};
pub use variants::Variants;

pub use crate::constraints::arithmetic::Function;
pub use crate::constraints::linear::{Form, Nil, at_most, equal, fuse, not_equal};
pub use crate::constraints::logic::{Part, all, any, iff, not, or, provided};

/// An empty literal list, whose type rustc could not infer.
pub const NO_VARS: [fd_runtime::Var; 0] = [];

/// The same for a list of a built-in function.
pub const NO_ITEMS: [fd_runtime::Scalar; 0] = [];

/// The built-in functions by name, so that rustc can suggest one for a misspelling.
pub mod built_in {
    pub fn abs() {}
    pub fn count() {}
    pub fn element() {}
    pub fn max() {}
    pub fn min() {}
    pub fn pow() {}
    pub fn sum() {}
}
