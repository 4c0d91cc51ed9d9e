//! What a search is given to do.

use std::sync::{Mutex, PoisonError};

use fd_runtime::{Error, Kernel, NamedVar, Var};

use super::branching::{Objective, Obstacle};
use super::monitor::Monitor;
use super::strategy::Strategy;
use super::tree::Recorder;
use super::{Solution, Stop};
use crate::parameters::Parameters;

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
    /// Takes a solution that has just been found, and says whether more are wanted.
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
    pub is_superseded: &'s (dyn Fn() -> bool + Sync),
    /// Where the tree is drawn, if it is.
    pub recorder: Option<&'s Mutex<Recorder<'a>>>,
}

impl<'s> Job<'s, '_> {
    pub fn parameters(self) -> &'s Parameters {
        self.strategy.parameters.as_deref().unwrap_or(&Parameters::DEFAULT)
    }

    /// Draws a part of the tree, if that is wanted.
    #[inline]
    pub fn record(self, draw: impl FnOnce(&mut Recorder)) {
        if let Some(recorder) = self.recorder {
            draw(&mut recorder.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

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
