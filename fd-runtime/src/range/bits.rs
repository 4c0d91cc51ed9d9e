//! Ranges as bitsets.

use core::fmt;
use core::iter::successors;

use smallvec::{SmallVec, smallvec};

use super::Range;
use super::algebra::{self, Interval};
use crate::base::{Error, INF, SUP};

const MOST_BITS: u64 = 1 << 20;

/// A bit for each value between the first and the last finite bound, which may be at most 2^20
/// apart. Beyond them the range is either empty or full, so it may be unbounded.
pub struct Bits {
    /// The value of bit 0.
    base: i64,
    words: SmallVec<[u64; 2]>,
    /// Whether the range holds everything below the words, and everything above.
    below: bool,
    above: bool,
}

impl Bits {
    /// The last value that has a bit.
    fn top(&self) -> i64 {
        self.base + 64 * self.words.len() as i64 - 1
    }

    #[inline]
    fn fill(&mut self, min: i64, max: i64, present: bool) {
        let (min, max) = (min.max(self.base), max.min(self.top()));
        if min > max {
            return;
        }
        let (first, last) = ((min - self.base) as usize, (max - self.base) as usize);
        for index in first / 64..=last / 64 {
            let from = first.saturating_sub(index * 64);
            let to = (last - index * 64).min(63);
            let mask = (u64::MAX << from) & (u64::MAX >> (63 - to));
            let word = &mut self.words[index];
            *word = if present { *word | mask } else { *word & !mask };
        }
    }

    /// Word `index`, inverted if absent values are sought.
    fn word(&self, index: usize, present: bool) -> u64 {
        if present { self.words[index] } else { !self.words[index] }
    }

    /// The first integer from `value` up that is present, or absent.
    #[inline]
    fn scan_up(&self, value: i64, present: bool) -> Option<i64> {
        if value < self.base && self.below == present {
            return Some(value);
        }
        let bit = value.max(self.base).abs_diff(self.base) as usize;
        let mut mask = u64::MAX << (bit % 64);
        for index in if value > self.top() { 0..0 } else { bit / 64..self.words.len() } {
            let word = self.word(index, present) & mask;
            if word != 0 {
                return Some(self.base + 64 * index as i64 + i64::from(word.trailing_zeros()));
            }
            mask = u64::MAX;
        }
        (self.above == present).then(|| value.max(self.top() + 1))
    }

    /// The first integer from `value` down that is present, or absent.
    #[inline]
    fn scan_down(&self, value: i64, present: bool) -> Option<i64> {
        if value > self.top() && self.above == present {
            return Some(value);
        }
        let bit = value.min(self.top()).abs_diff(self.base) as usize;
        let mut mask = u64::MAX >> (63 - bit % 64);
        for index in (0..if value < self.base { 0 } else { bit / 64 + 1 }).rev() {
            let word = self.word(index, present) & mask;
            if word != 0 {
                return Some(self.base + 64 * index as i64 + i64::from(word.ilog2()));
            }
            mask = u64::MAX;
        }
        (self.below == present).then(|| value.min(self.base - 1))
    }
}

impl Range for Bits {
    fn from_intervals(intervals: impl Iterator<Item = Interval>) -> Result<Self, Error> {
        let intervals: SmallVec<[Interval; 8]> = intervals.collect();
        let starts = intervals.iter().map(|i| i.0).filter(|&min| min != INF);
        let ends = intervals.iter().map(|i| i.1).filter(|&max| max != SUP);
        let finite = starts.chain(ends);
        let (base, top) = (finite.clone().min().unwrap_or(0), finite.max().unwrap_or(0));
        if top.abs_diff(base) >= MOST_BITS {
            return Err(Error::Capacity("`Bits` spans at most 2^20 values; use the default range"));
        }
        let mut bits = Self {
            base,
            words: smallvec![0; (top - base) as usize / 64 + 1],
            below: intervals.first().is_some_and(|i| i.0 == INF),
            above: intervals.last().is_some_and(|i| i.1 == SUP),
        };
        for (min, max) in intervals {
            bits.fill(min, if max == SUP { i64::MAX } else { max }, true);
        }
        Ok(bits)
    }

    fn intervals(&self) -> impl Iterator<Item = Interval> {
        successors(self.interval_after(INF), |&(_, max)| self.interval_after(max + 1))
    }

    #[inline]
    fn remove(&mut self, min: i64, max: i64) -> Result<(), Error> {
        if self.below || self.above {
            let outside = algebra::complement([(min.max(INF), max.min(SUP))].into_iter());
            *self = Self::from_intervals(algebra::intersection(self.intervals(), outside))?;
        } else {
            self.fill(min, max, false);
        }
        Ok(())
    }

    #[inline]
    fn interval_after(&self, value: i64) -> Option<Interval> {
        let min = self.scan_up(value.max(INF), true).filter(|&min| min <= SUP)?;
        Some((min, self.scan_up(min, false).map_or(SUP, |gap| gap - 1)))
    }

    #[inline]
    fn interval_before(&self, value: i64) -> Option<Interval> {
        let max = self.scan_down(value.min(SUP), true).filter(|&max| max >= INF)?;
        Some((self.scan_down(max, false).map_or(INF, |gap| gap + 1), max))
    }

    #[inline]
    fn size(&self) -> u64 {
        if self.below || self.above {
            return u64::MAX;
        }
        self.words.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

impl Clone for Bits {
    fn clone(&self) -> Self {
        Self { words: SmallVec::from_slice(&self.words), ..*self }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        (self.base, self.below, self.above) = (source.base, source.below, source.above);
        self.words.clear();
        self.words.extend_from_slice(&source.words);
    }
}

impl PartialEq for Bits {
    fn eq(&self, other: &Self) -> bool {
        self.intervals().eq(other.intervals())
    }
}

impl Eq for Bits {}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        algebra::write(f, self.intervals())
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
