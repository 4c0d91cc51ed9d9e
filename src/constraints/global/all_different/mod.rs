//! `all_different`, in three strengths.
//!
//! `value` removes each fixed value from the other variables. `bounds` adds Hall intervals to that,
//! and `domain` adds a matching: `word_matching` if all values fit one word, and else `matching`.

mod batched;
mod bounds;
mod domain;
mod except;
mod explain;
mod matching;
mod small;
mod value;
mod views;
mod word_matching;

pub use bounds::all_different_bounds;
pub use domain::all_distinct;
pub(super) use except::AllDifferentExcept;
pub use except::all_different_except;
pub(super) use value::AllDifferent;
pub use value::all_different;
