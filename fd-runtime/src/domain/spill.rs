//! Domains that do not fit their slot: wide ones with holes, and all of a store on a chosen range.

use alloc::vec::Vec;

use super::Context;
use super::bitmap::{Bitmap, WIDEST};
use super::slot::{SPILLED, ones};
use super::trail::RareChange;
use crate::base::{Chain, Error, Failure, INF, SUP, Var};
use crate::range::{Interval, Open, Range, from_unsorted};

/// The numbers of the tables: the kernel's own interval lists, and the range that the user chose.
const LISTS: u8 = 0;
const CHOSEN_RANGE: u8 = 1;

/// Where a spilled domain is.
///
/// It is not trailed. On one path of a search a domain spills at most once, and afterwards it can
/// only shrink into its slot for good, so an entry is overwritten only when it is dead.
#[derive(Clone, Copy)]
pub(super) enum Spill {
    Bitmap(Bitmap),
    Row { table: u8, row: u32 },
}

impl Context {
    fn set_spill(&mut self, index: usize, spill: Spill) {
        if self.spills.len() <= index {
            self.spills.resize(index + 1, spill);
        }
        self.spills[index] = spill;
    }

    fn push_row(&mut self, table: u8, domain: &Open) -> Result<Spill, Error> {
        let row = self.tables[usize::from(table)].push(domain)?;
        self.trail_rare(RareChange::RowAdded(table));
        Ok(Spill::Row { table, row })
    }

    pub(super) fn push_on_chosen_range(&mut self, domain: &Open) -> Result<Var, Error> {
        let spill = self.push_row(CHOSEN_RANGE, domain)?;
        let x = self.push_interval(INF, SUP);
        self.set_spill(x.index(), spill);
        let min = self.spilled_after(x.index(), INF).0;
        let max = self.spilled_before(x.index(), SUP).1;
        let slot = &mut self.slots[x.index()];
        (slot.min, slot.max, slot.bits) = (min, max, SPILLED);
        if min > max { Err(Error::Overflow) } else { Ok(x) }
    }

    pub(super) fn spilled_contains(&self, index: usize, value: i64) -> bool {
        self.slots[index].covers(value)
            && match self.spills[index] {
                Spill::Bitmap(bitmap) => bitmap.contains(&self.states, value),
                Spill::Row { .. } => self.spilled_after(index, value).0 == value,
            }
    }

    pub(super) fn spilled_size(&self, index: usize) -> u64 {
        let slot = &self.slots[index];
        match self.spills[index] {
            Spill::Bitmap(bitmap) => bitmap.count(&self.states, slot.min, slot.max),
            Spill::Row { table, row } => self.tables[usize::from(table)].size(row),
        }
    }

    /// `interval_after` for a spilled domain. Requires that `value` is within the bounds.
    pub(super) fn spilled_after(&self, index: usize, value: i64) -> Interval {
        debug_assert!(self.slots[index].covers(value));
        match self.spills[index] {
            Spill::Bitmap(bitmap) => {
                let limit = self.slots[index].max;
                let min = bitmap.scan_up(&self.states, value, limit, true);
                (min, bitmap.scan_up(&self.states, min, limit, false) - 1)
            }
            Spill::Row { table, row } => {
                self.tables[usize::from(table)].interval_after(row, value).unwrap_or((SUP, SUP))
            }
        }
    }

    /// `interval_before` for a spilled domain. Requires that `value` is within the bounds.
    pub(super) fn spilled_before(&self, index: usize, value: i64) -> Interval {
        debug_assert!(self.slots[index].covers(value));
        match self.spills[index] {
            Spill::Bitmap(bitmap) => {
                let limit = self.slots[index].min;
                let max = bitmap.scan_down(&self.states, value, limit, true);
                (bitmap.scan_down(&self.states, max, limit, false) + 1, max)
            }
            Spill::Row { table, row } => {
                self.tables[usize::from(table)].interval_before(row, value).unwrap_or((INF, INF))
            }
        }
    }

    pub(super) fn spilled_window(&self, x: Var, first: i64) -> u64 {
        if let Spill::Bitmap(bitmap) = self.spills[x.index()] {
            return bitmap.window(&self.states, first);
        }
        let (mut window, mut from) = (0, first);
        while let Some((min, max)) = self.interval_after(x, from).filter(|i| i.0 < first + 64) {
            window |= ones(min - first, max - first);
            from = max + 1;
        }
        window
    }

