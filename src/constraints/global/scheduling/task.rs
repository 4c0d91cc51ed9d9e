//! Tasks, and the test of whether fixed tasks fit a resource.

use fd_runtime::{Error, Var};

use crate::constraints::global::support::Input;

/// A task uses `demand` from `start` up to, but not including, `start + duration`.
#[derive(Clone, Copy)]
pub(crate) struct Task<T = Var> {
    pub start: T,
    pub duration: T,
    pub demand: T,
}

pub(crate) fn tasks<'a, T: Copy>(
    starts: &'a [T],
    durations: &'a [T],
    demands: impl Iterator<Item = T> + 'a,
) -> impl Iterator<Item = Task<T>> + 'a {
    let task = |((&start, &duration), demand)| Task { start, duration, demand };
    starts.iter().zip(durations).zip(demands).map(task)
}

/// Whether the load of these fixed tasks never exceeds the capacity.
pub(crate) fn fit_capacity(tasks: impl Iterator<Item = Task<i64>>, capacity: i64) -> bool {
    let mut changes = Vec::new();
    for Task { start, duration, demand } in tasks {
        if duration < 0 || demand < 0 {
            return false;
        }
        if duration > 0 {
            changes.extend([(start, demand), (start + duration, -demand)]);
        }
    }
    changes.sort_unstable();
    let add = |load: i64, &(_, change): &(i64, i64)| Some(load + change).filter(|&l| l <= capacity);
    capacity >= 0 && changes.iter().try_fold(0, add).is_some()
}

#[inline]
pub(crate) fn not_negative(list: &[Input], complaint: &'static str) -> Result<(), Error> {
    let negative = list.iter().any(|item| matches!(item, Input::Int(..0)));
    if negative { Err(Error::InvalidArgument(complaint)) } else { Ok(()) }
}
