//! Moving bounds.
//!
//! Each operation inlines the test that nothing changes, which is the usual case, and calls out
//! for the rest. That keeps generated propagators small.

use super::Context;
use super::slot::SPILLED;
use crate::base::{Chain, Failure, Literal, MAX_VALUE, MIN_VALUE, Var};
use crate::range::Interval;

impl Context {
    /// Removes the values of `x` below `min`.
    #[inline]
    pub fn set_min(&mut self, x: Var, min: i64) -> Result<(), Failure> {
        self.debug_assert_own(x);
        if min <= self.min(x) { Ok(()) } else { self.raise_min(x.index(), min) }
    }

    /// Removes the values of `x` above `max`.
    #[inline]
    pub fn set_max(&mut self, x: Var, max: i64) -> Result<(), Failure> {
        self.debug_assert_own(x);
        if max >= self.max(x) { Ok(()) } else { self.lower_max(x.index(), max) }
    }

    /// Removes the values of `x` outside `min..=max`.
    #[inline]
    pub fn set_bounds(&mut self, x: Var, min: i64, max: i64) -> Result<(), Failure> {
        self.debug_assert_own(x);
        let (old_min, old_max) = self.bounds(x);
        if (min <= old_min) & (max >= old_max) { Ok(()) } else { self.restrict(x, min, max) }
    }

    /// [`set_bounds`](Self::set_bounds) inlined, for a hot loop. Requires that it removes a
    /// value. Gives the new bounds, which holes may have moved further.
    ///
    /// This method and the next are hidden, because a release build does not check what they require.
    #[doc(hidden)]
    #[inline(always)]
    pub fn confine(&mut self, x: Var, min: i64, max: i64) -> Result<Interval, Failure> {
        if min > MAX_VALUE || max < MIN_VALUE {
            let (min, max) = (min.max(self.min(x)), max.min(self.max(x)));
            return self.restrict_large(x.index(), min, max).map(|()| self.bounds(x));
        }
        self.move_bounds(x, min, max)
    }

    /// [`confine`](Self::confine), which also requires that `min` is not above the values, nor
    /// `max` below them.
    #[doc(hidden)]
    #[inline(always)]
    pub fn move_bounds(&mut self, x: Var, min: i64, max: i64) -> Result<Interval, Failure> {
        let slot = &self.slots[x.index()];
        debug_assert!(min > slot.min || max < slot.max, "a value must be removed");
        debug_assert!(min <= MAX_VALUE && max >= MIN_VALUE);
        let (mut min, mut max) = (min.max(slot.min), max.min(slot.max));
        if slot.bits != u64::MAX {
            if slot.bits == SPILLED {
                return self.restrict_large(x.index(), min, max).map(|()| self.bounds(x));
            }
            min += i64::from(slot.bits_from(min).trailing_zeros());
            max -= i64::from(slot.bits_up_to(max).leading_zeros());
        }
        if min > max {
            return Err(self.wipe_out(x.index()));
        }
        let (bits, moved) = (slot.bits, [min != slot.min, max != slot.max]);
        if !self.update_if_small(x.index(), (min, max, bits), moved) {
            let chains = self.slots[x.index()].chains_woken(min, max);
            self.update_trailed(x.index(), min, max, bits, chains);
        }
        Ok((min, max))
    }

    /// Moves the bound of `x` that belongs to `chain` without waking that chain, and says whether
    /// it did. It does so only if the chain has one propagator, which the caller must then run, and
    /// nothing is logged or observed. Requires a bounded `x` that loses a value and keeps one, and
    /// that the store is not small.
    #[doc(hidden)]
    #[inline(always)]
    pub fn move_bound_quietly(&mut self, x: Var, chain: Chain, bound: i64) -> bool {
        debug_assert!(self.is_bounded(x));
        if !self.prepare_quietly(x.index(), chain) {
            return false;
        }
        let slot = &mut self.slots[x.index()];
        *(if chain == Chain::Min { &mut slot.min } else { &mut slot.max }) = bound;
        debug_assert!(slot.min <= slot.max);
        let fixed = u8::from(slot.min == slot.max) * Chain::Val as u8;
        slot.wake(&mut self.scheduler, x.index(), Chain::Dom as u8 | fixed);
        true
    }

