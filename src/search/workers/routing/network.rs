//! A routing problem, as far as it could be read from the constraints.

use fd_runtime::Var;

use super::segment::{Segment, larger};

/// The place of a successor in its `circuit`. The depot of `routes` is the node after the last.
pub(super) type Node = usize;

/// By vehicle: its visits, in their order.
pub(super) type Tours = Vec<Vec<Node>>;

/// A number for each arc.
#[derive(Clone, Default)]
pub(super) struct Matrix {
    nodes: usize,
    cells: Vec<f64>,
}

impl Matrix {
    pub fn new(nodes: usize, cell: impl Fn(Node, Node) -> f64) -> Self {
        let mut cells = Vec::with_capacity(nodes * nodes);
        (0..nodes).for_each(|from| cells.extend((0..nodes).map(|to| cell(from, to))));
        Self { nodes, cells }
    }

    #[inline(always)]
    pub fn at(&self, from: Node, to: Node) -> f64 {
        self.cells[from * self.nodes + to]
    }

    pub fn row(&self, from: Node) -> &[f64] {
        &self.cells[from * self.nodes..][..self.nodes]
    }

    pub fn row_mut(&mut self, from: Node) -> &mut [f64] {
        &mut self.cells[from * self.nodes..][..self.nodes]
    }
}

/// A quantity that grows by at least the transit along each arc, and must lie within a window at each node.
pub(super) struct Dimension {
    /// By node, and then by successor. A row of one number holds for every successor.
    pub transits: Vec<Vec<f64>>,
    pub windows: Vec<(f64, f64)>,
    /// By vehicle: a window that holds at each of its visits too.
    pub limits: Vec<(f64, f64)>,
    /// What it costs to wait for one unit. The cost of the transits is in that of the arcs.
    pub waiting_cost: f64,
    /// Whether a vehicle should leave as late as saves waiting.
    pub starts_late: bool,
    /// By node. It is empty if another dimension has the same variables.
    pub vars: Vec<Var>,
    /// The quantity is its variables times this, which is 1 or −1.
    pub sign: i64,
}

impl Dimension {
    #[inline(always)]
    pub fn transit(&self, from: Node, to: Node) -> f64 {
        let row = &self.transits[from];
        row[to.min(row.len() - 1)]
    }

    pub fn at_depot(&self, node: Node) -> Segment {
        Segment::new(self.windows[node])
    }

    #[inline(always)]
    pub fn at_visit(&self, node: Node, vehicle: usize) -> Segment {
        let (window, limit) = (self.windows[node], self.limits[vehicle]);
        Segment::new((larger(window.0, limit.0), -larger(-window.1, -limit.1)))
    }

    /// The whole route of a vehicle that makes these visits.
    pub fn along(&self, network: &Network, vehicle: usize, visits: &[Node]) -> Segment {
        let Vehicle { start, end, .. } = network.vehicles[vehicle];
        let stops = visits.iter().map(|&node| (node, self.at_visit(node, vehicle)));
        let extend = |(last, route): (Node, Segment), (node, stop)| {
            (node, route.then(self.transit(last, node), stop))
        };
        stops.chain([(end, self.at_depot(end))]).fold((start, self.at_depot(start)), extend).1
    }
}

#[derive(Clone, Copy)]
pub(super) struct Vehicle {
    pub start: Node,
    pub end: Node,
    /// The first vehicle from which it differs in nothing that was read.
    pub kind: usize,
    /// Whether it must make a visit, though the arc from its start to its end is allowed.
    pub is_needed: bool,
}

/// Visits that one vehicle must make. Most requests are one visit, or a pickup and its delivery.
pub(super) struct Request {
    /// Each comes after those that must precede it.
    pub visits: Vec<Node>,
    /// The pairs of them that must be made in that order.
    pub precedences: Vec<(Node, Node)>,
    /// By vehicle: whether it may serve the request.
    pub is_eligible: Vec<bool>,
}

/// A variable for each node that tells its vehicle.
pub(super) struct Labels {
    pub vars: Vec<Var>,
    /// By vehicle.
    pub values: Vec<i64>,
}

