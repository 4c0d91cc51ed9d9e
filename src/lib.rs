//! Finite-domain constraint programming, with constraints compiled to propagators.

pub mod global;
mod random;
pub mod search;
mod store;
pub mod testing;

pub use fd_runtime::{
    AnyConstraint, Constraint, Error, INF, MAX_VALUE, MIN_VALUE, SUP, Scalar, Var, VarOrInt, range,
};
pub use store::Store;

/// The lowest level: propagators written by hand, and the store that runs them.
pub mod kernel {
    pub use fd_runtime::{
        Chain, Context, Cost, Failure, Integer, Kernel, Literal, Mark, Model, Origin, Progress,
        Propagator, PropagatorId, Reifiable, State, States, Status, Watches,
    };
}

pub mod prelude;
