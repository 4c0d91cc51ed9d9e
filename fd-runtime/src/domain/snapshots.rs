//! Backtracking by copying, for a small store.
//!
//! Each level begins with a copy of all the slots, so a narrowing need not ask whether its slot has
//! been saved. States and spilled domains are still trailed. `engine/small.rs` has the gain.

use alloc::vec::Vec;
use core::mem::{swap, take};

use super::Context;
use super::slot::Slot;
use crate::base::SmallSet;
use crate::scheduler::{UNSEEN, Words};

/// A branch that is deeper than this goes back to the trail, which takes far less memory.
const MOST_SNAPSHOTS: usize = 4096;

#[derive(Clone, Default)]
struct Snapshot {
    slots: Vec<Slot>,
    words: [Words; 2],
}

#[derive(Clone, Default)]
pub(super) struct Snapshots {
    /// Those from `len` on are kept for their memory.
    stack: Vec<Snapshot>,
    pub len: usize,
}

impl Context {
    #[inline]
    pub(super) fn push_snapshot(&mut self) {
        let Snapshots { stack, len } = &mut self.snapshots;
        match stack.get_mut(*len) {
            Some(spare) if spare.slots.len() == self.slots.len() => {
                spare.slots.copy_from_slice(&self.slots);
                spare.words = self.scheduler.small.words;
                *len += 1;
            }
            _ => self.push_new_snapshot(),
        }
    }

    #[cold]
    fn push_new_snapshot(&mut self) {
        let Snapshots { stack, len } = &mut self.snapshots;
        stack.truncate(*len);
        stack.push(Snapshot { slots: self.slots.clone(), words: self.scheduler.small.words });
        *len += 1;
        if *len >= MOST_SNAPSHOTS {
            self.leave_small();
        }
    }

    /// Restores the latest copy by trading places with it. After the first, the store is no longer
    /// treated as small.
    #[inline]
    pub(super) fn pop_snapshot(&mut self) {
        let Snapshots { stack, len } = &mut self.snapshots;
        *len -= 1;
        let snapshot = &mut stack[*len];
        swap(&mut self.slots, &mut snapshot.slots);
        self.scheduler.small.words = snapshot.words;
        if *len == 0 {
            self.scheduler.small.turn_off();
        }
    }

    /// Whether the present level can be given a copy: nothing is logged, and no level below has one.
    pub(crate) fn can_snapshot(&self) -> bool {
        self.snapshots.len == 0 && !self.is_observed() && !self.log.is_on
    }

    /// Copies the slots for the present level, and moves the waiting work to the ready set, whose
    /// watchers must have been filled.
    pub(crate) fn enter_small(&mut self) {
        let scheduler = &mut self.scheduler;
        let ids = 0..scheduler.propagators.len();
        let active = SmallSet::from_iter(ids.filter(|&id| !scheduler.is_retired(id as u32)));
        let is_fixed = |&index: &usize| self.slots[index].span() == 0;
        let fixed = SmallSet::from_iter((0..self.slots.len()).filter(is_fixed));
        scheduler.small.words = [0, 1].map(|word| Words {
            active: active.0[word],
            fixed: fixed.0[word],
            ..Words::default()
        });
        scheduler.small.wake(scheduler.queued().map(|id| id as usize).collect());
        // What was pending for a propagator that gives up its work may wake no other.
        scheduler.small.wake(scheduler.small.delegated);
        for &index in scheduler.changed.items() {
            let pending = take(&mut self.slots[index as usize].pending);
            scheduler
                .small
                .wake(scheduler.small.watchers[index as usize][usize::from(pending >> 1)]);
        }
        scheduler.clear();
        self.push_snapshot();
    }

    /// Goes back to the queues and the trail. The copies so far still serve their levels.
    pub(crate) fn leave_small(&mut self) {
        let ready = self.scheduler.small.ready_ids();
        self.scheduler.small.turn_off();
        self.set_level_starts();
        ready.for_each(|id| self.scheduler.wake(id, UNSEEN));
    }
}
