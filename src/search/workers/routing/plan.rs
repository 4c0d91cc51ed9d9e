//! A set of routes, and the move that changes it: remove some strings of visits near one customer, and insert each visit
//! again where it costs least (Christiaens and Vanden Berghe, "Slack induction by string removals", 2020).
//!
//! Insertions cannot turn a long stretch round. So where the direction does not matter, 2-opt follows them (Croes, 1958).

use fd_runtime::Error;

use super::network::{Network, Node};
use super::route::Route;
use crate::parameters::Parameters;
use crate::search::job::Job;
use crate::support::random::Random;

/// The nearest customers of each that are kept, and those of them that 2-opt tries.
const NEIGHBOURS: usize = 100;
const EXCHANGED: usize = 8;

pub(super) struct Plan {
    /// There is one for each vehicle, and some may be empty.
    pub routes: Vec<Route>,
}

impl Plan {
    pub fn empty(network: &Network) -> Self {
        Self { routes: (0..network.vehicles).map(|_| Route::empty(network)).collect() }
    }

    /// The plan in which each node has this successor, if it has a vehicle for each route.
    pub fn of(network: &Network, successors: &[Node]) -> Option<Self> {
        let (depot, mut plan, mut is_first) =
            (network.depot(), Self::empty(network), vec![true; network.depot() + 1]);
        successors[..depot].iter().for_each(|&next| is_first[next] = false);
        for (number, first) in (0..depot).filter(|&node| is_first[node]).enumerate() {
            let route = plan.routes.get_mut(number)?;
            let customers = std::iter::successors(Some(first), |&node| {
                Some(successors[node]).filter(|&next| next != depot)
            });
            route.stops.splice(1..1, customers);
            route.update(network);
        }
        Some(plan)
    }

    pub fn cost(&self) -> f64 {
        self.routes.iter().map(|route| route.cost).sum()
    }

    pub fn warp(&self) -> f64 {
        self.routes.iter().map(|route| route.warp).sum()
    }

    pub fn arcs(&self) -> impl Iterator<Item = (Node, Node)> + '_ {
        let used = self.routes.iter().filter(|route| !route.customers().is_empty());
        used.flat_map(|route| route.stops.windows(2).map(|arc| (arc[0], arc[1])))
    }

    /// Makes some routes those of another plan.
    pub fn copy(&mut self, other: &Self, routes: impl IntoIterator<Item = usize>) {
        routes.into_iter().for_each(|number| self.routes[number].copy(&other.routes[number]));
    }
}

pub(super) struct Moves {
    /// By customer: itself, and then the nearest others.
    neighbours: Vec<Vec<Node>>,
    /// Whether a stretch of the one route can be reversed at no cost.
    is_reversible: bool,
    /// The routes that the latest move has changed.
    pub changed: Vec<usize>,
    removed: Vec<Node>,
    /// By node: its route, and its place there.
    places: Vec<(usize, usize)>,
    /// About how many arcs it has looked at.
    pub steps: u64,
}

impl Moves {
    pub fn new(network: &Network, job: Job) -> Result<Self, Error> {
        let (depot, costs) = (network.depot(), &network.costs);
        let nearest = |node: Node| {
            let distance = |other: Node| {
                if other == node {
                    f64::MIN
                } else {
                    costs.at(node, other).min(costs.at(other, node))
                }
            };
            let mut others = Vec::from_iter(0..depot);
            others.sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            job.poll().map(|()| others[..depot.min(NEIGHBOURS)].to_vec())
        };
        let is_reversible = network.vehicles == 1 && network.dimensions.is_empty();
        let (neighbours, places) =
            ((0..depot).map(nearest).collect::<Result<_, _>>()?, vec![(0, 0); depot + 1]);
        Ok(Self {
            neighbours,
            is_reversible,
            changed: Vec::new(),
            removed: Vec::new(),
            places,
            steps: (8 * depot * depot) as u64,
        })
    }

    /// Inserts all the customers into an empty plan.
    pub fn construct(
        &mut self,
        plan: &mut Plan,
        network: &Network,
        price: f64,
        random: &mut Random,
    ) {
        self.removed = Vec::from_iter(0..network.depot());
        self.recreate(plan, network, (price, 0.0), random);
    }

    /// Ruins a part of a plan and builds it again. `price` is that of a unit of warp.
    pub fn step(
        &mut self,
        plan: &mut Plan,
        network: &Network,
        price: f64,
        parameters: &Parameters,
        random: &mut Random,
    ) {
        self.changed.clear();
        self.ruin(plan, network, parameters, random);
        self.recreate(plan, network, (price, parameters.blink_rate), random);
    }

    fn locate(&mut self, plan: &Plan) {
        for (number, route) in plan.routes.iter().enumerate() {
            route
                .customers()
                .iter()
                .zip(1..)
                .for_each(|(&node, place)| self.places[node] = (number, place));
        }
        self.steps += self.places.len() as u64;
    }

