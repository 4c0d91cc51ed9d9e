//! Local search over routes, for a problem that has a `circuit`, a `subcircuit` or `routes`.
//!
//! The worker only proposes: the whole model completes its best plan, and decides whether that is a solution.
//!
//! | files | job |
//! |---|---|
//! | `reading`, `network` | find the vehicles, costs, dimensions and requests in the constraints |
//! | `annealing`, `ruin`, `recreate` | the search for any network |
//! | `plan`, `route`, `segment` | its solutions, and the price of a change |
//! | `lin_kernighan`, `cycle` | the search for one symmetric tour |
//! | `neighbours` | which nodes are near each other |
//! | `nogoods` | what is learnt from a plan that was refused |

mod annealing;
mod cycle;
mod lin_kernighan;
mod neighbours;
mod network;
mod nogoods;
mod plan;
mod reading;
mod recreate;
mod route;
mod ruin;
mod segment;

use fd_runtime::Error;

use super::Worker;
use super::proposer::Proposer;
use crate::parameters::Parameters;
use crate::search::job::Job;
use crate::search::shared::Shared;
use crate::support::random::Random;
use annealing::Annealing;
use lin_kernighan::LinKernighan;
use network::{Network, Tours};
use nogoods::{Conflict, Nogoods};

/// The arcs that can be looked at in one unit of effort.
const STEPS_OF_EFFORT: u64 = 16;

/// What a move reads, and does not change.
#[derive(Clone, Copy)]
struct Setting<'a> {
    network: &'a Network,
    nogoods: &'a Nogoods,
    parameters: &'a Parameters,
    /// See [`neighbours::scale`].
    scale: f64,
}

#[derive(Clone, Copy)]
struct Score {
    cost: f64,
    /// That of the nogoods which the plan violates.
    penalty: f64,
}

trait LocalSearch: Send {
    /// Makes one move, and says about how many arcs it looked at.
    fn step(&mut self, setting: Setting) -> u64;

    /// That of the current plan, unless it has warp or a forbidden arc.
    fn score(&self, setting: Setting) -> Option<Score>;

    fn tours(&self, setting: Setting) -> Tours;

    fn start_from(&mut self, tours: &Tours, network: &Network);
}

/// What is known of the problem.
struct Knowledge {
    network: Network,
    nogoods: Nogoods,
    scale: f64,
    random: Random,
}

impl Knowledge {
    fn setting<'a>(&'a self, parameters: &'a Parameters) -> Setting<'a> {
        Setting { network: &self.network, nogoods: &self.nogoods, parameters, scale: self.scale }
    }

    /// A search whose first plan no dormant dimension objects to.
    fn start_search(&mut self, job: Job) -> Result<Box<dyn LocalSearch>, Error> {
        loop {
            let random = Random::new(self.random.below(u64::MAX));
            let setting = self.setting(job.parameters());
            let search: Box<dyn LocalSearch> =
                match LinKernighan::new(setting, random.clone(), job)? {
                    Some(search) => Box::new(search),
                    None => Box::new(Annealing::new(setting, random, job)?),
                };
            let tours = search.tours(setting);
            if !self.network.wake_dimension(&tours) {
                return Ok(search);
            }
        }
    }

    /// Says whether the tours are part of a solution. If not, it learns from that.
    fn propose(
        &mut self,
        tours: &Tours,
        proposer: &mut Proposer,
        shared: Shared,
    ) -> Result<bool, Error> {
        let (network, parameters) = (&self.network, shared.job.parameters());
        let mut arcs = nogoods::arcs(network, tours);
        let (values, quantities) =
            (Vec::from_iter(arcs.iter().map(|arc| arc.1)), network.quantities(tours));
        if !quantities.is_empty()
            && proposer.propose(&[&values[..], &quantities].concat(), shared)?
            || proposer.propose(&values, shared)?
        {
            return Ok(true);
        }
        // Another order finds another conflict, or another part of a large one.
        self.random.shuffle(&mut arcs);
        // If propagation alone sees no conflict, any arc may be to blame.
        let mut blamed = vec![arcs[0].0];
        for facts in nogoods::levels(network, tours, arcs) {
            match nogoods::conflict(facts, parameters, |values| {
                proposer.first_refused(values, shared)
            })? {
                Some(Conflict::Whole(facts)) => {
                    self.nogoods.add(facts, network.forbidden, parameters);
                    if self.nogoods.learnt() <= parameters.promising_nogoods {
                        proposer.note_progress();
                    }
                    return Ok(false);
                }
                Some(Conflict::Partial(facts)) => blamed = facts,
                None => {}
            }
        }
        blamed.into_iter().for_each(|fact| self.nogoods.add(vec![fact], self.scale, parameters));
        Ok(false)
    }
}

