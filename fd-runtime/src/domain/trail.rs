//! Saving what changes, and putting it back.
//!
//! A *level* is the time from one mark to the next. A slot, state or range is saved at its first
//! change in each level. To tell whether that has happened, it carries a stamp, `saved_at`: its
//! latest place on the trail. The stamp is restored with it, so stamps never wrap. With no level
//! open, nothing is saved.

use alloc::vec::Vec;

use super::Context;
use super::log::Event;
use super::removals::Removal;
use super::slot::Slot;
use crate::base::fresh_tag;

#[derive(Clone, Copy)]
struct SavedSlot {
    min: i64,
    max: i64,
    bits: u64,
    saved_at: u32,
    index: u32,
}

/// The changes that most searches never make.
#[derive(Clone, Copy)]
pub(super) enum RareChange {
    /// States were added, where there had been this many.
    StatesAdded(u32),
    /// A row was added to this table.
    RowAdded(u8),
    /// A row of this table was saved.
    RowSaved(u8),
    /// Many variables lost one value.
    Removal(Removal),
}

/// The lengths of the trails when a level began.
#[derive(Clone, Copy)]
struct Level {
    slots: u32,
    states: u32,
    retired: u32,
    rare: u32,
    snapshots: u32,
    serial: u32,
}

#[derive(Clone)]
pub(super) struct Trail {
    levels: Vec<Level>,
    slots: Vec<SavedSlot>,
    rare: Vec<RareChange>,
    /// The bits of each [`Removal`].
    pub removed: Vec<u64>,
    /// A slot whose stamp is below this has not been saved in the current level. With an observer
    /// or a log it is `u32::MAX`, which sends every change down the slow path at no cost to the fast one.
    level_start: u32,
    serial: u32,
}

impl Default for Trail {
    fn default() -> Self {
        // Spread out, so that the marks of two stores do not look alike.
        let serial = fresh_tag().wrapping_mul(0x9E37_79B9);
        Self {
            levels: Vec::new(),
            slots: Vec::new(),
            rare: Vec::new(),
            removed: Vec::new(),
            level_start: 0,
            serial,
        }
    }
}

impl Trail {
    /// Saves the slot if it needs that, or gives `false` if that would take a function call. The
    /// caller then leaves for its slow path, so that the fast one need not spill its registers.
    #[inline(always)]
    pub fn save_quickly(&mut self, slot: &mut Slot, index: usize) -> bool {
        if slot.saved_at < self.level_start {
            if self.level_start == u32::MAX || self.slots.len() == self.slots.capacity() {
                return false;
            }
            self.save(slot, index);
        }
        true
    }

    #[inline(always)]
    pub fn save(&mut self, slot: &mut Slot, index: usize) {
        let Slot { min, max, bits, saved_at, .. } = *slot;
        self.slots.push(SavedSlot { min, max, bits, saved_at, index: index as u32 });
        slot.saved_at = self.slots.len() as u32;
    }
}

