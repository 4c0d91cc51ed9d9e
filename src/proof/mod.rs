//! Writes proofs, in the format of `docs/proof-format.md`.
//!
//! | file | job |
//! |---|---|
//! | `text` | the syntax of the lines |
//! | `log` | the one proof that all the solvers of a search add to |
//! | `names` | what each variable of a solver is called there |
//! | `definitions` | reads the definitions of temporaries from the constraints that they come with |
//! | `rows` | derivations of linear constraints, which are written when they are first needed |
//!
//! `search/cdcl/proof.rs` says which steps a solver takes, and `search/proof.rs` begins and ends a proof.

mod definitions;
mod log;
mod names;
mod rows;
mod text;

pub(crate) use log::{Log, Step};
pub(crate) use names::{Names, Span};
pub(crate) use rows::{Case, Derivation, Row};
pub(crate) use text::{StepNumber, Text};
