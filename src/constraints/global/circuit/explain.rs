//! The reasons of tours: some nodes form a set that no arc leaves.

use fd_runtime::{Reason, Var};

use crate::constraints::global::support::{Components, Graph};
use crate::support::sort::Sort;

/// The node that a fixed successor points at, if it is one.
fn fixed_arc(reason: &Reason, successors: &[Var], node: usize) -> Option<usize> {
    usize::try_from(reason.value(successors[node])?).ok().filter(|&next| next < successors.len())
}

/// The nodes of a cycle of fixed arcs that is `wanted`. One through the subject is tried first.
pub(super) fn find_cycle(
    reason: &Reason,
    successors: &[Var],
    wanted: impl Fn(&[usize]) -> bool,
) -> Option<Vec<usize>> {
    let subject = reason.subject().and_then(|x| successors.iter().position(|&y| y == x));
    let mut is_seen = vec![false; successors.len()];
    for first in subject.into_iter().chain(0..successors.len()) {
        let (mut path, mut next) = (Vec::new(), Some(first));
        while let Some(node) = next.filter(|&node| !is_seen[node]) {
            is_seen[node] = true;
            path.push(node);
            next = fixed_arc(reason, successors, node);
        }
        if let Some(start) = path.iter().position(|&node| Some(node) == next)
            && wanted(&path[start..])
        {
            return Some(path.split_off(start));
        }
    }
    None
}

#[inline]
pub(super) fn explain_cycle(reason: &mut Reason, successors: &[Var], cycle: &[usize]) {
    for (&node, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        reason.equal(successors[node], next as i64);
    }
}

/// Explains why the arcs that are left hold no tour of all nodes: by the smallest strongly connected
/// component that no arc leaves. Says whether there is one short of the whole graph.
#[inline]
pub(super) fn explain_cut(reason: &mut Reason, successors: &[Var]) -> bool {
    let (n, mut graph) = (successors.len(), Graph::default());
    for &x in successors {
        let arcs = reason.intervals(x).flat_map(|(min, max)| min.max(0)..=max.min(n as i64 - 1));
        arcs.for_each(|target| graph.add_arc(target as usize));
        graph.end_node();
        if reason.is_interrupted(graph.arcs(graph.len() - 1).len()) {
            return true;
        }
    }
    let mut components = Components::default();
    if components
        .find(&graph, |steps| if reason.is_interrupted(steps) { Err(()) } else { Ok(()) })
        .is_err()
    {
        return true;
    }
    let mut nodes = Vec::from_iter(0..n);
    nodes.stable_sort_by_key(|&node| components.of(node));
    let stays =
        |&node: &usize| graph.arcs(node).iter().all(|&to| components.connects(node, to as usize));
    let closed =
        nodes.chunk_by(|&a, &b| components.connects(a, b)).filter(|set| set.iter().all(stays));
    let Some(set) = closed.min_by_key(|set| set.len()).filter(|set| set.len() < n) else {
        return false;
    };
    for &node in set {
        let x = successors[node];
        if reason.is_interrupted(set.len()) {
            break;
        }
        if let Some(next) = reason.value(x) {
            reason.equal(x, next);
            continue;
        }
        let mut from = 0;
        for end in set.iter().copied().chain([n]) {
            if from < end {
                reason.outside(x, from as i64, end as i64 - 1);
            }
            from = end + 1;
        }
    }
    true
}
