//! Tasks as values, and the constraints on them. [`crate::scheduling`] is their public home.

mod alternative;
mod no_overlap;
mod within_capacity;

use std::borrow::Borrow;

use fd_runtime::{Constraint, Error, Literal, Model, Scalar, Var, VarOrInt};

pub use self::alternative::alternative;
pub use self::no_overlap::{no_overlap, no_overlap_with_setups};
pub use self::within_capacity::within_capacity;
use super::scheduling::{not_negative, takes_time};
use super::support::decomposition::{at_least, below, literals, record_for_proof, same};
use super::support::{Input, Tasks, inputs};
use crate::constraints::linear::Relation;
use crate::constraints::logic::conjunction;

/// Something that runs from `start` up to, but not including, `start + length`, if it is present.
///
/// A task that is absent, or whose length is 0, takes no room. The constraints on tasks keep the
/// length at 0 or more, and the presence at 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Task {
    /// When it starts. If it was given an integer, this is a variable of no store.
    pub start: Var,
    /// That integer.
    fixed_start: i64,
    /// How long it lasts.
    pub length: Scalar,
    /// 1 if it is present, and 0 if not.
    pub presence: Scalar,
}

impl Task {
    /// A task that is always present. With an integer as its start, it can stand for the time that a
    /// machine is down.
    pub fn new(start: impl VarOrInt, length: impl VarOrInt) -> Self {
        let (start, fixed_start) = match start.scalar() {
            Scalar::Var(x) => (x, 0),
            Scalar::Int(time) => (Var::NONE, time),
        };
        Self { start, fixed_start, length: length.scalar(), presence: Scalar::Int(1) }
    }

    /// The same task, present only if `presence` is 1.
    #[must_use]
    pub fn optional(self, presence: impl VarOrInt) -> Self {
        Self { presence: presence.scalar(), ..self }
    }
}

/// The operands of tasks: their starts, their lengths and their presences.
fn operands(tasks: impl IntoIterator<Item: Borrow<Task>>) -> (Vec<Input>, Result<(), Error>) {
    let tasks = Vec::from_iter(tasks.into_iter().map(|task| *task.borrow()));
    let lengths = inputs(tasks.iter().map(|task| task.length));
    let is_odd = |task: &Task| matches!(task.presence, Scalar::Int(..0 | 2..));
    let checked = match tasks.iter().any(is_odd) {
        true => Err(Error::InvalidArgument("the presence of a task is neither 0 nor 1")),
        false => not_negative(&lengths, "the length of a task is negative"),
    };
    let starts = tasks.iter().map(|task| match task.start {
        Var::NONE => Input::Int(task.fixed_start),
        x => Input::Var(x),
    });
    (starts.chain(lengths).chain(inputs(tasks.iter().map(|task| task.presence))).collect(), checked)
}

/// The starts, the lengths and the presences.
fn split<T>(operands: &[T]) -> [&[T]; 3] {
    let len = operands.len() / 3;
    [0, 1, 2].map(|part| &operands[part * len..][..len])
}

fn as_tasks(vars: &[Var]) -> Tasks<'_> {
    let [starts, lengths, presences] = split(vars);
    Tasks { starts, lengths, presences: Some(presences) }
}

/// The time that each task takes, unless a length or a presence is out of its range.
#[inline]
fn times_taken(values: &[i64]) -> Option<Vec<i64>> {
    let [_, lengths, presences] = split(values);
    let time = |(&length, &presence): (&i64, &i64)| {
        (length >= 0 && (0..=1).contains(&presence)).then(|| length * presence)
    };
    lengths.iter().zip(presences).map(time).collect()
}

/// The literals that keep the lengths and the presences in their ranges.
#[inline]
fn ranges(model: &mut Model, vars: &[Var]) -> Result<Vec<Literal>, Error> {
    let [_, lengths, presences] = split(vars);
    let mut limits = literals(model, lengths.iter().chain(presences).map(|&x| at_least(x, 0)))?;
    limits.extend(literals(model, presences.iter().map(|&x| below(x, 2)))?);
    Ok(limits)
}

/// A variable for the time that each task takes: its length, or 0 if it is absent.
#[inline]
fn durations(model: &mut Model, vars: &[Var]) -> Result<Vec<Var>, Error> {
    let [_, lengths, presences] = split(vars);
    let duration = |(&length, &presence): (&Var, &Var)| {
        if model.min(presence) >= 1 {
            return Ok(length);
        }
        let (least, most) = (model.min(length).max(1), model.max(length).max(0));
        let both = vec![takes_time(model, length)?, at_least(presence, 1).to_literal(model)?];
        let (is_busy, duration) = (conjunction(model, both)?, model.temporary(0, most)?);
        record_for_proof(
            model,
            (is_busy, Literal::FALSE),
            &[(1, duration), (-1, length)],
            0,
            Relation::Equal,
        );
        record_for_proof(model, (!is_busy, Literal::FALSE), &[(1, duration)], 0, Relation::Equal);
        if least > 1 {
            model.prune_between(duration, 1, least - 1)?;
        }
        at_least(duration, 1).reify(model, is_busy, !is_busy)?;
        if !model.is_fixed(length) {
            same(duration, length).reify(model, is_busy, Literal::FALSE)?;
        }
        Ok(duration)
    };
    lengths.iter().zip(presences).map(duration).collect()
}
