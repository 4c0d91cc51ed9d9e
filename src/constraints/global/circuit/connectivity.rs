//! Strong connectivity for `circuit`, and the arcs that one depth-first search shows to be useless.
//!
//! In a depth-first search, no arc leads from a subtree of the root to a later one. So a tour must
//! leave the root for the last subtree, go through each earlier one in turn, and return from the
//! first. An arc that skips a subtree is in no tour.

use std::ops::Range;
use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Cost, Failure, Model, Propagator, Reason, State, Status, Var, Watches,
};

use super::explain::explain_cut;

const MAX_ARCS: u64 = 1 << 20;
/// With more arcs than this for each open node, a graph is so dense that a search seldom prunes.
const DENSE: u64 = 64;
const UNSEEN: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct StrongConnectivity {
    successors: Arc<[Var]>,
    /// It waits while more nodes than this are open.
    most_open: State,
    /// When the search reached each node, and how many it has reached.
    order: Vec<usize>,
    reached: usize,
    path: Vec<Visit>,
    useless: Vec<(usize, usize)>,
}

#[derive(Clone, Copy)]
struct Visit {
    node: usize,
    /// The arcs yet to follow: to the nodes in `bits`, where bit 0 is node `first`, and to all
    /// nodes after those 64.
    first: i64,
    bits: u64,
    /// Tarjan's low-link: the least `order` that an arc from its subtree leads to.
    low: usize,
}

impl Visit {
    #[inline]
    fn next_arc(&mut self, cx: &Context, x: Var) -> Option<usize> {
        if self.bits == 0 {
            self.first = cx.interval_after(x, self.first + 64)?.0;
            self.bits = cx.window(x, self.first);
        }
        let target = self.first as usize + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(target)
    }
}

impl StrongConnectivity {
    #[inline]
    pub fn new(model: &mut Model, successors: Arc<[Var]>) -> Self {
        let order = vec![UNSEEN; successors.len()];
        Self {
            most_open: model.state(i64::MAX),
            successors,
            order,
            reached: 0,
            path: Vec::new(),
            useless: Vec::new(),
        }
    }

    /// A dense graph is searched again only when an eighth of its open nodes have been fixed, so that
    /// one dive costs no more than a few searches.
    #[inline]
    fn should_wait(&self, cx: &mut Context) -> bool {
        if self.successors.len() as u64 <= DENSE {
            return false;
        }
        let open = self.successors.iter().filter(|&&x| !cx.is_fixed(x)).count() as u64;
        if open as i64 > cx.get(self.most_open) {
            return true;
        }
        let arcs: u64 = self.successors.iter().map(|&x| cx.size(x) - 1).sum();
        if arcs > DENSE * open {
            cx.set(self.most_open, (open - open / 8) as i64);
        }
        arcs > MAX_ARCS
    }

    #[inline]
    fn enter(&mut self, cx: &Context, node: usize) -> Visit {
        self.order[node] = self.reached;
        self.reached += 1;
        let (x, low) = (self.successors[node], self.order[node]);
        Visit { node, first: cx.min(x), bits: cx.window(x, cx.min(x)), low }
    }

    /// Searches a subtree of the root. Gives its arc into the `previous` one, if it has only one.
    #[inline]
    fn explore(
        &mut self,
        cx: &Context,
        top: usize,
        previous: Range<usize>,
    ) -> Result<Option<(usize, usize)>, Failure> {
        let (mut exits, mut exit) = (0, None);
        let mut visit = self.enter(cx, top);
        loop {
            let node = visit.node;
            if let Some(target) = visit.next_arc(cx, self.successors[node]) {
                let order = self.order[target];
                if order == UNSEEN {
                    self.path.push(visit);
                    visit = self.enter(cx, target);
                } else if order < previous.start {
                    self.useless.push((node, target));
                } else {
                    visit.low = visit.low.min(order);
                    if order < previous.end {
                        (exits, exit) = (exits + 1, Some((node, target)));
                    }
                }
                continue;
            }
            if visit.low == self.order[node] {
                return Err(Failure);
            }
            let Some(parent) = self.path.pop() else { return Ok(exit.filter(|_| exits == 1)) };
            if visit.low == self.order[parent.node] && visit.low + 1 == self.order[node] {
                // The only way out of this subtree is back to the parent, so a tour cannot also
                // enter it from the parent.
                self.useless.push((parent.node, node));
            }
            visit = Visit { low: parent.low.min(visit.low), ..parent };
        }
    }
}

impl Propagator for StrongConnectivity {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.successors, Chain::Dom);
    }

    // `NoSubtour` has run before this, so every value of a successor is a node.
    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let n = self.successors.len();
        let Some(root) = self.successors.iter().position(|&x| !cx.is_fixed(x)) else {
            return Ok(Status::Entailed);
        };
        if self.should_wait(cx) {
            return Ok(Status::Active);
        }
        self.order.fill(UNSEEN);
        self.path.clear();
        self.useless.clear();
        self.reached = 0;
        let (x, mut visit) = (self.successors[root], self.enter(cx, root));
        let mut previous = 0..1;
        while let Some(top) = visit.next_arc(cx, x) {
            if self.order[top] == UNSEEN {
                let start = self.reached;
                if let Some((node, target)) = self.explore(cx, top, previous)? {
                    cx.fix(self.successors[node], target as i64)?;
                }
                // No cut explains that an arc skips a subtree, so under learning none is skipped.
                previous = if cx.is_logging() { 0 } else { start }..self.reached;
            }
        }
        if self.reached < n {
            return Err(Failure);
        }
        if previous.start > 1 {
            cx.retain(x, |_, target| self.order[target as usize] >= previous.start)?;
        }
        for &(node, target) in &self.useless {
            cx.prune(self.successors[node], target as i64)?;
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !explain_cut(reason, &self.successors) {
            reason.watched_domains(self);
        }
    }
}
