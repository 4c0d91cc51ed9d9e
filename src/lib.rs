//! Finite-domain constraint programming, with constraints compiled to propagators.
//!
//! ```
//! use clpfd::prelude::*;
//!
//! let mut store = Store::new();
//! let [a, b, c] = store.array(1..=20);
//! store.post(clpfd! { a * a + b * b #= c * c, a #< b, a + b + c #= 30 })?;
//! let solution = store.labeling(&[a, b, c]).first()?.expect("a right triangle");
//! assert_eq!([solution[a], solution[b], solution[c]], [5, 12, 13]);
//! # Ok::<(), Error>(())
//! ```
//!
//! Begin with the [tutorial](manual::tutorial).
//!
//! | to | see |
//! |---|---|
//! | state a model | [`Store`], [`clpfd!`], [`global`], [`scheduling`], [`routing`] |
//! | solve it | [`search`] |
//! | define a constraint, and check it | [`indexical!`], [`kernel`], [`testing`] |
//! | find out what happened | [`inspect`] |

mod constraints;
#[doc(hidden)]
pub mod expansion;
mod flatzinc;
mod grid;
pub mod inspect;
pub mod manual;
mod parameters;
pub mod prelude;
mod presolve;
mod problem;
mod proof;
pub mod routing;
pub mod scheduling;
pub mod search;
mod simplex;
mod soft;
mod store;
mod support;
pub mod testing;

pub use constraints::logic::{AllOf, AnyOf, all_of, any_of};
pub use constraints::{global, primitives};
pub use expansion::{Operand, Term, Variants};
pub use fd_runtime::{
    AnyConstraint, Constraint, Error, INF, Integer, MAX_VALUE, MIN_VALUE, Named, NamedVar, SUP,
    Scalar, Var, VarOrInt, range,
};
pub use grid::{Grid, GridRow, Vars};
#[doc(no_inline)]
pub use search::Rule;
pub use soft::{Soft, Wish};
pub use store::Store;

/// The lowest level: propagators written by hand, and the store that runs them.
pub mod kernel {
    pub use fd_runtime::{
        Atom, Chain, Checked, Clauses, Context, Cost, Failure, Kernel, Literal, Mark, Model,
        Origin, Progress, Propagator, PropagatorId, Reason, Reifiable, Relaxation, State, States,
        Status, Watches, div_ceil, div_floor, to_bound, to_value,
    };
}
