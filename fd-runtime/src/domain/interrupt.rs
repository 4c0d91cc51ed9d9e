//! How work that takes long learns that a search has reached its limit.
//!
//! A search looks at its limits between the runs of propagators. Within one long run, explanation
//! or copy, the code counts its steps here, and every so often the search is asked whether to go
//! on.

use alloc::sync::Arc;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::Context;
use crate::base::{Error, Failure};

/// Says whether the search must stop.
pub type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// The steps between two questions, which take well under a millisecond.
const STEPS: usize = 1 << 14;

#[derive(Default)]
pub(crate) struct Poller {
    pub interrupt: Option<Interrupt>,
    /// The steps since the last question. It is atomic so that those who only read the domains can count too.
    steps: AtomicUsize,
}

impl Clone for Poller {
    fn clone(&self) -> Self {
        Self { interrupt: self.interrupt.clone(), steps: AtomicUsize::new(0) }
    }
}

impl Poller {
    /// Once the answer has been to stop, the count stays high, so that every later poll fails too.
    #[cold]
    fn ask(&self) -> Result<(), Error> {
        let must_stop = self.interrupt.as_ref().is_some_and(|must_stop| must_stop());
        self.steps.store(if must_stop { STEPS } else { 0 }, Relaxed);
        if must_stop { Err(Error::Limit) } else { Ok(()) }
    }
}

impl Context {
    /// Counts about `steps` simple steps of work, and fails if the search has been cancelled or its
    /// time is up.
    ///
    /// A propagator whose one run can take over a few milliseconds calls this as it goes, and
    /// passes the failure on. That ends the search with [`Error::Limit`], and says nothing about
    /// solutions.
    #[inline]
    pub fn check_limits(&mut self, steps: usize) -> Result<(), Failure> {
        self.poll(steps).map_err(|error| self.abort(error))
    }

    /// What [`check_limits`](Self::check_limits) asks.
    #[doc(hidden)]
    pub fn interrupt(&self) -> Option<Interrupt> {
        self.poller.interrupt.clone()
    }

    /// [`check_limits`](Self::check_limits) for work outside a propagator.
    #[doc(hidden)]
    #[inline]
    pub fn poll(&self, steps: usize) -> Result<(), Error> {
        let total = self.poller.steps.load(Relaxed).saturating_add(steps);
        self.poller.steps.store(total, Relaxed);
        if total < STEPS { Ok(()) } else { self.poller.ask() }
    }
}
