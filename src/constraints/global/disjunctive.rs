//! `disjunctive`: tasks on a resource that does one at a time. Its propagators are in `scheduling`.

use std::iter::repeat;

use fd_runtime::{Constraint, Error, Literal, Model, Var};

use super::scheduling::{
    Overload, Timetable, add_unary_resource, fit_capacity, is_exact, not_negative, takes_time,
    tasks,
};
use super::support::decomposition::{
    MAX_COMPARISONS, at_least, disjunction, ends_by, literals, pairs,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, Tasks, inputs, same_length,
};
use crate::constraints::logic::conjunction;

/// No two tasks run at the same time.
///
/// Task `i` runs from `starts[i]` up to, but not including, `starts[i] + durations[i]`, so one of
/// length 0 can be anywhere. Durations are at least 0: a variable is narrowed to that, and a
/// negative integer is an error.
///
/// The bounds of the starts are narrowed by edge finding with an overload check, detectable
/// precedences, and not-first/not-last, each in O(n log n).
///
/// ```
/// use clpfd::prelude::*;
///
/// // The last two fill 1..8, so the first must come after both.
/// let mut store = Store::new();
/// let starts = [store.var(0..=20), store.var(1..=5), store.var(1..=6)];
/// store.post(disjunctive(starts, [4, 4, 3]))?;
/// assert_eq!(store.min(starts[0]), 8);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn disjunctive(
    starts: impl IntoIterator<Item: Argument>,
    durations: impl IntoIterator<Item: Argument>,
) -> Global {
    let (starts, durations) = (inputs(starts), inputs(durations));
    let lists = "the starts and durations of `disjunctive`";
    let checked = same_length(lists, starts.len(), durations.len())
        .and(not_negative(&durations, "a duration of `disjunctive` is negative"));
    Global::new("disjunctive", &[&starts, &durations], checked.map(|()| Disjunctive))
}

pub(super) struct Disjunctive;

impl Definition for Disjunctive {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (starts, lengths) = vars.split_at(vars.len() / 2);
        Arguments::NoOverlap { tasks: Tasks { starts, lengths, presences: None }, setups: &[] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (starts, durations) = values.split_at(values.len() / 2);
        fit_capacity(tasks(starts, durations, repeat(1)), 1)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let ((starts, durations), one) = (vars.split_at(vars.len() / 2), conditional.model.var(1)?);
        let tasks = Vec::from_iter(tasks(starts, durations, repeat(one)));
        // `UnaryResource` relaxes a task whose duration varies or whose numbers are huge, and could
        // then accept an overlap. Time-tabling rejects those.
        if !tasks.iter().all(|task| is_exact(conditional.model, task, tasks.len())) {
            let timetable = Timetable::new(conditional.model, &tasks, one);
            conditional.add(timetable)?;
        }
        if durations.iter().any(|&x| conditional.model.min(x) <= 0 && conditional.model.max(x) > 0)
        {
            conditional.add(Overload::new(&tasks, one))?;
        }
        add_unary_resource(conditional, &tasks)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (starts, durations) = vars.split_at(vars.len() / 2);
        if starts.len().pow(2) > MAX_COMPARISONS {
            return Ok(None);
        }
        let mut conditions = literals(model, durations.iter().map(|&x| at_least(x, 0)))?;
        let is_busy: Vec<_> =
            durations.iter().map(|&x| takes_time(model, x)).collect::<Result<_, _>>()?;
        for (i, j) in pairs(starts.len()) {
            let mut ways = vec![!is_busy[i], !is_busy[j]];
            for (a, b) in [(i, j), (j, i)] {
                ways.push(ends_by(starts[a], durations[a], 0, starts[b]).to_literal(model)?);
            }
            conditions.push(disjunction(model, ways)?);
        }
        conjunction(model, conditions).map(Some)
    }
}
