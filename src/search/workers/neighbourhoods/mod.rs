//! Large-neighbourhood search (Shaw, 1998). Each turn keeps a part of the best solution, and searches the rest for a
//! few conflicts.
//!
//! The kept values are assumptions of the worker's solver, so its nogoods serve in later neighbourhoods too. `kinds` has
//! the ways to choose a neighbourhood, and chooses among them.

mod kinds;

use fd_runtime::{Error, Var};

use super::Worker;
use crate::search::cdcl::{Assumptions, Outcome, Solver};
use crate::search::shared::{OwnSolver, Shared};
use crate::support::random::Random;
use kinds::Kinds;

/// With fewer listed variables than this, a neighbourhood is made of all those that the user declared.
const FEWEST_DECISIONS: usize = 4;

pub(super) struct Neighbourhoods {
    solver: OwnSolver,
    kinds: Option<Kinds>,
    random: Random,
}

impl Neighbourhoods {
    pub fn new(seed: u64) -> Self {
        Self { solver: OwnSolver::new(seed), kinds: None, random: Random::new(seed) }
    }
}

/// The variables from which the others follow.
fn decisions(solver: &Solver, shared: Shared) -> Vec<Var> {
    let (cx, objective) =
        (solver.kernel.context(), shared.objective().map(|objective| objective.var));
    let is_open = |&x: &Var| Some(x) != objective && !cx.is_fixed(x);
    let listed = Vec::from_iter(shared.job.strategy.phases.listed().filter(is_open));
    if listed.len() >= FEWEST_DECISIONS {
        return listed;
    }
    cx.vars().filter(|&x| solver.kernel.is_declared(x)).filter(is_open).collect()
}

impl Worker for Neighbourhoods {
    fn name(&self) -> &'static str {
        "neighbourhoods"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        shared.job.monitor.best_cost().map(|_| shared.job.parameters().neighbourhood_share)
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let (parameters, solver) = (shared.job.parameters(), self.solver.synchronized(shared)?);
        let kinds = match &mut self.kinds {
            Some(kinds) => kinds,
            none => none.insert(Kinds::new(solver, decisions(solver, shared), parameters)?),
        };
        let before = solver.effort();
        let kept = kinds.next(|x| solver.vsids.as_ref()?.saved(x), &mut self.random);
        solver.counters.effort += solver.vars.len() as u64;
        let outcome = solver.solve(
            Assumptions::lenient(kept),
            parameters.neighbourhood_conflicts,
            shared.job,
        )?;
        kinds.record(&outcome, solver.effort() - before);
        let Outcome::Solution = outcome else { return Ok(0.0) };
        shared.offer(solver.values()).map(|()| parameters.solution_gain)
    }

    fn effort(&self) -> u64 {
        self.solver.effort()
    }
}
