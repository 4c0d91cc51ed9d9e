//! How a change of a domain reaches the scheduler, and how the propagation loop takes it out again.

use alloc::vec::Vec;

use super::Context;
use super::overflow::Beyond;
use super::slot::Slot;
use crate::scheduler::{PropagatorId, Scheduler, UNSEEN};

/// A copy of the scheduler's queues, for a mark that is set before propagation has finished.
#[derive(Clone, Default)]
pub(crate) struct PendingWork {
    /// The index of each changed variable, and its pending chains.
    changed: Vec<(u32, u8)>,
    queued: Vec<u32>,
    overflows: Vec<Beyond>,
}

impl PendingWork {
    /// The same, without the propagators that fail a test.
    pub fn only_for(mut self, is_kept: &dyn Fn(u32) -> bool) -> Self {
        self.queued.retain(|&id| is_kept(id));
        self
    }
}

impl Slot {
    /// Queues this variable, whose index is `index`, if a propagator is on one of these `chains`.
    #[inline(always)]
    pub(super) fn wake(&mut self, scheduler: &mut Scheduler, index: usize, chains: u8) {
        let (pending, chains) = (self.pending, chains & self.watched);
        if chains != 0 {
            scheduler.clock += 1;
            (self.pending, self.changed_at) = (pending | chains, scheduler.clock as u16);
            if pending == 0 {
                scheduler.changed.push(index as u32);
            }
        }
    }
}

impl Context {
    /// Queues a propagator, as a change on one of its chains would.
    ///
    /// A cheap propagator for each variable can keep a total up to date, and wake a costly one
    /// only when it has work.
    #[inline]
    pub fn wake(&mut self, propagator: PropagatorId) {
        self.scheduler.wake(propagator.0, UNSEEN);
    }

    /// Counts work that the running propagator does beyond one run, so that limits are polled on time.
    #[doc(hidden)]
    #[inline]
    pub fn add_runs(&mut self, runs: u64) {
        self.scheduler.effort += runs;
    }

    #[inline]
    pub(crate) fn retire(&mut self, id: u32) {
        self.scheduler.retire(id, self.depth() > 0);
    }

    /// The next variable that changed, its pending chains, and a time no earlier than its change.
    ///
    /// A slot has room for only 16 bits of the time. If the clock has gone further since, the time
    /// comes out too late, which at worst runs a propagator in vain.
    #[inline]
    pub(crate) fn next_change(&mut self) -> Option<(u32, u8, u64)> {
        let scheduler = &mut self.scheduler;
        let index = scheduler.changed.pop()?;
        let slot = &mut self.slots[index as usize];
        let age = (scheduler.clock as u16).wrapping_sub(slot.changed_at);
        Some((index, core::mem::take(&mut slot.pending), scheduler.clock - u64::from(age)))
    }

    /// The pending chains of a variable, out of turn. Its place in the queue then wakes nothing.
    pub(crate) fn take_pending(&mut self, index: u32) -> u8 {
        core::mem::take(&mut self.slots[index as usize].pending)
    }

    #[inline(always)]
    pub(crate) fn clear_queues(&mut self) {
        if self.is_small() { self.scheduler.small.clear() } else { self.empty_queues() }
    }

    #[inline]
    fn empty_queues(&mut self) {
        for &index in self.scheduler.changed.items() {
            self.slots[index as usize].pending = 0;
        }
        self.scheduler.clear();
    }

    pub(crate) fn pending_work(&self) -> PendingWork {
        let pending = |&index: &u32| (index, self.slots[index as usize].pending);
        PendingWork {
            changed: self.scheduler.changed.items().iter().map(pending).collect(),
            queued: self.scheduler.queued().collect(),
            overflows: self.overflows.clone(),
        }
    }

    pub(crate) fn resume(&mut self, work: PendingWork) {
        self.overflows = work.overflows;
        for (index, pending) in work.changed {
            self.slots[index as usize].wake(&mut self.scheduler, index as usize, pending);
        }
        for id in work.queued {
            self.scheduler.wake(id, UNSEEN);
        }
    }
}
