//! Where propagation spends its work.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use fd_runtime::{Change, Observer, Origin};

use crate::support::sort::Sort;

/// An [`Observer`] that adds up what each constraint in the source does. It prints as a table.
///
/// The counts are exact. The times include some of the cost of measuring them, so compare them
/// only with each other.
///
/// ```
/// use std::sync::Arc;
///
/// use clpfd::inspect::Profile;
/// use clpfd::prelude::*;
///
/// let (mut store, profile) = (Store::new(), Arc::new(Profile::new()));
/// store.observe(profile.clone());
/// let xs = store.vars(4, 1..=4);
/// store.post(all_different(&xs))?;
/// store.labeling(&xs).count()?;
/// assert_eq!(profile.rows()[0].origin.unwrap().text(), "all_different");
/// println!("{profile}");
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Profile(Mutex<Totals>);

#[derive(Debug, Default)]
struct Totals {
    rows: BTreeMap<Option<Origin>, Activity>,
    /// When the propagator that each thread is running began.
    began: HashMap<ThreadId, Instant>,
}

/// One row of a [`Profile`]: all the postings of one constraint in the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// The constraint, or `None` for the search's decisions and all that has no name.
    pub origin: Option<Origin>,
    /// The runs of its propagators.
    pub runs: u64,
    /// The domains that they narrowed, counted once in each run.
    pub prunings: u64,
    /// The failures that they found.
    pub failures: u64,
    /// The reasons that a search that learns asked of them.
    pub reasons: u64,
    /// Those of the reasons for which whole domains or all the decisions had to serve, because a
    /// propagator does not explain itself.
    pub weak_reasons: u64,
    /// The time of the runs.
    pub time: Duration,
}

impl Totals {
    #[inline]
    fn row(&mut self, origin: Option<Origin>) -> &mut Activity {
        self.rows.entry(origin).or_insert(Activity { origin, ..Activity::default() })
    }
}

impl Profile {
    /// A profile that has seen nothing.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// The rows so far, the longest time first.
    #[inline]
    pub fn rows(&self) -> Vec<Activity> {
        let mut rows: Vec<Activity> = self.totals().rows.values().copied().collect();
        rows.stable_sort_by_key(|row| Reverse((row.time, row.runs)));
        rows
    }

    #[inline]
    fn totals(&self) -> MutexGuard<'_, Totals> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Profile {
    #[inline]
    fn started(&self, _: Option<Origin>) {
        self.totals().began.insert(thread::current().id(), Instant::now());
    }

    #[inline]
    fn finished(&self, origin: Option<Origin>) {
        let now = Instant::now();
        let mut totals = self.totals();
        let began = totals.began.remove(&thread::current().id()).unwrap_or(now);
        let row = totals.row(origin);
        row.runs += 1;
        row.time += now - began;
    }

    #[inline]
    fn narrowed(&self, change: &Change<'_>) {
        self.totals().row(change.origin).prunings += 1;
    }

    #[inline]
    fn failed(&self, origin: Option<Origin>) {
        self.totals().row(origin).failures += 1;
    }

    #[inline]
    fn explained(&self, origin: Option<Origin>, is_weak: bool) {
        let mut totals = self.totals();
        let row = totals.row(origin);
        row.reasons += 1;
        row.weak_reasons += u64::from(is_weak);
    }
}

impl fmt::Display for Profile {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.rows();
        let has_learnt = rows.iter().any(|row| row.reasons > 0);
        write!(f, "{:>10} {:>10} {:>10} ", "runs", "prunings", "failures")?;
        if has_learnt {
            write!(f, "{:>10} {:>10} ", "reasons", "weak")?;
        }
        write!(f, "{:>10}  constraint", "ms")?;
        for Activity { origin, runs, prunings, failures, reasons, weak_reasons, time } in rows {
            write!(f, "\n{runs:>10} {prunings:>10} {failures:>10} ")?;
            if has_learnt {
                write!(f, "{reasons:>10} {weak_reasons:>10} ")?;
            }
            write!(f, "{:>10.3}  ", time.as_secs_f64() * 1000.0)?;
            match origin {
                Some(origin) => write!(f, "{origin}")?,
                None => f.write_str("decisions, and unnamed constraints")?,
            }
        }
        Ok(())
    }
}
