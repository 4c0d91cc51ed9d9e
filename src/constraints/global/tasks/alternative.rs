//! `alternative`: a task that is done in one of several ways.

use std::borrow::Borrow;

use fd_runtime::{Constraint, Error, Literal, Model, Var};

use super::{Task, as_tasks, operands, ranges, split, times_taken};
use crate::constraints::global::support::decomposition::{
    disjunction, has_value, linear, literals, same, weight_minus,
};
use crate::constraints::global::support::{Arguments, ConditionalModel, Definition, Global};
use crate::constraints::linear::equal;
use crate::constraints::logic::conjunction;

/// If `task` is present, exactly one of the `options` is, with the same start and length. If it is
/// absent, so are they all.
///
/// That is how a job chooses its machine: each option goes on one machine's list. The options may share
/// the variable of the task's start.
///
/// ```
/// use clpfd::prelude::*;
/// use clpfd::scheduling::{Task, alternative};
///
/// let mut store = Store::new();
/// let (start, length, [by_hand, by_robot]) = (store.var(0..=9), store.var(..=5), store.array(0..=1));
/// let options = [Task::new(start, 8).optional(by_hand), Task::new(start, 3).optional(by_robot)];
/// store.post(alternative(Task::new(start, length), options))?;
/// assert_eq!((store.value(by_robot), store.value(length)), (Some(1), Some(3)));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn alternative(task: Task, options: impl IntoIterator<Item: Borrow<Task>>) -> Global {
    let options = options.into_iter().map(|option| *option.borrow());
    let (operands, checked) = operands([task].into_iter().chain(options));
    Global::new("alternative", &[&operands], checked.map(|()| Alternative))
}

/// The first task is the whole, and the others are its options.
struct Alternative;

#[inline]
fn choice_conditions(model: &mut Model, vars: &[Var]) -> Result<Vec<Literal>, Error> {
    let ([starts, lengths, presences], mut conditions) = (split(vars), ranges(model, vars)?);
    let is_chosen = literals(model, presences[1..].iter().map(|&x| has_value(x, 1)))?;
    conditions.push(
        equal(weight_minus(is_chosen.iter().map(|&b| (1, b)), presences[0])).to_literal(model)?,
    );
    for (option, is_chosen) in (1..).zip(is_chosen) {
        for list in [starts, lengths] {
            let is_same = same(list[0], list[option]).to_literal(model)?;
            conditions.push(disjunction(model, vec![!is_chosen, is_same])?);
        }
    }
    Ok(conditions)
}

impl Definition for Alternative {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Alternative(as_tasks(vars))
    }

    fn holds(&self, values: &[i64]) -> bool {
        let [starts, lengths, presences] = split(values);
        let agrees = |option: usize| {
            presences[option] == 0 || (starts[option], lengths[option]) == (starts[0], lengths[0])
        };
        times_taken(values).is_some()
            && presences[1..].iter().sum::<i64>() == presences[0]
            && (1..starts.len()).all(agrees)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        conditional.require_all(|model| choice_conditions(model, vars))?;
        let ([_, lengths, presences], model) = (split(vars), &*conditional.model);
        // With known lengths, the task's is that of one of the options that are left.
        let known: Option<Vec<i64>> = lengths[1..].iter().map(|&x| model.value(x)).collect();
        let Some(known) = known.filter(|known| model.min(presences[0]) == 1 && !known.is_empty())
        else {
            return Ok(());
        };
        let (least, most) =
            (known.iter().min().copied().unwrap_or(0), known.iter().max().copied().unwrap_or(0));
        for (base, sign) in [(least, 1), (most, -1)] {
            let extra =
                known.iter().zip(&presences[1..]).map(|(&length, &x)| (sign * (length - base), x));
            conditional.require(equal(linear(extra.chain([(-sign, lengths[0])]), sign * base)))?;
        }
        Ok(())
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let conditions = choice_conditions(model, vars)?;
        conjunction(model, conditions).map(Some)
    }
}
