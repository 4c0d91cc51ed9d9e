//! Terms, grids, enums, soft constraints, and the questions that a configurator asks.

mod embedding;
mod incremental;
mod lazy;
mod objectives;
mod questions;
pub mod routing;
mod stating;
