//! The first half of a move: it removes some strings of visits near one visit (Christiaens and
//! Vanden Berghe, "Slack induction by string removals", 2020).
//!
//! Insertions cannot turn a long stretch round, or hand it to another vehicle. So some moves first
//! make the visit lead to one of its neighbours, by 2-opt within a route (Croes, 1958) or by 2-opt*
//! between two (Potvin and Rousseau, 1995).

use fd_runtime::Error;

use super::Setting;
use super::neighbours::nearest;
use super::network::{Network, Node};
use super::plan::Plan;
use crate::search::job::Job;
use crate::support::random::Random;

/// The nearest visits of each that are kept, and those of them that it may be made to lead to.
const NEIGHBOURS: usize = 100;
const RECONNECTED: usize = 8;

pub(super) struct Ruin {
    /// By node: the nearest other visits.
    neighbours: Vec<Vec<Node>>,
    /// Whether any visit may go anywhere on any route.
    is_unrestricted: bool,
    /// The requests that the latest move has removed, or has found to be left out.
    pub removed: Vec<usize>,
    /// The vehicles that have lost visits in it.
    ruined: Vec<usize>,
}

impl Ruin {
    pub fn new(network: &Network, job: Job) -> Result<Self, Error> {
        let mut neighbours = vec![Vec::new(); network.nodes()];
        for &node in &network.visits {
            job.poll()?;
            neighbours[node] = nearest(&network.costs, node, &network.visits, NEIGHBOURS);
        }
        let is_unrestricted = (network.requests.iter())
            .all(|request| request.visits.len() == 1 && !request.is_eligible.contains(&false));
        Ok(Self { neighbours, is_unrestricted, removed: Vec::new(), ruined: Vec::new() })
    }

    /// Ruins the plan around the visit `seed`.
    pub fn apply(&mut self, plan: &mut Plan, seed: Node, setting: Setting, random: &mut Random) {
        let Setting { network, parameters, .. } = setting;
        if self.is_unrestricted && random.chance(parameters.tail_rate) {
            self.reconnect(plan, seed, network, random);
        }
        let used = plan.routes.iter().filter(|route| !route.is_empty()).count().max(1);
        let longest = parameters.longest_string.min(network.visits.len() / used).max(1);
        let most_strings = (4 * parameters.mean_removals / (1 + longest)).saturating_sub(1).max(1);
        let mut strings = 1 + random.below(most_strings as u64);
        let mut absentees = random.below(2 * parameters.mean_removals as u64) + 1;
        // A route gives several strings if there are too few, since it passes by itself as several
        // routes would.
        let may_repeat = (used as u64) < strings;
        self.removed.clear();
        self.ruined.clear();
        for rank in 0..=self.neighbours[seed].len() {
            let node = if rank == 0 { seed } else { self.neighbours[seed][rank - 1] };
            let request = network.request_of[node];
            match plan.vehicle_of[node] {
                Some(vehicle) if strings > 0 && (may_repeat || !self.ruined.contains(&vehicle)) => {
                    self.remove_string(plan, network, (vehicle, node), longest, random);
                    strings -= 1;
                }
                None if absentees > 0 && !self.removed.contains(&request) => {
                    self.removed.push(request);
                    absentees -= 1;
                }
                _ if strings == 0 && rank > parameters.mean_removals => break,
                _ => {}
            }
        }
        self.ruined.iter().for_each(|&vehicle| plan.update(network, vehicle));
    }

    /// Removes a string of up to `longest` visits around a node, with the other visits of their requests.
    fn remove_string(
        &mut self,
        plan: &mut Plan,
        network: &Network,
        (vehicle, node): (usize, Node),
        longest: usize,
        random: &mut Random,
    ) {
        let (visits, place) =
            (plan.routes[vehicle].visits().len(), plan.routes[vehicle].place_of(node));
        let length = 1 + random.below(longest.min(visits) as u64) as usize;
        // Half of the strings leave some visits in their midst.
        let is_split = length > 1 && random.chance(0.5);
        let most_kept = if is_split { (visits - length).min(longest) } else { 0 };
        let kept = random.below(most_kept as u64 + 1) as usize;
        let before = random.below((length + kept).min(place) as u64) as usize;
        let first = (place - before).min(visits + 1 - length - kept);
        let gap = first + 1 + random.below(length as u64 - 1) as usize;
        for place in (first..first + length + kept).filter(|at| !(gap..gap + kept).contains(at)) {
            let node = plan.routes[vehicle].stops[place];
            if plan.vehicle_of[node].is_some() {
                let request = network.request_of[node];
                self.removed.push(request);
                network.requests[request]
                    .visits
                    .iter()
                    .for_each(|&own| plan.take_off(network, own));
            }
        }
        let end = network.vehicles[vehicle].end;
        plan.routes[vehicle].stops.retain(|&stop| stop == end || plan.vehicle_of[stop].is_some());
        if !self.ruined.contains(&vehicle) {
            self.ruined.push(vehicle);
        }
    }

    fn reconnect(&self, plan: &mut Plan, from: Node, network: &Network, random: &mut Random) {
        let near = &self.neighbours[from];
        let Some(&to) = near.get(random.below(RECONNECTED as u64) as usize) else { return };
        let (Some(own), Some(other)) = (plan.vehicle_of[from], plan.vehicle_of[to]) else { return };
        let (a, b) = (plan.routes[own].place_of(from), plan.routes[other].place_of(to));
        if own == other {
            plan.routes[own].stops[a.min(b) + 1..=a.max(b)].reverse();
            plan.update(network, own);
        } else {
            plan.exchange_tails(network, [(own, a), (other, b - 1)]);
        }
    }
}
