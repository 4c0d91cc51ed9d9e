//! Drops a resource whose tasks are the first of a later one with the same capacity, unless either has setups.
//!
//! So a task joins a resource that is already posted: it is posted again with that task, and a search
//! pays only for the last.

use fd_runtime::{Error, Scalar, Var};

use super::Presolver;
use crate::constraints::global::Arguments;
use crate::problem::{Kind, Problem};
use crate::support::hash::Map;

/// The start, length, presence and demand of a task, and the capacity that it counts against.
type Usage = [Scalar; 5];

/// The usages of a resource, ascending by their places.
fn usages(arguments: Arguments, problem: &Problem) -> Option<Vec<Usage>> {
    let (tasks, amounts) = match arguments {
        Arguments::NoOverlap { tasks, setups: [] } => (tasks, None),
        Arguments::Cumulative { tasks, demands, capacity } => (tasks, Some((demands, capacity))),
        _ => return None,
    };
    // Each posting makes variables of its own for its integers.
    let scalar = |x: Option<Var>| {
        x.map_or(Scalar::Int(1), |x| problem.value(x).map_or(x.into(), Scalar::Int))
    };
    let usage = |place: usize| {
        let (presence, amount) =
            (tasks.presences.map(|own| own[place]), amounts.map(|own| (own.0[place], own.1)));
        [
            Some(tasks.starts[place]),
            Some(tasks.lengths[place]),
            presence,
            amount.map(|own| own.0),
            amount.map(|own| own.1),
        ]
        .map(scalar)
    };
    Some((0..tasks.starts.len()).map(usage).collect())
}

impl Presolver<'_> {
    pub(super) fn drop_outgrown_resources(&mut self) -> Result<(), Error> {
        // By the usage of its first task: the latest resource that stays.
        let (mut latest, mut is_dropped) = (Map::<Usage, Vec<Usage>>::default(), Vec::new());
        for (place, constraint) in self.problem.constraints.iter().enumerate().rev() {
            if let Kind::Global(global) = &constraint.kind
                && constraint.is_unconditional()
                && let Some(own) =
                    usages(global.arguments(), &self.problem).filter(|own| !own.is_empty())
            {
                self.limits.poll(64 * own.len())?;
                if latest.get(&own[0]).is_some_and(|later| later.starts_with(&own)) {
                    is_dropped.resize(self.problem.constraints.len(), false);
                    is_dropped[place] = true;
                } else {
                    latest.insert(own[0], own);
                }
            }
        }
        if !is_dropped.is_empty() {
            self.problem.drop_constraints(&is_dropped);
        }
        Ok(())
    }
}
