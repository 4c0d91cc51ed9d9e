//! Tests a constraint against a plain Rust predicate.
//!
//! ```
//! use clpfd::prelude::*;
//! use clpfd::testing::check;
//!
//! let largest = |v: &[i64]| v[0].max(v[1]) == v[2];
//! check(vec![-2..=2; 3], |x| maximum(&x[..2], x[2]), largest).bounds_consistent().assert();
//!
//! let wrong = check(vec![-2..=2; 3], |x| minimum(&x[..2], x[2]), largest).run();
//! println!("{}", wrong.unwrap_err());
//! ```
//!
//! The predicate is asked about every assignment, so the domains must be small. Then the constraint
//! is posted, negated, reified and half reified, with and without one variable in several places.
//! Every assignment is made before posting and after it, and seeded random rounds narrow and
//! backtrack on each range. Further rounds ask for the reason of each narrowing and each failure, as a
//! search that learns would, and hold it against the predicate. [`Flaw`] lists what is looked for.

// The larger functions are `inline` in an optimised build, which leaves compiling them to a crate that
// calls the checker. A debug build keeps them here, where a profile for dependencies may optimise them.

mod check;
mod counter_example;
mod generate;
mod learning;
mod oracle;
mod reasons;
mod relaxation;
mod replay;
mod shrink;
mod trial;
mod under_test;

pub use check::{Check, check};
pub use counter_example::{CounterExample, Flaw};
