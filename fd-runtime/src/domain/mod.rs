//! The state that backtracking restores, and [`Context`], through which it is read and narrowed.
//!
//! Every variable has a [`Slot`](slot::Slot) with its bounds and one word of bits, which is all
//! that most domains need. A domain that does not fit its slot is *spilled*: its holes are in a
//! bitmap or in a table of ranges. A range that the user chose is in such a table too, behind a
//! trait object, so a propagator is compiled once for all ranges.
//!
//! `bounds` and `holes` narrow a domain, and both end in `update`, which saves the slot on the
//! `trail`, writes it, and has `wake` queue the variable. For a search that learns, it also adds an
//! event to the `log`, which `history` reads.

mod bitmap;
mod bounds;
mod context;
mod history;
mod hole_tree;
mod holes;
mod interrupt;
mod log;
mod overflow;
mod range_table;
mod read;
mod removals;
mod slot;
mod snapshots;
mod spill;
mod state;
mod trail;
mod update;
mod wake;
mod words;

pub use context::Context;
pub use interrupt::Interrupt;
pub(crate) use log::Author;
pub use log::{Event, Narrowing};
pub(crate) use range_table::RangeTable;
pub use state::{State, States};
pub(crate) use wake::PendingWork;
