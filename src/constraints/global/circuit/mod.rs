//! Tours: `circuit` through all nodes, `subcircuit` through some, and `routes` from a depot.

mod connectivity;
mod explain;
mod no_subtour;
mod paths;
mod routes;
mod subcircuit;

use std::iter::successors;
use std::sync::Arc;

use fd_runtime::{Error, Var};

pub use self::routes::routes;
pub use self::subcircuit::subcircuit;
use super::all_different::AllDifferent;
use super::support::{Argument, Arguments, ConditionalModel, Definition, Global, inputs};

/// Going from each node `i` to `successors[i]` makes one tour of all nodes, counting from 0.
///
/// Beside [`all_different`](crate::global::all_different()), it keeps each path from closing early, in
/// O(1) for each arc that is fixed. A depth-first search, in a step for each arc, then checks that
/// the graph is strongly connected and removes arcs that would strand a part of it. That search
/// waits while there are over 2^20 arcs, and runs less often while a node has over 64 on average.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let next = store.vars(4, 0..=3);
/// store.post(circuit(&next))?;
/// assert_eq!(store.labeling(&next).count()?, 6);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn circuit(successors: impl IntoIterator<Item: Argument>) -> Global {
    Global::new("circuit", &[&inputs(successors)], Ok(Circuit))
}

struct Circuit;

impl Definition for Circuit {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Circuit(vars)
    }

    fn holds(&self, values: &[i64]) -> bool {
        let tour = successors(values.first(), |&&node| values.get(usize::try_from(node).ok()?));
        tour.take(values.len()).position(|&node| node == 0) == values.len().checked_sub(1)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let successors = Arc::from(vars);
        no_subtour::post(conditional, &successors)?;
        AllDifferent.post(conditional, vars)?;
        let connectivity = connectivity::StrongConnectivity::new(conditional.model, successors);
        conditional.add(connectivity)
    }
}
