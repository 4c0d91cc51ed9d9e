//! The search for a window that holds more work than it has room for.

use std::cmp::Reverse;

use super::theta_tree::{ThetaNode, ThetaTree};
use crate::support::sort::Sort;

/// `energy` that must be spent from `est` up to, but not including, `lct`.
#[derive(Clone, Copy)]
pub(crate) struct Work<T> {
    pub owner: T,
    pub est: i64,
    pub lct: i64,
    pub energy: i128,
}

/// Work that lies within `from..to`, and exceeds the room there by `excess`.
pub(crate) struct Window<T> {
    pub from: i64,
    pub to: i64,
    pub work: Vec<Work<T>>,
    pub excess: i128,
}

/// The overloaded window that ends first, and of those the shortest, in O(n log n). It keeps no work
/// that it is overloaded without. The sums of energy must fit 127 bits.
pub(crate) fn overloaded_window<T: Copy>(
    mut work: Vec<Work<T>>,
    capacity: i64,
) -> Option<Window<T>> {
    work.stable_sort_by_key(|item| item.est);
    let mut by_lct = Vec::from_iter(0..work.len());
    by_lct.stable_sort_by_key(|&leaf| work[leaf].lct);
    let (mut tree, room) = (ThetaTree::new(), |time: i64| i128::from(capacity) * i128::from(time));
    tree.clear(work.len());
    let last = by_lct.into_iter().find(|&leaf| {
        let Work { est, lct, energy, .. } = work[leaf];
        tree.set(leaf, ThetaNode { total: energy, end: room(est) + energy });
        tree.root().end > room(lct)
    })?;
    let (to, mut energy) = (work[last].lct, 0);
    work.retain(|item| item.lct <= to);
    let first = work.iter().rposition(|item| {
        energy += item.energy;
        room(item.est) + energy > room(to)
    })?;
    let from = work[first].est;
    let (mut work, mut excess) = (work.split_off(first), room(from) + energy - room(to));
    work.stable_sort_by_key(|item| Reverse(item.energy));
    while let Some(spared) = work.pop_if(|item| item.energy < excess) {
        excess -= spared.energy;
    }
    Some(Window { from, to, work, excess })
}
