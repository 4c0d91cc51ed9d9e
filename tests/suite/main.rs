//! The integration tests, as one binary so that they link once.

mod checker;
mod globals;
mod indexical;
mod language;
mod narrowing;
mod search;
