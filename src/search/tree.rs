//! The search tree as a picture.

use std::fmt::{self, Write};

/// The first nodes of a search tree, for [`record`](super::Labeling::record).
///
/// It prints as a graph in Graphviz's DOT language: `dot -Tsvg tree.dot > tree.svg`. Solutions are
/// green diamonds and failures red squares. Each restart begins a tree of its own.
#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<Node>,
    cap: usize,
    omitted: u64,
}

#[derive(Clone, Debug)]
struct Node {
    parent: Option<usize>,
    branch: String,
    outcome: Option<Outcome>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Outcome {
    Solution,
    Failure,
}

impl Default for Tree {
    /// A tree of at most 1,000 nodes.
    fn default() -> Self {
        Self::with_cap(1000)
    }
}

impl Tree {
    /// A tree that will keep at most `cap` nodes, and count the rest.
    pub fn with_cap(cap: usize) -> Self {
        Self { nodes: Vec::new(), cap, omitted: 0 }
    }

    pub(super) fn recorder(&mut self) -> Recorder<'_> {
        *self = Self::with_cap(self.cap);
        Recorder { tree: self, current: None, parents: Vec::new() }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "digraph search {{\n  node [label=\"\", shape=circle, style=filled, width=0.2];"
        )?;
        for (id, node) in self.nodes.iter().enumerate() {
            let look = match node.outcome {
                Some(Outcome::Solution) => {
                    " [shape=diamond, height=0.3, width=0.3, fillcolor=green3]"
                }
                Some(Outcome::Failure) => " [shape=square, fillcolor=red2]",
                None => "",
            };
            writeln!(f, "  n{id}{look};")?;
            if let Some(parent) = node.parent {
                writeln!(f, "  n{parent} -> n{id} [label=\" {}\"];", Quoted(&node.branch))?;
            }
        }
        if self.omitted > 0 {
            writeln!(f, "  label=\"{} more nodes are not shown\";", self.omitted)?;
        }
        writeln!(f, "}}")
    }
}

/// Text that DOT will show as it is.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            // Graphviz reads entities even within quotes.
            '&' => f.write_str("&amp;"),
            c if c.is_control() => f.write_char(' '),
            c => f.write_char(c),
        })
    }
}

/// Follows a search, and fills a tree.
pub(super) struct Recorder<'t> {
    tree: &'t mut Tree,
    /// `None` past the cap.
    current: Option<usize>,
    /// The node that each open branch leaves from.
    parents: Vec<Option<usize>>,
}

impl Recorder<'_> {
    fn add(&mut self, parent: Option<usize>, branch: impl FnOnce() -> String) {
        let Tree { nodes, cap, omitted } = &mut *self.tree;
        self.current = (nodes.len() < *cap).then_some(nodes.len());
        match self.current {
            Some(_) => nodes.push(Node { parent, branch: branch(), outcome: None }),
            None => *omitted += 1,
        }
    }

    pub fn start(&mut self) {
        self.add(None, String::new);
    }

    /// A branch from the current node, below `depth` open ones.
    #[cold]
    pub fn descend(&mut self, depth: usize, branch: impl FnOnce() -> String) {
        self.parents.truncate(depth);
        self.parents.push(self.current);
        self.add(self.current, branch);
    }

    /// Back to the node that the open branch at `depth` left from.
    pub fn ascend(&mut self, depth: usize) {
        self.current = self.parents[depth];
    }

    pub fn finish(&mut self, outcome: Outcome) {
        if let Some(id) = self.current {
            self.tree.nodes[id].outcome = Some(outcome);
        }
    }
}
