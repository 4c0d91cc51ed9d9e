//! Local search over the violations of a problem whose constraints are linear, clauses, or reifications of those.
//!
//! `rows` reads the problem, and `walk` searches. Opaque constraints are left to the check of each proposal.

mod rows;
mod walk;

use fd_runtime::Error;

use super::Worker;
use super::proposer::Proposer;
use crate::search::shared::Shared;
use crate::support::random::Random;
use rows::Rows;
use walk::Walk;

/// The entries of columns that can be read in one unit of effort.
const ENTRIES_OF_EFFORT: u64 = 4;

pub(super) struct Violations {
    proposer: Proposer,
    random: Random,
    walk: Option<Walk>,
    /// The least cost, as the walk counts it, of a solution that it knows.
    least_cost: f64,
}

impl Violations {
    pub fn new(seed: u64) -> Self {
        Self {
            proposer: Proposer::default(),
            random: Random::new(seed),
            walk: None,
            least_cost: f64::INFINITY,
        }
    }
}

impl Worker for Violations {
    fn name(&self) -> &'static str {
        "violations"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        let (parameters, is_unsolved) = (
            shared.job.parameters(),
            shared.objective().is_some() && shared.job.monitor.best_cost().is_none(),
        );
        let least = if is_unsolved { parameters.unsolved_share } else { 0.0 };
        self.proposer.share(shared).map(|share| (share * parameters.violation_share).max(least))
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let problem = &*shared.presolved.problem;
        if self.walk.is_none() {
            self.walk =
                Rows::read(problem, shared.objective()).map(|rows| Walk::new(rows, problem));
        }
        let Some(walk) = &mut self.walk else { return self.proposer.retire() };
        if let Some(best) = self.proposer.new_incumbent(shared) {
            walk.move_to(&best.values);
            self.least_cost = if walk.is_feasible() { walk.cost } else { self.least_cost };
        }
        let (mut found, mut least_cost) = (None, self.least_cost);
        while walk.effort < ENTRIES_OF_EFFORT * self.proposer.turn(shared)
            && (found.is_none() || shared.objective().is_some())
        {
            if walk.is_feasible() && walk.cost < least_cost - 0.5 {
                (found, least_cost) = (Some(walk.solution()), walk.cost);
                walk.effort += problem.var_count() as u64;
            }
            shared.job.poll()?;
            walk.step(problem, shared.job.parameters(), &mut self.random);
        }
        self.proposer.effort += std::mem::take(&mut walk.effort) / ENTRIES_OF_EFFORT;
        if let Some(values) = found
            && self.proposer.propose_all(values, shared)?
        {
            self.least_cost = least_cost;
        }
        Ok(0.0)
    }

    fn effort(&self) -> u64 {
        self.proposer.effort
    }
}
