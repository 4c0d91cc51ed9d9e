//! What a store asks of a set of integers.

use alloc::vec::Vec;

use super::algebra::{self, Interval};
use crate::base::{Error, INF, MAX_VALUE, MIN_VALUE, SUP, to_value};

/// The most values that a pointwise product may spread out, each into an interval of its own.
const MOST_SPREAD: u64 = 1 << 20;

/// A set of integers, in which a store keeps the domain of each variable.
///
/// Two methods make a range. The rest follow from them, and the ones that a store calls are worth
/// overriding: [`remove`](Self::remove), [`interval_after`](Self::interval_after),
/// [`interval_before`](Self::interval_before) and [`size`](Self::size).
///
/// A bound of [`INF`] or [`SUP`] means that the range goes on for ever. A range may be empty. An
/// operation whose result the range cannot hold returns [`Error::Capacity`].
///
/// ```
/// use fd_runtime::Error;
/// use fd_runtime::range::{Interval, Range};
///
/// #[derive(Clone)]
/// struct Runs(Vec<Interval>);
///
/// impl Range for Runs {
///     fn from_intervals(intervals: impl Iterator<Item = Interval>) -> Result<Self, Error> {
///         Ok(Runs(intervals.collect()))
///     }
///
///     fn intervals(&self) -> impl Iterator<Item = Interval> {
///         self.0.iter().copied()
///     }
/// }
///
/// let odd = Runs::interval(0, 2)?.times(2)?.plus(1)?;
/// assert!(odd.values().eq([1, 3, 5]));
/// # Ok::<(), Error>(())
/// ```
pub trait Range: Clone + Send + 'static {
    /// Whether the range can have an infinite bound. If not, "everything" is
    /// [`MIN_VALUE`]`..=`[`MAX_VALUE`].
    const UNBOUNDED: bool = true;

    /// The range of these intervals. They ascend, none is empty, and no two touch.
    fn from_intervals(intervals: impl Iterator<Item = Interval>) -> Result<Self, Error>;

    /// The intervals of the range. They ascend, none is empty, and no two touch.
    fn intervals(&self) -> impl Iterator<Item = Interval>;

    /// The integers from `min` to `max`, both included; empty if `min > max`.
    fn interval(min: i64, max: i64) -> Result<Self, Error> {
        if min > max {
            return Self::from_intervals(None.into_iter());
        }
        let min = if min == INF { min } else { to_value(min.into())? };
        let max = if max == SUP { max } else { to_value(max.into())? };
        fit([(min, max)].into_iter())
    }

    /// The range of one value.
    fn singleton(value: i64) -> Result<Self, Error> {
        Self::interval(value, value)
    }

    /// The values in either range.
    fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::from_intervals(algebra::union(self.intervals(), other.intervals()))
    }

    /// The values in both ranges.
    fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Self::from_intervals(algebra::intersection(self.intervals(), other.intervals()))
    }

    /// The values that are not in the range.
    fn complement(&self) -> Result<Self, Error> {
        fit(algebra::complement(self.intervals()))
    }

    /// `n` added to each value.
    fn plus(&self, n: i64) -> Result<Self, Error> {
        map_bounds(self, 1, n.into())
    }

    /// `n` subtracted from each value.
    fn minus(&self, n: i64) -> Result<Self, Error> {
        map_bounds(self, 1, -i128::from(n))
    }

    /// Each value multiplied by `n`.
    fn times(&self, n: i64) -> Result<Self, Error> {
        match n {
            _ if self.is_empty() => Ok(self.clone()),
            0 => Self::singleton(0),
            1 | -1 => map_bounds(self, n, 0),
            _ if self.size() > MOST_SPREAD => {
                Err(Error::Capacity("a pointwise product has at most 2^20 values"))
            }
            _ => {
                let product = |value| to_value(i128::from(value) * i128::from(n));
                let products = self.values().map(|value| product(value).map(|p| (p, p)));
                from_unsorted(products.collect::<Result<_, _>>()?)
            }
        }
    }

    /// Removes the integers from `min` to `max` in place. Requires `min <= max`.
    fn remove(&mut self, min: i64, max: i64) -> Result<(), Error> {
        debug_assert!(min <= max);
        let outside = algebra::complement([(min.max(INF), max.min(SUP))].into_iter());
        *self = Self::from_intervals(algebra::intersection(self.intervals(), outside))?;
        Ok(())
    }

    /// The first interval of the part of the range that is at least `value`.
    fn interval_after(&self, value: i64) -> Option<Interval> {
        let (min, max) = self.intervals().find(|interval| interval.1 >= value)?;
        Some((min.max(value), max))
    }

    /// The last interval of the part of the range that is at most `value`.
    fn interval_before(&self, value: i64) -> Option<Interval> {
        let (min, max) = self.intervals().take_while(|interval| interval.0 <= value).last()?;
        Some((min, max.min(value)))
    }

    /// The number of values, or `u64::MAX` if the range is unbounded.
    fn size(&self) -> u64 {
        let size = |(min, max): Interval| match (min, max) {
            (INF, _) | (_, SUP) => u64::MAX,
            _ => max.abs_diff(min) + 1,
        };
        self.intervals().map(size).fold(0, u64::saturating_add)
    }

    /// The lower bound, unless the range is empty.
    fn min(&self) -> Option<i64> {
        Some(self.interval_after(INF)?.0)
    }

    /// The upper bound, unless the range is empty.
    fn max(&self) -> Option<i64> {
        Some(self.interval_before(SUP)?.1)
    }

    /// The value of a singleton.
    fn value(&self) -> Option<i64> {
        self.min().filter(|_| self.size() == 1)
    }

    /// Whether the range holds nothing.
    fn is_empty(&self) -> bool {
        self.min().is_none()
    }

    /// Whether `value` is in the range.
    fn contains(&self, value: i64) -> bool {
        let value = value.clamp(INF, SUP);
        self.interval_after(value).is_some_and(|interval| interval.0 == value)
    }

    /// The values, ascending.
    fn values(&self) -> impl Iterator<Item = i64> {
        self.intervals().flat_map(|(min, max)| min.max(MIN_VALUE)..=max.min(MAX_VALUE))
    }
}

/// Builds a range, with finite bounds in the place of infinite ones if it needs that.
pub(crate) fn fit<R: Range>(intervals: impl Iterator<Item = Interval>) -> Result<R, Error> {
    let limit = if R::UNBOUNDED { SUP } else { MAX_VALUE };
    let fitted = intervals.map(|(min, max)| (min.max(-limit), max.min(limit)));
    R::from_intervals(fitted.filter(|(min, max)| min <= max))
}

pub(crate) fn from_unsorted<R: Range>(mut intervals: Vec<Interval>) -> Result<R, Error> {
    intervals.sort_unstable();
    R::from_intervals(algebra::coalesce(intervals.into_iter()))
}

/// Applies `sign * value + offset` to each value.
fn map_bounds<R: Range>(range: &R, sign: i64, offset: i128) -> Result<R, Error> {
    let finite = |bound: i64| to_value(i128::from(sign * bound) + offset);
    let mapped = range.intervals().map(|(min, max)| {
        let a = if min == INF { sign * INF } else { finite(min)? };
        let b = if max == SUP { sign * SUP } else { finite(max)? };
        Ok((a.min(b), a.max(b)))
    });
    from_unsorted(mapped.collect::<Result<_, Error>>()?)
}
