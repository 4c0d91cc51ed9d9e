//! Subtour elimination for `circuit`: the fixed arcs form paths, and no path may close before it
//! holds every node.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Error, Failure, Propagator, Reason, State, States, Status, Var, Watches,
};

use super::explain::{explain_cycle, find_cycle};
use crate::constraints::global::support::ConditionalModel;

const NO_PREDECESSOR: i64 = -1;

#[inline]
pub(super) fn post(
    conditional: &mut ConditionalModel,
    successors: &Arc<[Var]>,
) -> Result<(), Error> {
    let n = successors.len() as i64;
    let other_end = conditional.model.states(0..n);
    let predecessor = conditional.model.states((0..n).map(|_| NO_PREDECESSOR));
    let missing = conditional.model.state(n);
    (0..successors.len()).try_for_each(|node| {
        conditional.add(NoSubtour {
            node,
            successors: successors.clone(),
            other_end,
            predecessor,
            missing,
        })
    })
}

/// The propagator of one node. When its successor is fixed, it joins the two paths, and removes the
/// arc that would close the joined one.
#[derive(Clone)]
struct NoSubtour {
    node: usize,
    successors: Arc<[Var]>,
    /// For the first node of a path its last, and for the last its first.
    other_end: States,
    predecessor: States,
    /// The number of arcs that have not been joined yet.
    missing: State,
}

impl Propagator for NoSubtour {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.successors[self.node], Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (x, node) = (self.successors[self.node], self.node as i64);
        cx.set_bounds(x, 0, self.successors.len() as i64 - 1)?;
        if self.successors.len() > 1 {
            cx.prune(x, node)?;
        }
        let Some(next) = cx.value(x) else { return Ok(Status::Active) };
        let entry = self.predecessor.at(next as usize);
        match cx.get(entry) {
            NO_PREDECESSOR => cx.set(entry, node),
            known => return if known == node { Ok(Status::Active) } else { Err(Failure) },
        }
        let missing = cx.get(self.missing) - 1;
        cx.set(self.missing, missing);
        let first = cx.get(self.other_end.at(self.node));
        let last = cx.get(self.other_end.at(next as usize));
        cx.set(self.other_end.at(first as usize), last);
        cx.set(self.other_end.at(last as usize), first);
        if missing > 1 {
            cx.prune(self.successors[last as usize], first)?;
        }
        Ok(Status::Active)
    }

    /// A successor is no node, two nodes have the same one, or a cycle is too short.
    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let (x, n) = (self.successors[self.node], self.successors.len());
        let can_be = |first: i64, last: i64| {
            first <= last && reason.interval_after(x, first).is_some_and(|run| run.0 <= last)
        };
        let node = self.node as i64;
        if !can_be(0, node - 1) && !can_be(node + 1, n as i64 - 1) && (n > 1 || !can_be(0, 0)) {
            return reason.domain(x);
        }
        // Most often another node has lost the successor of this one, which needs no search.
        if let Some((y, next)) = reason
            .subject()
            .zip(reason.value(x))
            .filter(|&(y, next)| y != x && reason.value(y) == Some(next))
        {
            reason.equal(y, next);
            return reason.equal(x, next);
        }
        if let Some(cycle) = find_cycle(reason, &self.successors, |cycle| cycle.len() < n) {
            return explain_cycle(reason, &self.successors, &cycle);
        }
        let next = reason.value(x).expect("the node has joined a path");
        let mut others = self.successors.iter().enumerate().filter(|other| other.0 != self.node);
        let rival = others.find(|&(_, &y)| reason.value(y) == Some(next));
        reason.equal(*rival.expect("another node has the same successor").1, next);
        reason.equal(x, next);
    }
}