    /// Every move of a bound that is off the fast path: a failure, an overflow, a spilled domain.
    #[inline(never)]
    pub(super) fn restrict_large(
        &mut self,
        index: usize,
        min: i64,
        max: i64,
    ) -> Result<(), Failure> {
        let slot = self.slots[index];
        let (mut min, mut max) = (min.min(SUP), max.max(INF));
        if min <= max && slot.bits == SPILLED {
            (min, max) = match self.spills[index] {
                Spill::Bitmap(bitmap) => (
                    bitmap.scan_up(&self.states, min, max, true),
                    bitmap.scan_down(&self.states, max, min, true),
                ),
                Spill::Row { .. } => {
                    (self.spilled_after(index, min).0, self.spilled_before(index, max).1)
                }
            };
        }
        if min > max {
            return Err(self.wipe_out(index));
        }
        if min == SUP || max == INF {
            self.overflow(index, min == SUP);
            return Ok(());
        }
        let mut bits = SPILLED;
        let fits_slot = max.abs_diff(min) < 64 && min != INF && max != SUP;
        match self.spills[index] {
            Spill::Bitmap(_) | Spill::Row { table: LISTS, .. } if fits_slot => {
                bits = self.spilled_window(self.lineage.var(index), min).rotate_left(min as u32);
            }
            Spill::Bitmap(_) => {}
            Spill::Row { table, row } => {
                self.save(index);
                for (from, to) in [(slot.min, min - 1), (max + 1, slot.max)] {
                    if from <= to {
                        self.remove_from_row(table, row, from, to)?;
                    }
                }
            }
        }
        self.update(index, min, max, bits, slot.chains_woken(min, max));
        Ok(())
    }

    fn remove_from_row(&mut self, table: u8, row: u32, min: i64, max: i64) -> Result<(), Failure> {
        self.save_row(table, row);
        self.tables[usize::from(table)].remove(row, min, max).map_err(|error| self.abort(error))
    }

    pub(super) fn is_in_table(&self, index: usize) -> bool {
        self.slots[index].bits == SPILLED && matches!(self.spills[index], Spill::Row { .. })
    }

    /// The rest of [`keep`](Self::keep) from a value on, in one pass. Requires a domain in a table,
    /// and that `keep` has already changed it.
    #[cold]
    pub(super) fn keep_at_once(
        &mut self,
        x: Var,
        from: i64,
        next: &mut dyn FnMut(&Self, i64) -> Option<Interval>,
    ) -> Result<(), Failure> {
        debug_assert!(self.is_in_table(x.index()) && self.is_saved(x.index()));
        let below = self.intervals(x).take_while(|interval| interval.0 < from);
        let mut kept = Vec::from_iter(below.map(|(min, max)| (min, max.min(from - 1))));
        let mut rest = self.interval_after(x, from);
        while let Some((min, max)) = rest.and_then(|rest| next(self, rest.0)) {
            rest = self.interval_after(x, min);
            while let Some((first, last)) = rest.filter(|rest| rest.0 <= max) {
                kept.push((first, last.min(max)));
                rest = self.interval_after(x, last.min(max) + 1);
            }
        }
        let kept: Open = from_unsorted(kept).map_err(|error| self.abort(error))?;
        let Some((min, max)) = kept.min().zip(kept.max()) else {
            return Err(self.wipe_out(x.index()));
        };
        self.set_bounds(x, min, max)?;
        if let Spill::Row { table, row } = self.spills[x.index()]
            && self.bounds(x) == (min, max)
        {
            self.save_row(table, row);
            self.tables[usize::from(table)].replace(row, &kept).map_err(|e| self.abort(e))?;
        }
        Ok(())
    }

    /// Removes values strictly between the bounds of a domain that is not small.
    pub(super) fn remove_inside(&mut self, x: Var, min: i64, max: i64) -> Result<(), Failure> {
        let index = x.index();
        let slot = self.slots[index];
        if slot.bits == SPILLED {
            let first = match self.spills[index] {
                Spill::Bitmap(bitmap) => bitmap.scan_up(&self.states, min, max, true),
                Spill::Row { .. } => self.spilled_after(index, min).0,
            };
            if first > max {
                return Ok(());
            }
        }
        self.save(index);
        let holes = self.log.is_on.then(|| self.record_holes(index, min, max));
        if slot.bits != SPILLED {
            let spill = if slot.span() < WIDEST && self.is_bounded(x) {
                self.trail_rare(RareChange::StatesAdded(self.states.len() as u32));
                Spill::Bitmap(Bitmap::full(&mut self.states, slot.min, slot.max))
            } else {
                self.push_row(LISTS, &self.domain(x)).map_err(|error| self.abort(error))?
            };
            self.set_spill(index, spill);
        }
        match self.spills[index] {
            Spill::Bitmap(bitmap) => bitmap.clear(&mut self.states, min, max),
            Spill::Row { table, row } => self.remove_from_row(table, row, min, max)?,
        }
        self.update(index, slot.min, slot.max, SPILLED, Chain::Dom as u8);
        if let Some(count) = holes {
            self.set_hole_count(count);
        }
        Ok(())
    }
}
