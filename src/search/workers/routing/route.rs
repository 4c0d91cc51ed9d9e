//! One route, with what it takes to price an insertion in constant time.

use super::network::{Network, Node};
use super::segment::Segment;

#[derive(Default)]
pub(super) struct Route {
    pub vehicle: usize,
    /// It begins with the start of the vehicle, and ends with its end.
    pub stops: Vec<Node>,
    /// The cost of the arc after each stop, and their sum.
    pub legs: Vec<f64>,
    pub length: f64,
    /// By stop, and then by dimension: the segment up to that stop, and the one from it on.
    heads: Vec<Segment>,
    tails: Vec<Segment>,
}

/// What warp and waiting cost in these segments, which are by dimension like the prices of warp.
#[inline(always)]
pub(super) fn excess(
    network: &Network,
    prices: &[f64],
    segments: impl Iterator<Item = Segment>,
) -> f64 {
    let each = network.dimensions.iter().zip(prices).zip(segments);
    each.map(|((dimension, price), own)| price * own.warp + dimension.waiting_cost * own.waiting)
        .sum()
}

impl Route {
    pub fn visits(&self) -> &[Node] {
        &self.stops[1..self.stops.len() - 1]
    }

    pub fn is_empty(&self) -> bool {
        self.stops.len() == 2
    }

    /// The place of a node that is among its stops.
    pub fn place_of(&self, node: Node) -> usize {
        self.stops.iter().position(|&stop| stop == node).expect("the route has the node")
    }

    /// Becomes a copy of the same vehicle's route in another plan, in the memory that it has.
    pub fn copy(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        self.legs.clone_from(&other.legs);
        self.heads.clone_from(&other.heads);
        self.tails.clone_from(&other.tails);
        self.length = other.length;
    }

    /// It must be called after the stops have changed.
    pub fn update(&mut self, network: &Network) {
        self.legs.clear();
        self.legs.extend(self.stops.windows(2).map(|arc| network.costs.at(arc[0], arc[1])));
        if self.is_empty() && network.vehicles[self.vehicle].is_needed {
            self.legs[0] = network.forbidden;
        }
        self.length = self.legs.iter().sum();
        let (stops, last, width) = (&self.stops, self.legs.len(), network.dimensions.len());
        self.heads.resize(width * stops.len(), Segment::default());
        self.tails.resize(width * stops.len(), Segment::default());
        for (number, dimension) in network.dimensions.iter().enumerate() {
            let at = |place: usize| match place == 0 || place == last {
                true => dimension.at_depot(stops[place]),
                false => dimension.at_visit(stops[place], self.vehicle),
            };
            let transit = |place: usize| dimension.transit(stops[place], stops[place + 1]);
            // The two chains run in one loop, so that the processor can overlap them.
            let (mut head, mut tail) = (at(0), at(last));
            (self.heads[number], self.tails[last * width + number]) = (head, tail);
            for (ahead, back) in (1..=last).zip((0..last).rev()) {
                head = head.then(transit(ahead - 1), at(ahead));
                tail = at(back).then(transit(back), tail);
                self.heads[ahead * width + number] = head;
                self.tails[back * width + number] = tail;
            }
        }
    }

    /// By dimension: the segment from the start to the stop at `place`.
    #[inline(always)]
    pub fn head(&self, network: &Network, place: usize) -> &[Segment] {
        let width = network.dimensions.len();
        &self.heads[place * width..][..width]
    }

    /// By dimension: the whole route.
    pub fn whole(&self, network: &Network) -> &[Segment] {
        &self.tails[..network.dimensions.len()]
    }

    pub fn excess(&self, network: &Network, prices: &[f64]) -> f64 {
        excess(network, prices, self.whole(network).iter().copied())
    }

    pub fn waiting_cost(&self, network: &Network) -> f64 {
        let each = network.dimensions.iter().zip(self.whole(network));
        each.map(|(dimension, own)| dimension.waiting_cost * own.waiting).sum()
    }

    /// The excess of a route that begins with `head`, goes from `last` to `node`, and then has the
    /// stops from `place` on.
    #[inline(always)]
    pub fn excess_through(
        &self,
        network: &Network,
        prices: &[f64],
        head: &[Segment],
        [last, node]: [Node; 2],
        place: usize,
    ) -> f64 {
        let (next, tails) = (self.stops[place], &self.tails[place * head.len()..]);
        let whole =
            network.dimensions.iter().zip(head).zip(tails).map(|((dimension, head), &tail)| {
                head.then(dimension.transit(last, node), dimension.at_visit(node, self.vehicle))
                    .then(dimension.transit(node, next), tail)
            });
        excess(network, prices, whole)
    }
}