    fn ruin(
        &mut self,
        plan: &mut Plan,
        network: &Network,
        parameters: &Parameters,
        random: &mut Random,
    ) {
        self.locate(plan);
        let used = plan.routes.iter().filter(|route| !route.customers().is_empty()).count();
        let longest = parameters.longest_string.min(network.depot() / used).max(1);
        let strings = 1 + random
            .below((4 * parameters.mean_removals / (1 + longest)).saturating_sub(1).max(1) as u64)
            as usize;
        let mut taken = 0;
        self.removed.clear();
        for &node in &self.neighbours[random.below(network.depot() as u64) as usize] {
            let (number, place) = self.places[node];
            // A single route gives several strings, since it passes by itself as several routes would.
            if taken == strings
                || self.changed.contains(&number) && (used > 1 || self.removed.contains(&node))
            {
                continue;
            }
            let customers = plan.routes[number].stops.len() - 2;
            let length = 1 + random.below(longest.min(customers) as u64) as usize;
            // Half of the strings leave some visits in their midst.
            let kept = if length > 1 && random.chance(0.5) {
                random.below((customers - length).min(longest) as u64 + 1) as usize
            } else {
                0
            };
            let first = (place - random.below((length + kept).min(place) as u64) as usize)
                .min(customers + 1 - length - kept);
            let gap = first + 1 + random.below(length as u64 - 1) as usize;
            for place in
                (first..first + length + kept).filter(|place| !(gap..gap + kept).contains(place))
            {
                let node = plan.routes[number].stops[place];
                self.removed.extend((!self.removed.contains(&node)).then_some(node));
            }
            self.changed.extend((!self.changed.contains(&number)).then_some(number));
            taken += 1;
        }
        self.removed.iter().for_each(|&node| self.places[node].1 = usize::MAX);
        for &number in &self.changed {
            plan.routes[number].stops.retain(|&node| self.places[node].1 != usize::MAX);
            plan.routes[number].update(network);
        }
    }

    fn recreate(
        &mut self,
        plan: &mut Plan,
        network: &Network,
        (price, blink_rate): (f64, f64),
        random: &mut Random,
    ) {
        let (depot, work) = (network.depot(), 1 + network.dimensions.len() as u64);
        random.shuffle(&mut self.removed);
        let sign = random.pick(&[0.0, 0.0, 0.0, 1.0, 1.0, -1.0]);
        self.removed.sort_by(|&a, &b| {
            (sign * network.costs.at(b, depot) + 0.0)
                .total_cmp(&(sign * network.costs.at(a, depot) + 0.0))
        });
        for &node in &self.removed {
            let (mut best, mut has_seen_empty) = ((f64::INFINITY, 0, 0), false);
            for (number, route) in plan.routes.iter().enumerate() {
                if route.stops.len() == 2 && std::mem::replace(&mut has_seen_empty, true) {
                    continue;
                }
                for place in 0..route.stops.len() - 1 {
                    let detour = route.detour(network, place, node);
                    if detour < best.0 {
                        let cost = detour + price * route.added_warp(network, place, node);
                        self.steps += 2 * work;
                        // Passing over the best place now and then makes the greedy rule less short-sighted.
                        if cost < best.0 && (best.0 == f64::INFINITY || !random.chance(blink_rate))
                        {
                            best = (cost, number, place);
                        }
                    }
                }
            }
            let (_, number, place) = best;
            plan.routes[number].insert(network, place, node);
            self.changed.extend((!self.changed.contains(&number)).then_some(number));
            self.steps += depot as u64 + 4 * (work - 1) * plan.routes[number].stops.len() as u64;
        }
        if self.is_reversible {
            self.two_opt(plan, network);
        }
    }

    /// Exchanges two arcs of the one route for as long as that gains, beginning at the visits that have moved. The gain is
    /// foreseen as if the costs were symmetric, and the caller sees the true cost.
    fn two_opt(&mut self, plan: &mut Plan, network: &Network) {
        self.locate(plan);
        let (stops, cost) =
            (&mut plan.routes[0].stops, |a, b| network.costs.at(a, b) + network.costs.at(b, a));
        while let Some(a) = self.removed.pop() {
            let near = self.neighbours[a].iter().skip(1).take(EXCHANGED);
            // The two arcs are those after the two customers, or those before them.
            let ends = near.flat_map(|&b| {
                [0, 1].map(|back| (self.places[a].1 - back, self.places[b].1 - back))
            });
            let gains = |&(i, j): &(usize, usize)| {
                let (old, new) = (
                    cost(stops[i], stops[i + 1]) + cost(stops[j], stops[j + 1]),
                    cost(stops[i], stops[j]) + cost(stops[i + 1], stops[j + 1]),
                );
                new < old - 1e-9 * old.abs()
            };
            self.steps += 8 * EXCHANGED as u64;
            let Some((i, j)) =
                ends.map(|(i, j)| (i.min(j), i.max(j))).filter(|(i, j)| j - i > 1).find(gains)
            else {
                continue;
            };
            stops[i + 1..=j].reverse();
            (i + 1..=j).for_each(|place| self.places[stops[place]].1 = place);
            self.removed.extend(
                [i, i + 1, j, j + 1]
                    .map(|place| stops[place])
                    .into_iter()
                    .filter(|&node| node != network.depot()),
            );
            self.steps += (j - i) as u64;
        }
        plan.routes[0].update(network);
    }
}
