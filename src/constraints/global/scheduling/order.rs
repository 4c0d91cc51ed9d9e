//! A Boolean for the order of each pair of tasks on a unary resource.
//!
//! Under learning, a nogood about orders holds wherever the tasks are in time, and one about bounds
//! does not. They are also the best decisions.

use fd_runtime::{Atom, Clauses, Constraint, Error, Literal, Model, Var};

use super::task::Task;
use super::unary_resource::UnaryResource;
use crate::constraints::global::support::ConditionalModel;
use crate::constraints::global::support::decomposition::{
    at_least, ends_by, pairs, precedes, record_for_proof,
};
use crate::constraints::linear::Relation;

/// The most tasks whose pairs get Booleans.
const MAX_TASKS: usize = 100;
/// Once a solver has so many variables, only a resource of a few tasks gets them. They would take
/// more memory than they are worth.
const MAX_VARS: usize = 1 << 16;
const FEW_TASKS: usize = 16;

/// Adds the propagator of tasks that run one at a time, and under learning their order.
#[inline]
pub(crate) fn add_unary_resource(
    conditional: &mut ConditionalModel,
    tasks: &[Task],
) -> Result<(), Error> {
    let listed = tasks.to_vec();
    conditional.add_decomposable(UnaryResource::new(tasks, false), move |model, clauses| {
        let tasks =
            Vec::from_iter(listed.iter().copied().filter(|task| model.max(task.duration) > 0));
        let most = if model.vars().len() < MAX_VARS { MAX_TASKS } else { FEW_TASKS };
        if tasks.len() > most || !tasks.iter().all(|task| model.is_bounded(task.start)) {
            return Ok(false);
        }
        pairs(tasks.len()).try_for_each(|(i, j)| add_order(model, clauses, tasks[i], tasks[j]))?;
        // Edge finding stays: without it, the proof of a 10 × 10 job shop takes twice as long.
        let is_replaced = tasks.iter().all(|task| model.is_fixed(task.duration));
        if is_replaced {
            model.add(UnaryResource::new(&tasks, true))?;
        }
        Ok(is_replaced)
    })
}

/// The literal of `duration ≥ 1`.
#[inline]
pub(crate) fn takes_time(model: &mut Model, duration: Var) -> Result<Literal, Error> {
    at_least(duration, 1).to_literal(model)
}

#[inline]
fn add_order(model: &mut Model, clauses: Clauses, a: Task, b: Task) -> Result<(), Error> {
    let is_before =
        |a: Task, b: Task| model.max(a.start) + model.max(a.duration) <= model.min(b.start);
    if is_before(a, b) || is_before(b, a) {
        return Ok(());
    }
    let a_first = model.temporary_literal();
    let mut b_first = !a_first;
    if model.min(a.duration) == 0 || model.min(b.duration) == 0 {
        b_first = model.temporary_literal();
        let [a_idle, b_idle] = [a, b].map(|task| Atom::at_most(task.duration, 0));
        clauses(&[a_first.into(), b_first.into(), a_idle, b_idle]);
        clauses(&[(!a_first).into(), (!b_first).into()]);
        for order in [a_first, b_first] {
            clauses(&[(!order).into(), !a_idle]);
            clauses(&[(!order).into(), !b_idle]);
            for task in [a, b] {
                record_for_proof(
                    model,
                    (order, Literal::FALSE),
                    &[(-1, task.duration)],
                    1,
                    Relation::AtMost,
                );
            }
        }
    }
    for (order, first, second) in [(a_first, a, b), (b_first, b, a)] {
        let most = model.max(first.duration);
        match model.interval_after(first.duration, 1) {
            Some((least, _)) if least == most => {
                precedes(first.start, most, second.start).reify(model, order, Literal::FALSE)?;
            }
            _ => ends_by(first.start, first.duration, 0, second.start).reify(
                model,
                order,
                Literal::FALSE,
            )?,
        }
    }
    Ok(())
}
