//! The meaning of each predicate.

mod arithmetic;
mod booleans;
mod globals;
mod linear;

use super::Instance;
use super::statement::Statement;
use crate::problem::{Problem, Result};
use crate::program::Call;

/// What posts a predicate.
type Poster = fn(&mut Statement) -> Result<()>;

pub fn post(instance: &mut Instance, call: &Call) -> Result<()> {
    let mut statement = Statement::new(instance, call);
    let families = [linear::poster, booleans::poster, arithmetic::poster, globals::poster];
    match families.iter().find_map(|poster| poster(statement.predicate)) {
        Some(post) => post(&mut statement),
        None if call.name.contains("float") => Err(Problem::floats()),
        None => Err(Problem::new(format!(
            "unknown predicate `{}`: flatten with `minizinc --solver clpfd`, or with `-G std`",
            call.name
        ))),
    }
}

/// A [`Poster`] from the typed arguments of a predicate and its meaning.
macro_rules! states {
    ($($argument:pat),* => $meaning:expr) => {
        |statement| {
            let ($($argument,)*) = statement.arguments()?;
            statement.post($meaning)
        }
    };
}

use states;
