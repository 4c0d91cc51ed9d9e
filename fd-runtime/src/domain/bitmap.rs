//! The holes of a domain that spans a few words, kept in backtrackable states.

use super::slot::ones;
use super::state::{StateTable, States};

/// The widest span that gets a bitmap. A wider one is cheaper as a list of intervals.
pub(super) const WIDEST: u64 = 4096;

/// A bit for each value of the bounds that the domain had at its first hole. The variable's slot
/// has the current bounds, and bits outside them mean nothing.
#[derive(Clone, Copy)]
pub(super) struct Bitmap {
    /// The value of bit 0: a multiple of 64.
    base: i64,
    words: States,
}

impl Bitmap {
    pub fn full(states: &mut StateTable, min: i64, max: i64) -> Self {
        let base = min & !63;
        Self { base, words: states.push((0..=(max - base) / 64).map(|_| -1)) }
    }

    /// The word that holds `value`, or no bits if there is none.
    #[inline]
    fn word(self, states: &StateTable, value: i64) -> u64 {
        let index = ((value - self.base) >> 6) as usize;
        if index < self.words.len() { states.get(self.words.at(index)) as u64 } else { 0 }
    }

    #[inline]
    pub fn contains(self, states: &StateTable, value: i64) -> bool {
        self.word(states, value) >> (value & 63) & 1 != 0
    }

    /// The bits of 64 values, with bit 0 for `first`.
    #[inline]
    pub fn window(self, states: &StateTable, first: i64) -> u64 {
        let high = u128::from(self.word(states, first + 64)) << 64;
        ((high | u128::from(self.word(states, first))) >> (first & 63)) as u64
    }

    /// The first of `from..=limit` that is present, or absent; else `limit + 1`.
    #[inline]
    pub fn scan_up(self, states: &StateTable, mut from: i64, limit: i64, present: bool) -> i64 {
        while from <= limit {
            let word = self.word(states, from);
            let word = if present { word } else { !word } >> (from & 63);
            if word != 0 {
                return (from + i64::from(word.trailing_zeros())).min(limit + 1);
            }
            from = (from | 63) + 1;
        }
        limit + 1
    }

    /// The last of `limit..=from` that is present, or absent; else `limit - 1`.
    #[inline]
    pub fn scan_down(self, states: &StateTable, mut from: i64, limit: i64, present: bool) -> i64 {
        while from >= limit {
            let word = self.word(states, from);
            let word = if present { word } else { !word } << (!from & 63);
            if word != 0 {
                return (from - i64::from(word.leading_zeros())).max(limit - 1);
            }
            from = (from & !63) - 1;
        }
        limit - 1
    }

    pub fn count(self, states: &StateTable, min: i64, max: i64) -> u64 {
        let count =
            |first| (self.word(states, first) & ones(min - first, max - first)).count_ones();
        (min >> 6..=max >> 6).map(|index| u64::from(count(index << 6))).sum()
    }

    /// Adds or removes a value, in a way that backtracking does not undo.
    pub fn flip_unsaved(self, states: &mut StateTable, value: i64) {
        states.flip_unsaved(self.words.at(((value - self.base) >> 6) as usize), 1 << (value & 63));
    }

    #[inline]
    pub fn clear(self, states: &mut StateTable, min: i64, max: i64) {
        let mut first = min & !63;
        while first <= max {
            let state = self.words.at(((first - self.base) >> 6) as usize);
            states.set(state, states.get(state) & !ones(min - first, max - first) as i64);
            first += 64;
        }
    }
}
