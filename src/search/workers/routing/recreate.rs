//! The second half of a move: each request is inserted again where it costs least.

use smallvec::SmallVec;

use super::Setting;
use super::network::{Matrix, Network, Node, Request};
use super::nogoods::Fact;
use super::plan::Plan;
use super::route::{Route, excess};
use super::segment::Segment;
use crate::support::random::Random;

/// The best insertion so far. Each visit goes after the stop that is now at its place.
#[derive(Clone, Copy)]
struct Insertion {
    cost: f64,
    found: Option<(usize, [usize; 2])>,
}

pub(super) struct Recreate {
    /// The transpose of the costs, so that the arcs into a node lie together in memory.
    costs_into: Matrix,
    /// The vehicles that are tried: those with visits, and the first without of each kind.
    open: Vec<usize>,
    /// By dimension: the segment from the start to the stop before a delivery.
    carried: Vec<Segment>,
    /// By dimension: the price of a unit of warp.
    pub prices: Vec<f64>,
    pub random: Random,
    /// About how many arcs it has looked at.
    pub steps: u64,
}

impl Recreate {
    pub fn new(network: &Network, prices: Vec<f64>, random: Random) -> Self {
        let costs_into = Matrix::new(network.nodes(), |to, from| network.costs.at(from, to));
        Self { costs_into, open: Vec::new(), carried: Vec::new(), prices, random, steps: 0 }
    }

    /// Inserts some requests. An optional one stays out if that is cheaper.
    pub fn apply(&mut self, plan: &mut Plan, requests: &mut [usize], setting: Setting) {
        let Setting { network, parameters, .. } = setting;
        self.sort(requests, network);
        self.find_open(plan, network);
        // A greedy rule never pays for the first of several visits that are worth their way only together.
        let is_forced = self.random.chance(parameters.forcing_rate);
        let mut opens = self.random.chance(parameters.opening_rate);
        for request in requests.iter().map(|&number| &network.requests[number]) {
            let absence: f64 =
                request.visits.iter().map(|&node| network.costs.at(node, node)).sum();
            let is_needed = is_forced || !network.allows(absence);
            let mut best =
                Insertion { cost: if is_needed { f64::INFINITY } else { absence }, found: None };
            opens &= self
                .open
                .iter()
                .any(|&own| plan.routes[own].is_empty() && request.is_eligible[own]);
            let mut pair = [request.visits[0], *request.visits.get(1).unwrap_or(&0)];
            if request.visits.len() > 1 && !request.precedences.contains(&pair.into()) {
                self.random.shuffle(&mut pair);
            }
            for place in 0..self.open.len() {
                let route = &plan.routes[self.open[place]];
                if !request.is_eligible[route.vehicle] || opens && !route.is_empty() {
                    continue;
                }
                match request.visits[..] {
                    [node] => self.try_visit(plan, route, (node, 0), setting, &mut best),
                    _ => self.try_pair(plan, route, pair, setting, &mut best),
                }
            }
            opens = false;
            let Some((vehicle, places)) = best.found else { continue };
            let was_empty = plan.routes[vehicle].is_empty();
            for (&node, place) in pair.iter().zip(places).take(request.visits.len()).rev() {
                plan.insert(network, vehicle, place, node);
            }
            plan.update(network, vehicle);
            self.insert_rest(plan, vehicle, request, setting);
            if was_empty {
                self.find_open(plan, network);
            }
        }
    }

    /// Each order favours other plans, so one is drawn for each move.
    fn sort(&mut self, requests: &mut [usize], network: &Network) {
        self.random.shuffle(requests);
        let (start, order) = (network.vehicles[0].start, self.random.below(10));
        let dimension =
            network.dimensions.get(self.random.below(network.dimensions.len() as u64) as usize);
        let key = |request: usize| {
            let node = network.requests[request].visits[0];
            match (order, dimension) {
                (0 | 1, _) => -network.costs.at(start, node),
                (2, _) => network.costs.at(start, node),
                (3 | 4, Some(own)) => own.windows[node].1 - own.windows[node].0,
                (5, Some(own)) => -own.transit(node, network.vehicles[0].end),
                (6, Some(own)) => own.windows[node].0,
                _ => 0.0,
            }
        };
        requests.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    }

    /// The routes that have just changed come first. They tend to hold the best place, and that
    /// spares pricing the others.
    fn find_open(&mut self, plan: &Plan, network: &Network) {
        let kind = |vehicle: usize| network.vehicles[vehicle].kind;
        self.open.clear();
        for route in plan.routes.iter().filter(|route| route.is_empty()) {
            if self.open.iter().all(|&earlier| kind(earlier) != kind(route.vehicle)) {
                self.open.push(route.vehicle);
            }
        }
        self.open.extend(plan.routes.iter().filter(|own| !own.is_empty()).map(|own| own.vehicle));
        self.open.sort_by_key(|vehicle| !plan.changed.contains(vehicle));
        self.steps += 4 * plan.routes.len() as u64;
    }

    /// Inserts the visits of a request that come after its first two, each behind those that must precede it.
    fn insert_rest(
        &mut self,
        plan: &mut Plan,
        vehicle: usize,
        request: &Request,
        setting: Setting,
    ) {
        for &node in request.visits.iter().skip(2) {
            let route = &plan.routes[vehicle];
            let earlier = request.precedences.iter().filter(|pair| pair.1 == node);
            let first = earlier.map(|pair| route.place_of(pair.0)).max().unwrap_or(0);
            let mut best = Insertion { cost: f64::INFINITY, found: None };
            self.try_visit(plan, route, (node, first), setting, &mut best);
            plan.insert(setting.network, vehicle, best.found.map_or(first, |own| own.1[0]), node);
            plan.update(setting.network, vehicle);
        }
    }

