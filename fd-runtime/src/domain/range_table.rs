//! Domains kept in a [`Range`], behind an interface that does not name it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::swap;

use crate::base::Error;
use crate::range::{Interval, Open, Range, fit};

/// A [`RangeTable`] of any range: one row for each spilled domain, and a trail of their old contents.
pub(crate) trait AnyRangeTable: Send {
    fn push(&mut self, domain: &Open) -> Result<u32, Error>;
    fn pop(&mut self);
    fn interval_after(&self, row: u32, value: i64) -> Option<Interval>;
    fn interval_before(&self, row: u32, value: i64) -> Option<Interval>;
    fn size(&self, row: u32) -> u64;
    fn remove(&mut self, row: u32, min: i64, max: i64) -> Result<(), Error>;
    fn replace(&mut self, row: u32, domain: &Open) -> Result<(), Error>;
    /// Saves the row, unless its stamp is `level_start` or later, and stamps it with `now`. Says
    /// whether it did.
    fn save(&mut self, row: u32, level_start: u32, now: u32) -> bool;
    /// Takes back the latest save.
    fn restore(&mut self);
    fn duplicate(&self) -> Box<dyn AnyRangeTable>;
    /// A table of the same range with no rows.
    fn empty(&self) -> Box<dyn AnyRangeTable>;
}

#[derive(Clone)]
struct Row<R> {
    range: R,
    saved_at: u32,
}

#[derive(Clone)]
pub(crate) struct RangeTable<R> {
    rows: Vec<Row<R>>,
    /// The first `saves` are in use. The rest keep their memory for the next save.
    saved: Vec<(u32, Row<R>)>,
    saves: usize,
}

impl<R: Range> RangeTable<R> {
    pub fn boxed() -> Box<dyn AnyRangeTable> {
        Box::new(Self { rows: Vec::new(), saved: Vec::new(), saves: 0 })
    }
}

impl<R: Range> AnyRangeTable for RangeTable<R> {
    fn push(&mut self, domain: &Open) -> Result<u32, Error> {
        self.rows.push(Row { range: fit(domain.intervals())?, saved_at: 0 });
        Ok(self.rows.len() as u32 - 1)
    }

    fn pop(&mut self) {
        self.rows.pop();
    }

    fn interval_after(&self, row: u32, value: i64) -> Option<Interval> {
        self.rows[row as usize].range.interval_after(value)
    }

    fn interval_before(&self, row: u32, value: i64) -> Option<Interval> {
        self.rows[row as usize].range.interval_before(value)
    }

    fn size(&self, row: u32) -> u64 {
        self.rows[row as usize].range.size()
    }

    fn remove(&mut self, row: u32, min: i64, max: i64) -> Result<(), Error> {
        self.rows[row as usize].range.remove(min, max)
    }

    fn replace(&mut self, row: u32, domain: &Open) -> Result<(), Error> {
        self.rows[row as usize].range = fit(domain.intervals())?;
        Ok(())
    }

    fn save(&mut self, row: u32, level_start: u32, now: u32) -> bool {
        let current = &mut self.rows[row as usize];
        if current.saved_at >= level_start {
            return false;
        }
        match self.saved.get_mut(self.saves) {
            Some((index, spare)) => {
                *index = row;
                spare.range.clone_from(&current.range);
                spare.saved_at = current.saved_at;
            }
            None => self.saved.push((row, current.clone())),
        }
        self.saves += 1;
        current.saved_at = now;
        true
    }

    fn restore(&mut self) {
        self.saves -= 1;
        let (row, saved) = &mut self.saved[self.saves];
        swap(&mut self.rows[*row as usize], saved);
    }

    fn duplicate(&self) -> Box<dyn AnyRangeTable> {
        Box::new(self.clone())
    }

    fn empty(&self) -> Box<dyn AnyRangeTable> {
        Self::boxed()
    }
}

impl Clone for Box<dyn AnyRangeTable> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
