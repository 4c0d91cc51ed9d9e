//! `routes`: several tours from one depot.

use std::iter::successors;
use std::sync::Arc;

use fd_runtime::{Chain, Context, Cost, Error, Failure, Propagator, Reason, Status, Var, Watches};

use super::explain::{explain_cycle, find_cycle};
use super::paths::Paths;
use crate::constraints::global::all_different::AllDifferentExcept;
use crate::constraints::global::count::post_count;
use crate::constraints::global::support::decomposition::{at_least, below};
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs,
};

/// Going from each customer `i` to `successors[i]` makes `count` routes, which visit every customer
/// once and end at the depot.
///
/// The `n` customers count from 0, and the depot is `n`. A route begins at a customer that is nobody's
/// successor. It keeps each path from closing into a cycle, in O(n) for a run, and counts the returns
/// to the depot as [`count`](crate::global::count()) does.
///
/// ```
/// use clpfd::global::routes;
/// use clpfd::prelude::*;
///
/// // Two vans for three customers: one van serves two of them, in either order.
/// let mut store = Store::new();
/// let next = store.vars(3, 0..=3);
/// store.post(routes(&next, 2))?;
/// assert_eq!(store.labeling(&next).count()?, 6);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn routes(successors: impl IntoIterator<Item: Argument>, count: impl Argument) -> Global {
    Global::new("routes", &[&[count.input()], &inputs(successors)], Ok(Routes))
}

/// The operands are the count, and then the successors.
struct Routes;

impl Definition for Routes {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Routes { successors: &vars[1..], count: vars[0] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (count, values, depot) = (values[0], &values[1..], values.len() as i64 - 1);
        if !values.iter().all(|next| (0..=depot).contains(next))
            || !AllDifferentExcept(depot).holds(values)
        {
            return false;
        }
        let mut is_first = vec![true; values.len() + 1];
        values.iter().for_each(|&next| is_first[next as usize] = false);
        let firsts = (0..depot).filter(|&node| is_first[node as usize]);
        let route = |first| {
            successors(Some(first), |&node| Some(values[node as usize]).filter(|&to| to != depot))
        };
        firsts.clone().count() as i64 == count && firsts.flat_map(route).count() == values.len()
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (count, vars) = (vars[0], &vars[1..]);
        for &x in vars {
            conditional.require(at_least(x, 0))?;
            conditional.require(below(x, vars.len() + 1))?;
        }
        conditional.require(at_least(count, (!vars.is_empty()).into()))?;
        AllDifferentExcept(vars.len() as i64).post(conditional, vars)?;
        let depot = conditional.model.var(vars.len())?;
        post_count(conditional, vars, depot, count)?;
        conditional.add(NoCycle { successors: vars.into(), paths: Paths::default() })
    }
}

#[derive(Clone)]
struct NoCycle {
    successors: Arc<[Var]>,
    paths: Paths,
}

impl Propagator for NoCycle {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.successors, Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        // Two customers with one successor are for `all_different_except` to reject.
        if self.paths.find(cx, &self.successors).is_some() {
            for path in &self.paths.all {
                cx.prune(self.successors[path.last], path.first as i64)?;
            }
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let cycle = find_cycle(reason, &self.successors, |_| true).expect("there is a cycle");
        explain_cycle(reason, &self.successors, &cycle);
    }
}
