//! Labeling and optimisation.
//!
#![doc = include_str!("../../docs/rustdoc-links.txt")]
#![doc = include_str!("../../docs/search.md")]

// Each group imports only from those below it.

// What a user calls.
mod labeling;
mod solutions;
mod solve;

// Questions that take several searches.
mod assumptions;

// Which engine searches, and the two in one search.
mod engine;
mod hybrid;

// The engines, which explore the tree.
mod learning;

mod depth_first;

// What all engines share: what was asked for, the choice of branches, the limits and the results.
mod branching;
mod job;
mod limits;
mod monitor;
mod neighbourhood;
mod progress_line;
mod restarts;
mod results;
mod rules;
mod scratch;
mod strategy;
mod tree;

pub use assumptions::Why;
pub use branching::{Branching, Choice, Order, Select};
pub use labeling::Labeling;
pub use limits::{Cancel, Stop};
pub use restarts::Restarts;
pub(crate) use results::Summary;
pub use results::{Best, Report, Solution, Stats};
pub use rules::Rule;
pub(crate) use rules::{Rules, describe};
pub use solutions::Solutions;
pub use solve::Solve;
pub use tree::Tree;
