//! What the expansions of `indexical!` share.
//!
//! A rule `X in r` *means* that X is in r once all its variables are fixed. Until then a term is
//! known only to lie between two bounds, and a range between an inner and an outer set. Pruning
//! keeps the outer set, and a rule is entailed when X lies within the inner one.
//!
//! Expansions import this whole module, so that they need no name from the user's scope.

mod constraint;
mod extended;
mod narrow;
mod operands;
mod reified;
mod rule;
mod scaled;
mod term;
mod truth;
mod view;

pub use alloc::vec::Vec;
pub use core::clone::Clone;
pub use core::iter::{IntoIterator, Iterator};
pub use core::marker::{Send, Sync};
pub use core::primitive::{i64, i128};
pub use core::result::Result::Ok;

pub use constraint::{compiled, defined, inline};
pub use narrow::{max, min, set_between, tell};
pub use operands::{Function, Returned, Total, integer, integers, scalars};
pub use reified::Clause;
pub use rule::{now, rule};
pub use scaled::times;
pub use term::{Term, bounds, call, card, exactly, greatest, least, sum};
pub use truth::member;
pub use view::{
    complement, dom, either, intersection, intersection_of, interval, set, shifted, union, union_of,
};

pub use crate::base::{Chain, Integer, Origin, Scalar, VarOrInt, to_bound};
pub use crate::engine::{AnyConstraint, Constraint};
