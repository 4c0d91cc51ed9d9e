//! Removing values from many variables of a small store in one pass over their words.
//!
//! Most removals only make a hole. So a first pass clears the bits of every variable without a
//! branch, and a second moves the few bounds that have lost their bits. That saves queens 35% of its
//! instructions, and a magic square or a Golomb ruler 17%.

use core::convert::Infallible;
use core::hint::select_unpredictable;

use super::Context;
use super::slot::{SPILLED, Slot};
use crate::base::{Failure, SmallSet, Var};
use crate::scheduler::{Watchers, woken_by};

/// By the low byte of a value, its bit. A look-up takes fewer instructions than a shift by a variable.
static BIT: [u64; 256] = {
    let (mut bits, mut byte) = ([0; 256], 0);
    while byte < 256 {
        (bits[byte], byte) = (1 << (byte % 64), byte + 1);
    }
    bits
};

#[doc(hidden)]
impl Context {
    /// Whether a search has found the store small, so that its sets of variables are kept and words
    /// may be pruned.
    #[inline]
    pub fn is_small(&self) -> bool {
        self.scheduler.small.is_on()
    }

    /// Whether there are few enough variables so far for a search to find the store small.
    #[inline]
    pub fn may_be_small(&self) -> bool {
        self.slots.len() <= SmallSet::CAPACITY && !self.is_proving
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

    /// A word with bit `v mod 64` set for each value `v` of `x`. The bits of its holes are clear,
    /// unless it has spilled.
    #[inline]
    pub fn word(&self, x: Var) -> u64 {
        let bits = self.slots[x.index()].bits;
        if bits == SPILLED { u64::MAX } else { bits }
    }

    /// Removes from the variable at each of the `indices` every value `v` for which its `word` has
    /// bit `v mod 64`. Requires that each [is in a word](Self::is_in_word).
    #[inline(always)]
    pub fn prune_words(
        &mut self,
        indices: SmallSet,
        word: impl Fn(usize) -> u64 + Copy,
    ) -> Result<(), Failure> {
        debug_assert!(self.is_small());
        self.prune_some_words(0, indices.0[0], word)?;
        if indices.0[1] != 0 { self.prune_high_words(indices.0[1], word) } else { Ok(()) }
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
        let small = &mut self.scheduler.small;
        // With one length for both, one test of an index serves both.
        let watchers = small.watchers.as_slice();
        let slots = &mut self.slots[..watchers.len()];
        let (at_bound, mut woken) = match small.dom_watched.0[first / 64 % 2] & places != 0 {
            true => clear_bits::<true>(slots, watchers, (first, places), word),
            false => clear_bits::<false>(slots, watchers, (first, places), word),
        };
        let (mut rest, mut fixed) = (at_bound, 0);
        while rest != 0 {
            let (index, others) = (first + rest.trailing_zeros() as usize, rest & (rest - 1));
            let slot = &mut slots[index];
            let members = slot.members();
            if members == 0 {
                return Err(self.wipe_out_word(index, first, rest));
            }
            let (low, high) = (members.trailing_zeros(), members.ilog2());
            let (min, max) = (slot.min + i64::from(low), slot.min + i64::from(high));
            woken = woken | woken_by(&watchers[index], [low != 0, max != slot.max], low == high);
            (slot.min, slot.max) = (min, max);
            (fixed, rest) = (fixed | select_unpredictable(low == high, rest ^ others, 0), others);
        }
        small.wake(woken);
        small.words[first / 64 % 2].fixed |= fixed;
        Ok(())
    }

    /// Fails on the variable at `index`. None of `places` is left with an empty word, which would
    /// mean that it has spilled.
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

/// The first pass. Gives the places of the variables that have lost the bit of a bound, and if `WAKES`, the
/// propagators on the dom chains of those that have lost any.
#[inline(always)]
fn clear_bits<const WAKES: bool>(
    slots: &mut [Slot],
    watchers: &[Watchers],
    (first, mut places): (usize, u64),
    word: impl Fn(usize) -> u64,
) -> (u64, SmallSet) {
    let (mut at_bound, mut woken) = (0, SmallSet::default());
    while places != 0 {
        let (index, others) = (first + places.trailing_zeros() as usize, places & (places - 1));
        let (slot, gone) = (&mut slots[index], word(index));
        debug_assert!(slot.is_small() && slot.is_bounded());
        if WAKES {
            // A bit beyond the bounds may wake a propagator in vain, but only once.
            let none = &SmallSet([0; 2]);
            woken = woken | *select_unpredictable(slot.bits & gone != 0, &watchers[index][0], none);
        }
        slot.bits &= !gone;
        let ends = BIT[usize::from(slot.min as u8)] | BIT[usize::from(slot.max as u8)];
        at_bound |= select_unpredictable(ends & gone != 0, places ^ others, 0);
        places = others;
    }
    (at_bound, woken)
}
