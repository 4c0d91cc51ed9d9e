//! Linear constraints: `c₁·x₁ + … + cₙ·xₙ + k` compared with 0.
//!
//! `clpfd!` builds a [`Form`], whose *type* lists its terms and which of their coefficients are 1
//! or −1. A `comparison` of the form with 0 uses that type to compile a propagator. When it is
//! posted, the form becomes a [`Sum`], which is plain data. `dispatch` simplifies that, and chooses
//! between the compiled propagator and the other `propagators`.

mod comparison;
mod deferred;
mod dispatch;
mod form;
mod fused;
mod propagators;
mod sum;
mod terms;

pub use comparison::{at_most, equal, not_equal};
pub use deferred::{Deferred, Related};
pub(crate) use form::forget_shape;
pub use form::{Addend, Form, Leaf, Multiply, Shape, Single};
pub use fused::fuse;
pub(crate) use fused::post_disequalities;
pub(crate) use propagators::{
    EqualOffset, add_disequality_word, disequality_word, has_disequality_words,
};
pub use sum::{Relation, Sum};
pub use terms::{List, Nil};
