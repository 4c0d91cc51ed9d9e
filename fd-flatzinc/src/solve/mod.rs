//! Searching a store as a program and the command line ask, and printing what is found.

mod annotations;
mod collector;
mod printer;
mod run;
mod stop;
mod strategy;
mod template;
mod unbounded;

pub use printer::{Status, check_output, printer};
pub use run::solve;
pub use stop::Stop;
