//! Finds automorphisms that swap two given nodes, and move as little else as they can.
//!
//! If two nodes are swapped, so are those of their neighbours that they do not share. That is followed
//! outward, as saucy does for sparse symmetries (Darga, Sakallah and Markov, 2008), but with no
//! backtracking: where several neighbours are alike they are paired in their order, since a program
//! states like parts in the same way. Each result is checked edge by edge, so a bad guess loses a
//! symmetry and never gives a false one.

use fd_runtime::{Context, Error};

use super::graph::{Edge, Graph, Node};
use super::{Item, STEPS_OF_EDGE};
use crate::support::hash::hash_of;
use crate::support::sort::Sort;

/// The search gives up on a class of like nodes after so many of them have had no partner.
const MOST_FAILURES: usize = 8;

/// The pairs of nodes that an automorphism swaps.
pub(super) type Involution = Vec<[Node; 2]>;

pub(super) struct Search<'g> {
    graph: &'g Graph,
    items: &'g [Option<Item>],
    limits: &'g Context,
    /// By node, from [`Graph::refine`].
    classes: Vec<u64>,
    /// By node: the one that it is swapped with so far, or itself.
    images: Vec<Node>,
    /// The orbits under what has been found, as the forest of a union-find.
    parents: Vec<Node>,
    failed_reflections: usize,
    pub found: Vec<Involution>,
    pub steps: u64,
}

/// The pairs of neighbours that must be swapped with a pair of nodes.
struct Partners {
    forced: Involution,
    guessed: Involution,
}

impl<'g> Search<'g> {
    pub fn new(
        graph: &'g Graph,
        items: &'g [Option<Item>],
        limits: &'g Context,
    ) -> Result<Self, Error> {
        let (classes, images) = (
            graph.refine(graph.colours.iter().map(hash_of).collect(), limits)?,
            Vec::from_iter(0..items.len() as Node),
        );
        Ok(Self {
            graph,
            items,
            limits,
            classes,
            parents: images.clone(),
            images,
            failed_reflections: 0,
            found: Vec::new(),
            steps: 0,
        })
    }

    /// The least node of an orbit.
    pub fn orbit(&mut self, mut node: Node) -> Node {
        while self.parents[node as usize] != node {
            self.parents[node as usize] = self.parents[self.parents[node as usize] as usize];
            node = self.parents[node as usize];
        }
        node
    }

    /// Tries to join the items of each class into one orbit, for about so many steps.
    pub fn run(&mut self, most_steps: u64) -> Result<(), Error> {
        let mut nodes = Vec::from_iter(
            (0..self.items.len() as Node).filter(|&node| self.items[node as usize].is_some()),
        );
        nodes.stable_sort_by_key(|&node| self.classes[node as usize]);
        let mut classes = Vec::from_iter(
            nodes.chunk_by(|&a, &b| self.classes[a as usize] == self.classes[b as usize]),
        );
        // The nodes of a small class, such as the loads of bins, tend to have just one kind of symmetry.
        classes.stable_sort_by_key(|class| (class.len(), class[0]));
        for class in classes {
            let (mut first, mut latest, mut failures) = (class[0], class[0], 0);
            for &node in &class[1..] {
                if failures == MOST_FAILURES || self.steps > most_steps {
                    break;
                } else if self.orbit(node) == self.orbit(first) {
                    continue;
                }
                // Swaps of neighbours order a whole list. Where a class is a matrix, the way from its
                // first node leads to the next row.
                let near = self.swap(latest, node)?;
                let far = if first == latest { None } else { self.swap(first, node)? };
                let sparse = near.into_iter().chain(far).min_by_key(Vec::len);
                match sparse.map_or_else(|| self.reflect(latest, node), |found| Ok(Some(found)))? {
                    Some(involution) => self.keep(involution),
                    None => (first, failures) = (node, failures + 1),
                }
                latest = node;
            }
        }
        Ok(())
    }

    fn keep(&mut self, involution: Involution) {
        for pair in &involution {
            let [a, b] = pair.map(|node| self.orbit(node));
            self.parents[a.max(b) as usize] = a.min(b);
        }
        self.found.push(involution);
    }

    fn swap(&mut self, a: Node, b: Node) -> Result<Option<Involution>, Error> {
        let mut pairs = Vec::new();
        let is_complete = self.propagate([a, b], &mut pairs)?;
        Ok(self.checked(pairs).filter(|_| is_complete))
    }

