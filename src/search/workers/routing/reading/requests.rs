//! Finds the visits that must share a vehicle, since their labels are equal, and those that must not.
//!
//! Two visits of one vehicle have an order if a difference says so in a dimension that never falls,
//! such as time.

use fd_runtime::Var;
use fd_runtime::range::Range;

use super::super::network::{Network, Node, Request};
use super::Reader;
use super::chains::Chain;
use crate::problem::Relation;
use crate::support::hash::Map;

/// Puts two nodes into one group, which is named by its least node.
fn merge(group_of: &mut [Node], a: Node, b: Node) {
    let (kept, dropped) = (group_of[a].min(group_of[b]), group_of[a].max(group_of[b]));
    if kept != dropped {
        group_of.iter_mut().filter(|group| **group == dropped).for_each(|group| *group = kept);
    }
}

/// The visits in an order that keeps the precedences. Those that would close a cycle are dropped.
fn ordered(
    mut open: Vec<Node>,
    mut precedences: Vec<(Node, Node)>,
) -> (Vec<Node>, Vec<(Node, Node)>) {
    let (mut visits, mut waiting) = (Vec::new(), precedences.clone());
    while !open.is_empty() {
        let is_ready = |node: &Node| waiting.iter().all(|pair| pair.1 != *node);
        let next = open.remove(open.iter().position(is_ready).unwrap_or(0));
        precedences.retain(|pair| pair.1 != next || visits.contains(&pair.0));
        waiting.retain(|pair| pair.0 != next);
        visits.push(next);
    }
    (visits, precedences)
}

impl Reader<'_> {
    pub(super) fn read_requests(&self, network: &mut Network, chains: &[Chain]) {
        let precedences =
            Vec::from_iter(chains.iter().flat_map(|chain| self.precedences(network, chain)));
        let mut group_of = Vec::from_iter(0..self.nodes);
        for (a, b, relation) in self.label_relations(network) {
            match relation {
                Relation::Equal => merge(&mut group_of, a, b),
                _ => network.apart.push((a, b)),
            }
        }
        // Two visits also share a vehicle if there is only one, or if their labels have been fixed
        // to the same.
        let label = |node: Node| self.problem.value(network.labels.as_ref()?.vars[node]);
        for &(a, b) in &precedences {
            if network.vehicles.len() == 1 || label(a).is_some() && label(a) == label(b) {
                merge(&mut group_of, a, b);
            }
        }
        network.request_of = vec![0; self.nodes];
        for &group in network.visits.iter().filter(|&&node| group_of[node] == node) {
            let members = Vec::from_iter(
                network.visits.iter().copied().filter(|&node| group_of[node] == group),
            );
            members.iter().for_each(|&node| network.request_of[node] = network.requests.len());
            let is_eligible = |vehicle: usize| {
                network.labels.as_ref().is_none_or(|labels| {
                    members.iter().all(|&node| {
                        self.problem.domain(labels.vars[node]).contains(labels.values[vehicle])
                    })
                })
            };
            let is_eligible = (0..network.vehicles.len()).map(is_eligible).collect();
            let own = precedences
                .iter()
                .copied()
                .filter(|&(a, b)| group_of[a] == group && group_of[b] == group);
            let (visits, precedences) = ordered(members, own.collect());
            network.requests.push(Request { visits, precedences, is_eligible });
        }
    }

    /// The pairs of visits whose labels are equal, or are not.
    fn label_relations(&self, network: &Network) -> Vec<(Node, Node, Relation)> {
        let Some(labels) = &network.labels else { return Vec::new() };
        let (mut relations, mut node_of) = (Vec::new(), Map::<Var, Node>::default());
        // Visits with a fixed label have their vehicle anyway, and are better moved one by one.
        let open =
            network.visits.iter().filter(|&&node| self.problem.value(labels.vars[node]).is_none());
        for &node in open {
            let x = labels.vars[node];
            if let Some(&twin) = node_of.get(&x) {
                relations.push((twin, node, Relation::Equal));
                continue;
            }
            for &(expr, relation) in &self.linears[x.index()] {
                if let ([(1, a), (-1, b)], 0) = (&expr.terms[..], expr.constant)
                    && relation != Relation::AtMost
                    && let Some(&other) = node_of.get(if *a == x { b } else { a })
                {
                    relations.push((other, node, relation));
                }
            }
            node_of.insert(x, node);
        }
        relations
    }

    /// The pairs of visits of which the first must come first if they share a vehicle.
    fn precedences(&self, network: &Network, chain: &Chain) -> Vec<(Node, Node)> {
        let (dimension, mut pairs) = (&chain.dimension, Vec::new());
        let never_falls = |&node: &Node| {
            chain.leaving[node].is_some()
                && self.targets(node).all(|to| dimension.transit(node, to) >= 0.0)
        };
        if !network.visits.iter().all(never_falls) {
            return pairs;
        }
        let node_of = Map::from_iter(network.visits.iter().map(|&node| (chain.list[node], node)));
        for &node in &network.visits {
            for x in [Some(chain.list[node]), chain.leaving[node]].into_iter().flatten() {
                let later =
                    self.differences(x, dimension.sign).filter(|difference| difference.1 >= 0.0);
                let later = later.filter_map(|difference| node_of.get(&difference.0));
                pairs.extend(later.filter(|&&other| other != node).map(|&other| (node, other)));
            }
        }
        pairs
    }
}
