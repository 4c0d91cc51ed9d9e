//! The paths and cycles that the fixed arcs form.

use fd_runtime::{Context, Var};

/// A path of fixed arcs that cannot be extended, or a cycle of them.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub first: usize,
    pub last: usize,
    pub is_cycle: bool,
}

#[derive(Clone, Default)]
pub(super) struct Paths {
    /// Every node is on one, if only by itself.
    pub all: Vec<Path>,
    /// For each node, the place of its path in `all`.
    pub place_of: Vec<usize>,
    has_predecessor: Vec<bool>,
}

impl Paths {
    /// Finds the paths, in O(n), unless two nodes have the same successor. A successor that is no
    /// node ends its path.
    #[inline]
    pub fn find(&mut self, cx: &Context, successors: &[Var]) -> Option<()> {
        let n = successors.len();
        let next =
            |node: usize| usize::try_from(cx.value(successors[node])?).ok().filter(|&to| to < n);
        self.has_predecessor.clear();
        self.has_predecessor.resize(n, false);
        for to in (0..n).filter_map(next) {
            if std::mem::replace(&mut self.has_predecessor[to], true) {
                return None;
            }
        }
        self.all.clear();
        self.place_of.clear();
        self.place_of.resize(n, usize::MAX);
        for is_cycle in [false, true] {
            for first in 0..n {
                if self.has_predecessor[first] != is_cycle || self.place_of[first] != usize::MAX {
                    continue;
                }
                let (mut last, mut node) = (first, Some(first));
                while let Some(here) = node {
                    (self.place_of[here], last) = (self.all.len(), here);
                    node = next(here).filter(|&to| to != first);
                }
                self.all.push(Path { first, last, is_cycle });
            }
        }
        Some(())
    }
}