    /// The swap of two nodes as refinement sees it, once they are told apart in one order and in the
    /// other. That costs passes over the whole graph, but finds the reflection of a board, which reverses orders.
    fn reflect(&mut self, a: Node, b: Node) -> Result<Option<Involution>, Error> {
        if self.failed_reflections == MOST_FAILURES / 2 {
            return Ok(None);
        }
        self.steps += 2 * STEPS_OF_EDGE * self.graph.edge_count() as u64;
        let ranked = |first: Node, second: Node| {
            let mut classes = self.classes.clone();
            (classes[first as usize], classes[second as usize]) = (0, 1);
            let mut nodes =
                Vec::from_iter(self.graph.refine(classes, self.limits)?.into_iter().zip(0..));
            nodes.sort_unstable();
            Ok::<_, Error>(nodes.into_iter().map(|own| own.1))
        };
        let (all, mut pairs) =
            (ranked(a, b)?.zip(ranked(b, a)?).map(<[Node; 2]>::from).collect(), Vec::new());
        self.add(all, &mut pairs);
        let found = self.checked(pairs).filter(|pairs| !pairs.is_empty());
        self.failed_reflections += usize::from(found.is_none());
        Ok(found)
    }

    /// The pairs that have been swapped, if they are an automorphism. They are swapped back.
    fn checked(&mut self, pairs: Involution) -> Option<Involution> {
        let is_found = pairs.iter().all(|&pair| self.is_preserved(pair));
        pairs.as_flattened().iter().for_each(|&node| self.images[node as usize] = node);
        is_found.then_some(pairs)
    }

    /// Swaps a pair and all that this forces, with guesses where it is left a choice. Says whether that came
    /// to an end without a contradiction.
    fn propagate(&mut self, start: [Node; 2], pairs: &mut Involution) -> Result<bool, Error> {
        let (mut next, mut undecided) = (0, std::collections::VecDeque::new());
        self.add(vec![start], pairs);
        loop {
            let may_guess = next == pairs.len();
            let Some(pair) = (if may_guess { undecided.pop_front() } else { Some(pairs[next]) })
            else {
                return Ok(true);
            };
            next += usize::from(!may_guess);
            let steps = 100 + 60 * self.graph.edges(pair[0]).len();
            self.steps += steps as u64;
            self.limits.poll(steps)?;
            let Some(Partners { forced, guessed }) = self.partners(pair) else { return Ok(false) };
            self.add(forced, pairs);
            if may_guess {
                self.add(guessed, pairs);
            } else if !guessed.is_empty() {
                undecided.push_back(pair);
            }
        }
    }

    fn add(&mut self, news: Involution, pairs: &mut Involution) {
        for [a, b] in news {
            if a != b && [a, b].iter().all(|&node| self.images[node as usize] == node) {
                (self.images[a as usize], self.images[b as usize]) = (b, a);
                pairs.push([a, b]);
            }
        }
    }

    fn partners(&self, [a, b]: [Node; 2]) -> Option<Partners> {
        let unshared = |own: Node, other: Node| {
            let is_open = |edge: &&Edge| {
                self.images[edge.1 as usize] == edge.1
                    && self.graph.edges(other).binary_search(edge).is_err()
            };
            let open = self.graph.edges(own).iter().filter(is_open);
            let mut list = Vec::from_iter(
                open.map(|&(label, node)| ((label, self.classes[node as usize]), node)),
            );
            list.sort_unstable();
            list
        };
        let (left, right) = (unshared(a, b), unshared(b, a));
        if !left.iter().map(|own| own.0).eq(right.iter().map(|own| own.0)) {
            return None;
        }
        let (mut partners, mut others) =
            (Partners { forced: Vec::new(), guessed: Vec::new() }, right.iter());
        for alike in left.chunk_by(|a, b| a.0 == b.0) {
            let list = if alike.len() == 1 { &mut partners.forced } else { &mut partners.guessed };
            list.extend(alike.iter().zip(&mut others).map(|(own, other)| [own.1, other.1]));
        }
        Some(partners)
    }

    /// Whether the images of the edges of one node are those of the other. The converse follows, since
    /// the mapping is its own inverse.
    fn is_preserved(&self, [a, b]: [Node; 2]) -> bool {
        let mut mapped = Vec::from_iter(
            self.graph.edges(a).iter().map(|&(label, node)| (label, self.images[node as usize])),
        );
        mapped.sort_unstable();
        self.graph.colours[a as usize] == self.graph.colours[b as usize]
            && mapped == self.graph.edges(b)
    }
}
