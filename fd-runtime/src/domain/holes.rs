//! Removing values anywhere in a domain.

use core::hint::select_unpredictable;

use super::Context;
use super::slot::{SPILLED, Slot, ones};
use crate::base::{Failure, INF, MAX_VALUE, MIN_VALUE, SUP, Var, to_bound};
use crate::range::{Interval, Range};

/// Removing an interval from a list may shift the whole list. After this many removals in one
/// narrowing, the list is built anew in one pass instead.
const MOST_CUTS: usize = 16;

/// The bounds plus an offset. An infinite bound stays infinite.
#[inline(always)]
fn shifted(min: i64, max: i64, offset: i64) -> Interval {
    const HALF: i64 = SUP / 2;
    if min > -HALF && max < HALF && (-HALF..HALF).contains(&offset) {
        return (min + offset, max + offset);
    }
    let shift = |bound: i64| to_bound(i128::from(bound) + i128::from(offset));
    (if min == INF { INF } else { shift(min) }, if max == SUP { SUP } else { shift(max) })
}

impl Context {
    /// Removes one value from `x`.
    #[inline]
    pub fn prune(&mut self, x: Var, value: i64) -> Result<(), Failure> {
        self.prune_each(x, [value])
    }

    /// Removes a few values from `x`, in one step if its domain is small.
    #[inline]
    pub fn prune_each<const N: usize>(&mut self, x: Var, values: [i64; N]) -> Result<(), Failure> {
        self.debug_assert_own(x);
        let slot = &self.slots[x.index()];
        if !slot.is_small() {
            return values.into_iter().try_for_each(|value| self.prune_large(x, value));
        }
        let mut gone = 0;
        for value in values {
            gone |= u64::from(slot.covers(value)) << (value & 63);
        }
        if slot.bits & gone == 0 { Ok(()) } else { self.set_bits(x.index(), slot.bits & !gone) }
    }

    /// Removes some of 64 values from `x`: bit `i` of `mask` is for `first + i`. Requires that
    /// `first` is a value, or a sum of two.
    #[inline(always)]
    pub fn prune_window(&mut self, x: Var, first: i64, mask: u64) -> Result<(), Failure> {
        self.debug_assert_own(x);
        debug_assert!((2 * MIN_VALUE..=2 * MAX_VALUE).contains(&first), "{first} is too far out");
        let slot = &self.slots[x.index()];
        let shift = first.wrapping_sub(slot.min);
        if !slot.is_small() {
            return self.prune_large_window(x, first, mask);
        }
        if shift.wrapping_add(63) as u64 > 126 {
            return Ok(());
        }
        let gone = select_unpredictable(shift < 0, mask >> (-shift & 63), mask << (shift & 63));
        let members = slot.members();
        if members & gone == 0 { Ok(()) } else { self.store_members(x.index(), members & !gone) }
    }

    #[inline(never)]
    fn prune_large_window(&mut self, x: Var, first: i64, mut mask: u64) -> Result<(), Failure> {
        while mask != 0 {
            self.prune_large(x, first.saturating_add(mask.trailing_zeros().into()))?;
            mask &= mask - 1;
        }
        Ok(())
    }

    /// Removes the values `min..=max` from `x`.
    pub fn prune_between(&mut self, x: Var, min: i64, max: i64) -> Result<(), Failure> {
        self.debug_assert_own(x);
        // `SUP` stands for all the integers beyond the values, so removing one of those is no change.
        if min > max || min >= SUP || max <= INF {
            return Ok(());
        }
        let slot = &self.slots[x.index()];
        if min <= slot.min && max >= slot.max {
            Err(self.wipe_out(x.index()))
        } else if min <= slot.min {
            self.set_min(x, max + 1)
        } else if max >= slot.max {
            self.set_max(x, min - 1)
        } else if slot.is_small() {
            let gone = ones(min - slot.min, max - slot.min).rotate_left(slot.min as u32);
            self.keep_bits(x.index(), !gone)
        } else {
            self.remove_inside(x, min, max)
        }
    }

