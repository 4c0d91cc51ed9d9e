//! `no_overlap`: tasks on a machine that does one at a time, with or without setups.

use std::borrow::Borrow;
use std::iter::repeat;

use fd_runtime::{Error, Integer, Literal, Model, Var};

use super::{Task, as_tasks, durations, operands, ranges, split, times_taken};
use crate::constraints::global::disjunctive::Disjunctive;
use crate::constraints::global::scheduling::{fit_capacity, tasks};
use crate::constraints::global::support::decomposition::{
    at_least, check_size, disjunction, ends_by, literals, pairs,
};
use crate::constraints::global::support::{
    Arguments, ConditionalModel, Definition, Global, integers, same_length,
};
use crate::constraints::logic::conjunction;

/// No two of the tasks run at the same time.
///
/// It prunes as [`disjunctive`](crate::global::disjunctive()) does, and a task for which there is no
/// room becomes absent.
///
/// ```
/// use clpfd::prelude::*;
/// use clpfd::scheduling::{Task, no_overlap};
///
/// // Three tasks of length 3 do not fit in 8.
/// let mut store = Store::new();
/// let ([a, b, c], is_done) = (store.array(0..=5), store.var(0..=1));
/// store.post(no_overlap([Task::new(a, 3), Task::new(b, 3), Task::new(c, 3).optional(is_done)]))?;
/// assert_eq!(store.value(is_done), Some(0));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn no_overlap(tasks: impl IntoIterator<Item: Borrow<Task>>) -> Global {
    let (operands, checked) = operands(tasks);
    Global::new("no_overlap", &[&operands], checked.map(|()| NoOverlap(Vec::new())))
}

/// [`no_overlap`], and if task `j` comes after task `i`, at least `setups[i][j]` lies between them.
///
/// That holds whether or not other tasks come between the two. It is the same as a setup between
/// neighbours only, unless a detour through a third task can be quicker. A setup below 0 is an error.
///
/// ```
/// use clpfd::prelude::*;
/// use clpfd::scheduling::{Task, no_overlap_with_setups};
///
/// // It takes 5 to clean up after the dark paint, and 1 after the light.
/// let mut store = Store::new();
/// let [dark, light] = store.array(0..=4);
/// store.post(no_overlap_with_setups([Task::new(dark, 2), Task::new(light, 2)], [[0, 5], [1, 0]]))?;
/// assert_eq!((store.min(dark), store.max(light)), (3, 1));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn no_overlap_with_setups(
    tasks: impl IntoIterator<Item: Borrow<Task>>,
    setups: impl IntoIterator<Item: IntoIterator<Item: Integer>>,
) -> Global {
    let (operands, checked) = operands(tasks);
    let definition = checked.and_then(|()| {
        let (setups, len) =
            (setups.into_iter().map(integers).collect::<Result<Vec<_>, _>>()?, operands.len() / 3);
        for count in setups.iter().map(Vec::len).chain([setups.len()]) {
            same_length("the tasks and the setups of `no_overlap_with_setups`", len, count)?;
        }
        match setups.iter().flatten().all(|&setup| setup >= 0) {
            true => Ok(NoOverlap(setups)),
            false => Err(Error::InvalidArgument("a setup of `no_overlap_with_setups` is negative")),
        }
    });
    Global::new("no_overlap_with_setups", &[&operands], definition)
}

/// The setups, if there are any.
struct NoOverlap(Vec<Vec<i64>>);

impl NoOverlap {
    /// The pairs of tasks that have a setup in either order.
    fn with_setup(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(self.0.len()).filter(|&(i, j)| self.0[i][j] > 0 || self.0[j][i] > 0)
    }

    /// The literals that must be true beside those of `disjunctive`.
    #[inline]
    fn conditions(
        &self,
        model: &mut Model,
        vars: &[Var],
        durations: &[Var],
    ) -> Result<Vec<Literal>, Error> {
        let orders = 2 * self.with_setup().count() as u128;
        check_size(orders, "`no_overlap_with_setups` needs two Booleans for each pair of tasks")?;
        let ([starts, lengths, _], mut conditions) = (split(vars), ranges(model, vars)?);
        let is_busy =
            literals(model, durations.iter().take(self.0.len()).map(|&x| at_least(x, 1)))?;
        for (i, j) in self.with_setup() {
            let orders = [(i, j), (j, i)]
                .map(|(a, b)| ends_by(starts[a], lengths[a], self.0[a][b], starts[b]));
            let ways = [literals(model, orders)?, vec![!is_busy[i], !is_busy[j]]].concat();
            conditions.push(disjunction(model, ways)?);
        }
        Ok(conditions)
    }
}

impl Definition for NoOverlap {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::NoOverlap { tasks: as_tasks(vars), setups: &self.0 }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (starts, Some(times)) = (split(values)[0], times_taken(values)) else { return false };
        let leaves_room =
            |a: usize, b: usize| (starts[a] + times[a]).saturating_add(self.0[a][b]) <= starts[b];
        fit_capacity(tasks(starts, &times, repeat(1)), 1)
            && self
                .with_setup()
                .all(|(i, j)| times[i].min(times[j]) == 0 || leaves_room(i, j) || leaves_room(j, i))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let durations = durations(conditional.model, vars)?;
        conditional.require_all(|model| self.conditions(model, vars, &durations))?;
        Disjunctive.post(conditional, &[split(vars)[0], &durations].concat())
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let durations = durations(model, vars)?;
        let Some(are_apart) = Disjunctive.truth(model, &[split(vars)[0], &durations].concat())?
        else {
            return Ok(None);
        };
        let conditions = [self.conditions(model, vars, &durations)?, vec![are_apart]].concat();
        conjunction(model, conditions).map(Some)
    }
}