#[derive(Default)]
pub(super) struct Network {
    /// By node. The depot of `routes` has none.
    pub successors: Vec<Var>,
    /// The nodes that are neither a start nor an end.
    pub visits: Vec<Node>,
    pub vehicles: Vec<Vehicle>,
    /// The cost of the arc from a visit to itself is that of leaving it out.
    pub costs: Matrix,
    /// The cost of an arc that the domains rule out. It outweighs all the other arcs of a plan.
    pub forbidden: f64,
    /// The dimensions that the search looks at.
    pub dimensions: Vec<Dimension>,
    /// Those that no good plan has run into so far. Many never bind, such as the second direction
    /// of an equation.
    pub dormant: Vec<Dimension>,
    pub requests: Vec<Request>,
    /// By node.
    pub request_of: Vec<usize>,
    pub labels: Option<Labels>,
    /// The pairs of visits that must have different vehicles.
    pub apart: Vec<(Node, Node)>,
    /// The optional visits that have a variable which tells whether they are made, with its values
    /// for no and yes.
    pub presences: Vec<(Node, Var, [i64; 2])>,
    /// By node: whether more constraints speak of its successor than is usual, as a side rule would.
    pub is_suspect: Vec<bool>,
}

impl Network {
    pub fn nodes(&self) -> usize {
        self.costs.nodes
    }

    /// Whether arcs of this cost in all are free of forbidden ones.
    pub fn allows(&self, cost: f64) -> bool {
        cost < self.forbidden / 2.0
    }

    /// Wakes the first dormant dimension that these tours violate or pay for, and says whether there is one.
    pub fn wake_dimension(&mut self, tours: &Tours) -> bool {
        let binds = |dimension: &Dimension| {
            tours.iter().enumerate().any(|(vehicle, visits)| {
                let route = dimension.along(self, vehicle, visits);
                route.warp > 0.0 || dimension.waiting_cost * route.waiting > 0.0
            })
        };
        let Some(place) = self.dormant.iter().position(binds) else { return false };
        self.dimensions.push(self.dormant.remove(place));
        true
    }

    /// The tours of a solution with these successors.
    pub fn tours(&self, successors: &[i64]) -> Tours {
        let (mut is_visit, mut is_first) = (vec![false; self.nodes()], vec![true; self.nodes()]);
        self.visits.iter().for_each(|&node| is_visit[node] = true);
        successors.iter().for_each(|&next| is_first[next as Node] = false);
        let next = |node: Node| successors.get(node).map(|&next| next as Node);
        // A route from the depot of `routes` begins at a visit that is nobody's successor.
        let mut firsts = self.visits.iter().copied().filter(|&node| is_first[node]);
        let tour = |vehicle: &Vehicle| {
            let first = next(vehicle.start).or_else(|| firsts.next());
            let nodes = std::iter::successors(first, |&node| next(node));
            nodes.take_while(|&node| is_visit[node]).collect()
        };
        self.vehicles.iter().map(tour).collect()
    }

    /// Values for the labels and the dimensions that suit these tours. They spare the store a
    /// search, in which each bound would travel along its route.
    pub fn quantities(&self, tours: &Tours) -> Vec<(Var, i64)> {
        let mut values = Vec::new();
        for (vehicle, (own, visits)) in self.vehicles.iter().zip(tours).enumerate() {
            if let Some(labels) = &self.labels {
                values
                    .extend(visits.iter().map(|&node| (labels.vars[node], labels.values[vehicle])));
            }
            for dimension in self.dimensions.iter().chain(&self.dormant) {
                let mut give = |node: Node, value: f64| {
                    // A depot that is both a start and an end has no one value.
                    let x =
                        dimension.vars.get(node).filter(|_| node != own.start || node != own.end);
                    values.extend(x.map(|&x| (x, dimension.sign * value as i64)));
                };
                let (mut last, mut value) = match dimension.starts_late {
                    true => (own.start, dimension.along(self, vehicle, visits).earliest),
                    false => (own.start, dimension.windows[own.start].0),
                };
                give(last, value);
                for &node in visits.iter().chain([&own.end]) {
                    value = dimension.windows[node].0.max(value + dimension.transit(last, node));
                    give(node, value);
                    last = node;
                }
            }
        }
        values
    }
}
