//! Labeling and optimisation.
//!
#![doc = include_str!("../../docs/rustdoc-links.txt")]
#![doc = include_str!("../../docs/search.md")]

// Each group imports only from those below it.

// What a user calls.
mod labeling;
mod solve;

mod solutions;

// Whether a search goes depth-first or through the pipeline, and the questions that take several searches.
mod assumptions;
mod export;
mod method;
mod proof;

mod choices;

mod incremental;

mod questions;

// The search that learns: `pipeline` shows it from end to end.
mod pipeline;

mod scheduler;

mod workers;

mod shared;

mod presolved;

mod lazy;

mod completion;

// The two ways to walk a tree.
mod cdcl;
mod depth_first;

// What all share: what was asked for, the choice of branches, the limits and the results.
mod branching;
mod job;
mod limits;
mod monitor;
mod neighbourhood_size;
mod progress_line;
mod restarts;
mod results;
mod rules;
mod scratch;
mod statistics;
#[cfg(feature = "serde")]
mod stored;
mod strategy;
mod tree;

pub use assumptions::Why;
pub use branching::{Branching, Choice, Order, Select};
pub(crate) use incremental::Memory;
pub use labeling::Labeling;
pub use limits::{Cancel, Stop};
pub use restarts::Restarts;
pub use results::{Best, Solution};
pub use rules::Rule;
pub(crate) use rules::{Rules, describe};
pub use solutions::Solutions;
pub use solve::Solve;
pub(crate) use statistics::Summary;
pub use statistics::{Report, Stats, WorkerStats};
pub use tree::Tree;
