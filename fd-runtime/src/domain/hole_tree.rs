//! The holes that events have made in one spilled domain, in a digital search tree (Coffman and Eve,
//! "File structures using hashing functions", 1970).
//!
//! A hole is stored in the first free node on the path that the bits of its first value spell, highest
//! bit first. So the tree needs no balancing, and is never deeper than the width of the domain has
//! bits. A node is never moved, and is younger than its parent. The tree as it was at an earlier event
//! is therefore just its oldest nodes, and each question says how many of them count.

use alloc::vec::Vec;

use super::log::Event;
use crate::range::Interval;

/// A link to no node. It is above every count, so it is passed over like a node that is too young.
const NO_NODE: u32 = u32::MAX;

/// Consecutive values that one event removed.
#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub first: i64,
    pub last: i64,
    pub event: Event,
    parent: u32,
    /// The subtrees for the lower and the upper half of the values.
    children: [u32; 2],
}

#[derive(Clone, Default)]
pub(super) struct HoleTree {
    /// The oldest first. They are disjoint.
    nodes: Vec<Hole>,
    /// The bounds of the domain when it got its first hole.
    bounds: Interval,
}

impl HoleTree {
    /// Keeps the `count` oldest holes of a domain that now has these `bounds`.
    pub fn truncate(&mut self, count: u32, bounds: Interval) {
        if count == 0 {
            self.nodes.clear();
            self.bounds = bounds;
        }
        while self.nodes.len() > count as usize
            && let Some(hole) = self.nodes.pop()
        {
            let number = self.nodes.len() as u32;
            let children = &mut self.nodes[hole.parent as usize].children;
            children[usize::from(children[1] == number)] = NO_NODE;
        }
    }

    /// Adds a hole, and gives the number of holes.
    pub fn push(&mut self, (first, last): Interval, event: Event) -> u32 {
        let number = self.nodes.len() as u32;
        let (mut path, mut parent, mut next) = (self.path(first), 0, 0);
        while next < number {
            parent = next;
            let link = &mut self.nodes[parent as usize].children[(path >> 63) as usize];
            (next, path) = (*link, path << 1);
            *link = next.min(number);
        }
        self.nodes.push(Hole { first, last, event, parent, children: [NO_NODE; 2] });
        number + 1
    }

    /// The hole that came after `number` others.
    pub fn get(&self, number: u32) -> Hole {
        self.nodes[number as usize]
    }

    /// The turns that lead to a value, from the highest bit down.
    fn path(&self, value: i64) -> u64 {
        let (min, max) = self.bounds;
        value.clamp(min, max).abs_diff(min) << max.abs_diff(min).leading_zeros()
    }

    /// Of the `count` oldest holes, the last that begins at or below `value`.
    pub fn last_up_to(&self, count: u32, value: i64) -> Option<Hole> {
        self.nearest::<0>(count, value)
    }

    /// Of the `count` oldest holes, the first that begins at or above `value`.
    pub fn first_from(&self, count: u32, value: i64) -> Option<Hole> {
        self.nearest::<1>(count, value)
    }

    /// The hole that begins nearest to `value` on one `SIDE` of it, which is an index of `children`.
    ///
    /// It is on the path to `value`, or on the near edge of the last subtree that the path leaves
    /// to that side.
    fn nearest<const SIDE: usize>(&self, count: u32, value: i64) -> Option<Hole> {
        let nodes = &self.nodes[..count as usize];
        let mut best = None::<&Hole>;
        let mut consider = |number: u32| {
            let hole = nodes.get(number as usize)?;
            let is_on_side = if SIDE == 0 { hole.first <= value } else { hole.first >= value };
            let distance = |hole: &Hole| hole.first.abs_diff(value);
            if is_on_side && best.is_none_or(|best| distance(hole) < distance(best)) {
                best = Some(hole);
            }
            Some(hole.children)
        };
        let (mut path, mut next, mut passed) = (self.path(value), 0, NO_NODE);
        while let Some(children) = consider(next) {
            let turn = (path >> 63) as usize;
            if turn != SIDE && children[SIDE] < count {
                passed = children[SIDE];
            }
            (next, path) = (children[turn], path << 1);
        }
        while let Some(children) = consider(passed) {
            passed = if children[1 - SIDE] < count { children[1 - SIDE] } else { children[SIDE] };
        }
        best.copied()
    }
}
