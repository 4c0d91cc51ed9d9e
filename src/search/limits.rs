//! What may stop a search before it has finished.

use std::fmt;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use fd_runtime::{Error, Var};

/// Stops a search from another thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that was given this handle, now or later, as a limit would.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

#[derive(Default)]
pub(super) struct Limits {
    /// The share of the objective by which its bound may differ from it.
    pub gap: Option<f64>,
    pub time: Option<Duration>,
    pub nodes: Option<u64>,
    pub failures: Option<u64>,
    pub cancel: Option<Cancel>,
}

/// The limits that can be reached at any moment. It borrows nothing, so that a store can hold it
/// while it propagates.
pub(super) struct Alarm {
    cancel: Option<Cancel>,
    /// The start, if a limit or a report needs it: some platforms have no clock.
    pub start: Option<Instant>,
    time: Option<Duration>,
    /// Why it went off.
    pub stop: OnceLock<Stop>,
}

impl Alarm {
    pub fn new(limits: &Limits, needs_clock: bool) -> Self {
        let start = (limits.time.is_some() || needs_clock).then(Instant::now);
        Self { cancel: limits.cancel.clone(), start, time: limits.time, stop: OnceLock::new() }
    }

    /// Whether the search must stop.
    pub fn is_due(&self) -> bool {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            let _ = self.stop.set(Stop::Cancelled);
        } else if self.start.zip(self.time).is_some_and(|(start, limit)| start.elapsed() >= limit) {
            let _ = self.stop.set(Stop::TimeLimit);
        }
        self.stop.get().is_some()
    }
}

/// Why a search ended early, from [`Store::stopped_by`](crate::Store::stopped_by).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// Its time was up.
    TimeLimit,
    /// It had visited all the nodes that it may.
    NodeLimit,
    /// It had had all the failures that it may.
    FailureLimit,
    /// Its [`Cancel`] handle was used.
    Cancelled,
    /// It had to branch on this variable, which lacks a bound.
    Unbounded(Var),
    /// Its objective had come as near to its bound as was asked.
    GapLimit,
}

impl Stop {
    pub(super) fn error(self) -> Error {
        if matches!(self, Self::Unbounded(_)) { Error::Unbounded } else { Error::Limit }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TimeLimit => f.write_str("the time limit"),
            Self::NodeLimit => f.write_str("the node limit"),
            Self::FailureLimit => f.write_str("the failure limit"),
            Self::GapLimit => f.write_str("the gap limit"),
            Self::Cancelled => f.write_str("a cancellation"),
            Self::Unbounded(x) => write!(f, "the unbounded variable {x:?}"),
        }
    }
}
