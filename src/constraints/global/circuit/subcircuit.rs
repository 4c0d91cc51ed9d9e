//! `subcircuit`: one tour, which may skip nodes.

use std::iter::successors;
use std::sync::Arc;

use fd_runtime::{Chain, Context, Cost, Error, Failure, Propagator, Reason, Status, Var, Watches};

use super::explain::{explain_cycle, find_cycle};
use super::paths::Paths;
use crate::constraints::global::all_different::AllDifferent;
use crate::constraints::global::support::decomposition::{at_least, below};
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs,
};

/// The nodes `i` whose `successors[i]` is not `i` form one tour, counting from 0. There may be none.
///
/// Beside [`all_different`](crate::global::all_different()), it keeps a path from closing while a
/// node off it cannot be skipped, and skips all other nodes once it has closed. A run takes O(n).
///
/// ```
/// use clpfd::global::subcircuit;
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let next = store.vars(4, 0..=3);
/// store.post(subcircuit(&next))?;
/// store.post(clpfd! { next[0] #= 2, next[2] #= 0 })?;
/// assert_eq!((store.value(next[1]), store.value(next[3])), (Some(1), Some(3)));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn subcircuit(successors: impl IntoIterator<Item: Argument>) -> Global {
    Global::new("subcircuit", &[&inputs(successors)], Ok(Subcircuit))
}

struct Subcircuit;

impl Definition for Subcircuit {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Subcircuit(vars)
    }

    fn holds(&self, values: &[i64]) -> bool {
        let visited = (0..).zip(values).filter(|&(node, &next)| node != next).map(|(node, _)| node);
        let Some(first) = visited.clone().next() else { return true };
        let next = |&node: &i64| values.get(usize::try_from(node).ok()?).copied();
        let tour = successors(next(&first), next);
        tour.take(values.len()).position(|node| node == first) == Some(visited.count() - 1)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        for &x in vars {
            conditional.require(at_least(x, 0))?;
            conditional.require(below(x, vars.len()))?;
        }
        AllDifferent.post(conditional, vars)?;
        conditional.add(OneCycle { successors: vars.into(), paths: Paths::default() })
    }
}

#[derive(Clone)]
struct OneCycle {
    successors: Arc<[Var]>,
    paths: Paths,
}

impl Propagator for OneCycle {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.successors, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { successors, paths } = self;
        // Two nodes with one successor are for `all_different` to reject.
        if paths.find(cx, successors).is_none() {
            return Ok(Status::Active);
        }
        let needed =
            (0..successors.len()).filter(|&node| !cx.contains(successors[node], node as i64));
        let mut places = needed.map(|node| paths.place_of[node]);
        let first_needed = places.next();
        let are_apart = places.any(|place| Some(place) != first_needed);
        for (place, path) in
            paths.all.iter().enumerate().filter(|(_, path)| path.first != path.last)
        {
            if path.is_cycle {
                let mut others =
                    (0..successors.len()).filter(|&node| paths.place_of[node] != place);
                others.try_for_each(|node| cx.fix(successors[node], node as i64))?;
                return Ok(Status::Entailed);
            } else if are_apart {
                cx.prune(successors[path.last], path.first as i64)?;
            }
        }
        Ok(Status::Active)
    }

    /// A cycle has closed, and a node off it cannot be skipped.
    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let successors = &self.successors;
        let stranded = |reason: &Reason, cycle: &[usize]| {
            let is_needed = |&node: &usize| !reason.contains(successors[node], node as i64);
            let mut is_off = vec![true; successors.len()];
            cycle.iter().for_each(|&node| is_off[node] = false);
            let cost = |&node: &usize| reason.subject() != Some(successors[node]);
            (0..successors.len()).filter(|&node| is_off[node]).filter(is_needed).min_by_key(cost)
        };
        let is_short = |cycle: &[usize]| cycle.len() > 1 && stranded(reason, cycle).is_some();
        let cycle = find_cycle(reason, successors, is_short).expect("a cycle misses a node");
        let node = stranded(reason, &cycle).expect("the cycle misses a node");
        reason.not_equal(successors[node], node as i64);
        explain_cycle(reason, successors, &cycle);
    }
}
