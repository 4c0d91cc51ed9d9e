//! Constant sets of integers.

use smallvec::SmallVec;

/// The greatest magnitude of an integer in a file.
pub const MAX_VALUE: i64 = (1 << 62) - 1;
/// The ends of an interval that has no upper bound, and no lower bound.
pub const SUP: i64 = MAX_VALUE + 1;
pub const INF: i64 = -SUP;

/// Ascending intervals, none of which is empty or touches another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set(SmallVec<[(i64, i64); 1]>);

impl Set {
    pub fn interval(min: i64, max: i64) -> Self {
        Self((min <= max).then_some((min, max)).into_iter().collect())
    }

    /// The union of intervals, which may be empty, overlap and come in any order.
    pub fn union_of(mut intervals: Vec<(i64, i64)>) -> Self {
        intervals.retain(|(min, max)| min <= max);
        intervals.sort_unstable();
        intervals.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(intervals.into())
    }

    pub fn intervals(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn contains(&self, value: i64) -> bool {
        self.0.get(self.0.partition_point(|run| run.1 < value)).is_some_and(|run| run.0 <= value)
    }

    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|&(min, max)| min != INF && max != SUP)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (mut a, mut b, mut common) = (self.intervals(), other.intervals(), SmallVec::new());
        while let ([first, ..], [second, ..]) = (a, b) {
            let (min, max) = (first.0.max(second.0), first.1.min(second.1));
            common.extend((min <= max).then_some((min, max)));
            if first.1 < second.1 { a = &a[1..] } else { b = &b[1..] }
        }
        Self(common)
    }
}
