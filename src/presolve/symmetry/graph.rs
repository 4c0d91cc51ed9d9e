//! An undirected graph with coloured nodes and labelled edges, and its colour refinement (Weisfeiler and
//! Leman, 1968).

use fd_runtime::{Context, Error};

use crate::support::hash::{Set, hash_of};

pub(super) type Node = u32;

/// A label, and the node at the other end.
pub(super) type Edge = (i64, Node);

/// Refinement ends after so many rounds. Nodes that it has not told apart by then only cost a search in vain.
const MOST_ROUNDS: usize = 16;

pub(super) struct Graph {
    /// By node.
    pub colours: Vec<u32>,
    /// The edges of each node in turn, ascending, and where those of each begin.
    edges: Vec<Edge>,
    starts: Vec<usize>,
}

impl Graph {
    pub fn new(
        colours: Vec<u32>,
        links: &[(Node, i64, Node)],
        limits: &Context,
    ) -> Result<Self, Error> {
        let mut starts = vec![0; colours.len() + 1];
        links.iter().flat_map(|&(a, _, b)| [a, b]).for_each(|node| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut edges = vec![(0, 0); 2 * links.len()];
        for (from, label, to) in
            links.iter().flat_map(|&(a, label, b)| [(a, label, b), (b, label, a)])
        {
            limits.poll(8)?;
            starts[from as usize] -= 1;
            edges[starts[from as usize]] = (label, to);
        }
        for ends in starts.windows(2) {
            limits.poll(16 * (ends[1] - ends[0]))?;
            edges[ends[0]..ends[1]].sort_unstable();
        }
        Ok(Self { colours, edges, starts })
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len() / 2
    }

    pub fn edges(&self, node: Node) -> &[Edge] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// By node: a hash of its surroundings. An automorphism maps each node to one with the same,
    /// provided that it keeps the `classes` that this begins with.
    pub fn refine(&self, mut classes: Vec<u64>, limits: &Context) -> Result<Vec<u64>, Error> {
        let mut count = 0;
        for _ in 0..MOST_ROUNDS {
            let refined = |node: usize| {
                let edges = self.edges(node as Node);
                limits.poll(16 + 4 * edges.len())?;
                let around =
                    edges.iter().map(|&(label, other)| hash_of((label, classes[other as usize])));
                Ok(hash_of((classes[node], around.fold(0, u64::wrapping_add))))
            };
            classes = (0..classes.len()).map(refined).collect::<Result<_, Error>>()?;
            let distinct = Set::from_iter(&classes).len();
            if std::mem::replace(&mut count, distinct) == distinct {
                break;
            }
        }
        Ok(classes)
    }
}