/// The search of a problem that has routes.
struct Search {
    knowledge: Knowledge,
    moves: Box<dyn LocalSearch>,
    /// The cost, in the network, of the best plan that is known to be a solution.
    cost_to_beat: f64,
    /// The least cost of a plan that it has proposed.
    least_proposed: f64,
    /// The effort of the latest proposal, with what was learnt from it, and that of all its moves.
    proposal_effort: u64,
    move_effort: u64,
}

impl Search {
    fn new(network: Network, seed: u64, job: Job) -> Result<Self, Error> {
        let scale = neighbours::scale(&network.costs, &network.visits, |cost| network.allows(cost));
        let (nogoods, random) = (Nogoods::new(&network), Random::new(seed));
        let mut knowledge = Knowledge { network, nogoods, scale, random };
        let moves = knowledge.start_search(job)?;
        Ok(Self {
            knowledge,
            moves,
            cost_to_beat: f64::INFINITY,
            least_proposed: f64::INFINITY,
            proposal_effort: 0,
            move_effort: 0,
        })
    }

    /// Goes on from the incumbent, if another worker has found it.
    fn follow(&mut self, proposer: &mut Proposer, shared: Shared) {
        let network = &self.knowledge.network;
        if let Some(successors) = proposer.news(&network.successors, shared) {
            self.moves.start_from(&network.tours(&successors), network);
            let score = self.moves.score(self.knowledge.setting(shared.job.parameters()));
            self.cost_to_beat = score.map_or(self.cost_to_beat, |score| score.cost);
        }
    }

    /// Makes some moves, and proposes the best plan among them if that could be an improvement.
    fn round(&mut self, proposer: &mut Proposer, shared: Shared) -> Result<(), Error> {
        let Self { knowledge, moves, cost_to_beat, least_proposed, proposal_effort, move_effort } =
            self;
        let parameters = shared.job.parameters();
        let effort = proposer.turn(shared).max(parameters.moves_to_proposal * *proposal_effort);
        let (mut steps, mut best) = (0, None::<(Score, Tours)>);
        while steps < STEPS_OF_EFFORT * effort {
            shared.job.poll()?;
            let setting = knowledge.setting(parameters);
            let bar = best.as_ref().map_or(f64::INFINITY, |(own, _)| own.cost + own.penalty);
            let is_best = |own: &Score| {
                own.cost < *cost_to_beat
                    && own.cost + own.penalty < bar
                    && own.penalty < setting.network.forbidden
            };
            if let Some(score) = moves.score(setting).filter(is_best) {
                let tours = moves.tours(setting);
                if knowledge.network.wake_dimension(&tours) {
                    *moves = knowledge.start_search(shared.job)?;
                    continue;
                }
                best = Some((score, tours));
                // Nobody should wait for the first plan.
                if *proposal_effort == 0 {
                    break;
                }
            }
            steps += moves.step(knowledge.setting(parameters));
        }
        proposer.effort += steps / STEPS_OF_EFFORT;
        *move_effort += steps / STEPS_OF_EFFORT;
        let Some((score, tours)) = best else { return Ok(()) };
        let before = proposer.effort;
        if knowledge.propose(&tours, proposer, shared)? {
            *cost_to_beat = score.cost;
        }
        // A bound on the objective may refuse all plans but very good ones.
        if score.cost < *least_proposed {
            *least_proposed = score.cost;
            proposer.note_progress();
        }
        *proposal_effort = proposer.effort - before + 1;
        Ok(())
    }
}

pub(super) struct Routing {
    seed: u64,
    proposer: Proposer,
    search: Option<Search>,
}

impl Routing {
    pub fn new(seed: u64) -> Self {
        Self { seed, proposer: Proposer::default(), search: None }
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
        if self.search.is_none() {
            let network = reading::read(&shared.presolved.problem, shared.objective(), shared.job)?;
            self.search = network.map(|own| Search::new(own, self.seed, shared.job)).transpose()?;
            // Reading and building take a few steps for each arc.
            self.proposer.effort +=
                self.search.as_ref().map_or(0, |own| own.knowledge.network.nodes().pow(2) as u64);
            self.proposer.note_progress();
        }
        let Some(search) = &mut self.search else { return self.proposer.retire() };
        // The other workers take long turns on a large network, and gain little before this one has
        // had its head start.
        let head_start = shared.job.parameters().routing_head_start
            * (search.knowledge.network.visits.len() as u64).pow(2);
        loop {
            search.follow(&mut self.proposer, shared);
            search.round(&mut self.proposer, shared)?;
            if search.move_effort >= head_start
                || self.proposer.is_fading(shared)
                || shared.is_finished()
            {
                return Ok(0.0);
            }
        }
    }

    fn effort(&self) -> u64 {
        self.proposer.effort
    }

    fn start_effort(&self, _: Shared) -> u64 {
        0
    }
}
