//! Branch and bound with the linear relaxation, which guides the solver and propagates in it.
//!
//! `program` makes the rows and columns, `simplex` solves them, and `lp` turns its result into exact lemmas. The worker's
//! share grows with the part of the gap that the relaxation closes at the root. If that is small, it solves only the
//! root, and ever more seldom.

mod lp;
mod program;
mod simplex;

use fd_runtime::Error;

use super::Worker;
use crate::search::cdcl::Outcome;
use crate::search::shared::{OwnSolver, Shared};
use lp::Lp;

pub(super) struct Relaxation {
    solver: OwnSolver,
    lp: Option<Lp>,
    /// The least cost that propagation alone allowed.
    plain_bound: Option<i64>,
    /// The share of the gap above that which the relaxation closes at the root.
    closed_gap: f64,
    /// It has no turn until the workers of its thread have spent this much effort.
    rests_until: u64,
}

impl Relaxation {
    pub fn new(seed: u64) -> Self {
        Self {
            solver: OwnSolver::new(seed),
            lp: None,
            plain_bound: None,
            closed_gap: 0.0,
            rests_until: 0,
        }
    }
}

impl Worker for Relaxation {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        let parameters = shared.job.parameters();
        let earned = parameters.closing_share * self.closed_gap.powi(4);
        let is_ready = shared.has_room_to_improve() && shared.elapsed >= self.rests_until;
        is_ready.then_some((earned * earned.min(1.0)).max(parameters.relaxation_share))
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let (job, parameters) = (shared.job, shared.job.parameters());
        let Some((objective, best)) = shared.objective().zip(job.monitor.best_cost()) else {
            return Ok(0.0);
        };
        let plain = *self
            .plain_bound
            .get_or_insert(objective.least_cost(self.solver.get(shared)?.kernel.context()));
        let solver = self.solver.restart_and_sync(shared)?;
        if self.lp.is_none() {
            self.lp = Lp::new(solver, objective, parameters)?;
        }
        let Some(lp) = &mut self.lp else {
            (self.rests_until, self.solver) = (u64::MAX, OwnSolver::new(0));
            return Ok(0.0);
        };
        let conflicts = if self.closed_gap > parameters.useful_closed_gap {
            parameters.relaxation_conflicts
        } else {
            0
        };
        let is_solution = matches!(solver.search(lp, conflicts, job)?, Outcome::Solution);
        if is_solution {
            shared.offer(solver.values())?;
        }
        self.closed_gap =
            ((lp.root_bound - plain as f64) / best.abs_diff(plain).max(1) as f64).clamp(0.0, 1.0);
        if self.closed_gap <= parameters.useful_closed_gap && lp.is_solved {
            self.rests_until =
                shared.elapsed + (shared.elapsed as f64 * parameters.relaxation_rest) as u64;
        }
        self.solver.restart_and_sync(shared)?;
        Ok(if is_solution { parameters.solution_gain } else { 0.0 })
    }

    fn effort(&self) -> u64 {
        self.solver.effort()
    }
}