    /// Keeps the values of `x` that are in `range`.
    pub fn tell(&mut self, x: Var, range: &impl Range) -> Result<(), Failure> {
        let Some(max) = range.max() else { return Err(self.wipe_out(x.index())) };
        self.set_max(x, max)?;
        self.keep(x, |_, from| range.interval_after(from))
    }

    /// Keeps the values of `x` that are `offset` more than a value of `y`.
    #[inline(always)]
    pub fn tell_shifted(&mut self, x: Var, y: Var, offset: i64) -> Result<(), Failure> {
        let Slot { min, max, bits, .. } = self.slots[y.index()];
        let (min, max) = shifted(min, max, offset);
        self.set_bounds(x, min, max)?;
        if bits == u64::MAX {
            Ok(())
        } else if bits != SPILLED && self.slots[x.index()].is_small() {
            self.keep_bits(x.index(), bits.rotate_left(offset as u32))
        } else {
            self.keep_shifted(x, y, offset.into())
        }
    }

    /// Makes `x` and `y + offset` have the same values, if both domains are in words. Says whether they
    /// are. Requires two variables, and that the offset is a value.
    #[doc(hidden)]
    #[inline(always)]
    pub fn equate_words(&mut self, x: Var, y: Var, offset: i64) -> Result<bool, Failure> {
        debug_assert!(x != y && offset.abs() <= MAX_VALUE);
        if !self.is_in_word(x) || !self.is_in_word(y) {
            return Ok(false);
        }
        let (a, b) = (&self.slots[x.index()], &self.slots[y.index()]);
        let bits = a.bits & b.bits.rotate_left(offset as u32);
        let shared = Slot::new(a.min.max(b.min + offset), a.max.min(b.max + offset), bits);
        if shared.min > shared.max || shared.members() == 0 {
            return Err(self.wipe_out(x.index()));
        }
        let min = shared.min + i64::from(shared.members().trailing_zeros());
        let max = shared.min + i64::from(shared.members().ilog2());
        let members = shared.members() >> (min - shared.min);
        for (index, min, max) in [(x.index(), min, max), (y.index(), min - offset, max - offset)] {
            let slot = &self.slots[index];
            if (slot.members() != members) | (slot.min != min) {
                self.update(
                    index,
                    min,
                    max,
                    members.rotate_left(min as u32),
                    slot.chains_woken(min, max),
                );
            }
        }
        Ok(true)
    }

    fn keep_shifted(&mut self, x: Var, y: Var, offset: i128) -> Result<(), Failure> {
        // In `x = x + k` each hole would make the next one. Its bounds fail by themselves.
        if x == y {
            return Ok(());
        }
        self.keep(x, |cx, from| {
            let start = if from == INF { INF } else { to_bound(i128::from(from) - offset) };
            let (min, max) = cx.interval_after(y, start)?;
            let min = if min == start { from } else { to_bound(i128::from(min) + offset) };
            Some((min, if max == SUP { SUP } else { to_bound(i128::from(max) + offset).max(min) }))
        })
    }

    /// Keeps the values of `x` that pass a test. Requires that `x` is bounded.
    #[inline]
    pub fn retain(
        &mut self,
        x: Var,
        mut test: impl FnMut(&Self, i64) -> bool,
    ) -> Result<(), Failure> {
        self.debug_assert_own(x);
        debug_assert!(self.is_bounded(x), "`retain` needs a variable with both bounds");
        let slot = self.slots[x.index()];
        if !slot.is_small() {
            return self.retain_large(x, &mut test);
        }
        let (mut rest, mut gone) = (slot.members(), 0);
        while rest != 0 {
            let value = slot.min + i64::from(rest.trailing_zeros());
            gone |= u64::from(!test(self, value)) << (value & 63);
            rest &= rest - 1;
        }
        self.keep_bits(x.index(), !gone)
    }

