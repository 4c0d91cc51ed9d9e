//! Sets of integers: the [`Range`] interface, and its implementations.
//!
//! | range | holds | best for |
//! |---|---|---|
//! | [`Auto`] | everything | the default |
//! | [`Open`] | a list of intervals, which may be unbounded | wide domains with few holes |
//! | [`Closed`] | a list of finite intervals | the same, where `..` should mean all values |
//! | [`Bits`] | a bit for each value in a span of up to 2^20 | narrow domains with many holes |

mod algebra;
mod bits;
mod interface;
mod into_domain;
mod list;

pub use algebra::Interval;
pub use bits::Bits;
pub use interface::Range;
pub(crate) use interface::{fit, from_unsorted};
pub use into_domain::IntoDomain;
pub use list::{Auto, Closed, Open};
