//! `global_cardinality`: how often each of some values occurs.

mod flow;

use fd_runtime::{Clauses, Constraint, Error, Integer, Literal, Model, Var};

use self::flow::CardinalityFlow;
use super::count::post_count;
use super::support::decomposition::{
    MAX_COMPARISONS, check_memory, has_value, indicator, linear, literals, weight_minus,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs, integers, same_length,
};
use crate::constraints::linear::{at_most, equal};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// The most pairs of a variable and a listed value that get a Boolean under learning.
const MAX_BOOLEANS: usize = 1 << 20;

/// Each `values[i]` occurs exactly `counts[i]` times in `vars`. Other values are free.
///
/// A flow makes `vars` domain-consistent with the bounds of the counts, in about a step for each
/// listed value of each variable. The counts are narrowed by the domains and by their sum.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let shifts = [store.var(1..=2), store.var(1..=2), store.var(1..=3)];
/// store.post(global_cardinality(shifts, [1, 2], [1, 1]))?;
/// assert_eq!(store.value(shifts[2]), Some(3));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn global_cardinality(
    vars: impl IntoIterator<Item: Argument>,
    values: impl IntoIterator<Item: Integer>,
    counts: impl IntoIterator<Item: Argument>,
) -> Global {
    let counts = inputs(counts);
    let definition = integers(values).and_then(|values| {
        same_length("the values and counts of `global_cardinality`", values.len(), counts.len())?;
        Ok(Cardinality(values))
    });
    Global::new("global_cardinality", &[&counts, &inputs(vars)], definition)
}

/// The listed values. The operands are their counts, and then the variables.
struct Cardinality(Vec<i64>);

impl Definition for Cardinality {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (counts, vars) = vars.split_at(self.0.len());
        Arguments::GlobalCardinality { vars, values: &self.0, counts }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (counts, mut items) = (&values[..self.0.len()], values[self.0.len()..].to_vec());
        items.stable_sort();
        let below = |value: i64| items.partition_point(|&item| item < value) as i64;
        self.0.iter().zip(counts).all(|(&value, &count)| below(value + 1) - below(value) == count)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (counts, vars) = vars.split_at(self.0.len());
        let mut pairs = Vec::from_iter(self.0.iter().copied().zip(counts.iter().copied()));
        pairs.stable_sort();
        for repeat in pairs.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let value = conditional.model.var(repeat[1].0)?;
            post_count(conditional, vars, value, repeat[1].1)?;
        }
        pairs.dedup_by_key(|pair| pair.0);
        // A proof has the first propagation too, and the checker knows no flows.
        if conditional.model.is_proving() {
            let is_done =
                decompose(conditional.model, &mut |_| {}, conditional.holds, vars, &pairs)?;
            return pairs.into_iter().filter(|_| !is_done).try_for_each(|(value, count)| {
                let value = conditional.model.var(value)?;
                post_count(conditional, vars, value, count)
            });
        }
        let arcs =
            vars.iter().map(|&x| u128::from(conditional.model.size(x).min(pairs.len() as u64)));
        check_memory(
            12 * arcs.sum::<u128>(),
            "`global_cardinality` needs an arc for each variable and value",
        )?;
        let flow = CardinalityFlow::new(conditional.model, vars, &pairs);
        let (vars, holds) = (vars.to_vec(), conditional.holds);
        // A flow has no good reasons, so even a conditional one is replaced.
        conditional.add_always_decomposed(flow, move |model, clauses| {
            decompose(model, clauses, holds, &vars, &pairs)
        })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (counts, vars) = vars.split_at(self.0.len());
        if counts.len() * vars.len() > MAX_COMPARISONS {
            return Ok(None);
        }
        let is_right = |(&value, &count): (&i64, &Var)| {
            let matches = literals(model, vars.iter().map(|&x| has_value(x, value)))?;
            equal(weight_minus(matches.into_iter().map(|b| (1, b)), count)).to_literal(model)
        };
        let each = self.0.iter().zip(counts).map(is_right).collect::<Result<_, _>>()?;
        conjunction(model, each).map(Some)
    }
}

/// A sum of Booleans for each count. If all values are listed, the counts also add up to the number
/// of variables, and weighted by their values, to the sum of the variables.
#[inline]
fn decompose(
    model: &mut Model,
    clauses: Clauses,
    holds: Literal,
    vars: &[Var],
    pairs: &[(i64, Var)],
) -> Result<bool, Error> {
    if vars.len() * pairs.len() > MAX_BOOLEANS {
        return Ok(false);
    }
    let listed = |x: Var| pairs.iter().filter(|pair| model.contains(x, pair.0)).count() as u64;
    let closed = vars.iter().filter(|&&x| listed(x) == model.size(x)).count();
    for &(value, count) in pairs {
        model.poll(64 * vars.len())?;
        let matches = match model.is_proving() {
            true => literals(model, vars.iter().map(|&x| has_value(x, value)))?,
            false => vars.iter().map(|&x| indicator(model, clauses, x, value)).collect(),
        };
        equal(weight_minus(matches.into_iter().map(|own| (1, own)), count)).reify(
            model,
            holds,
            Literal::FALSE,
        )?;
    }
    let total = |sign: i64, limit: usize| {
        at_most(linear(pairs.iter().map(|pair| (sign, pair.1)), -sign * limit as i64))
    };
    total(1, vars.len()).reify(model, holds, Literal::FALSE)?;
    total(-1, closed).reify(model, holds, Literal::FALSE)?;
    if closed == vars.len() && pairs.iter().all(|pair| i32::try_from(pair.0).is_ok()) {
        let terms = pairs.iter().copied().chain(vars.iter().map(|&x| (-1, x)));
        equal(linear(terms, 0)).reify(model, holds, Literal::FALSE)?;
    }
    Ok(true)
}
