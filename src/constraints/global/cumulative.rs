//! `cumulative`: tasks on a resource with a capacity. Its propagators are in `scheduling`.

use fd_runtime::{Constraint, Error, Literal, Model, Var};

use super::scheduling::{
    Overload, Task, Timetable, add_unary_resource, fit_capacity, not_negative, takes_time, tasks,
};
use super::support::decomposition::{
    MAX_COMPARISONS, at_least, disjunction, ends_by, literals, precedes, weight_minus,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, Tasks, inputs, same_length,
};
use crate::constraints::linear::at_most;
use crate::constraints::logic::conjunction;

/// At no time do the tasks that are running demand more than `capacity` together.
///
/// Task `i` runs from `starts[i]` up to, but not including, `starts[i] + durations[i]`, so one of
/// length 0 uses nothing. Durations, demands and the capacity are at least 0: a variable is
/// narrowed to that, and a negative integer is an error.
///
/// Time-tabling narrows the bounds of every argument, in O(n log n) and a step for each segment of
/// the profile that a task meets. An O(n log n) check finds windows with too much work, and the
/// tasks that demand over half the capacity are also [`disjunctive`](crate::global::disjunctive()).
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let starts = [store.var(0..=1), store.var(0..=9)];
/// store.post(cumulative(starts, [4, 2], [2, 2], 3))?;
/// assert_eq!(store.min(starts[1]), 4);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn cumulative(
    starts: impl IntoIterator<Item: Argument>,
    durations: impl IntoIterator<Item: Argument>,
    demands: impl IntoIterator<Item: Argument>,
    capacity: impl Argument,
) -> Global {
    let (starts, durations, demands) = (inputs(starts), inputs(durations), inputs(demands));
    let capacity = [capacity.input()];
    let checked =
        same_length("the starts and durations of `cumulative`", starts.len(), durations.len())
            .and(same_length("the starts and demands of `cumulative`", starts.len(), demands.len()))
            .and(not_negative(&durations, "a duration of `cumulative` is negative"))
            .and(not_negative(&demands, "a demand of `cumulative` is negative"))
            .and(not_negative(&capacity, "the capacity of `cumulative` is negative"));
    let operands = [&capacity[..], &starts, &durations, &demands];
    Global::new("cumulative", &operands, checked.map(|()| Cumulative))
}

pub(super) struct Cumulative;

/// The tasks and the capacity, from operands that are the capacity, the starts, the durations and
/// the demands.
fn split<T: Copy>(operands: &[T]) -> (impl Iterator<Item = Task<T>>, T) {
    let (starts, rest) = operands[1..].split_at(operands.len() / 3);
    let (durations, demands) = rest.split_at(starts.len());
    (tasks(starts, durations, demands.iter().copied()), operands[0])
}

impl Definition for Cumulative {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let [starts, lengths, demands] =
            [0, 1, 2].map(|part| &vars[1 + part * (vars.len() / 3)..][..vars.len() / 3]);
        Arguments::Cumulative {
            tasks: Tasks { starts, lengths, presences: None },
            demands,
            capacity: vars[0],
        }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (tasks, capacity) = split(values);
        fit_capacity(tasks, capacity)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (tasks, capacity) = split(vars);
        let tasks = Vec::from_iter(tasks);
        let timetable = Timetable::new(conditional.model, &tasks, capacity);
        conditional.add(timetable)?;

        let cx = &*conditional.model;
        let uses_resource = |task: &Task| cx.max(task.duration) > 0 && cx.max(task.demand) > 0;
        let users = Vec::from_iter(tasks.into_iter().filter(uses_resource));
        let is_large =
            |task: &Task| cx.is_bounded(capacity) && cx.min(task.demand) > cx.max(capacity) / 2;
        let large = Vec::from_iter(users.iter().copied().filter(is_large));
        let is_optional = users.iter().any(|task| cx.min(task.duration) <= 0);
        if large.len() > 1 {
            add_unary_resource(conditional, &large)?;
        }
        if large.len() < users.len() || is_optional {
            conditional.add(Overload::new(&users, capacity))
        } else {
            Ok(())
        }
    }

    /// The load is highest when some task starts.
    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (tasks, capacity) = split(vars);
        let tasks = Vec::from_iter(tasks);
        if 2 * tasks.len().pow(2) > MAX_COMPARISONS
            || !tasks.iter().all(|task| model.is_fixed(task.demand))
        {
            return Ok(None);
        }
        let sizes = tasks.iter().flat_map(|task| [task.duration, task.demand]).chain([capacity]);
        let mut conditions = literals(model, sizes.map(|x| at_least(x, 0)))?;
        for task in &tasks {
            let mut load = Vec::new();
            for other in &tasks {
                let has_begun = precedes(other.start, 0, task.start).to_literal(model)?;
                let has_ended =
                    ends_by(other.start, other.duration, 0, task.start).to_literal(model)?;
                load.push((
                    model.min(other.demand),
                    conjunction(model, vec![has_begun, !has_ended])?,
                ));
            }
            let fits = at_most(weight_minus(load, capacity)).to_literal(model)?;
            let is_busy = takes_time(model, task.duration)?;
            conditions.push(disjunction(model, vec![fits, !is_busy])?);
        }
        conjunction(model, conditions).map(Some)
    }
}
