//! Constraints on lists of variables.
//!
#![doc = include_str!("../../../docs/rustdoc-links.txt")]
#![doc = include_str!("../../../docs/globals.md")]

mod all_different;
mod bin_packing;
mod circuit;
mod count;
mod cumulative;
mod diffn;
mod disjunctive;
mod domain_sum;
mod element;
mod element_2d;
mod global_cardinality;
mod inverse;
mod lex;
mod min_max;
mod nvalue;
mod regular;
mod scheduling;
mod sliding_sum;
mod support;
mod table;
pub(crate) mod tasks;
mod value_precedence;

pub use all_different::{all_different, all_different_bounds, all_different_except, all_distinct};
pub use bin_packing::bin_packing;
pub use circuit::{circuit, routes, subcircuit};
pub(crate) use count::Count;
pub use count::count;
pub use cumulative::cumulative;
pub use diffn::diffn;
pub use disjunctive::disjunctive;
pub use domain_sum::domain_sum;
pub use element::element;
pub(crate) use element::{Constants, Element};
pub use element_2d::element_2d;
pub use global_cardinality::global_cardinality;
pub use inverse::inverse;
pub use lex::{lex_less, lex_less_equal};
pub(crate) use min_max::Extremum;
pub use min_max::{maximum, minimum};
pub use nvalue::nvalue;
pub(crate) use regular::Automaton;
pub use regular::regular;
pub use sliding_sum::sliding_sum;
pub(crate) use support::decomposition::{check_size, pairs};
pub use support::{Argument, Global};
pub(crate) use support::{
    Arguments, Consistency, Decompositions, Definition, Input, Tasks, post_definition,
};
pub(crate) use table::Table;
pub use table::table;
pub use value_precedence::value_precedence;
