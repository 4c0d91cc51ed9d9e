//! The Rust values that describe a domain.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::{self, Bound, RangeBounds};

use super::interface::from_unsorted;
use super::{Auto, Bits, Closed, Open, Range};
use crate::base::{Error, INF, SUP, to_value};

/// A domain: a Rust range of `i64` with Rust's meaning (`1..=9`, `0..`, `..`), a list of values
/// (`[1, 3, 5]`), a range of this crate, or a reference to one of them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a domain",
    label = "expected a range or a list of `i64`",
    note = "write `1..=n as i64`, `0..` or `[1, 3, 5]`; in a macro, one value is `{{v}}`"
)]
pub trait IntoDomain {
    /// The set of values, or [`Error::Overflow`] if one of them is too large.
    fn to_domain(&self) -> Result<Open, Error>;
}

fn from_bounds(bounds: &impl RangeBounds<i64>) -> Result<Open, Error> {
    let finite = |bound: Bound<&i64>, inward: i128| match bound {
        Bound::Included(&value) => Some(i128::from(value)),
        Bound::Excluded(&value) => Some(i128::from(value) + inward),
        Bound::Unbounded => None,
    };
    match (finite(bounds.start_bound(), 1), finite(bounds.end_bound(), -1)) {
        (Some(min), Some(max)) if min > max => Ok(Open::default()),
        (min, max) => {
            Open::interval(min.map_or(Ok(INF), to_value)?, max.map_or(Ok(SUP), to_value)?)
        }
    }
}

fn from_values<'a>(values: impl IntoIterator<Item = &'a i64>) -> Result<Open, Error> {
    let singleton = |&value: &i64| to_value(value.into()).map(|value| (value, value));
    from_unsorted(values.into_iter().map(singleton).collect::<Result<_, _>>()?)
}

fn from_range(range: &impl Range) -> Result<Open, Error> {
    Open::from_intervals(range.intervals())
}

macro_rules! domains {
    ($convert:ident: $($source:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoDomain for $source {
            fn to_domain(&self) -> Result<Open, Error> {
                $convert(self)
            }
        }
    )*};
}

domains!(from_bounds: ops::Range<i64>, ops::RangeInclusive<i64>, ops::RangeFrom<i64>);
domains!(from_bounds: ops::RangeTo<i64>, ops::RangeToInclusive<i64>, ops::RangeFull);
domains!(from_bounds: (Bound<i64>, Bound<i64>));
domains!(from_values: [i64], Vec<i64>, BTreeSet<i64>);
domains!(from_range: Auto, Bits, Closed, Open);

#[diagnostic::do_not_recommend]
impl<const N: usize> IntoDomain for [i64; N] {
    fn to_domain(&self) -> Result<Open, Error> {
        from_values(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: IntoDomain + ?Sized> IntoDomain for &D {
    fn to_domain(&self) -> Result<Open, Error> {
        D::to_domain(self)
    }
}
