//! The scheduler: which variables have changed, and which propagators are waiting to run.
//!
//! A logical clock counts the changes of domains. Each propagator records the time up to which it
//! has taken them into account, so a change that it has already seen does not run it again.

mod queue;
mod ready;

use alloc::vec::Vec;

use queue::Queue;
pub(crate) use ready::{ReadySet, Watchers, Words, woken_by};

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

/// A propagator in a store, for [`Context::wake`](crate::Context::wake).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PropagatorId(pub(crate) u32);

/// A retired propagator is given this time, as if it had seen every change to come.
const RETIRED: u64 = u64::MAX;

/// The time of a change that no propagator has seen, unless it has retired.
pub(crate) const UNSEEN: u64 = RETIRED - 1;

/// The scheduler's record of one propagator: where it is stored, and whether it may run.
#[derive(Clone, Copy)]
pub(crate) struct Registration {
    pub pool: u16,
    pub position: u32,
    /// The [`Cost`] in the low two bits. Above them, the logarithm of the effort of one run.
    class: u8,
    queued: bool,
    /// The time of the latest change that the propagator has taken into account.
    seen: u64,
}

impl Registration {
    /// Keeps the id of a propagator that a store has left out.
    pub const ABSENT: Self = Self { pool: 0, position: 0, class: 0, queued: false, seen: RETIRED };

    /// The same propagator at another position of its pool, with no work waiting.
    pub fn moved_to(self, position: u32) -> Self {
        Self { position, queued: false, seen: 0, ..self }
    }

    pub fn new(pool: u16, position: u32, cost: Cost, watches: usize) -> Self {
        let effort = watches.max(1).ilog2() as u8 + if cost == Cost::Costly { 3 } else { 0 };
        Self { pool, position, class: effort << 2 | cost as u8, queued: false, seen: 0 }
    }

    pub fn is_of(self, cost: Cost) -> bool {
        self.class & 3 == cost as u8
    }

    /// The cost of one run, counted in runs of a cheap propagator.
    #[inline]
    pub fn effort(self) -> u64 {
        1 << (self.class >> 2)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Scheduler {
    /// The indices of the variables whose chains have yet to run.
    pub changed: Queue,
    pub clock: u64,
    /// The work so far, in runs of a cheap propagator.
    pub effort: u64,
    /// The ids of the waiting propagators, by [`Cost`].
    queues: [Queue; 3],
    /// By id.
    pub propagators: Vec<Registration>,
    /// The ids that backtracking must bring out of retirement.
    pub retired: Vec<u32>,
    /// What takes the place of the queues in a small store.
    pub small: ReadySet,
}

impl Scheduler {
    /// Queues a propagator for a change that was made at `time`.
    #[inline]
    pub fn wake(&mut self, id: u32, time: u64) {
        if self.small.is_on() {
            return self.small.wake([id as usize].into_iter().collect());
        }
        let propagator = &mut self.propagators[id as usize];
        if !propagator.queued && propagator.seen < time {
            propagator.queued = true;
            self.queues[usize::from(propagator.class & 3)].push(id);
        }
    }

    /// [`wake`](Self::wake) for several propagators of one cost.
    #[inline(always)]
    pub fn wake_all(&mut self, cost: Cost, ids: &[u32], time: u64) {
        let propagators = self.propagators.as_mut_slice();
        self.queues[cost as usize].push_filtered(ids, |id| {
            let propagator = &mut propagators[id as usize];
            let wakes = !propagator.queued & (propagator.seen < time);
            propagator.queued |= wakes;
            wakes
        });
    }

    /// The cheapest queued propagator. It cannot be woken again until it is released.
    #[inline]
    pub fn next_propagator(&mut self) -> Option<u32> {
        self.queues.iter_mut().find_map(Queue::pop)
    }

    #[inline]
    pub fn release(&mut self, id: u32) {
        self.propagators[id as usize].queued = false;
    }

    /// The queued propagators of [`Cost::Constant`].
    pub fn cheap(&self) -> &[u32] {
        self.queues[Cost::Constant as usize].items()
    }

    pub fn queued(&self) -> impl Iterator<Item = u32> {
        self.queues.iter().flat_map(Queue::items).copied().chain(self.small.ready_ids())
    }

    #[inline]
    pub fn is_retired(&self, id: u32) -> bool {
        self.has_seen(id, UNSEEN)
    }

    #[inline]
    pub fn has_seen(&self, id: u32, time: u64) -> bool {
        self.propagators[id as usize].seen >= time
    }

    #[inline]
    pub fn note_seen(&mut self, id: u32, time: u64) {
        self.propagators[id as usize].seen = time;
    }

    /// Stops running a propagator: until backtracking if `trailed`, else for good.
    #[inline]
    pub fn retire(&mut self, id: u32, trailed: bool) {
        self.note_seen(id, RETIRED);
        if trailed {
            self.retired.push(id);
        }
    }

    /// Brings back the propagators that retired after the first `kept`.
    #[inline]
    pub fn revive(&mut self, kept: u32) {
        for &id in &self.retired[kept as usize..] {
            self.propagators[id as usize].seen = 0;
        }
        self.retired.truncate(kept as usize);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        if self.small.is_on() {
            return self.small.ready().is_empty();
        }
        self.changed.is_empty() && self.queues.iter().all(Queue::is_empty)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.changed.clear();
        for queue in self.queues.iter_mut().filter(|queue| !queue.is_empty()) {
            queue.items().iter().for_each(|&id| self.propagators[id as usize].queued = false);
            queue.clear();
        }
    }
}
