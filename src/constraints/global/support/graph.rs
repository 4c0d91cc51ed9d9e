//! Directed graphs that are built anew for each run, in memory that is kept.

/// Nodes are numbered in the order of their making.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    /// Where the arcs of each node end in `targets`.
    ends: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    #[inline]
    pub fn clear(&mut self) {
        self.ends.clear();
        self.targets.clear();
    }

    /// Adds an arc from the node that is being made.
    #[inline]
    pub fn add_arc(&mut self, target: usize) {
        self.targets.push(target as u32);
    }

    #[inline]
    pub fn add_arcs(&mut self, targets: &[u32]) {
        self.targets.extend_from_slice(targets);
    }

    #[inline]
    pub fn end_node(&mut self) {
        self.ends.push(self.targets.len() as u32);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn arcs(&self, node: usize) -> &[u32] {
        let start = if node == 0 { 0 } else { self.ends[node - 1] };
        &self.targets[start as usize..self.ends[node] as usize]
    }
}

const UNSEEN: u32 = 0;

/// Strongly connected components, by Tarjan's depth-first search.
#[derive(Clone, Default)]
pub(crate) struct Components {
    /// For a node on the stack, its position there, from 1. For a finished one, the number of its
    /// component, which is larger than any position.
    labels: Vec<u32>,
    stack: Vec<u32>,
    /// The ancestors of the current node, each with the number of its arcs followed, and its
    /// low-link.
    path: Vec<(usize, usize, u32)>,
}

impl Components {
    /// `poll` is told of the arcs that it follows, and may stop it.
    #[inline]
    pub fn find<E>(
        &mut self,
        graph: &Graph,
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        self.stack.clear();
        self.path.clear();
        self.labels.clear();
        self.labels.resize(graph.len(), UNSEEN);
        for root in 0..graph.len() {
            if self.labels[root] == UNSEEN {
                self.explore(graph, root, &mut poll)?;
            }
        }
        Ok(())
    }

    /// A number that only the nodes of one component share.
    pub fn of(&self, node: usize) -> u32 {
        self.labels[node]
    }

    #[inline]
    pub fn connects(&self, a: usize, b: usize) -> bool {
        self.labels[a] == self.labels[b]
    }

    #[inline]
    fn enter(&mut self, node: usize) -> (usize, usize, u32) {
        self.stack.push(node as u32);
        self.labels[node] = self.stack.len() as u32;
        (node, 0, self.labels[node])
    }

    #[inline]
    fn explore<E>(
        &mut self,
        graph: &Graph,
        root: usize,
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut node, mut done, mut low) = self.enter(root);
        'descend: loop {
            for &target in &graph.arcs(node)[done..] {
                done += 1;
                let label = self.labels[target as usize];
                if label == UNSEEN {
                    self.path.push((node, done, low));
                    (node, done, low) = self.enter(target as usize);
                    continue 'descend;
                }
                low = low.min(label);
            }
            poll(done)?;
            if low == self.labels[node] {
                for member in self.stack.drain(low as usize - 1..) {
                    self.labels[member as usize] = u32::MAX - node as u32;
                }
            }
            let Some(parent) = self.path.pop() else { return Ok(()) };
            (node, done, low) = (parent.0, parent.1, parent.2.min(low));
        }
    }
}
