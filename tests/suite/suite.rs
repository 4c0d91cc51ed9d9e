//! The integration tests, as one binary so that they link once.

mod checker;
mod conflict;
mod edge_cases;
mod globals;
mod indexical;
mod inspect;
mod language;
mod modelling;
mod narrowing;
mod proofs;
mod search;
