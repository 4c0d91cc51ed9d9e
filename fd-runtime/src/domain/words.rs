//! Removing values from many variables of a small store in one pass over their words.
//!
//! Most removals only make a hole. So a first pass clears the bits of every variable without a
//! branch, and a second moves the few bounds that have lost their bits. `engine/small.rs` has the gain.

use core::convert::Infallible;
use core::hint::select_unpredictable;

use super::Context;
use super::slot::SPILLED;
use crate::base::{Failure, SmallSet, Var};
use crate::scheduler::woken_by;

#[doc(hidden)]
impl Context {
    /// Whether a search has found the store small, so that the methods below may be called.
    #[inline]
    pub fn is_small(&self) -> bool {
        self.scheduler.small.is_on()
    }

    /// The indices of the variables that are fixed.
    #[inline]
    pub fn fixed_vars(&self) -> SmallSet {
        debug_assert!(self.is_small());
        self.scheduler.small.set(|words| words.fixed)
    }

    /// The indices of the variables that were fixed at the latest fixpoint.
    #[inline]
    pub fn settled_vars(&self) -> SmallSet {
        debug_assert!(self.is_small());
        self.scheduler.small.set(|words| words.settled)
    }

    /// The lower bound of the variable at `index`.
    #[inline]
    pub fn min_at(&self, index: usize) -> i64 {
        self.slots[index].min
    }

    /// Whether the domain of `x` is bounded and all in one word. It then stays so as it shrinks.
    #[inline]
    pub fn is_in_word(&self, x: Var) -> bool {
        let slot = &self.slots[x.index()];
        slot.is_small() && slot.is_bounded()
    }

    /// Removes from the variable at each of the `indices` every value `v` for which its `word` has
    /// bit `v mod 64`. Requires that each [is in a word](Self::is_in_word).
    #[inline(always)]
    pub fn prune_words(
        &mut self,
        indices: SmallSet,
        word: impl Fn(usize) -> u64,
    ) -> Result<(), Failure> {
        debug_assert!(self.is_small());
        self.prune_some_words(0, indices.0[0], &word)?;
        if indices.0[1] != 0 { self.prune_high_words(indices.0[1], &word) } else { Ok(()) }
    }

    #[inline(never)]
    fn prune_high_words(
        &mut self,
        places: u64,
        word: impl Fn(usize) -> u64,
    ) -> Result<(), Failure> {
        self.prune_some_words(64, places, word)
    }

    #[inline(always)]
    fn prune_some_words(
        &mut self,
        first: usize,
        places: u64,
        word: impl Fn(usize) -> u64,
    ) -> Result<(), Failure> {
        let at_bound = match self.scheduler.small.has_dom_watchers {
            true => self.clear_bits::<true>(first, places, word),
            false => self.clear_bits::<false>(first, places, word),
        };
        let small = &mut self.scheduler.small;
        let slots = &mut self.slots[..small.watchers.len()];
        let (mut woken, mut fixed) = (SmallSet::default(), 0);
        let emptied = SmallSet([at_bound, 0]).try_for_each(|place| {
            let slot = &mut slots[first + place];
            let members = slot.members();
            if members == 0 {
                return Err(first + place);
            }
            let (low, high) = (members.trailing_zeros(), members.ilog2());
            let (moved, is_fixed) = ([low != 0, u64::from(high) != slot.span()], low == high);
            (slot.min, slot.max) = (slot.min + i64::from(low), slot.min + i64::from(high));
            woken = woken | woken_by(&small.watchers[first + place], moved, is_fixed);
            fixed |= u64::from(is_fixed) << place;
            Ok(())
        });
        small.wake(woken);
        small.words[first / 64 % 2].fixed |= fixed;
        emptied.map_err(|index| self.wipe_out_word(index, first, at_bound))
    }

    /// The first pass. Gives the places of the variables that have lost the bit of a bound.
    #[inline(always)]
    fn clear_bits<const WAKES: bool>(
        &mut self,
        first: usize,
        places: u64,
        word: impl Fn(usize) -> u64,
    ) -> u64 {
        let small = &mut self.scheduler.small;
        let slots = &mut self.slots[..small.watchers.len()];
        let (mut at_bound, mut woken) = (0, [0; 2]);
        let Ok(()) = SmallSet([places, 0]).try_for_each(|place| {
            let (slot, gone) = (&mut slots[first + place], word(first + place));
            debug_assert!(slot.is_small() && slot.is_bounded());
            if WAKES {
                // A bit beyond the bounds may wake a propagator in vain, but only once.
                let own = &small.watchers[first + place][0].0;
                let more = select_unpredictable(slot.bits & gone != 0, own, &[0; 2]);
                woken = [woken[0] | more[0], woken[1] | more[1]];
            }
            slot.bits &= !gone;
            let hits = gone.rotate_right(slot.min as u32) | gone.rotate_right(slot.max as u32);
            at_bound |= (hits & 1) << place;
            Ok::<(), Infallible>(())
        });
        small.wake(SmallSet(woken));
        at_bound
    }

    /// Fails on the variable at `index`. None of `places` is left with an empty word, which would mean that it has spilled.
    #[inline]
    fn wipe_out_word(&mut self, index: usize, first: usize, places: u64) -> Failure {
        let Ok(()) = SmallSet([places, 0]).try_for_each(|place| {
            let bits = &mut self.slots[first + place].bits;
            *bits |= u64::from(*bits == SPILLED);
            Ok::<(), Infallible>(())
        });
        self.wipe_out(index)
    }
}
