//! What the global constraints share: how they are posted and reified, and their data structures.

mod argument;
mod arguments;
mod bit_set;
pub(super) mod decomposition;
mod definition;
mod flow;
mod global;
mod graph;
mod keep;
mod ranks;
mod reasons;
mod reification;
mod sort;
mod sparse_set;
pub(super) mod theta_tree;
mod window;

pub(super) use argument::inputs;
pub use argument::{Argument, Input};
pub(crate) use arguments::{Arguments, Consistency, Tasks};
pub(super) use bit_set::BitSet;
pub(super) use definition::ConditionalModel;
pub(crate) use definition::{Decompositions, Definition};
pub(super) use flow::Flow;
pub use global::Global;
pub(crate) use global::post_definition;
pub(super) use global::{integers, same_length};
pub(super) use graph::{Components, Graph};
pub(super) use keep::{domain_as_word, keep_bits, keep_sorted};
pub(crate) use ranks::Ranks;
pub(super) use reasons::{Explained, MissingValues, explain_within, values_of};
pub(super) use sort::sort_nearly_sorted;
pub(super) use sparse_set::SparseSet;
pub(super) use window::{Work, overloaded_window};

pub(super) use crate::support::bits::ones;
pub(super) use crate::support::repeats::has_repeats;
