//! The state that backtracking restores, and [`Context`], through which it is read and narrowed.
//!
//! Every variable has a [`Slot`](slot::Slot) with its bounds and one word of bits, which is all
//! that most domains need. The others *spill* their holes into a bitmap or a table of ranges.
//! The store's range sits behind that table, so propagators are compiled once for all ranges.

mod agenda;
mod bitmap;
mod bounds;
mod cells;
mod context;
mod holes;
mod queue;
mod read;
mod slot;
mod spill;
mod table;
mod trail;
mod update;

pub(crate) use agenda::{Backlog, Task, UNSEEN};
pub use agenda::{Cost, PropagatorId};
pub use cells::{State, States};
pub use context::Context;
pub(crate) use table::Table;
