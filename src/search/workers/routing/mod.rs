//! Simulated annealing over routes, for a problem that has a `circuit` or `routes`.
//!
//! `network` reads the problem, `plan` has the move, and `route` prices it. The worker only proposes: the whole model
//! completes its best plan, and decides whether that is a solution. If not, an arc of it is made dearer.

mod network;
mod plan;
mod route;

use fd_runtime::Error;

use super::Worker;
use super::proposer::{Cooling, Proposer};
use crate::search::shared::Shared;
use crate::support::random::Random;
use network::{Network, Node};
use plan::{Moves, Plan};

/// The arcs that can be looked at in one unit of effort.
const STEPS_OF_EFFORT: u64 = 16;
/// The moves between two changes of the price of warp, and the factor of a change.
const PRICE_PERIOD: u64 = 100;
const PRICE_STEP: f64 = 1.2;

pub(super) struct Routing {
    seed: u64,
    proposer: Proposer,
    annealing: Option<Annealing>,
}

struct Annealing {
    network: Network,
    moves: Moves,
    random: Random,
    current: Plan,
    /// It differs from the current plan only during a move.
    trial: Plan,
    /// The cheapest plan without warp, and its cost. That is infinite if there is none.
    best: (Plan, f64),
    /// About what it costs to go to a near node, which is the scale of temperatures and prices.
    scale: f64,
    /// The price of a unit of warp. It is steered so that the current plan has none for about half the time.
    price: f64,
    cooling: Cooling,
    iterations: u64,
    feasible_iterations: u64,
}

impl Annealing {
    fn new(mut network: Network, seed: u64, shared: Shared) -> Result<Self, Error> {
        let (mut random, nodes, mut current) =
            (Random::new(seed), network.depot() + 1, Plan::empty(&network));
        let mut moves = Moves::new(&network, shared.job)?;
        let dearest = (0..nodes * nodes)
            .map(|arc| network.costs.at(arc / nodes, arc % nodes).abs())
            .fold(1.0, f64::max);
        let nearest = |from: Node| {
            (0..nodes)
                .map(|to| network.costs.at(from, to).abs())
                .filter(|&cost| cost > 0.0)
                .fold(dearest, f64::min)
        };
        let scale = (0..nodes).map(nearest).sum::<f64>() / nodes as f64;
        for (from, to) in network.forbidden.clone() {
            network.costs.row_mut(from)[to] += 4.0 * dearest;
        }
        shared.job.poll()?;
        moves.construct(&mut current, &network, 1e3 * dearest, &mut random);
        let (mut trial, best) = (Plan::empty(&network), (Plan::empty(&network), f64::INFINITY));
        trial.copy(&current, 0..network.vehicles);
        let cooling = Cooling::new(
            nodes as u64,
            (shared.job.parameters().hot_routes, shared.job.parameters().cold_routes),
        );
        Ok(Self {
            network,
            moves,
            random,
            current,
            trial,
            best,
            scale,
            price: scale,
            cooling,
            iterations: 0,
            feasible_iterations: 0,
        })
    }

    /// Keeps the current plan if it is the best, and says whether it is.
    fn note_best(&mut self) -> bool {
        let is_best = self.current.warp() == 0.0 && self.current.cost() < self.best.1;
        if is_best {
            self.best.0.copy(&self.current, 0..self.network.vehicles);
            self.best.1 = self.current.cost();
        }
        is_best
    }

    fn start_from(&mut self, plan: Plan) {
        self.trial.copy(&plan, 0..self.network.vehicles);
        self.current = plan;
    }

    fn iterate(&mut self, shared: Shared) {
        self.moves.step(
            &mut self.trial,
            &self.network,
            self.price,
            shared.job.parameters(),
            &mut self.random,
        );
        let [old, new] =
            [&self.current, &self.trial].map(|plan| plan.cost() + self.price * plan.warp());
        let changed = self.moves.changed.iter().copied();
        match self.cooling.accepts((new - old) / self.scale, &mut self.random) {
            true => self.current.copy(&self.trial, changed),
            false => self.trial.copy(&self.current, changed),
        }
        self.iterations += 1;
        self.feasible_iterations += u64::from(self.current.warp() == 0.0);
        if self.iterations.is_multiple_of(PRICE_PERIOD) {
            let is_too_low = 2 * std::mem::take(&mut self.feasible_iterations) < PRICE_PERIOD;
            self.price = (self.price * if is_too_low { PRICE_STEP } else { 1.0 / PRICE_STEP })
                .clamp(1e-6 * self.scale, 1e6 * self.scale);
        }
    }

    /// Makes an arc of a plan that was refused dearer.
    fn penalize(&mut self, (from, to): (Node, Node)) {
        self.network.costs.row_mut(from)[to] += self.scale;
        let routes = self.current.routes.iter_mut().chain(&mut self.trial.routes);
        routes.for_each(|route| route.update(&self.network));
    }
}

impl Routing {
    pub fn new(seed: u64) -> Self {
        Self { seed, proposer: Proposer::default(), annealing: None }
    }
}

impl Worker for Routing {
    fn name(&self) -> &'static str {
        "routing"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        self.proposer.share(shared)
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        if self.annealing.is_none() {
            self.annealing =
                Network::read(&shared.presolved.problem, shared.objective(), shared.job)
                    .map(|own| Annealing::new(own, self.seed, shared))
                    .transpose()?;
        }
        let Some(annealing) = &mut self.annealing else { return self.proposer.retire() };
        if let Some(values) = self.proposer.news(&annealing.network.successors, shared)
            && let Some(plan) = Plan::of(
                &annealing.network,
                &Vec::from_iter(values.into_iter().map(|next| next as Node)),
            )
        {
            annealing.start_from(plan);
            annealing.note_best();
        }
        let (proposed, mut is_better) = (annealing.best.1, annealing.note_best());
        while annealing.moves.steps < STEPS_OF_EFFORT * self.proposer.turn(shared) {
            shared.job.poll()?;
            annealing.iterate(shared);
            is_better |= annealing.note_best();
        }
        self.proposer.effort += std::mem::take(&mut annealing.moves.steps) / STEPS_OF_EFFORT;
        if is_better {
            let successors = &annealing.network.successors;
            let mut arcs =
                Vec::from_iter(annealing.best.0.arcs().filter(|arc| arc.0 < successors.len()));
            annealing.random.shuffle(&mut arcs);
            let values =
                Vec::from_iter(arcs.iter().map(|&(from, to)| (successors[from], to as i64)));
            if !self.proposer.propose(&values, shared)? {
                annealing.best.1 = proposed;
                self.proposer
                    .first_refused(&values, shared)?
                    .into_iter()
                    .for_each(|place| annealing.penalize(arcs[place]));
            }
        }
        Ok(0.0)
    }

    fn effort(&self) -> u64 {
        self.proposer.effort
    }

    fn start_effort(&self, _: Shared) -> u64 {
        0
    }
}
