//! The plain set that ranges and domains are held against, and the numbers to try on them.

use fd_runtime::range::{Interval, Range};
use fd_runtime::{INF, MAX_VALUE, MIN_VALUE, SUP};
use proptest::prelude::*;

/// A set of the integers from `INF` to `SUP`. Those two stand for all that is beyond the values.
///
/// It may be huge, so it is built from a predicate and the places where that can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plain(pub Vec<Interval>);

impl Plain {
    /// The integers that pass a test, which is constant between two neighbouring `edges`.
    fn of(edges: impl IntoIterator<Item = Interval>, test: impl Fn(i64) -> bool) -> Self {
        let mut starts = vec![INF, SUP + 1];
        starts.extend(edges.into_iter().flat_map(|(min, max)| [min, max + 1]));
        starts.sort_unstable();
        starts.dedup();
        let mut intervals: Vec<Interval> = Vec::new();
        for piece in starts.windows(2).filter(|piece| test(piece[0])) {
            match intervals.last_mut() {
                Some(last) if last.1 + 1 == piece[0] => last.1 = piece[1] - 1,
                _ => intervals.push((piece[0], piece[1] - 1)),
            }
        }
        Self(intervals)
    }

    /// The union of any intervals.
    pub fn new(intervals: impl IntoIterator<Item = Interval>) -> Self {
        let clamp = |(min, max): Interval| (min.clamp(INF, SUP), max.clamp(INF, SUP));
        let loose = Self(intervals.into_iter().map(clamp).collect());
        Self::of(loose.0.clone(), |value| loose.contains(value))
    }

    pub fn contains(&self, value: i64) -> bool {
        self.0.iter().any(|&(min, max)| (min..=max).contains(&value.clamp(INF, SUP)))
    }

    pub fn combine(&self, other: &Self, test: impl Fn(bool, bool) -> bool) -> Self {
        Self::of([&self.0[..], &other.0].concat(), |v| test(self.contains(v), other.contains(v)))
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && b)
    }

    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && !b)
    }

    pub fn between(&self, min: i64, max: i64) -> Self {
        self.and(&Self::new([(min, max)]))
    }

    pub fn shifted(&self, offset: i64) -> Self {
        let shift =
            |bound: i64, open| if bound == open { open } else { bound.saturating_add(offset) };
        Self::new(self.0.iter().map(|&(min, max)| (shift(min, INF), shift(max, SUP))))
    }

    /// The part that `R` stands for: a range with no infinite bound has only values.
    pub fn on<R: Range>(&self) -> Self {
        if R::UNBOUNDED { self.clone() } else { self.between(MIN_VALUE, MAX_VALUE) }
    }

    pub fn to<R: Range>(&self) -> R {
        R::from_intervals(self.0.iter().copied()).unwrap()
    }

    pub fn bounds(&self) -> Option<Interval> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn size(&self) -> u64 {
        if self.contains(INF) || self.contains(SUP) {
            return u64::MAX;
        }
        self.0.iter().map(|&(min, max)| max.abs_diff(min) + 1).sum()
    }

    pub fn values(&self) -> impl Iterator<Item = i64> {
        self.between(MIN_VALUE, MAX_VALUE).0.into_iter().flat_map(|(min, max)| min..=max)
    }

    pub fn after(&self, value: i64) -> Option<Interval> {
        self.between(value, SUP).0.first().copied().filter(|_| value <= SUP)
    }

    pub fn before(&self, value: i64) -> Option<Interval> {
        self.between(INF, value).0.last().copied().filter(|_| value >= INF)
    }
}

/// How wide the domains of a test are. Each takes other paths through the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// One word.
    Small,
    /// A few words, or just too many.
    Wide,
    /// Up to the largest value, and beyond.
    Huge,
    /// Small numbers, and no bound.
    Unbounded,
}

impl Scale {
    /// The scales that a bitset can hold.
    pub const NARROW: [Self; 3] = [Self::Small, Self::Wide, Self::Unbounded];
    pub const ALL: [Self; 4] = [Self::Small, Self::Wide, Self::Unbounded, Self::Huge];

    /// Numbers in clusters, so that they often meet, at the edges of words and of the values.
    pub fn number(self) -> BoxedStrategy<i64> {
        let near = |centres: &'static [i64], reach: i64| {
            (prop::sample::select(centres), -reach..=reach).prop_map(|(centre, by)| centre + by)
        };
        let beyond = prop::sample::select(&[i64::MIN, INF, SUP, i64::MAX][..]);
        match self {
            Self::Small => near(&[-26, -8, 0, 8, 26], 5).boxed(),
            Self::Wide => near(&[-2048, -128, -64, -30, 0, 30, 64, 128, 1000, 2048], 3).boxed(),
            Self::Unbounded => prop_oneof![3 => near(&[-70, 0, 70], 4), 1 => beyond].boxed(),
            Self::Huge => {
                let centres = &[INF, INF + 64, -(1 << 40), 0, 64, 1 << 40, SUP - 64, SUP];
                prop_oneof![7 => near(centres, 3), 1 => beyond].boxed()
            }
        }
    }

    pub fn interval(self) -> impl Strategy<Value = Interval> {
        (self.number(), self.number()).prop_map(|(a, b)| (a.min(b), a.max(b)))
    }

    /// Sets of a few intervals and points. An infinite end always begins at a value.
    pub fn set(self) -> impl Strategy<Value = Plain> {
        let part = prop_oneof![self.interval(), self.number().prop_map(|value| (value, value))];
        prop::collection::vec(part, 0..5).prop_map(|parts| {
            Plain::new(parts.into_iter().filter(|&(min, max)| min < SUP && max > INF))
        })
    }
}
