//! From a [`Program`] to a store that holds its variables and constraints.

mod aliases;
mod arguments;
mod instance;
mod predicates;
mod statement;

use clpfd::search::Cancel;

pub use instance::Instance;

use crate::problem::Result;
use crate::program::Program;

/// Posts the whole program, or gives `None` if it is cancelled first.
///
/// A contradiction is no error: it leaves a failed store, in which a search finds nothing. The
/// constraints after it are still checked, so that a faulty file is never called unsatisfiable.
pub fn build(program: &Program, cancel: &Cancel) -> Result<Option<Instance>> {
    let mut instance = Instance::new(program)?;
    for call in program.constraints.iter().filter(|call| aliases::equated(call).is_none()) {
        if cancel.is_cancelled() {
            return Ok(None);
        }
        predicates::post(&mut instance, call).map_err(|problem| problem.at(call.line))?;
    }
    Ok(Some(instance))
}
