//! The reasons of time-tabling: at some points in time, the compulsory parts of a few tasks leave no
//! room. They are Schutt's pointwise reasons, which name no more of a task than that it covers a point.

use std::cmp::Reverse;

use fd_runtime::{INF, MAX_VALUE, MIN_VALUE, Reason, SUP, Var};

use super::task::Task;
use crate::support::sort::Sort;

/// A task with the bounds of its start, and its least duration and demand.
#[derive(Clone, Copy)]
struct Shown {
    task: Task,
    est: i64,
    lst: i64,
    duration: i64,
    demand: i64,
}

impl Shown {
    fn is_bounded(&self) -> bool {
        self.est != INF && self.lst != SUP
    }

    /// Whether its compulsory part covers `from..to`.
    fn covers(&self, from: i64, to: i64) -> bool {
        self.is_bounded() && self.lst <= from && to <= self.est + self.duration
    }

    #[inline]
    fn explain_size(&self, reason: &mut Reason) {
        reason.at_least(self.task.duration, self.duration);
        reason.at_least(self.task.demand, self.demand);
    }

    #[inline]
    fn explain_cover(&self, reason: &mut Reason, from: i64, to: i64) {
        self.explain_size(reason);
        reason.at_most(self.task.start, from.min(MAX_VALUE));
        reason.at_least(self.task.start, (to - self.duration).max(MIN_VALUE));
    }
}

struct Profile {
    /// The tasks that are sure to use the resource, those that demand the most first.
    tasks: Vec<Shown>,
    /// The intervals of constant load: from, to, and the load.
    segments: Vec<(i64, i64, i128)>,
    capacity: Var,
    limit: i128,
}

impl Profile {
    #[inline]
    fn new(mut tasks: Vec<Shown>, capacity: Var, limit: i64) -> Self {
        tasks.stable_sort_by_key(|shown| Reverse(shown.demand));
        let parts = tasks.iter().filter(|shown| shown.covers(shown.lst, shown.lst + 1));
        let changes = parts.flat_map(|t| [(t.lst, t.demand), (t.est + t.duration, -t.demand)]);
        let (mut changes, mut load) = (Vec::from_iter(changes), 0);
        changes.sort_unstable();
        let segments = changes.windows(2).filter_map(|pair| {
            load += i128::from(pair[0].1);
            (pair[0].0 < pair[1].0).then_some((pair[0].0, pair[1].0, load))
        });
        Self { segments: segments.collect(), tasks, capacity, limit: limit.into() }
    }

    /// Explains why the tasks leave no room in `from..to`, for the one at `blocked` if there is one.
    /// Those that are there at the root cost nothing, and go first.
    #[inline]
    fn explain_full(&self, reason: &mut Reason, (from, to): (i64, i64), blocked: Option<usize>) {
        let mut load = blocked.map_or(0, |place| self.tasks[place].demand.into());
        for is_free in [true, false] {
            for (place, shown) in self.tasks.iter().enumerate() {
                if load <= self.limit && Some(place) != blocked && shown.covers(from, to) {
                    let (est, lst) = reason.root_bounds(shown.task.start);
                    if is_free == (Shown { est, lst, ..*shown }).covers(from, to) {
                        shown.explain_cover(reason, from, to);
                        load += i128::from(shown.demand);
                    }
                }
            }
        }
        reason.at_most(self.capacity, (load - 1).min(MAX_VALUE.into()) as i64);
    }

    /// Explains why every start of a task meets a full segment, and says whether that is so.
    #[inline]
    fn explain_blocked(&self, reason: &mut Reason, place: usize) -> bool {
        let shown @ Shown { task, est, lst, duration, demand } = self.tasks[place];
        let is_full = |&&(from, to, load): &&(i64, i64, i128)| {
            load + if shown.covers(from, to) { 0 } else { demand.into() } > self.limit
        };
        let (mut blocks, mut next) = (Vec::new(), Some(est).filter(|_| shown.is_bounded()));
        while let Some(start) = next {
            let met = self.segments.iter().filter(|s| s.1 > start && s.0 < start + duration);
            let Some(&(_, end, _)) = met.rev().find(is_full) else { return false };
            let from = (start + duration).min(end) - 1;
            let to = end.min(lst + 1).max(from + 1);
            blocks.push((from, to));
            next =
                (to <= lst).then(|| reason.interval_after(task.start, to).map_or(lst, |run| run.0));
        }
        let (Some(first), Some(last)) = (blocks.first(), blocks.last()) else { return false };
        shown.explain_size(reason);
        reason.at_least(task.start, (first.0 - duration + 1).max(MIN_VALUE));
        reason.at_most(task.start, (last.1 - 1).min(MAX_VALUE));
        for pair in blocks.windows(2).filter(|pair| pair[0].1 <= pair[1].0 - duration) {
            reason.outside(task.start, pair[0].1, pair[1].0 - duration);
        }
        blocks.into_iter().for_each(|block| self.explain_full(reason, block, Some(place)));
        true
    }
}

/// Explains why the tasks do not fit, and says whether time-tabling shows that.
#[inline]
pub(super) fn explain(reason: &mut Reason, tasks: &[Task], capacity: Var) -> bool {
    let limit = reason.max(capacity);
    let mut users = Vec::new();
    for &task in tasks {
        let (duration, demand) = (reason.bounds(task.duration), reason.bounds(task.demand));
        if duration.1 < 0 || demand.1 < 0 {
            reason.at_most(if duration.1 < 0 { task.duration } else { task.demand }, -1);
            return true;
        } else if duration.0 > 0 && demand.0 > limit.max(0) {
            reason.at_least(task.duration, 1);
            reason.at_least(task.demand, limit.max(0) + 1);
            reason.at_most(capacity, limit.max(0));
            return true;
        } else if duration.0 > 0 && demand.0 > 0 {
            let (est, lst) = reason.bounds(task.start);
            users.push(Shown { task, est, lst, duration: duration.0, demand: demand.0 });
        }
    }
    if limit < 0 {
        reason.at_most(capacity, -1);
        return true;
    }
    let (profile, subject) = (Profile::new(users, capacity, limit), reason.subject());
    let is_subject = |&place: &usize| {
        let Task { start, duration, demand } = profile.tasks[place].task;
        subject.is_some_and(|x| [start, duration, demand].contains(&x))
    };
    let places = 0..profile.tasks.len();
    if places.clone().filter(is_subject).any(|place| profile.explain_blocked(reason, place)) {
        return true;
    }
    if let Some(&(from, to, _)) = profile.segments.iter().find(|s| s.2 > profile.limit) {
        let point = from.midpoint(to - 1);
        profile.explain_full(reason, (point, point + 1), None);
        return true;
    }
    places.into_iter().any(|place| profile.explain_blocked(reason, place))
}
