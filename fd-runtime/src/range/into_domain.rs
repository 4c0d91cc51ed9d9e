//! The Rust values that describe a domain.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::{self, Bound, RangeBounds};

use super::interface::from_unsorted;
use super::{Auto, Bits, Closed, Open, Range};
use crate::base::{Error, INF, Integer, SUP, to_value};

/// A domain: a Rust range of any [`Integer`] type with Rust's meaning (`1..=9`, `0..`, `..`), a
/// list of values (`[1, 3, 5]`), a range of this crate, or a reference to one of them. A literal is
/// an `i64`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a domain",
    label = "expected a range or a list of integers",
    note = "write `1..=n`, `0..` or `[1, 3, 5]`; in a macro, one value is `{{v}}`"
)]
pub trait IntoDomain {
    /// The set of values, or [`Error::Overflow`] if one of them is too large.
    fn to_domain(&self) -> Result<Open, Error>;
}

/// Makes `T` an `i64` where nothing else decides it, so that `0..=1 << 40` does not fall back to `i32`.
///
/// When rustc looks for an associated type of a `dyn`, it tries the trait that the `dyn` names before any
/// implementation. So `dyn Prefer<i64>: Prefer<T>` infers `T` if it is open, and else holds by the blanket.
pub trait Prefer<T> {
    type Unit;
}

impl<T, Any: ?Sized> Prefer<T> for Any {
    type Unit = ();
}

fn from_bounds<T: Integer>(bounds: &impl RangeBounds<T>) -> Result<Open, Error> {
    let finite = |bound: Bound<&T>, inward: i128| match bound {
        Bound::Included(value) => Some(value.wide()),
        Bound::Excluded(value) => Some(value.wide().saturating_add(inward)),
        Bound::Unbounded => None,
    };
    match (finite(bounds.start_bound(), 1), finite(bounds.end_bound(), -1)) {
        (Some(min), Some(max)) if min > max => Ok(Open::default()),
        (min, max) => {
            Open::interval(min.map_or(Ok(INF), to_value)?, max.map_or(Ok(SUP), to_value)?)
        }
    }
}

fn from_values<'a, T: Integer + 'a>(
    values: impl IntoIterator<Item = &'a T>,
) -> Result<Open, Error> {
    let singleton = |value: &T| to_value(value.wide()).map(|value| (value, value));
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

domains!(from_range: Auto, Bits, Closed, Open);

macro_rules! integer_domains {
    ($convert:ident: $($source:ty $(where const $len:ident)?),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Integer $(, const $len: usize)?> IntoDomain for $source
        where
            dyn Prefer<i64, Unit = ()>: Prefer<T, Unit = ()>,
        {
            fn to_domain(&self) -> Result<Open, Error> {
                $convert::<T>(self)
            }
        }
    )*};
}

integer_domains!(from_bounds: ops::Range<T>, ops::RangeInclusive<T>, ops::RangeFrom<T>);
integer_domains!(from_bounds: ops::RangeTo<T>, ops::RangeToInclusive<T>, (Bound<T>, Bound<T>));
integer_domains!(from_values: [T], Vec<T>, BTreeSet<T>, [T; N] where const N);

#[diagnostic::do_not_recommend]
impl IntoDomain for ops::RangeFull {
    fn to_domain(&self) -> Result<Open, Error> {
        Open::interval(INF, SUP)
    }
}

#[diagnostic::do_not_recommend]
impl<D: IntoDomain + ?Sized> IntoDomain for &D {
    fn to_domain(&self) -> Result<Open, Error> {
        D::to_domain(self)
    }
}
