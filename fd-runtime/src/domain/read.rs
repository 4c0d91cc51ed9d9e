//! Reading domains.

use core::iter::successors;

use super::Context;
use super::slot::{SPILLED, ones};
use crate::base::{INF, Literal, MAX_VALUE, MIN_VALUE, SUP, Var};
use crate::range::{Interval, Open};

impl Context {
    /// Every variable, temporaries included, in the order of their making.
    pub fn vars(&self) -> impl ExactSizeIterator<Item = Var> + Clone + '_ {
        self.vars_from(0)
    }

    /// [`vars`](Self::vars) without the first `skipped`, at no cost for those.
    #[inline]
    pub fn vars_from(&self, skipped: usize) -> impl ExactSizeIterator<Item = Var> + Clone + '_ {
        (skipped.saturating_add(1)..self.slots.len()).map(|index| self.lineage.var(index))
    }

    /// The position of the first of [`vars_from`](Self::vars_from) that is not fixed. It makes no
    /// `Var`, and so is quicker.
    #[doc(hidden)]
    #[inline]
    pub fn first_unfixed_from(&self, skipped: usize) -> Option<usize> {
        self.slots.get(skipped + 1..)?.iter().position(|slot| slot.min != slot.max)
    }

    /// The lower bound of `x`, or [`INF`].
    #[inline]
    pub fn min(&self, x: Var) -> i64 {
        self.slots[x.index()].min
    }

    /// The upper bound of `x`, or [`SUP`].
    #[inline]
    pub fn max(&self, x: Var) -> i64 {
        self.slots[x.index()].max
    }

    /// The lower and the upper bound of `x`.
    #[inline]
    pub fn bounds(&self, x: Var) -> Interval {
        let slot = &self.slots[x.index()];
        (slot.min, slot.max)
    }

    /// The value of `x`, once it has only one.
    #[inline]
    pub fn value(&self, x: Var) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    /// Whether `x` has only one value.
    #[inline]
    pub fn is_fixed(&self, x: Var) -> bool {
        self.value(x).is_some()
    }

    /// Whether `x` is fixed, and its val chain has run or is running. A constraint that acts on
    /// the val chains of two variables has nothing to do when the other one is settled.
    /// During a search, it may stay false until propagation has reached its fixpoint.
    #[inline]
    pub fn is_settled(&self, x: Var) -> bool {
        if self.is_small() {
            return self.settled_vars().contains(x.index());
        }
        let slot = &self.slots[x.index()];
        slot.min == slot.max && slot.pending == 0
    }

    /// Whether `x` has both bounds.
    #[inline]
    pub fn is_bounded(&self, x: Var) -> bool {
        self.slots[x.index()].is_bounded()
    }

    /// Whether `literal` is true, once that is known.
    #[inline]
    pub fn truth(&self, literal: Literal) -> Option<bool> {
        self.value(literal.var()).map(|value| (value != 0) == literal.is_positive())
    }

    /// Whether `literal` is known to be true.
    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        let (min, max) = self.bounds(literal.var());
        min + max == 2 * i64::from(literal.is_positive())
    }

    /// Whether `value` is in the domain of `x`.
    #[inline]
    pub fn contains(&self, x: Var, value: i64) -> bool {
        self.contains_at(x.index(), value.clamp(INF, SUP))
    }

    #[inline]
    pub(super) fn contains_at(&self, index: usize, value: i64) -> bool {
        let slot = &self.slots[index];
        if slot.bits == SPILLED { self.spilled_contains(index, value) } else { slot.has(value) }
    }

    /// The number of values of `x`, or `u64::MAX` if it is unbounded.
    #[inline]
    pub fn size(&self, x: Var) -> u64 {
        let slot = &self.slots[x.index()];
        if !slot.is_bounded() {
            u64::MAX
        } else if slot.is_small() {
            slot.members().count_ones().into()
        } else if slot.bits == SPILLED {
            self.spilled_size(x.index())
        } else {
            slot.span() + 1
        }
    }

    /// The first interval of the part of the domain of `x` that is at least `value`.
    #[inline]
    pub fn interval_after(&self, x: Var, value: i64) -> Option<Interval> {
        let slot = &self.slots[x.index()];
        let value = value.max(slot.min);
        if value > slot.max {
            return None;
        }
        Some(match slot.bits {
            SPILLED => self.spilled_after(x.index(), value),
            _ => slot.interval_from(value),
        })
    }

    /// The last interval of the part of the domain of `x` that is at most `value`.
    #[inline]
    pub fn interval_before(&self, x: Var, value: i64) -> Option<Interval> {
        let slot = &self.slots[x.index()];
        let value = value.min(slot.max);
        if value < slot.min {
            return None;
        }
        Some(match slot.bits {
            SPILLED => self.spilled_before(x.index(), value),
            u64::MAX => (slot.min, value),
            _ => {
                let max = value - i64::from(slot.bits_up_to(value).leading_zeros());
                (slot.min.max(max - i64::from(slot.bits_up_to(max).leading_ones()) + 1), max)
            }
        })
    }

    /// The intervals of the domain of `x`, ascending.
    #[inline]
    pub fn intervals(&self, x: Var) -> impl Iterator<Item = Interval> + Clone + '_ {
        successors(self.interval_after(x, INF), move |&(_, max)| self.interval_after(x, max + 1))
    }

    /// The values of `x`, ascending.
    #[inline]
    pub fn values(&self, x: Var) -> impl Iterator<Item = i64> + Clone + '_ {
        self.intervals(x).flat_map(|(min, max)| min.max(MIN_VALUE)..max.min(MAX_VALUE) + 1)
    }

    /// A copy of the domain of `x`.
    pub fn domain(&self, x: Var) -> Open {
        Open::from_sorted(self.intervals(x))
    }

    /// Which of 64 values `x` can take: bit `i` is for `first + i`. Requires that `first` is a
    /// value.
    #[inline]
    pub fn window(&self, x: Var, first: i64) -> u64 {
        debug_assert!((MIN_VALUE..=MAX_VALUE).contains(&first), "{first} is no value");
        let slot = &self.slots[x.index()];
        let (low, high) = (slot.min - first, slot.max - first);
        if (low | high) as u64 > 63 || slot.bits == SPILLED {
            return self.partial_window(x, first);
        }
        slot.bits_from(first) & (u64::MAX << low) & (u64::MAX >> (63 - high))
    }

    #[inline]
    fn partial_window(&self, x: Var, first: i64) -> u64 {
        let slot = &self.slots[x.index()];
        let inside = ones(slot.min - first, slot.max - first);
        if slot.bits != SPILLED {
            slot.bits_from(first) & inside
        } else if inside == 0 {
            0
        } else {
            self.spilled_window(x, first) & inside
        }
    }
}