    /// Makes an undecided `literal` true without waking its val chain, on the terms of
    /// [`move_bound_quietly`](Self::move_bound_quietly). Says whether it did.
    #[doc(hidden)]
    #[inline(always)]
    pub fn make_true_quietly(&mut self, literal: Literal) -> bool {
        let (index, value) = (literal.var().index(), i64::from(literal.is_positive()));
        if self.is_fixed(literal.var()) || !self.prepare_quietly(index, Chain::Val) {
            return false;
        }
        let slot = &mut self.slots[index];
        (slot.min, slot.max) = (value, value);
        slot.wake(&mut self.scheduler, index, Chain::Dom as u8 | literal.chain() as u8);
        true
    }

    /// Saves a slot, if it may change without waking `chain`. Says whether it may.
    #[inline(always)]
    fn prepare_quietly(&mut self, index: usize, chain: Chain) -> bool {
        debug_assert!(!self.is_small());
        let (slot, own) = (&mut self.slots[index], chain as u8);
        slot.bits == u64::MAX
            && slot.watched & (own | own << 4) == own
            && self.trail.save_quickly(slot, index)
    }

    /// Removes every value of `x` but one.
    #[inline]
    pub fn fix(&mut self, x: Var, value: i64) -> Result<(), Failure> {
        self.set_bounds(x, value, value)
    }

    /// Makes `literal` true.
    #[inline]
    pub fn make_true(&mut self, literal: Literal) -> Result<(), Failure> {
        self.debug_assert_own(literal.var());
        if self.is_true(literal) { Ok(()) } else { self.assign(literal) }
    }

    #[inline(never)]
    fn assign(&mut self, literal: Literal) -> Result<(), Failure> {
        let (index, value) = (literal.var().index(), i64::from(literal.is_positive()));
        let slot = &self.slots[index];
        if slot.min == slot.max || slot.bits == SPILLED {
            return self.restrict(literal.var(), value, value);
        }
        let chains = Chain::Dom as u8 | literal.chain() as u8 | Chain::Val as u8;
        self.update(index, value, value, slot.bits, chains);
        Ok(())
    }

    #[inline(never)]
    fn raise_min(&mut self, index: usize, min: i64) -> Result<(), Failure> {
        let slot = &self.slots[index];
        if min > slot.max.min(MAX_VALUE) {
            return self.restrict_large(index, min, slot.max);
        }
        let min = match slot.bits {
            u64::MAX => min,
            SPILLED => return self.restrict_large(index, min, slot.max),
            _ => min + i64::from(slot.bits_from(min).trailing_zeros()),
        };
        let fixed = u8::from(min == slot.max) * Chain::Val as u8;
        self.update(index, min, slot.max, slot.bits, Chain::Dom as u8 | Chain::Min as u8 | fixed);
        Ok(())
    }

    #[inline(never)]
    fn lower_max(&mut self, index: usize, max: i64) -> Result<(), Failure> {
        let slot = &self.slots[index];
        if max < slot.min.max(MIN_VALUE) {
            return self.restrict_large(index, slot.min, max);
        }
        let max = match slot.bits {
            u64::MAX => max,
            SPILLED => return self.restrict_large(index, slot.min, max),
            _ => max - i64::from(slot.bits_up_to(max).leading_zeros()),
        };
        let fixed = u8::from(max == slot.min) * Chain::Val as u8;
        self.update(index, slot.min, max, slot.bits, Chain::Dom as u8 | Chain::Max as u8 | fixed);
        Ok(())
    }

    #[inline(never)]
    fn restrict(&mut self, x: Var, min: i64, max: i64) -> Result<(), Failure> {
        self.confine(x, min, max).map(drop)
    }
}
