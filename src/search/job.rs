//! What an engine is given to do.

use fd_runtime::{Error, Kernel, NamedVar, Var};

use super::branching::{Objective, Obstacle};
use super::monitor::Monitor;
use super::strategy::Strategy;
use super::{Solution, Stop};

/// The effort between two looks at the limits: well under a millisecond.
pub(super) const POLL_EFFORT: u64 = 4096;

/// The result that is wanted of a search.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// The next solution.
    First,
    Count,
    All,
    Best(Objective),
}

impl Goal {
    /// Takes a solution that an engine has just found, and says whether more are wanted.
    #[inline]
    pub fn collect(
        self,
        job: Job,
        found: &mut Vec<Solution>,
        solution: impl Fn() -> Solution,
    ) -> bool {
        if matches!(self, Self::First | Self::All) {
            found.push(solution());
        }
        // With threads, several may find a first solution, so it is announced once that is settled.
        let wants_more = !matches!(self, Self::First);
        if wants_more && job.monitor.observes_solutions {
            job.monitor.announce(&solution());
        }
        wants_more
    }
}

/// The parts of a search that one thread reads, and does not change.
#[derive(Clone, Copy)]
pub(super) struct Job<'s, 'a> {
    pub strategy: &'s Strategy<'a>,
    pub monitor: &'s Monitor<'a>,
    /// Whether another thread has settled the answer. This one then ends with `Error::Limit`.
    pub is_superseded: &'s dyn Fn() -> bool,
    /// For a search that learns, the store of which it has a clone.
    pub store: Option<&'s Kernel>,
}

impl Job<'_, '_> {
    /// The error with which an obstacle to branching ends the search.
    #[cold]
    pub fn stop_at(self, obstacle: Obstacle) -> Error {
        match obstacle {
            Obstacle::Unbounded(x) => self.monitor.stop(Stop::Unbounded(x)),
            Obstacle::Misuse(why) => Error::InvalidArgument(why),
        }
    }

    /// The error with which the automatic search gives up on a variable that lacks a bound.
    #[cold]
    pub fn stop_without_bound(self, kernel: &Kernel, x: Var) -> Error {
        self.monitor.stop(Stop::Unbounded(x));
        Error::NoBound(NamedVar::new(x, kernel.name(x)))
    }

    /// Whether the search may go on, as far as the clock, the user and the other threads say.
    pub fn poll(self) -> Result<(), Error> {
        self.monitor.check_time()?;
        if (self.is_superseded)() { Err(Error::Limit) } else { Ok(()) }
    }
}

#[cfg(feature = "parallel")]
pub(super) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|_| Error::InvalidArgument("the system would not start that many threads"))
}
