//! Proofs: that the checker accepts those of the solver, and refuses others.

mod calls;
pub mod certified;
mod constraints;
mod refusals;
