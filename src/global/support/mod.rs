//! What the global constraints share: how they are posted and reified, and their data structures.

mod bit_set;
mod global;
mod live;
mod narrow;
mod rule;
mod verdict;

pub(super) use bit_set::{BitSet, ones};
pub use global::Global;
pub(super) use global::{integers, same_length, scalars};
pub(super) use live::Live;
pub(super) use narrow::{keep_sorted, keep_window, narrow_window};
pub(super) use rule::{Rule, Site, has_repeats};
