//! Truth values: connectives over any constraints, clauses, and membership in a set.

mod clause;
mod connectives;
mod junction;
mod member;

pub(crate) use clause::{conjunction, reify_conjunction};
pub use connectives::{Boolean, iff, not, or, provided};
pub use junction::{Part, all, all_of, any, any_of};
pub use member::Member;
