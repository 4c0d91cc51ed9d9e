//! Simulated annealing over plans, by ruin and recreate. Plans may have warp, at prices that are
//! steered so that enough of them have none.

use std::mem::take;

use fd_runtime::Error;

use super::network::{Dimension, Network, Node, Tours};
use super::plan::Plan;
use super::recreate::Recreate;
use super::ruin::Ruin;
use super::{LocalSearch, Score, Setting};
use crate::search::job::Job;
use crate::search::workers::proposer::Cooling;
use crate::support::random::Random;

/// How far a price may move from its first value, as a factor. The first plan is built at the highest.
const PRICE_RANGE: f64 = 1e6;

pub(super) struct Annealing {
    ruin: Ruin,
    recreate: Recreate,
    current: Plan,
    /// It differs from the current plan only during a move.
    trial: Plan,
    cooling: Cooling,
    /// By dimension: its first price, and the moves of this period after which it had no warp.
    first_prices: Vec<f64>,
    feasible_moves: Vec<u64>,
    /// The moves of this period so far, and in all.
    moves: u64,
    period: u64,
}

/// The price at which the warp of a typical transit costs as much as some small detours.
fn first_price(dimension: &Dimension, setting: Setting) -> f64 {
    let visits = &setting.network.visits;
    let transits = visits.windows(2).map(|arc| dimension.transit(arc[0], arc[1]).abs());
    10.0 * setting.scale / (transits.sum::<f64>() / visits.len() as f64).max(1.0)
}

impl Annealing {
    /// It begins with a greedy plan.
    pub fn new(setting: Setting, random: Random, job: Job) -> Result<Self, Error> {
        let Setting { network, parameters, .. } = setting;
        let first_prices =
            Vec::from_iter(network.dimensions.iter().map(|own| first_price(own, setting)));
        let highest = first_prices.iter().map(|price| price * PRICE_RANGE).collect();
        let (mut recreate, mut plan) =
            (Recreate::new(network, highest, random), Plan::new(network, &[]));
        let mut requests = Vec::from_iter(0..network.requests.len());
        recreate.random.shuffle(&mut requests);
        for some in requests.chunks_mut(256) {
            job.poll()?;
            recreate.apply(&mut plan, some, setting);
        }
        recreate.prices.clone_from(&first_prices);
        recreate.steps += plan.steps;
        Ok(Self {
            ruin: Ruin::new(network, job)?,
            recreate,
            current: Plan::new(network, &plan.tours()),
            trial: Plan::new(network, &plan.tours()),
            cooling: Cooling::new(
                network.visits.len() as u64,
                (parameters.hot_routes, parameters.cold_routes),
            ),
            feasible_moves: vec![0; first_prices.len()],
            first_prices,
            moves: 0,
            period: parameters.price_period,
        })
    }

    /// The visit around which the plan is ruined. While a nogood is violated, that is often one of its own.
    fn seed(&mut self, setting: Setting) -> Node {
        let (plan, random) = (&self.current, &mut self.recreate.random);
        let violated = Vec::from_iter(setting.nogoods.violated(|fact| plan.holds(fact)));
        let any = random.pick(&setting.network.visits);
        if violated.is_empty() || random.chance(0.5) {
            return any;
        }
        let facts = &random.pick(&violated).facts;
        Some(random.pick(facts).node())
            .filter(|node| setting.network.visits.contains(node))
            .unwrap_or(any)
    }

    /// Hands the tour of a later vehicle to an emptied one of its kind. Models often break symmetry
    /// by using them in order.
    fn close_gaps(&mut self, network: &Network) {
        let plan = &mut self.trial;
        for place in 0..plan.changed.len() {
            let vehicle = plan.changed[place];
            let is_donor = |&later: &usize| {
                !plan.routes[later].is_empty()
                    && network.vehicles[later].kind == network.vehicles[vehicle].kind
            };
            if plan.routes[vehicle].is_empty()
                && let Some(later) = (vehicle + 1..plan.routes.len()).rfind(is_donor)
            {
                plan.exchange_tails(network, [(vehicle, 0), (later, 0)]);
            }
        }
    }

    fn steer_prices(&mut self, setting: Setting) {
        let Setting { network, parameters, .. } = setting;
        self.moves += 1;
        for (dimension, feasible) in self.feasible_moves.iter_mut().enumerate() {
            *feasible += u64::from(!self.current.has_warp(network, dimension));
        }
        if self.moves < self.period {
            return;
        }
        let (moves, mut is_stuck) = (take(&mut self.moves), false);
        if self.feasible_moves.iter().all(|&feasible| feasible == moves) {
            self.period = parameters.price_period;
        }
        let prices = self.recreate.prices.iter_mut().zip(&self.first_prices);
        for ((price, first), feasible) in prices.zip(&mut self.feasible_moves) {
            let is_too_low = (take(feasible) as f64) < parameters.feasible_share * moves as f64;
            *price = (*price * parameters.price_step.powi(if is_too_low { 1 } else { -1 }))
                .max(first / PRICE_RANGE);
            // At such a price no move may add warp, so the search is caught in a local minimum of that.
            if *price > first * PRICE_RANGE {
                (*price, is_stuck) = (first * parameters.reheated_price, true);
            }
        }
        if is_stuck {
            self.period = (self.period as f64 * parameters.reheated_period) as u64;
        }
    }
}

impl LocalSearch for Annealing {
    fn step(&mut self, setting: Setting) -> u64 {
        let (Setting { network, nogoods, .. }, seed) = (setting, self.seed(setting));
        self.ruin.apply(&mut self.trial, seed, setting, &mut self.recreate.random);
        self.recreate.apply(&mut self.trial, &mut self.ruin.removed, setting);
        self.close_gaps(network);
        let [old, new] = [&self.current, &self.trial].map(|plan| {
            plan.priced(network, &self.recreate.prices, &self.trial.changed)
                + nogoods.penalty(|fact| plan.holds(fact))
        });
        let is_accepted =
            self.cooling.accepts((new - old) / setting.scale, &mut self.recreate.random);
        self.current.settle(&mut self.trial, is_accepted);
        self.steer_prices(setting);
        let overhead = 256 + 8 * network.vehicles.len() + 4 * nogoods.all.len();
        take(&mut self.recreate.steps) + take(&mut self.trial.steps) + overhead as u64
    }

    fn score(&self, setting: Setting) -> Option<Score> {
        let Setting { network, nogoods, .. } = setting;
        if (0..network.dimensions.len()).any(|own| self.current.has_warp(network, own)) {
            return None;
        }
        let penalty = nogoods.penalty(|fact| self.current.holds(fact));
        Some(Score { cost: self.current.cost(network)?, penalty })
    }

    fn tours(&self, _: Setting) -> Tours {
        self.current.tours()
    }

    fn start_from(&mut self, tours: &Tours, network: &Network) {
        (self.current, self.trial) = (Plan::new(network, tours), Plan::new(network, tours));
    }
}
