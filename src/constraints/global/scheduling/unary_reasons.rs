//! The reasons of a unary resource. Unless a window is overloaded, one task must come after a set of
//! others that cannot all be done by its latest start; or the same with time running backwards.

use std::cmp::Reverse;

use fd_runtime::Reason;

use super::overload::explain_overload;
use super::task::Task;
use super::time_window::{TimeWindow, max_duration};
use crate::support::sort::Sort;

#[derive(Clone, Copy)]
struct Shown<'t> {
    task: &'t Task,
    window: TimeWindow,
}

/// The tasks that take time, in one direction of time.
struct Timeline<'t> {
    culprit: Shown<'t>,
    /// Descending by `est`.
    others: Vec<Shown<'t>>,
    is_mirrored: bool,
}

impl<'t> Timeline<'t> {
    #[inline]
    fn new(mut others: Vec<Shown<'t>>, culprit: usize, is_mirrored: bool) -> Self {
        if is_mirrored {
            others.iter_mut().for_each(|shown| shown.window = shown.window.mirrored());
        }
        let culprit = others.swap_remove(culprit);
        others.stable_sort_by_key(|other| Reverse(other.window.est));
        Self { culprit, others, is_mirrored }
    }

    /// Adds that a task starts at `est` or later, and ends by `lct`.
    #[inline]
    fn add(&self, reason: &mut Reason, shown: Shown, est: i64, lct: i64) {
        let window = TimeWindow { est, lct, ..shown.window };
        if self.is_mirrored { window.mirrored() } else { window }.explain(reason, shown.task);
    }

    /// The fewest of the `candidates` that cannot all be done by `time`, if each waits for the `est`
    /// of the last, or for `latest_release`. Gives them, and the least release that does the same.
    fn late_set(
        candidates: impl Iterator<Item = Shown<'t>>,
        time: i64,
        latest_release: i64,
    ) -> Option<(Vec<Shown<'t>>, i64)> {
        let (mut set, mut total) = (Vec::new(), 0);
        for shown in candidates {
            total += shown.window.duration;
            set.push(shown);
            if shown.window.est.min(latest_release) + total > time {
                return Some((set, time + 1 - total));
            }
        }
        None
    }

    /// Detectable precedences and not-last: the others must start before the culprit can end.
    #[inline]
    fn explain_precedences(&self, reason: &mut Reason) -> Option<()> {
        let window = self.culprit.window;
        let before = self.others.iter().copied().filter(|other| other.window.lst() < window.ect());
        let (set, release) = Self::late_set(before, window.lst(), i64::MAX)?;
        let latest = set.iter().map(|other| other.window.lst()).max()?;
        for other in set {
            self.add(reason, other, release, latest + other.window.duration);
        }
        self.add(reason, self.culprit, latest + 1 - window.duration, window.lct);
        Some(())
    }

    /// Edge finding: with the culprit, the others cannot all meet a deadline, so it ends after that.
    #[inline]
    fn explain_edge(&self, reason: &mut Reason) -> Option<()> {
        let window = self.culprit.window;
        let mut deadlines = Vec::from_iter(self.others.iter().map(|other| other.window.lct));
        deadlines.sort_unstable();
        deadlines.dedup();
        deadlines.into_iter().find_map(|deadline| {
            let due = || self.others.iter().copied().filter(|other| other.window.lct <= deadline);
            let (crowd, from) = Self::late_set(due(), deadline - window.duration, window.est)?;
            let (before, release) = Self::late_set(due(), window.lst(), i64::MAX)?;
            crowd.into_iter().for_each(|other| self.add(reason, other, from, deadline));
            before.into_iter().for_each(|other| self.add(reason, other, release, deadline));
            self.add(reason, self.culprit, from, window.lct);
            Some(())
        })
    }
}

/// Explains why the tasks cannot run one at a time, and says whether its rules show that. After a
/// failure, `suspect` is the task that was being narrowed.
#[inline]
pub(super) fn explain(reason: &mut Reason, tasks: &[Task], suspect: Task) -> bool {
    let max_duration = max_duration(tasks.len());
    let shown = |task| Shown { task, window: TimeWindow::shown(reason, task, max_duration) };
    let all = Vec::from_iter(tasks.iter().map(shown).filter(|shown| shown.window.duration > 0));
    let start = reason.subject().unwrap_or(suspect.start);
    let culprits = (0..all.len()).filter(|&place| all[place].task.start == start);
    let views = culprits
        .flat_map(|place| [false, true].map(|back| Timeline::new(all.clone(), place, back)));
    let views = Vec::from_iter(views);
    views.iter().any(|view| view.explain_precedences(reason).is_some())
        || explain_overload(reason, tasks, None)
        || views.iter().any(|view| view.explain_edge(reason).is_some())
}
