//! Set operations on ascending sequences of intervals.

use core::fmt;
use core::iter::from_fn;

use crate::base::{INF, SUP};

/// The integers from the first to the second, both included.
pub type Interval = (i64, i64);

/// Joins the intervals that touch or overlap. They must ascend by their starts.
pub(super) fn coalesce(
    intervals: impl Iterator<Item = Interval>,
) -> impl Iterator<Item = Interval> {
    let mut intervals = intervals.filter(|(min, max)| min <= max).peekable();
    from_fn(move || {
        let (min, mut max) = intervals.next()?;
        while let Some(next) = intervals.next_if(|next| next.0 <= max + 1) {
            max = max.max(next.1);
        }
        Some((min, max))
    })
}

pub(super) fn union(
    a: impl Iterator<Item = Interval>,
    b: impl Iterator<Item = Interval>,
) -> impl Iterator<Item = Interval> {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    coalesce(from_fn(move || match (a.peek(), b.peek()) {
        (Some(first), Some(second)) if second < first => b.next(),
        _ => a.next().or_else(|| b.next()),
    }))
}

pub(super) fn intersection(
    a: impl Iterator<Item = Interval>,
    b: impl Iterator<Item = Interval>,
) -> impl Iterator<Item = Interval> {
    complement(union(complement(a), complement(b)))
}

pub(super) fn complement(
    intervals: impl Iterator<Item = Interval>,
) -> impl Iterator<Item = Interval> {
    let mut start = INF;
    let gaps = intervals.chain([(SUP + 1, SUP + 1)]).map(move |(min, max)| {
        let gap = (start, min - 1);
        start = max + 1;
        gap
    });
    gaps.filter(|(min, max)| min <= max)
}

/// Writes `1..3 | 7`.
pub(super) fn write(
    f: &mut fmt::Formatter<'_>,
    intervals: impl Iterator<Item = Interval>,
) -> fmt::Result {
    let mut separator = "";
    for interval in intervals {
        f.write_str(separator)?;
        separator = " | ";
        match interval {
            (INF, SUP) => f.write_str("inf..sup")?,
            (INF, max) => write!(f, "inf..{max}")?,
            (min, SUP) => write!(f, "{min}..sup")?,
            (min, max) if min == max => write!(f, "{min}")?,
            (min, max) => write!(f, "{min}..{max}")?,
        }
    }
    if separator.is_empty() { f.write_str("{}") } else { Ok(()) }
}
