//! The large-neighbourhood search that `Labeling::lns` asks for (Shaw, 1998).
//!
//! Each turn keeps a random part of the listed variables, and follows the user's phases for the
//! rest. It takes over from the complete search at the first solution. The kept values are
//! assumptions, so it can still prove the optimum.

use fd_runtime::{Atom, Error};

use super::Worker;
use super::phases::PhaseGuide;
use crate::parameters::Parameters;
use crate::search::cdcl::{Assumptions, Outcome};
use crate::search::neighbourhood_size::GrowingNeighbourhoods;
use crate::search::shared::{OwnSolver, Shared};

pub(super) struct Lns {
    solver: OwnSolver,
    guide: Option<PhaseGuide>,
    seed: u64,
    rounds: GrowingNeighbourhoods,
}

impl Lns {
    pub fn new(seed: u64, failures: u64, parameters: &Parameters) -> Self {
        Self {
            solver: OwnSolver::new(seed),
            guide: None,
            seed,
            rounds: GrowingNeighbourhoods::new(failures, parameters),
        }
    }
}

impl Worker for Lns {
    fn name(&self) -> &'static str {
        "lns"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        shared.job.monitor.best_cost().map(|_| 1.0)
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let (job, solver) = (shared.job, self.solver.restart_and_sync(shared)?);
        let Some(best) = job.monitor.best() else { return Ok(0.0) };
        let guide = self.guide.get_or_insert_with(|| PhaseGuide::new(solver, self.seed, shared));
        if job.strategy.follows_best {
            guide.brancher.follow(&solver.kernel, Some(best.clone()));
        }
        let kept = job
            .strategy
            .phases
            .listed()
            .filter(|_| !guide.brancher.random.chance(self.rounds.size.free_share));
        solver
            .assume(Assumptions::lenient(kept.map(|x| Atom::equal(x, best[x])).collect()), job)?;
        solver.counters.stats.restarts += 1;
        guide.restart(solver);
        match solver.search(guide, self.rounds.next_failures(job.parameters()), job)? {
            _ if guide.report_choice(shared) => {}
            Outcome::Solution => _ = shared.offer(solver.values())?,
            outcome => self.rounds.size.adapt(matches!(outcome, Outcome::Paused)),
        }
        Ok(0.0)
    }

    fn effort(&self) -> u64 {
        self.solver.effort()
    }
}
