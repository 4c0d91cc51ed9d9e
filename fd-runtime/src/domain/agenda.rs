//! What is waiting to run.
//!
//! A clock counts the changes of domains. Each propagator notes the latest time that it has taken
//! into account, so a change that it has seen does not run it again, whoever made it.

use alloc::vec::Vec;

use super::Context;
use super::queue::Queue;
use super::slot::Slot;

/// What one run of a propagator costs. Cheaper ones reach their fixpoint first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// A few steps, or a pass over a few dozen variables at most. It runs straight
    /// from the chain of a variable that changed.
    Constant,
    /// A pass over its variables. It is queued, and runs once for any number of changes.
    Linear,
    /// More than that. It is queued behind the linear ones.
    Costly,
}

/// A propagator in a store, for [`Context::wake`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PropagatorId(pub(crate) u32);

/// What a retired propagator has seen: every change to come.
const RETIRED: u64 = u64::MAX;

/// The time of a change that no propagator has seen, unless it has retired.
pub(crate) const UNSEEN: u64 = RETIRED - 1;

/// Where a propagator is stored, and whether it may run.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub pool: u16,
    pub position: u32,
    /// The queue in the low two bits. Above them, the logarithm of the effort of one run.
    class: u8,
    queued: bool,
    seen: u64,
}

impl Task {
    pub fn new(pool: u16, position: u32, cost: Cost, watches: usize) -> Self {
        let effort = watches.max(1).ilog2() as u8 + if cost == Cost::Costly { 3 } else { 0 };
        Self { pool, position, class: effort << 2 | cost as u8, queued: false, seen: 0 }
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
    changed: Queue,
    pub clock: u64,
    queues: [Queue; 3],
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
    /// Gives a slot its new bounds and bits, and queues the chains of those `events`.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        slot: &mut Slot,
        index: usize,
        domain: (i64, i64, u64),
        events: u8,
    ) {
        (slot.min, slot.max, slot.bits) = domain;
        let (pending, events) = (slot.pending, events & slot.watched);
        if events != 0 {
            self.clock += 1;
            (slot.pending, slot.changed_at) = (pending | events, self.clock as u16);
            if pending == 0 {
                self.changed.push(index as u32);
            }
        }
    }

    /// Queues a propagator for a change that was made at `time`.
    #[inline]
    pub fn wake(&mut self, id: u32, time: u64) {
        let task = &mut self.tasks[id as usize];
        if !task.queued && task.seen < time {
            task.queued = true;
            self.queues[usize::from(task.class & 3)].push(id);
        }
    }

    /// [`wake`](Self::wake) for several propagators of one cost.
    #[inline(always)]
    pub fn wake_all(&mut self, cost: Cost, ids: &[u32], time: u64) {
        let tasks = self.tasks.as_mut_slice();
        self.queues[cost as usize].push_those(ids, |id| {
            let task = &mut tasks[id as usize];
            let wakes = !task.queued & (task.seen < time);
            task.queued |= wakes;
            wakes
        });
    }

    /// The cheapest queued propagator. It cannot be woken again until it is released.
    #[inline]
    pub fn next_task(&mut self) -> Option<u32> {
        self.queues.iter_mut().find_map(Queue::pop)
    }

    #[inline]
    pub fn release(&mut self, id: u32) {
        self.tasks[id as usize].queued = false;
    }

    #[inline]
    pub fn is_retired(&self, id: u32) -> bool {
        self.has_seen(id, UNSEEN)
    }

    #[inline]
    pub fn has_seen(&self, id: u32, time: u64) -> bool {
        self.tasks[id as usize].seen >= time
    }

    #[inline]
    pub fn note_seen(&mut self, id: u32, time: u64) {
        self.tasks[id as usize].seen = time;
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty() && self.queues.iter().all(Queue::is_empty)
    }

    #[inline]
    pub(super) fn restore(&mut self, retired: u32) {
        for &id in &self.retired[retired as usize..] {
            self.tasks[id as usize].seen = 0;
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
        self.agenda.wake(propagator.0, UNSEEN);
    }

    #[inline]
    pub(crate) fn retire(&mut self, id: u32) {
        self.agenda.note_seen(id, RETIRED);
        if self.depth() > 0 {
            self.agenda.retired.push(id);
        }
    }

    /// The next variable that changed, its pending chains, and a time no earlier than its change.
    #[inline]
    pub(crate) fn next_change(&mut self) -> Option<(u32, u8, u64)> {
        let agenda = &mut self.agenda;
        let index = agenda.changed.pop()?;
        let slot = &mut self.slots[index as usize];
        let age = (agenda.clock as u16).wrapping_sub(slot.changed_at);
        Some((index, core::mem::take(&mut slot.pending), agenda.clock - u64::from(age)))
    }

    #[inline]
    pub(crate) fn clear_agenda(&mut self) {
        for &index in self.agenda.changed.items() {
            self.slots[index as usize].pending = 0;
        }
        self.agenda.changed.clear();
        for queue in self.agenda.queues.iter_mut().filter(|queue| !queue.is_empty()) {
            queue.items().iter().for_each(|&id| self.agenda.tasks[id as usize].queued = false);
            queue.clear();
        }
    }

    pub(crate) fn backlog(&self) -> Backlog {
        let pending = |&index: &u32| (index, self.slots[index as usize].pending);
        Backlog {
            changed: self.agenda.changed.items().iter().map(pending).collect(),
            queued: self.agenda.queues.iter().flat_map(Queue::items).copied().collect(),
            overflowed: self.overflowed,
        }
    }

    pub(crate) fn resume(&mut self, backlog: Backlog) {
        self.overflowed = backlog.overflowed;
        for (index, pending) in backlog.changed {
            self.agenda.clock += 1;
            let slot = &mut self.slots[index as usize];
            (slot.pending, slot.changed_at) = (pending, self.agenda.clock as u16);
            self.agenda.changed.push(index);
        }
        for id in backlog.queued {
            self.agenda.wake(id, UNSEEN);
        }
    }
}
