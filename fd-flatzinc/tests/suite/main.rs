//! The tests run the programs as a user does. They are one binary, so that they link once.

mod annotations;
mod builtins;
mod errors;
mod flags;
mod home;
mod json;
mod library;
mod minizinc;
mod parts;
mod reading;
mod support;
mod unbounded;
