//! Propagators, the chains that they hang on, and the loop that runs them.
//!
//! The queue holds *variables*, each with a mask of its pending chains. Cheap propagators run
//! straight from those chains. Propagators of one type are stored together, and a chain keeps them
//! in runs, so a run costs one indirect call and its loop is compiled with the propagator inlined.
//! Dearer propagators are only queued by a chain, and run when no variable is waiting.

mod boxed;
mod chains;
mod checked;
mod constraint;
mod copy;
mod delegation;
mod description;
mod failure;
mod implication;
mod kernel;
mod learning;
mod marks;
mod model;
mod named;
mod network;
mod observer;
mod pool;
mod propagation;
mod propagator;
mod read;
mod record;
mod reified;
mod relaxation;
mod small;

pub use checked::Checked;
pub use constraint::{AnyConstraint, Constraint};
pub use failure::Culprit;
pub use kernel::Kernel;
pub use learning::Note;
pub use marks::Mark;
pub use model::Model;
pub use named::Named;
pub use observer::{Change, Nogood, Observer};
pub use pool::Member;
pub use propagation::Progress;
pub use propagator::{Clauses, Propagator, Status, Watches};
pub use record::{Entry, Reader, Record};
pub use reified::Reifiable;
pub use relaxation::{Relaxation, Row};
