//! One route, with what it takes to price an insertion in constant time.
//!
//! A window that is missed does not make a route illegal. The vehicle travels back to the end of the window, and pays for
//! that *time warp* (Nagata, Bräysy and Dullaert, 2010). The same serves for a load beyond the capacity.

use super::network::{Dimension, Network, Node};

/// What is known of one dimension at one stop.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The least value, given the stops before, and the warp up to here.
    earliest: f64,
    warp_before: f64,
    /// The greatest value that adds no warp to that of the stops from here on.
    latest: f64,
    warp_after: f64,
}

#[derive(Default)]
pub(super) struct Route {
    /// It begins and ends with the depot.
    pub stops: Vec<Node>,
    /// By dimension, and then by stop.
    labels: Vec<Label>,
    pub cost: f64,
    pub warp: f64,
}

impl Route {
    pub fn empty(network: &Network) -> Self {
        let mut route = Self { stops: vec![network.depot(); 2], ..Self::default() };
        route.update(network);
        route
    }

    pub fn customers(&self) -> &[Node] {
        &self.stops[1..self.stops.len() - 1]
    }

    /// Becomes a copy of another, in the memory that it has.
    pub fn copy(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        self.labels.clone_from(&other.labels);
        (self.cost, self.warp) = (other.cost, other.warp);
    }

    /// It must be called after the stops have changed.
    pub fn update(&mut self, network: &Network) {
        self.cost = self.stops.windows(2).map(|arc| network.costs.at(arc[0], arc[1])).sum();
        self.update_labels(network);
    }

    fn update_labels(&mut self, network: &Network) {
        let stops = &self.stops;
        self.labels.resize(network.dimensions.len() * stops.len(), Label::default());
        self.warp = 0.0;
        for (Dimension { transits, windows }, labels) in
            network.dimensions.iter().zip(self.labels.chunks_mut(stops.len()))
        {
            let (mut value, mut warp, mut last) = (f64::NEG_INFINITY, 0.0, stops[0]);
            for (&stop, label) in stops.iter().zip(&mut *labels) {
                let (arrival, (open, close)) = (value + transits.at(last, stop), windows[stop]);
                (value, warp, last) =
                    (arrival.max(open).min(close), warp + (arrival - close).max(0.0), stop);
                (label.earliest, label.warp_before) = (value, warp);
            }
            self.warp += warp;
            (value, warp) = (f64::INFINITY, 0.0);
            for (&stop, label) in stops.iter().zip(labels).rev() {
                let (departure, (open, close)) = (value - transits.at(stop, last), windows[stop]);
                (value, warp, last) =
                    (departure.min(close).max(open), warp + (open - departure).max(0.0), stop);
                (label.latest, label.warp_after) = (value, warp);
            }
        }
    }

    /// What it adds to the cost to visit `node` just after the stop at `place`.
    #[inline(always)]
    pub fn detour(&self, network: &Network, place: usize, node: Node) -> f64 {
        let (before, after, costs) = (self.stops[place], self.stops[place + 1], &network.costs);
        costs.at(before, node) + costs.at(node, after) - costs.at(before, after)
    }

    /// What that adds to the warp.
    #[inline]
    pub fn added_warp(&self, network: &Network, place: usize, node: Node) -> f64 {
        let (before, after, mut warp) = (self.stops[place], self.stops[place + 1], -self.warp);
        for (Dimension { transits, windows }, labels) in
            network.dimensions.iter().zip(self.labels.chunks(self.stops.len()))
        {
            let (left, right, (open, close)) = (labels[place], labels[place + 1], windows[node]);
            let arrival = (left.earliest + transits.at(before, node)).max(open);
            let late = (arrival.min(close) + transits.at(node, after) - right.latest).max(0.0);
            warp += left.warp_before + (arrival - close).max(0.0) + late + right.warp_after;
        }
        warp
    }

    pub fn insert(&mut self, network: &Network, place: usize, node: Node) {
        self.cost += self.detour(network, place, node);
        self.stops.insert(place + 1, node);
        self.update_labels(network);
    }
}