    /// [`retain`](Self::retain) for a domain outside the word. It is not generic, so it is compiled
    /// only once.
    fn retain_large(
        &mut self,
        x: Var,
        test: &mut dyn FnMut(&Self, i64) -> bool,
    ) -> Result<(), Failure> {
        let mut failed = None;
        self.keep(x, |cx, from| {
            let mut from = from + i64::from(failed == Some(from));
            loop {
                let (min, max) = cx.interval_after(x, from)?;
                if let Some(first) = (min..max + 1).find(|&value| test(cx, value)) {
                    failed = (first + 1..max + 1).find(|&value| !test(cx, value));
                    return Some((first, failed.map_or(max, |failed| failed - 1)));
                }
                from = max + 1;
            }
        })
    }

    /// Keeps the values of `x` that are in a set. `next` gives the first interval of the part of
    /// the set that is at least a value, and is asked about ascending values.
    pub fn keep(
        &mut self,
        x: Var,
        mut next: impl FnMut(&Self, i64) -> Option<Interval>,
    ) -> Result<(), Failure> {
        self.debug_assert_own(x);
        let (mut from, mut cuts) = (self.min(x), 0);
        loop {
            // The log needs an event for each hole.
            if cuts >= MOST_CUTS && self.is_in_table(x.index()) && !self.log.is_on {
                return self.keep_at_once(x, from, &mut next);
            }
            let Some((min, max)) = next(self, from) else {
                return match from {
                    INF => Err(self.wipe_out(x.index())),
                    _ => self.set_max(x, from - 1),
                };
            };
            if from == INF {
                self.set_min(x, min)?;
            } else if min > from {
                self.prune_between(x, from, min - 1)?;
                cuts += 1;
            }
            match self.interval_after(x, max + 1) {
                Some((rest, _)) => from = rest,
                None => return Ok(()),
            }
        }
    }

    /// Keeps the values of a small domain whose bits are in `mask`.
    #[inline]
    fn keep_bits(&mut self, index: usize, mask: u64) -> Result<(), Failure> {
        let slot = &self.slots[index];
        let gone = slot.members() & !mask.rotate_right(slot.min as u32);
        if gone == 0 { Ok(()) } else { self.set_bits(index, slot.bits & mask) }
    }

    /// Gives a small domain a word with fewer of its values.
    #[inline]
    fn set_bits(&mut self, index: usize, bits: u64) -> Result<(), Failure> {
        self.set_members(index, Slot { bits, ..self.slots[index] }.members())
    }

    /// Gives a small domain fewer values, with bit 0 for its present minimum.
    #[inline(never)]
    fn set_members(&mut self, index: usize, members: u64) -> Result<(), Failure> {
        self.store_members(index, members)
    }

    #[inline(always)]
    fn store_members(&mut self, index: usize, members: u64) -> Result<(), Failure> {
        let slot = &self.slots[index];
        let bits = members.rotate_left(slot.min as u32);
        if !slot.is_bounded() {
            return self.set_bits_unbounded(index, bits);
        }
        if members == 0 {
            return Err(self.wipe_out(index));
        }
        let min = slot.min + i64::from(members.trailing_zeros());
        let max = slot.min + i64::from(members.ilog2());
        self.update(index, min, max, bits, slot.chains_woken(min, max));
        Ok(())
    }

    /// Removes values from a narrow domain that ends at an infinity. That bound stands for many
    /// integers and so has no bit of its own, which makes the word unfit for the holes beside it.
    #[cold]
    fn set_bits_unbounded(&mut self, index: usize, bits: u64) -> Result<(), Failure> {
        let x = self.lineage.var(index);
        let (min, max) = self.bounds(x);
        for value in min.max(MIN_VALUE)..=max.min(MAX_VALUE) {
            match self.bounds(x) {
                _ if bits >> (value & 63) & 1 != 0 => {}
                (min, _) if value <= min => self.set_min(x, value + 1)?,
                (_, max) if value >= max => self.set_max(x, value - 1)?,
                _ => self.remove_inside(x, value, value)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn prune_large(&mut self, x: Var, value: i64) -> Result<(), Failure> {
        if self.slots[x.index()].covers(value) {
            self.prune_between(x, value, value)
        } else {
            Ok(())
        }
    }
}
