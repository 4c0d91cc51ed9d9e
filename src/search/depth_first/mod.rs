//! Depth-first search with chronological backtracking.
//!
//! The `explorer` walks one tree. The `engine` sends it through as many trees as restarts and
//! neighbourhoods ask for. `cut` divides a tree into subtrees, and `parallel` gives those to threads.

mod cut;
mod engine;
mod explorer;
#[cfg(feature = "parallel")]
pub(super) mod parallel;

pub(super) use cut::{Path, cut_part, enter};
pub(super) use engine::Engine;
pub(super) use explorer::{Event, Explorer};
