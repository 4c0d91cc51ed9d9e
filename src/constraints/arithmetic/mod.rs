//! Propagators for the non-linear functions of `clpfd!`. They prune bounds, for every mix of signs.
//!
//! Each holds its arguments and then its result, and fails where its function is undefined. Several
//! have a 64-bit path for small domains beside the general one, which splits by sign and computes
//! in 128 bits.

mod abs;
mod explain;
mod function;
mod interval;
mod min_max;
mod power;
mod product;
mod quotient;
mod remainder;
mod safe_argument;
mod square;

pub(crate) use explain::free_bounds;
pub(crate) use function::Application;
pub use function::Function;
pub(crate) use min_max::explain_extremum;
pub(crate) use safe_argument::SafeArgument;
pub(crate) use square::{Square, is_small_root, roots_within};

/// Holes are propagated only in a domain that spans fewer values than this, since that takes time
/// for each value.
const MAX_SPAN_FOR_HOLES: i64 = 256;