    /// Tries a visit after each stop of a route from the place `first` on.
    fn try_visit(
        &mut self,
        plan: &Plan,
        route: &Route,
        (node, first): (Node, usize),
        setting: Setting,
        best: &mut Insertion,
    ) {
        let network = setting.network;
        let (old, saving) = (route.excess(network, &self.prices), route.waiting_cost(network));
        self.steps += 4 + route.legs.len() as u64;
        let mut place = first;
        loop {
            let (into, out) = (self.costs_into.row(node), network.costs.row(node));
            let detours = route.stops[place..].windows(2).zip(&route.legs[place..]);
            let mut detours =
                detours.map(|(arc, leg)| into[arc[0]] + out[arc[1]] - leg).enumerate();
            // An insertion may save waiting, but it hardly ever saves warp.
            let Some((skipped, detour)) = detours.find(|own| own.1 - saving < best.cost) else {
                return;
            };
            place += skipped + 1;
            let (last, head) = (route.stops[place - 1], route.head(network, place - 1));
            let cost = detour - old
                + route.excess_through(network, &self.prices, head, [last, node], place);
            self.steps += 2 + 6 * head.len() as u64;
            if cost < best.cost {
                let arcs = [Fact::Arc(last, node), Fact::Arc(node, route.stops[place])];
                self.offer(
                    plan,
                    (cost, route.vehicle, [place - 1; 2]),
                    (&[node], &arcs),
                    setting,
                    best,
                );
            }
        }
    }

    /// Tries two visits, in their order, after each two stops of a route.
    fn try_pair(
        &mut self,
        plan: &Plan,
        route: &Route,
        pair @ [pickup, delivery]: [Node; 2],
        setting: Setting,
        best: &mut Insertion,
    ) {
        let (network, stops) = (setting.network, &route.stops);
        let (old, saving) = (route.excess(network, &self.prices), route.waiting_cost(network));
        let (costs, work) = (&network.costs, 2 + 4 * network.dimensions.len() as u64);
        self.steps += 4 * route.legs.len() as u64;
        for first in 0..route.legs.len() {
            let approach = costs.at(stops[first], pickup) - route.legs[first];
            let apart = approach + costs.at(pickup, stops[first + 1]);
            let together =
                approach + costs.at(pickup, delivery) + costs.at(delivery, stops[first + 1]);
            // An arc's cost may hold a prize, so the second detour need not be positive.
            let least_second =
                if network.allows(costs.at(delivery, delivery)) { f64::MIN } else { 0.0 };
            if together.min(apart + least_second) - saving >= best.cost {
                continue;
            }
            self.carried.clear();
            self.carried.extend_from_slice(route.head(network, first));
            let mut arc = [stops[first], pickup];
            for second in first..route.legs.len() {
                for (dimension, segment) in network.dimensions.iter().zip(&mut self.carried) {
                    let stop = dimension.at_visit(arc[1], route.vehicle);
                    *segment = segment.then(dimension.transit(arc[0], arc[1]), stop);
                }
                let (last, next) = (arc[1], stops[second + 1]);
                let detour = match second == first {
                    true => together,
                    false => {
                        apart + costs.at(last, delivery) + costs.at(delivery, next)
                            - route.legs[second]
                    }
                };
                // What the stops so far have of warp and waiting stays, wherever the delivery goes.
                let incurred = excess(network, &self.prices, self.carried.iter().copied()) - old;
                self.steps += work;
                if detour + incurred.max(-saving) < best.cost {
                    let excess = route.excess_through(
                        network,
                        &self.prices,
                        &self.carried,
                        [last, delivery],
                        second + 1,
                    );
                    self.steps += work;
                    if detour + excess - old < best.cost {
                        let behind = if second == first { delivery } else { stops[first + 1] };
                        let arcs = [
                            (stops[first], pickup),
                            (pickup, behind),
                            (last, delivery),
                            (delivery, next),
                        ];
                        let arcs = arcs.map(|(from, to)| Fact::Arc(from, to));
                        self.offer(
                            plan,
                            (detour + excess - old, route.vehicle, [first, second]),
                            (&pair, &arcs),
                            setting,
                            best,
                        );
                    }
                }
                if apart + least_second + incurred.max(-saving) >= best.cost {
                    break;
                }
                arc = [last, next];
            }
        }
    }

    /// Makes an insertion the best, if it still is with the nogoods that its visits and arcs complete.
    fn offer(
        &mut self,
        plan: &Plan,
        (mut cost, vehicle, places): (f64, usize, [usize; 2]),
        (visits, arcs): (&[Node], &[Fact]),
        setting: Setting,
        best: &mut Insertion,
    ) {
        if !setting.nogoods.all.is_empty() {
            let mut new = SmallVec::<[Fact; 8]>::from_slice(arcs);
            for &node in visits {
                new.extend([Fact::Vehicle(node, vehicle), Fact::Presence(node, true)]);
            }
            cost += setting.nogoods.added_penalty(&new, |fact| plan.holds(fact));
            self.steps += 16;
        }
        // Passing over the best place now and then makes the greedy rule less short-sighted.
        if cost < best.cost
            && (best.found.is_none() || !self.random.chance(setting.parameters.blink_rate))
        {
            *best = Insertion { cost, found: Some((vehicle, places)) };
        }
    }
}
