//! What is waiting to run.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::Context;

/// What one run of a propagator costs. Cheaper ones reach their fixpoint first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// A few steps. It runs straight from the chain, once for each variable that changed.
    Constant,
    /// A pass over its variables. It is queued, and runs once for any number of changes.
    Linear,
    /// More than that. It is queued behind the linear ones.
    Costly,
}

/// A propagator in a store, for [`Context::wake`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PropagatorId(pub(crate) u32);

const QUEUED: u8 = 1;
const RETIRED: u8 = 2;

/// Where a propagator is stored, and whether it may run.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub pool: u16,
    pub position: u32,
    /// The queue in the low two bits. Above them, the logarithm of the effort of one run.
    class: u8,
    flags: u8,
}

impl Task {
    pub fn new(pool: u16, position: u32, cost: Cost, watches: usize) -> Self {
        let effort = watches.max(1).ilog2() as u8 + if cost == Cost::Costly { 3 } else { 0 };
        Self { pool, position, class: effort << 2 | cost as u8, flags: 0 }
    }

    /// About as many cheap propagators as could run in its time.
    #[inline]
    pub fn effort(self) -> u64 {
        1 << (self.class >> 2)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Agenda {
    /// The variables that have pending chains.
    pub(super) changed: VecDeque<u32>,
    queues: [VecDeque<u32>; 3],
    pub tasks: Vec<Task>,
    pub(super) retired: Vec<u32>,
}

/// A copy of the agenda, for a mark that is set before propagation has finished.
#[derive(Clone, Default)]
pub(crate) struct Backlog {
    changed: Vec<(u32, u8)>,
    queued: Vec<u32>,
    overflowed: bool,
}

impl Agenda {
    #[inline]
    pub fn wake(&mut self, id: u32) {
        let task = &mut self.tasks[id as usize];
        if task.flags == 0 {
            task.flags = QUEUED;
            self.queues[usize::from(task.class & 3)].push_back(id);
        }
    }

    /// The cheapest queued propagator. It cannot be woken again until it is released.
    #[inline]
    pub fn next_task(&mut self) -> Option<u32> {
        self.queues.iter_mut().find_map(VecDeque::pop_front)
    }

    #[inline]
    pub fn release(&mut self, id: u32) {
        self.tasks[id as usize].flags &= !QUEUED;
    }

    #[inline]
    pub fn is_retired(&self, id: u32) -> bool {
        self.tasks[id as usize].flags & RETIRED != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.queues.iter().all(VecDeque::is_empty)
    }

    #[inline]
    pub(super) fn restore(&mut self, retired: u32) {
        for &id in &self.retired[retired as usize..] {
            self.tasks[id as usize].flags = 0;
        }
        self.retired.truncate(retired as usize);
    }
}

impl Context {
    /// Queues a propagator, as a change on one of its chains would.
    ///
    /// A cheap propagator for each variable can keep a total up to date, and wake a costly one
    /// only when it has work.
    #[inline]
    pub fn wake(&mut self, propagator: PropagatorId) {
        self.agenda.wake(propagator.0);
    }

    #[inline]
    pub(crate) fn retire(&mut self, id: u32) {
        self.agenda.tasks[id as usize].flags |= RETIRED;
        if self.depth() > 0 {
            self.agenda.retired.push(id);
        }
    }

    /// The next variable that changed, and its pending chains.
    #[inline]
    pub(crate) fn next_change(&mut self) -> Option<(u32, u8)> {
        let index = self.agenda.changed.pop_front()?;
        Some((index, core::mem::take(&mut self.slots[index as usize].pending)))
    }

    #[inline]
    pub(crate) fn clear_agenda(&mut self) {
        while self.next_change().is_some() {}
        while let Some(id) = self.agenda.next_task() {
            self.agenda.release(id);
        }
    }

    pub(crate) fn backlog(&self) -> Backlog {
        let pending = |&index: &u32| (index, self.slots[index as usize].pending);
        Backlog {
            changed: self.agenda.changed.iter().map(pending).collect(),
            queued: self.agenda.queues.iter().flatten().copied().collect(),
            overflowed: self.overflowed,
        }
    }

    pub(crate) fn resume(&mut self, backlog: Backlog) {
        self.overflowed = backlog.overflowed;
        for (index, pending) in backlog.changed {
            self.slots[index as usize].pending = pending;
            self.agenda.changed.push_back(index);
        }
        for id in backlog.queued {
            self.agenda.wake(id);
        }
    }
}
