//! The library of constraints, by family. Each has one file or folder, under its usual name.
//!
//! A family imports only those that come after it here: `primitives` and `global`, then `linear`,
//! `arithmetic`, `logic` and `difference`.

pub(crate) mod arithmetic;
mod difference;
pub mod global;
pub(crate) mod linear;
pub(crate) mod logic;
pub mod primitives;
