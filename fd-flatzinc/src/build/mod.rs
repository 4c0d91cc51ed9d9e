//! From a [`Program`] to a store that holds its variables and constraints.

mod arguments;
mod call;
mod conversions;
mod instance;
mod predicates;

pub use instance::Instance;

use fd_reader::Result;
use fd_reader::program::Program;

/// Posts the whole program.
///
/// A contradiction is no error: it leaves a failed store, in which a search finds nothing. The
/// constraints after it are still checked, so that a faulty file is never called unsatisfiable.
pub fn build(program: &Program, is_proven: bool) -> Result<Instance> {
    let mut instance = Instance::new(program)?;
    if is_proven {
        instance.store.start_proving();
    }
    for call in &program.constraints {
        if conversions::conversion(call)
            .is_none_or(|(boolean, integer)| instance.vars[boolean] != instance.vars[integer])
        {
            predicates::post(&mut instance, call).map_err(|error| error.at(call.line))?;
        }
    }
    Ok(instance)
}
