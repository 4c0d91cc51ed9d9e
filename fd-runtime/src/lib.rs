//! The kernel of `clpfd`: ranges, variables and their chains, the trail and
//! the propagation loop. It needs `alloc`, and not `std`.
//!
//! Most programs depend on `clpfd`, which re-exports all of this. With `fd-macros`, this crate is
//! enough to define constraints with `indexical!` and propagate them.
//!
//! ```
//! use fd_runtime::{Chain, Kernel};
//!
//! let mut store = Kernel::new();
//! let [x, y] = store.array(1..=9);
//! store.on(y, Chain::Min, move |cx| cx.set_min(x, cx.min(y) + 1))?;
//!
//! let mark = store.mark();
//! store.tell(y, 8..)?;
//! assert_eq!(store.value(x), Some(9));
//! store.undo(mark)?;
//! assert_eq!(store.domain(x).to_string(), "2..9");
//! # Ok::<(), fd_runtime::Error>(())
//! ```

#![no_std]

extern crate alloc;

mod base;
mod domain;
mod engine;
mod explain;
#[allow(missing_docs, reason = "it is public only for generated code")]
mod indexical;
pub mod range;
mod scheduler;

pub use base::{
    Atom, Chain, Error, Failure, INF, Integer, Literal, MAX_VALUE, MIN_VALUE, NamedVar, Origin,
    SUP, Scalar, Var, VarOrInt, div_ceil, div_floor, to_bound, to_value,
};
pub use domain::{Context, State, States};
pub use engine::{
    AnyConstraint, Change, Checked, Clauses, Constraint, Culprit, Kernel, Mark, Model, Named,
    Nogood, Observer, Progress, Propagator, Reifiable, Relaxation, Status, Watches,
};
pub use explain::Reason;
pub use scheduler::{Cost, PropagatorId};

/// What `clpfd` and generated code need. It is no part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::base::{Atom, Lineage, Relation, Sealed, SmallSet};
    pub use crate::domain::{Event, Interrupt, Narrowing};
    pub use crate::engine::{Entry, Member, Note, Reader, Record, Row};
    pub use crate::explain::{Explanation, Fact};

    pub mod indexical {
        pub use crate::indexical::*;
    }
}
