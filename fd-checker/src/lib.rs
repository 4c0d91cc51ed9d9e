//! Checks a proof that `clpfd` has written, against its FlatZinc model.
//!
//! ```
//! use fd_checker::{Claim, check};
//!
//! let model = "var 0..9: x; constraint int_lt(x, 0); solve satisfy;";
//! let proof = "clpfd proof 1\ni 1 0\nc UNSAT\n";
//! assert_eq!(check(model.as_bytes(), proof.as_bytes()), Ok(Claim::Unsatisfiable));
//! ```
//!
//! Each module uses only those above it in this table.
//!
//! | module | job |
//! |---|---|
//! | `domains` | the values that each variable may still take |
//! | `row` | linear constraints |
//! | `formula` | the meaning of any constraint, and whether the domains contradict it |
//! | `globals` | that test for functions and global constraints |
//! | `model` | the formula of each predicate of FlatZinc |
//! | `refutation` | finds the constraint that contradicts the negation of a step |
//! | `proof` | reads the steps, and has a rule for each kind |

mod domains;
mod formula;
mod globals;
mod model;
mod proof;
mod refutation;
mod row;

use std::fmt;
use std::io::BufRead;

/// What a proof has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The model has no solution.
    Unsatisfiable,
    /// It has a solution.
    Satisfiable,
    /// A solution has this value of the objective, and none has a better one.
    Optimum(i64),
    /// No solution is better than the `bound`.
    Bound {
        /// A value of the objective.
        bound: i64,
        /// That of the proof's solution, if it has one.
        objective: Option<i64>,
    },
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unsatisfiable => f.write_str("there is no solution"),
            Self::Satisfiable => f.write_str("there is a solution"),
            Self::Optimum(value) => write!(f, "the optimum is {value}"),
            Self::Bound { bound, objective } => {
                write!(f, "no solution is better than {bound}")?;
                objective.map_or(Ok(()), |value| write!(f, ", and one has the value {value}"))
            }
        }
    }
}

/// Why a proof was not accepted. It prints as one line that names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    line: Option<u64>,
    step: Option<u64>,
    cause: String,
}

impl Refusal {
    /// The line of the proof that is at fault, from 1, or `None` if the model is.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The number of the step on that line, if it has one.
    pub fn step(&self) -> Option<u64> {
        self.step
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.step, self.line) {
            (Some(step), Some(line)) => write!(f, "step {step}, on line {line}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (_, None) => {}
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Refusal {}

/// Checks each step of a `proof`, which it reads as it goes, and gives the conclusion.
pub fn check(model: &[u8], proof: impl BufRead) -> Result<Claim, Refusal> {
    let read = || {
        let text = fd_reader::decode(model)?;
        model::Model::new(&fd_reader::read(&text, |_| {})?)
    };
    let model = stacker::grow(fd_reader::STACK_SIZE, read);
    let model =
        model.map_err(|error| Refusal { line: None, step: None, cause: error.to_string() })?;
    proof::check(model, proof)
}
