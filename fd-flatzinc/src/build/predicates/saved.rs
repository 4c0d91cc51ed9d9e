//! The global constraints that only `write_model` writes. They count from 0, as the library does.

use clpfd::global::{element_2d, routes, sliding_sum};
use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap, no_overlap_with_setups, within_capacity};

use super::{PostFn, posts};
use crate::build::arguments::{Constant, Constants, Int, Ints};
use crate::build::call::TypedCall;
use fd_reader::Result;

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate.strip_prefix("clpfd_")? {
        "element" => posts!(Ints(items), Int(index), Int(value) => element(items, index, value)),
        "lookup" => {
            posts!(Constants(items), Int(index), Int(value) => element(items, index, value))
        }
        "element_2d" => |call| {
            let (Ints(cells), Constant(width), Int(row), Int(column), Int(value)) =
                call.arguments()?;
            call.require(
                width > 0 && cells.len() as i64 % width == 0,
                "whole rows of at least one cell",
            )?;
            call.post(element_2d(cells.chunks(width as usize), row, column, value))
        },
        "routes" => posts!(Ints(successors), Int(count) => routes(successors, count)),
        "sliding_sum" => posts!(Ints(vars), Constant(window), Constant(least), Constant(most) => {
            sliding_sum(vars, window, least, most)
        }),
        "alternative" => |call| {
            let (Ints(starts), Ints(lengths), Ints(presences)) = call.arguments()?;
            let tasks = tasks(call, &starts, &lengths, &presences)?;
            call.require(!tasks.is_empty(), "a task")?;
            call.post(alternative(tasks[0], &tasks[1..]))
        },
        "machine" => |call| {
            let (Ints(starts), Ints(lengths), Ints(presences), Constants(setups)) =
                call.arguments()?;
            let tasks = tasks(call, &starts, &lengths, &presences)?;
            call.require(
                [0, tasks.len().pow(2)].contains(&setups.len()),
                "no setups, or one for each two tasks",
            )?;
            call.post(match setups.is_empty() {
                true => no_overlap(tasks),
                false => no_overlap_with_setups(&tasks, setups.chunks(tasks.len())),
            })
        },
        "within_capacity" => |call| {
            let (Ints(starts), Ints(lengths), Ints(presences), Ints(demands), Int(capacity)) =
                call.arguments()?;
            call.post(within_capacity(
                tasks(call, &starts, &lengths, &presences)?,
                demands,
                capacity,
            ))
        },
        _ => return None,
    })
}

pub fn tasks(
    call: &TypedCall,
    starts: &[Var],
    lengths: &[Var],
    presences: &[Var],
) -> Result<Vec<Task>> {
    call.require([lengths.len(), presences.len()] == [starts.len(); 2], "arrays of one length")?;
    Ok((0..starts.len()).map(|i| Task::new(starts[i], lengths[i]).optional(presences[i])).collect())
}
