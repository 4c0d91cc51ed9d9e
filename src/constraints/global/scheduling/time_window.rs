//! The time window of a task, relaxed so that no sum in a Θ-tree can overflow.
//!
//! A very long task is shortened, and a window that reaches beyond `±HORIZON` is widened to `±FAR`.
//! Neither loses a schedule. All tasks fit between `HORIZON` and `FAR`, so `FAR` acts as no bound
//! at all.

use fd_runtime::range::Interval;
use fd_runtime::{Context, Failure, Reason, Var};

use super::task::Task;

const HORIZON: i64 = 1 << 59;
const FAR: i64 = 2 * HORIZON;

/// The earliest and the latest start and end of a task.
#[derive(Clone, Copy, Default)]
pub(crate) struct TimeWindow {
    pub est: i64,
    pub lct: i64,
    pub duration: i64,
}

/// The duration to which each of `count` tasks is cut.
pub(crate) fn max_duration(count: usize) -> i64 {
    HORIZON / 2 / count.max(1) as i64
}

/// Whether the window of this task, one of `count`, will never be a relaxation: its duration is
/// fixed, and no number needs clamping.
#[inline]
pub(crate) fn is_exact(cx: &Context, task: &Task, count: usize) -> bool {
    cx.value(task.duration).is_some_and(|duration| (0..=max_duration(count)).contains(&duration))
        && -HORIZON <= cx.min(task.start)
        && cx.max(task.start) <= HORIZON
}

impl TimeWindow {
    #[inline]
    pub fn of(cx: &Context, task: &Task, max_duration: i64) -> Self {
        Self::new(cx.bounds(task.start), cx.min(task.duration).clamp(0, max_duration))
    }

    /// The window as a reason shows it.
    pub fn shown(reason: &Reason, task: &Task, max_duration: i64) -> Self {
        Self::new(reason.bounds(task.start), reason.min(task.duration).clamp(0, max_duration))
    }

    #[inline]
    pub fn new((min, max): Interval, duration: i64) -> Self {
        if duration == 0 {
            // A task that may take no time constrains no other, so it is put before all other
            // windows.
            return Self { est: -2 * FAR, lct: -2 * FAR, duration };
        }
        let est = if min < -HORIZON { -FAR } else { min.min(HORIZON) };
        let lst = if max > HORIZON { FAR } else { max.max(-HORIZON) };
        Self { est, lct: lst + duration, duration }
    }

    #[inline]
    pub fn ect(self) -> i64 {
        self.est + self.duration
    }

    #[inline]
    pub fn lst(self) -> i64 {
        self.lct - self.duration
    }

    /// The same task, with time running backwards.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { est: -self.lct, lct: -self.est, ..self }
    }

    /// Adds that the task lies within this window, and lasts as long.
    #[inline]
    pub fn explain(self, reason: &mut Reason, task: &Task) {
        reason.at_least(task.duration, self.duration);
        if self.est > -FAR {
            reason.at_least(task.start, self.est);
        }
        if self.lst() < FAR {
            reason.at_most(task.start, self.lst());
        }
    }

    /// Narrows the start of the task to this window, as far as that is within the horizon.
    #[inline]
    pub fn impose(self, cx: &mut Context, start: Var) -> Result<(), Failure> {
        if self.est > -HORIZON {
            cx.set_min(start, self.est.min(HORIZON + 1))?;
        }
        if self.lst() < HORIZON {
            cx.set_max(start, self.lst().max(-HORIZON - 1))?;
        }
        Ok(())
    }
}
