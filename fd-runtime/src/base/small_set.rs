//! A set of the variables or of the propagators of a small store.

use core::ops::{BitAnd, BitOr, Not};

/// A set of numbers below [`CAPACITY`](Self::CAPACITY). Number `i` is bit `i % 64` of word `i / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SmallSet(pub [u64; 2]);

impl SmallSet {
    /// The most variables, and the most propagators, of a small store.
    pub const CAPACITY: usize = 128;

    /// Adds a number.
    #[inline]
    pub fn insert(&mut self, number: usize) {
        debug_assert!(number < Self::CAPACITY);
        self.0[number / 64 % 2] |= 1 << (number % 64);
    }

    /// Whether it has this number.
    #[inline]
    pub fn contains(self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 != 0)
    }

    /// Whether it has none.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] == 0
    }

    /// The least number, or the capacity if there is none.
    #[inline]
    pub fn first(self) -> usize {
        let [low, high] = self.0;
        (if low != 0 { low.trailing_zeros() } else { 64 + high.trailing_zeros() }) as usize
    }

    /// Visits the numbers, ascending, until `visit` fails.
    #[inline(always)]
    pub fn try_for_each<E>(self, mut visit: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
        let ([mut word, mut next], mut first) = (self.0, 0);
        loop {
            while word != 0 {
                visit(first + word.trailing_zeros() as usize)?;
                word &= word - 1;
            }
            if next == 0 {
                return Ok(());
            }
            (word, next, first) = (next, 0, 64);
        }
    }
}

impl FromIterator<usize> for SmallSet {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut set = Self::default();
        numbers.into_iter().for_each(|number| set.insert(number));
        set
    }
}

impl BitAnd for SmallSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl BitOr for SmallSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl Not for SmallSet {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self([!self.0[0], !self.0[1]])
    }
}
