//! Labeling and optimisation.
//!
#![doc = include_str!("../../docs/search.md")]

mod control;
mod decide;
mod decision;
mod dfs;
mod goal;
mod labeling;
mod options;
#[cfg(feature = "parallel")]
mod parallel;
mod plan;
mod results;
mod rounds;
mod run;
mod tree;
mod widen;

pub use control::Cancel;
pub use decision::Choice;
pub use labeling::Labeling;
pub use options::{Branching, Order, Restarts, Select};
pub use results::{Best, Report, Solution, Stats};
pub use run::Solutions;
pub use tree::Tree;
