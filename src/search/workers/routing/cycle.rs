//! A cycle through all the nodes, in an array. Its stretches can be reversed, and reversed back.

use super::network::Node;

pub(super) struct Cycle {
    order: Vec<Node>,
    /// By node: its place in the order.
    places: Vec<usize>,
    /// The first place and the length of each stretch that has been reversed since the last `commit`.
    reversals: Vec<(usize, usize)>,
    /// How many nodes have been moved.
    pub steps: u64,
}

impl Cycle {
    pub fn new(order: Vec<Node>) -> Self {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);
        Self { order, places, reversals: Vec::new(), steps: 0 }
    }

    pub fn at(&self, place: usize) -> Node {
        self.order[place % self.order.len()]
    }

    pub fn place_of(&self, node: Node) -> usize {
        self.places[node]
    }

    /// The node after this one in the array if `is_forward`, and else the node before it.
    #[inline(always)]
    pub fn beside(&self, node: Node, is_forward: bool) -> Node {
        let (place, last) = (self.places[node], self.order.len() - 1);
        self.order[match is_forward {
            true if place == last => 0,
            true => place + 1,
            false if place == 0 => last,
            false => place - 1,
        }]
    }

    pub fn has_edge(&self, a: Node, b: Node) -> bool {
        self.beside(a, true) == b || self.beside(a, false) == b
    }

    /// Reverses the path that leads forward from `first` to `last`, or the rest of the cycle if
    /// that is shorter.
    pub fn reverse_path(&mut self, first: Node, last: Node) {
        let (nodes, first, last) = (self.order.len(), self.places[first], self.places[last]);
        let length = if first <= last { last + 1 - first } else { last + 1 + nodes - first };
        match 2 * length <= nodes {
            true => self.reverse(first, length),
            false => self.reverse((last + 1) % nodes, nodes - length),
        }
    }

    pub fn reverse(&mut self, first: usize, length: usize) {
        self.reversals.push((first, length));
        self.turn(first, length);
    }

    fn turn(&mut self, first: usize, length: usize) {
        let nodes = self.order.len();
        let (mut low, mut high) = (first, (first + length + nodes - 1) % nodes);
        for _ in 0..length / 2 {
            let (a, b) = (self.order[low], self.order[high]);
            (self.order[low], self.order[high], self.places[a], self.places[b]) = (b, a, high, low);
            low = if low + 1 == nodes { 0 } else { low + 1 };
            high = if high == 0 { nodes - 1 } else { high - 1 };
        }
        self.steps += length as u64 / 2;
    }

    /// Takes back the latest reversal, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        self.reversals.pop().map(|(first, length)| self.turn(first, length)).is_some()
    }

    pub fn commit(&mut self) {
        self.reversals.clear();
    }
}
