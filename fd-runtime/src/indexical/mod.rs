//! What the expansions of `indexical!` share.
//!
//! A rule `X in r` *means* that X is in r once all its variables are fixed. Until then a term is
//! known only to lie between two bounds, and a range between an inner and an outer set. Pruning
//! keeps the outer set, and a rule is entailed when X lies within the inner one.
//!
//! An expansion describes each rule in the words of `describe`. From that description come its
//! tests and its general pruning, by `evaluate`, and its reasons, by `explain`.
//!
//! Expansions import this whole module, so that they need no name from the user's scope.

mod constraint;
mod describe;
mod evaluate;
mod explain;
mod loops;
mod meaning;
mod narrow;
mod operands;
mod reified;
mod request;
mod rule;
mod shared;

pub use alloc::vec::Vec;
pub use core::clone::Clone;
pub use core::iter::{IntoIterator, Iterator};
pub use core::marker::{Send, Sync};
pub use core::option::Option::Some;
pub use core::primitive::{i64, i128};
pub use core::result::Result::Ok;

pub use constraint::{compiled, defined, inline};
pub use describe::condition::{and, at_most, differs, equals, less, member, not, or};
pub use describe::range::{
    EMPTY, complement, dom, either, intersection, intersection_of, interval, set, shifted, times,
    union, union_of,
};
pub use describe::term::{
    INF, SUP, bounds, call, card, div_down, div_up, exactly, greatest, greatest_of, least,
    least_of, modulo, plus, sum_of,
};
pub use meaning::{Expr, Layout, Meaning};
pub use narrow::{max, min, set_between, tell};
pub use operands::{Function, Returned, Total, integer, integers, scalars};
pub use reified::ClauseKind;
pub use shared::ListBuilder;

pub use crate::base::{Chain, Integer, Origin, Scalar, VarOrInt, to_bound};
pub use crate::engine::{AnyConstraint, Constraint};
