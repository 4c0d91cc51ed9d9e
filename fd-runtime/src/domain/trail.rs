//! Saving what changes, and putting it back.
//!
//! A slot, cell or range is saved once in each level. Its stamp is its place on the trail, and is
//! restored with it, so stamps never wrap. With no level open, nothing is saved.

use alloc::vec::Vec;

use super::Context;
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
pub(super) enum Rare {
    /// Cells were added to this many.
    Cells(u32),
    /// A row was added to this table.
    Row(u8),
    /// A row of this table was saved.
    Save(u8),
}

/// The lengths of the trails when a level began.
#[derive(Clone, Copy)]
struct Level {
    slots: u32,
    cells: u32,
    retired: u32,
    rare: u32,
    serial: u32,
}

#[derive(Clone)]
pub(super) struct Trail {
    levels: Vec<Level>,
    slots: Vec<SavedSlot>,
    rare: Vec<Rare>,
    /// A slot saved before this position takes the slow path. While observed, all do.
    floor: u32,
    serial: u32,
}

impl Default for Trail {
    fn default() -> Self {
        // Spread out, so that the marks of two stores do not look alike.
        let serial = fresh_tag().wrapping_mul(0x9E37_79B9);
        Self { levels: Vec::new(), slots: Vec::new(), rare: Vec::new(), floor: 0, serial }
    }
}

impl Trail {
    /// Saves the slot if it needs that. `false` if that would take a call, which a hot path must not
    /// come back from: it would have to keep its values in memory.
    #[inline(always)]
    pub fn save_quickly(&mut self, slot: &mut Slot, index: usize) -> bool {
        if slot.saved_at < self.floor {
            if self.floor == u32::MAX || self.slots.len() == self.slots.capacity() {
                return false;
            }
            self.save(slot, index);
        }
        true
    }

    #[inline(always)]
    fn save(&mut self, slot: &mut Slot, index: usize) {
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

    /// What tells the level at `depth`, from 1, from earlier ones at that depth.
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
            cells: self.cells.trail_len(),
            retired: self.agenda.retired.len() as u32,
            rare: trail.rare.len() as u32,
            serial: trail.serial,
        });
        self.set_floors();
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
        self.cells.restore(level.cells);
        self.agenda.restore(level.retired);
        if self.trail.rare.len() > level.rare as usize {
            self.undo_rare(level.rare as usize);
        }
        self.set_floors();
    }

    fn undo_rare(&mut self, len: usize) {
        for change in self.trail.rare.drain(len..).rev() {
            match change {
                Rare::Cells(len) => self.cells.truncate(len as usize),
                Rare::Row(table) => self.tables[usize::from(table)].pop(),
                Rare::Save(table) => self.tables[usize::from(table)].restore(),
            }
        }
    }

    #[inline]
    fn floor(&self, position: impl Fn(&Level) -> u32) -> u32 {
        self.trail.levels.last().map_or(0, |level| position(level) + 1)
    }

    #[inline]
    pub(crate) fn set_floors(&mut self) {
        let observed = self.journal.is_some();
        self.trail.floor = if observed { u32::MAX } else { self.floor(|level| level.slots) };
        self.cells.floor = self.floor(|level| level.cells);
    }

    pub(super) fn log(&mut self, change: Rare) {
        if self.depth() > 0 {
            self.trail.rare.push(change);
        }
    }

    /// To be called before any part of the variable's domain changes.
    pub(super) fn save(&mut self, index: usize) {
        let before = self.journal.is_some().then(|| self.domain(self.lineage.var(index)));
        if let (Some(journal), Some(before)) = (&mut self.journal, before) {
            journal.push((index as u32, before));
        }
        if self.slots[index].saved_at < self.floor(|level| level.slots) {
            self.trail.save(&mut self.slots[index], index);
        }
    }

    pub(super) fn save_row(&mut self, table: u8, row: u32) {
        let (floor, now) = (self.floor(|level| level.rare), self.trail.rare.len() as u32 + 1);
        if self.tables[usize::from(table)].save(row, floor, now) {
            self.trail.rare.push(Rare::Save(table));
        }
    }
}
