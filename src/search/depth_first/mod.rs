//! Depth-first search with chronological backtracking.
//!
//! The `explorer` walks one tree. `rounds` sends it through as many trees as restarts and
//! neighbourhoods ask for. `cut` divides a tree into subtrees, and `parallel` gives those to threads.

mod cut;
mod explorer;
#[cfg(feature = "parallel")]
pub(super) mod parallel;
mod rounds;

pub(super) use cut::{Path, cut_part, enter};
pub(super) use explorer::{Event, Explorer};
pub(super) use rounds::Rounds;
