//! Searching a store as a program and the command line ask, and printing what is found.

mod annotations;
mod collector;
mod format;
mod printer;
mod run;
mod strategy;

pub use printer::{Printer, Status};
pub use run::solve;
