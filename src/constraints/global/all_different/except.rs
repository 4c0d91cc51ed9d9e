//! `all_different_except`: one value may repeat.

use fd_runtime::{Constraint, Error, Integer, Literal, Model, Var};

use super::batched::BatchedValueElimination;
use crate::constraints::global::support::decomposition::{
    MAX_COMPARISONS, disjunction, has_value, literals, pairs, same,
};
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, has_repeats, inputs, integers,
};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// No two of `vars` are equal, unless both are `value`.
///
/// When a variable is fixed to another value, that leaves the others, in O(n).
///
/// ```
/// use clpfd::global::all_different_except;
/// use clpfd::prelude::*;
///
/// // Three people and two desks. 0 is "works at home".
/// let mut store = Store::new();
/// let desks = store.vars(3, 0..=2);
/// store.post(all_different_except(&desks, 0))?;
/// assert_eq!(store.labeling(&desks).count()?, 13);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn all_different_except(
    vars: impl IntoIterator<Item: Argument>,
    value: impl Integer,
) -> Global {
    let definition = integers([value]).map(|value| AllDifferentExcept(value[0]));
    Global::new("all_different_except", &[&inputs(vars)], definition)
}

pub(crate) struct AllDifferentExcept(pub i64);

impl Definition for AllDifferentExcept {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::AllDifferentExcept { vars, value: self.0 }
    }

    fn holds(&self, values: &[i64]) -> bool {
        !has_repeats(values.iter().filter(|&&value| value != self.0))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let mut vars = vars.to_vec();
        vars.stable_sort();
        for repeat in vars.windows(2).filter(|pair| pair[0] == pair[1]) {
            conditional.require(has_value(repeat[0], self.0))?;
        }
        vars.dedup();
        let propagator = BatchedValueElimination::new(conditional.model, &vars, Some(self.0));
        conditional.add(propagator)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        if vars.len().pow(2) / 2 > MAX_COMPARISONS {
            return Ok(None);
        }
        let is_exempt = literals(model, vars.iter().map(|&x| has_value(x, self.0)))?;
        let clash = |(i, j): (usize, usize)| {
            let is_same = same(vars[i], vars[j]).to_literal(model)?;
            conjunction(model, vec![is_same, !is_exempt[i], !is_exempt[j]])
        };
        let clashes = pairs(vars.len()).map(clash).collect::<Result<_, _>>()?;
        disjunction(model, clashes).map(|clash| Some(!clash))
    }
}
