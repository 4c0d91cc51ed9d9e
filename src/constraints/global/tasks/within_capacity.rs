//! `within_capacity`: tasks on a resource that several can share.

use std::borrow::Borrow;

use fd_runtime::{Error, Literal, Model, Var};

use super::{Task, as_tasks, durations, operands, ranges, times_taken};
use crate::constraints::global::cumulative::Cumulative;
use crate::constraints::global::scheduling::not_negative;
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs, same_length,
};
use crate::constraints::logic::conjunction;

/// At no time do the tasks that are running demand more than `capacity` together.
///
/// It prunes as [`cumulative`](crate::global::cumulative()) does, and a task for which there is no room
/// becomes absent.
#[track_caller]
pub fn within_capacity(
    tasks: impl IntoIterator<Item: Borrow<Task>>,
    demands: impl IntoIterator<Item: Argument>,
    capacity: impl Argument,
) -> Global {
    let ((operands, checked), demands, capacity) =
        (operands(tasks), inputs(demands), [capacity.input()]);
    let checked = checked
        .and(same_length(
            "the tasks and demands of `within_capacity`",
            operands.len() / 3,
            demands.len(),
        ))
        .and(not_negative(&demands, "a demand of `within_capacity` is negative"))
        .and(not_negative(&capacity, "the capacity of `within_capacity` is negative"));
    Global::new(
        "within_capacity",
        &[&operands, &demands, &capacity],
        checked.map(|()| WithinCapacity),
    )
}

/// The operands are those of the tasks, their demands, and the capacity.
struct WithinCapacity;

impl WithinCapacity {
    fn of_tasks<T>(operands: &[T]) -> &[T] {
        &operands[..operands.len() / 4 * 3]
    }

    fn for_cumulative<T: Copy>(operands: &[T], durations: &[T]) -> Vec<T> {
        let len = durations.len();
        [&operands[4 * len..], &operands[..len], durations, &operands[3 * len..4 * len]].concat()
    }
}

impl Definition for WithinCapacity {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (tasks, capacity) = (Self::of_tasks(vars), vars[vars.len() - 1]);
        Arguments::Cumulative {
            tasks: as_tasks(tasks),
            demands: &vars[tasks.len()..vars.len() - 1],
            capacity,
        }
    }

    fn holds(&self, values: &[i64]) -> bool {
        times_taken(Self::of_tasks(values))
            .is_some_and(|times| Cumulative.holds(&Self::for_cumulative(values, &times)))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        conditional.require_all(|model| ranges(model, Self::of_tasks(vars)))?;
        let durations = durations(conditional.model, Self::of_tasks(vars))?;
        Cumulative.post(conditional, &Self::for_cumulative(vars, &durations))
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let durations = durations(model, Self::of_tasks(vars))?;
        let Some(fits) = Cumulative.truth(model, &Self::for_cumulative(vars, &durations))? else {
            return Ok(None);
        };
        let conditions = [ranges(model, Self::of_tasks(vars))?, vec![fits]].concat();
        conjunction(model, conditions).map(Some)
    }
}