impl Context {
    /// The number of open levels.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.trail.levels.len()
    }

    /// The serial number of the level at `depth`, from 1. It tells a mark from an undone one.
    #[inline]
    pub(crate) fn serial(&self, depth: usize) -> Option<u32> {
        Some(self.trail.levels.get(depth - 1)?.serial)
    }

    #[inline]
    pub(crate) fn push_level(&mut self) -> u32 {
        let trail = &mut self.trail;
        trail.serial = trail.serial.wrapping_add(1);
        trail.levels.push(Level {
            slots: trail.slots.len() as u32,
            states: self.states.trail_len(),
            retired: self.scheduler.retired.len() as u32,
            rare: trail.rare.len() as u32,
            snapshots: self.snapshots.len as u32,
            serial: trail.serial,
        });
        if self.scheduler.small.is_on() {
            self.push_snapshot();
        } else if self.trail.level_start != u32::MAX {
            self.trail.level_start = self.trail.slots.len() as u32 + 1;
        }
        self.states.level_start = self.states.trail_len() + 1;
        self.trail.serial
    }

    #[inline]
    pub(crate) fn pop_level(&mut self) {
        let Some(level) = self.trail.levels.pop() else { return };
        for saved in self.trail.slots[level.slots as usize..].iter().rev() {
            let slot = &mut self.slots[saved.index as usize];
            (slot.min, slot.max, slot.bits) = (saved.min, saved.max, saved.bits);
            slot.saved_at = saved.saved_at;
        }
        self.trail.slots.truncate(level.slots as usize);
        if self.snapshots.len > level.snapshots as usize {
            self.pop_snapshot();
        }
        self.states.restore(level.states);
        self.scheduler.revive(level.retired);
        if self.trail.rare.len() > level.rare as usize {
            self.undo_rare(level.rare as usize);
        }
        self.set_level_starts();
    }

    #[inline(never)]
    fn undo_rare(&mut self, len: usize) {
        while self.trail.rare.len() > len
            && let Some(change) = self.trail.rare.pop()
        {
            match change {
                RareChange::Removal(removal) => self.undo_removal(removal),
                RareChange::StatesAdded(len) => self.states.truncate(len as usize),
                RareChange::RowAdded(table) => self.tables[usize::from(table)].pop(),
                RareChange::RowSaved(table) => self.tables[usize::from(table)].restore(),
            }
        }
    }

    #[inline]
    fn level_start(&self, position: impl Fn(&Level) -> u32) -> u32 {
        self.trail.levels.last().map_or(0, |level| position(level) + 1)
    }

    #[inline]
    pub(crate) fn set_level_starts(&mut self) {
        let observed = self.is_observed() | self.log.is_on;
        if !self.is_small() {
            self.trail.level_start =
                if observed { u32::MAX } else { self.level_start(|level| level.slots) };
        }
        self.states.level_start = self.level_start(|level| level.states);
    }

    pub(super) fn trail_rare(&mut self, change: RareChange) {
        if self.depth() > 0 {
            self.trail.rare.push(change);
        }
    }

    pub(super) fn is_saved(&self, index: usize) -> bool {
        self.slots[index].saved_at >= self.level_start(|level| level.slots)
    }

    /// To be called before any part of the variable's domain changes.
    pub(super) fn save(&mut self, index: usize) {
        let before = self.is_observed().then(|| self.domain(self.lineage.var(index)));
        if let (Some(unreported), Some(before)) = (&mut self.unreported, before) {
            unreported.push((index as u32, self.blamed, before));
        }
        // With the log on, the slot is saved as it is written, so that one narrowing is one event.
        if !self.log.is_on && !self.is_saved(index) {
            self.trail.save(&mut self.slots[index], index);
        }
    }

    #[inline]
    pub(crate) fn latest_event(&self) -> Event {
        Event(self.trail.slots.len() as u32)
    }

    /// The index of the variable of an event, and its slot before. The slot has no chains.
    #[inline(always)]
    pub(crate) fn saved_slot(&self, event: Event) -> (usize, Slot) {
        let SavedSlot { min, max, bits, saved_at, index } = self.trail.slots[event.index() - 1];
        (index as usize, Slot { saved_at, ..Slot::new(min, max, bits) })
    }

    /// Empties the trail of slots for good, and shows `each` the variables that were on it.
    pub(super) fn forget_saved_slots(&mut self, each: impl Fn(&mut Self, usize)) {
        while let Some(saved) = self.trail.slots.pop() {
            if core::mem::take(&mut self.slots[saved.index as usize].saved_at) != 0 {
                each(self, saved.index as usize);
            }
        }
        self.trail.levels.iter_mut().for_each(|level| level.slots = 0);
    }

    pub(super) fn save_row(&mut self, table: u8, row: u32) {
        let (level_start, now) =
            (self.level_start(|level| level.rare), self.trail.rare.len() as u32 + 1);
        if self.tables[usize::from(table)].save(row, level_start, now) {
            self.trail.rare.push(RareChange::RowSaved(table));
        }
    }
}
