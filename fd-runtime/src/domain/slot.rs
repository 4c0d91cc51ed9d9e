//! The bounds and bits of one variable.

use crate::base::{Chain, INF, SUP};

/// The word of a spilled domain. No other word is 0, since no domain is empty.
pub(super) const SPILLED: u64 = 0;

/// A value `v` between the bounds is in the domain if bit `v mod 64` is set.
///
/// That one rule serves intervals of any width, whose bits are all set, and domains with holes
/// that span up to 64 values. Bits outside the bounds mean nothing, so moving a bound never
/// rewrites them.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub min: i64,
    pub max: i64,
    pub bits: u64,
    /// The length of the trail just after this slot was last saved.
    pub saved_at: u32,
    /// In the low four bits, a mask of the chains that hold a propagator. In the high four, a mask
    /// of those that hold more than one.
    pub watched: u8,
    /// The chains that are waiting to run, as a mask.
    pub pending: u8,
    /// The low bits of the scheduler's clock at the latest change.
    pub changed_at: u16,
}

impl Slot {
    #[inline]
    pub fn new(min: i64, max: i64, bits: u64) -> Self {
        Self { min, max, bits, saved_at: 0, watched: 0, pending: 0, changed_at: 0 }
    }

    /// `max - min`, which can be 2^63.
    #[inline]
    pub fn span(&self) -> u64 {
        self.max.wrapping_sub(self.min) as u64
    }

    #[inline]
    pub fn covers(&self, value: i64) -> bool {
        value.wrapping_sub(self.min) as u64 <= self.span()
    }

    #[inline]
    pub fn is_bounded(&self) -> bool {
        self.min != INF && self.max != SUP
    }

    /// Whether the domain spans at most 64 values and is in the word, which can then take holes.
    #[inline]
    pub fn is_small(&self) -> bool {
        self.span() < 64 && self.bits != SPILLED
    }

    /// The word, rotated so that bit 0 is `value`.
    #[inline]
    pub fn bits_from(&self, value: i64) -> u64 {
        self.bits.rotate_right(value as u32)
    }

    /// The word, rotated so that bit 63 is `value`.
    #[inline]
    pub fn bits_up_to(&self, value: i64) -> u64 {
        self.bits.rotate_left(!value as u32)
    }

    /// Whether the word has `value`. It has none if the domain is spilled.
    #[inline]
    pub fn has(&self, value: i64) -> bool {
        self.covers(value) & (self.bits_from(value) & 1 != 0)
    }

    /// The first interval from `value` up, which is within the bounds of a domain in the word.
    #[inline]
    pub fn interval_from(&self, value: i64) -> (i64, i64) {
        if self.bits == u64::MAX {
            return (value, self.max);
        }
        let min = value + i64::from(self.bits_from(value).trailing_zeros());
        (min, self.max.min(min + i64::from(self.bits_from(min).trailing_ones()) - 1))
    }

    /// The values of a small domain, with bit 0 for the minimum.
    #[inline]
    pub fn members(&self) -> u64 {
        self.bits_from(self.min) & (u64::MAX >> (63 - self.span()))
    }

    /// The chains that wake when the bounds become these.
    #[inline]
    pub fn chains_woken(&self, min: i64, max: i64) -> u8 {
        Chain::Dom as u8
            | (u8::from(min != self.min) * Chain::Min as u8)
            | (u8::from(max != self.max) * Chain::Max as u8)
            | (u8::from(min == max) * Chain::Val as u8)
    }
}

/// A word with the bits from `first` to `last` set, as far as they exist.
#[inline]
pub(super) fn ones(first: i64, last: i64) -> u64 {
    if first > last || first > 63 || last < 0 {
        return 0;
    }
    (u64::MAX << first.max(0)) & (u64::MAX >> (63 - last.min(63)))
}
