//! The meaning of each predicate.

mod arithmetic;
mod booleans;
mod globals;
mod linear;
mod saved;
mod sets;

use super::Instance;
use super::call::TypedCall;
use fd_reader::program::ConstraintItem;
use fd_reader::{Diagnostic, Result};

/// A function that posts the calls of one predicate.
type PostFn = fn(&mut TypedCall) -> Result<()>;

pub fn post(instance: &mut Instance, item: &ConstraintItem) -> Result<()> {
    let mut call = TypedCall::new(instance, item);
    let families = [
        linear::post_fn,
        booleans::post_fn,
        arithmetic::post_fn,
        globals::post_fn,
        saved::post_fn,
        sets::post_fn,
    ];
    match families.iter().find_map(|post_fn| post_fn(call.predicate)) {
        Some(post) => post(&mut call),
        None if item.name.contains("float") => Err(Diagnostic::floats()),
        None => Err(Diagnostic::new(format!(
            "unknown predicate `{}`: flatten with `minizinc --solver clpfd`, or with `-G std`",
            item.name
        ))),
    }
}

/// A [`PostFn`] from the typed arguments of a predicate and its meaning.
macro_rules! posts {
    ($($argument:pat),* => $meaning:expr) => {
        |call| {
            let ($($argument,)*) = call.arguments()?;
            call.post($meaning)
        }
    };
}

use posts;
