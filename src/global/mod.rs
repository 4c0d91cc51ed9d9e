//! Constraints on lists of variables.
//!
#![doc = include_str!("../../docs/globals.md")]

mod all_different;
mod count;
mod element;
mod extremum;
mod support;

pub use all_different::all_different;
pub use count::count;
pub use element::element;
pub use extremum::{maximum, minimum};
pub use support::Global;
