//! The tests run the programs as a user does. They are one binary, so that they link once.

mod annotations;
mod builtins;
mod errors;
mod flags;
mod generated;
mod home;
mod install;
mod json;
mod library;
mod minizinc;
mod parts;
mod pitfalls;
mod proofs;
mod reading;
mod saved;
mod support;
mod unbounded;
mod warnings;
