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
        let (values, departures) =
            (Vec::from_iter(arcs.iter().map(|arc| arc.1)), network.departures(tours));
        if !departures.is_empty()
            && proposer.propose(&[&values[..], &departures].concat(), shared)?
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

pub(super) struct Routing {
    seed: u64,
    proposer: Proposer,
    state: Option<(Knowledge, Box<dyn LocalSearch>)>,
    /// The cost, in the network, of the best plan that is known to be a solution.
    cost_to_beat: f64,
}

impl Routing {
    pub fn new(seed: u64) -> Self {
        Self { seed, proposer: Proposer::default(), state: None, cost_to_beat: f64::INFINITY }
    }

    fn start(&mut self, shared: Shared) -> Result<(), Error> {
        let Some(network) =
            reading::read(&shared.presolved.problem, shared.objective(), shared.job)?
        else {
            return Ok(());
        };
        let scale = neighbours::scale(&network.costs, &network.visits, |cost| network.allows(cost));
        let (nogoods, random) = (Nogoods::new(&network), Random::new(self.seed));
        self.proposer.effort += network.nodes().pow(2) as u64;
        let mut knowledge = Knowledge { network, nogoods, scale, random };
        let search = knowledge.start_search(shared.job)?;
        self.state = Some((knowledge, search));
        Ok(())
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
        if self.state.is_none() {
            self.start(shared)?;
        }
        let Some((knowledge, search)) = &mut self.state else { return self.proposer.retire() };
        let (parameters, network) = (shared.job.parameters(), &knowledge.network);
        if let Some(successors) = self.proposer.news(&network.successors, shared) {
            search.start_from(&network.tours(&successors), network);
            let score = search.score(knowledge.setting(parameters));
            self.cost_to_beat = score.map_or(self.cost_to_beat, |score| score.cost);
        }
        // A proposal takes a step for each arc, and the turn must be worth that.
        let turn = self.proposer.turn(shared).max(network.nodes().pow(2) as u64 / 2);
        let (mut steps, mut best) = (0, None::<(Score, Tours)>);
        while steps < STEPS_OF_EFFORT * turn {
            shared.job.poll()?;
            let setting = knowledge.setting(parameters);
            let bar = best.as_ref().map_or(f64::INFINITY, |(own, _)| own.cost + own.penalty);
            let is_best = |own: &Score| {
                own.cost < self.cost_to_beat
                    && own.cost + own.penalty < bar
                    && own.penalty < setting.network.forbidden
            };
            if let Some(score) = search.score(setting).filter(is_best) {
                let tours = search.tours(setting);
                if knowledge.network.wake_dimension(&tours) {
                    *search = knowledge.start_search(shared.job)?;
                    continue;
                }
                best = Some((score, tours));
                // Nobody should wait for a first solution.
                if self.cost_to_beat == f64::INFINITY {
                    break;
                }
            }
            steps += search.step(knowledge.setting(parameters));
        }
        self.proposer.effort += steps / STEPS_OF_EFFORT;
        if let Some((score, tours)) = best
            && knowledge.propose(&tours, &mut self.proposer, shared)?
        {
            self.cost_to_beat = score.cost;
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
