//! `all_distinct`: domain consistency by Régin's matching algorithm.

use std::sync::Arc;

use fd_runtime::{Error, Literal, Model, Reason, Var};

use super::explain::hall_set;
use super::matching::Matching;
use super::value::AllDifferent;
use super::word_matching::WordMatching;
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Consistency, Definition, Explained, Global, inputs,
};

/// No two of `vars` are equal: [`all_different`](crate::global::all_different()) at its strongest.
///
/// Domain-consistent, by a matching that is repaired from run to run, in about a step for each
/// value of each variable. Variables with more values than there are variables cost nothing. If the
/// others have over 2^20 values in all, the largest domains wait until they shrink.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let xs = [store.var([1, 3]), store.var([1, 3]), store.var(1..)];
/// store.post(all_distinct(xs))?;
/// assert_eq!(store.min(xs[2]), 2);
/// assert!(!store.contains(xs[2], 3));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn all_distinct(vars: impl IntoIterator<Item: Argument>) -> Global {
    Global::new("all_distinct", &[&inputs(vars)], Ok(AllDistinct))
}

struct AllDistinct;

impl Definition for AllDistinct {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::AllDifferent { vars, consistency: Consistency::Domain }
    }

    fn holds(&self, values: &[i64]) -> bool {
        AllDifferent.holds(values)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        AllDifferent.truth(model, vars)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        AllDifferent.post(conditional, vars)?;
        let listed = vars.to_vec();
        let explain = Arc::new(move |reason: &mut Reason| hall_set(reason, &listed));
        // Both matchings ignore fixed variables, whose values the value elimination has removed.
        if let Some(propagator) = WordMatching::new(conditional.model, vars) {
            return conditional.add(Explained { propagator, explain });
        }
        let propagator = Matching::new(conditional.model, vars);
        conditional.add(Explained { propagator, explain })
    }
}
