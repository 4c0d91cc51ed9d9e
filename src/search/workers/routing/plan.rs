//! A route for each vehicle, which a move changes and which can be changed back.

use super::network::{Network, Node, Tours};
use super::nogoods::Fact;
use super::route::Route;

pub(super) struct Plan {
    /// By vehicle. Some may be empty.
    pub routes: Vec<Route>,
    /// By node. A visit that is on no route is its own successor.
    next: Vec<Node>,
    pub vehicle_of: Vec<Option<usize>>,
    /// The vehicles whose routes the present move has changed, and the visits that it has put on a
    /// route or taken off one.
    pub changed: Vec<usize>,
    moved: Vec<Node>,
    /// The cost of leaving out the optional visits that are on no route, and the number of the
    /// other visits that are on none.
    absence_cost: f64,
    missing: usize,
    /// About how many arcs have been looked at.
    pub steps: u64,
}

impl Plan {
    pub fn new(network: &Network, tours: &[Vec<Node>]) -> Self {
        let route = |vehicle: usize| {
            let mut route = Route::default();
            let own = &network.vehicles[vehicle];
            (route.vehicle, route.stops) = (vehicle, vec![own.start, own.end]);
            route
        };
        let mut plan = Self {
            routes: (0..network.vehicles.len()).map(route).collect(),
            next: (0..network.nodes()).collect(),
            vehicle_of: vec![None; network.nodes()],
            changed: Vec::new(),
            moved: Vec::new(),
            absence_cost: 0.0,
            missing: 0,
            steps: 0,
        };
        network.visits.iter().for_each(|&node| plan.take_off(network, node));
        for vehicle in 0..network.vehicles.len() {
            for (place, &node) in tours.get(vehicle).into_iter().flatten().enumerate() {
                plan.insert(network, vehicle, place, node);
            }
            plan.update(network, vehicle);
        }
        plan.end_move();
        plan
    }

    pub fn tours(&self) -> Tours {
        self.routes.iter().map(|route| route.visits().to_vec()).collect()
    }

    pub fn holds(&self, fact: Fact) -> bool {
        match fact {
            Fact::Arc(from, to) => self.next[from] == to,
            Fact::Vehicle(node, vehicle) => self.vehicle_of[node] == Some(vehicle),
            Fact::Presence(node, is_made) => self.vehicle_of[node].is_some() == is_made,
        }
    }

    /// The cost of some routes and of the visits that are left out, with warp at these prices.
    pub fn priced(&self, network: &Network, prices: &[f64], vehicles: &[usize]) -> f64 {
        let routes = vehicles.iter().map(|&vehicle| &self.routes[vehicle]);
        let absences = self.absence_cost + self.missing as f64 * network.forbidden;
        absences + routes.map(|route| route.length + route.excess(network, prices)).sum::<f64>()
    }

    pub fn has_warp(&self, network: &Network, dimension: usize) -> bool {
        self.routes.iter().any(|route| route.whole(network)[dimension].warp > 0.0)
    }

    /// Its cost apart from warp, unless it has a forbidden arc.
    pub fn cost(&self, network: &Network) -> Option<f64> {
        let length = self.absence_cost + self.routes.iter().map(|route| route.length).sum::<f64>();
        let waiting = self.routes.iter().map(|route| route.waiting_cost(network));
        (self.missing == 0 && network.allows(length)).then(|| length + waiting.sum::<f64>())
    }

    /// Notes that a visit has no route. It must also leave the stops of the one that it had.
    pub fn take_off(&mut self, network: &Network, node: Node) {
        (self.next[node], self.vehicle_of[node]) = (node, None);
        self.moved.push(node);
        match network.costs.at(node, node) {
            cost if network.allows(cost) => self.absence_cost += cost,
            _ => self.missing += 1,
        }
    }

    /// Puts a visit after the stop at `place`. The route must then be updated.
    pub fn insert(&mut self, network: &Network, vehicle: usize, place: usize, node: Node) {
        self.routes[vehicle].stops.insert(place + 1, node);
        self.moved.push(node);
        match network.costs.at(node, node) {
            cost if network.allows(cost) => self.absence_cost -= cost,
            _ => self.missing -= 1,
        }
    }

    /// It must be called after the stops of a route have changed.
    pub fn update(&mut self, network: &Network, vehicle: usize) {
        self.routes[vehicle].update(network);
        self.link(vehicle);
        if !self.changed.contains(&vehicle) {
            self.changed.push(vehicle);
        }
        self.steps +=
            (self.routes[vehicle].stops.len() * (2 + 8 * network.dimensions.len())) as u64;
    }

    fn link(&mut self, vehicle: usize) {
        for arc in self.routes[vehicle].stops.windows(2) {
            (self.next[arc[0]], self.vehicle_of[arc[0]]) = (arc[1], Some(vehicle));
        }
    }

    /// Exchanges what two routes visit after the stops at these places.
    pub fn exchange_tails(&mut self, network: &Network, cuts: [(usize, usize); 2]) {
        let mut tails =
            cuts.map(|(vehicle, place)| self.routes[vehicle].visits()[place..].to_vec());
        tails.reverse();
        for ((vehicle, place), tail) in cuts.into_iter().zip(tails) {
            let stops = &mut self.routes[vehicle].stops;
            stops.splice(place + 1..stops.len() - 1, tail);
            self.update(network, vehicle);
        }
    }

    /// Ends a move of `trial`. If it `is_accepted` this plan follows it, and else it goes back to this plan.
    pub fn settle(&mut self, trial: &mut Self, is_accepted: bool) {
        let (changed, moved) =
            (std::mem::take(&mut trial.changed), std::mem::take(&mut trial.moved));
        let (target, source) = if is_accepted { (self, &*trial) } else { (&mut *trial, &*self) };
        for &node in &moved {
            (target.next[node], target.vehicle_of[node]) =
                (source.next[node], source.vehicle_of[node]);
        }
        for &vehicle in &changed {
            target.routes[vehicle].copy(&source.routes[vehicle]);
            target.link(vehicle);
        }
        (target.absence_cost, target.missing) = (source.absence_cost, source.missing);
        (trial.changed, trial.moved) = (changed, moved);
        trial.end_move();
    }

    fn end_move(&mut self) {
        self.changed.clear();
        self.moved.clear();
    }
}
