//! Branch and cut (Padberg and Rinaldi, 1991): a solver of its own, in which the linear relaxation
//! propagates and decides.
//!
//! | file | job |
//! |---|---|
//! | `program` | makes the rows and columns |
//! | `lp` | keeps the [simplex method](crate::simplex) in step with the solver |
//! | `lemma` | derives from its result what follows, in exact integers |
//! | `cuts` | finds rows that cut off its solution |
//! | `guide`, `branching` | propagate and decide with it |
//! | `attempts` | dive, search neighbourhoods, and raise the bound |
//! | `route_bound` | bounds the cost of routes by column generation |
//! | `search` | shares the effort among all these |
//!
//! The worker has a fair share of the work until cuts cease to raise the bound at the root. From
//! then on its share follows the part of the gap that they have closed, and fades while it gains
//! nothing.

mod additions;
mod attempts;
mod branching;
mod cuts;
mod guide;
mod lemma;
mod lp;
mod program;
mod route_bound;
mod search;

use fd_runtime::Error;

use super::Worker;
use crate::search::shared::{OwnSolver, Shared};
use search::Search;

pub(super) struct Relaxation {
    solver: OwnSolver,
    seed: u64,
    search: Option<Search>,
    /// Its effort when it last gained something.
    gained_at: u64,
    /// The share of the gap that its bounds have closed since then.
    closed: f64,
    is_retired: bool,
}

impl Relaxation {
    pub fn new(seed: u64) -> Self {
        Self {
            solver: OwnSolver::new(seed),
            seed,
            search: None,
            gained_at: 0,
            closed: 0.0,
            is_retired: false,
        }
    }
}

impl Worker for Relaxation {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        let parameters = shared.job.parameters();
        if self.is_retired || !(1..=parameters.largest_relaxed).contains(&shared.loaded_size()) {
            return None;
        }
        let best = shared.job.monitor.best_cost();
        let earned = self.search.as_ref().zip(best).map_or(0.0, |(search, best)| {
            parameters.closing_share * search.closed_gap(best).powi(4)
        });
        let is_root_done = self.search.as_ref().is_some_and(Search::is_root_done);
        let is_needed = !is_root_done || best.is_none() && shared.objective().is_some();
        let ramp = ((1 + shared.elapsed) as f64 / parameters.root_ramp).min(1.0);
        let full = (earned * earned.min(1.0)).max(if is_needed {
            parameters.root_share * ramp
        } else {
            0.0
        });
        let first = parameters.turn_effort
            + 16 * shared.presolved.size
            + self.search.as_ref().map_or(0, Search::size);
        let patience = parameters.relaxation_patience * (self.gained_at + first) as f64;
        Some(
            (full * (patience / self.effort() as f64).min(1.0).powi(2))
                .max(parameters.relaxation_share),
        )
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let (parameters, bound) = (shared.job.parameters(), shared.job.monitor.bound());
        let found = match self.search.take() {
            None => Search::new(self.solver.get(shared)?, self.seed, shared)?,
            search => search,
        };
        let Some(mut search) = found else {
            (self.is_retired, self.solver) = (true, OwnSolver::new(0));
            return Ok(0.0);
        };
        let (end, mut has_solution) =
            (self.effort() + (self.effort() / 4 + 1).min(parameters.turn_effort), false);
        self.solver.get(shared)?.counters.pause_at = Some(end);
        while self.effort() < end && !shared.is_finished() {
            has_solution |= search.step(&mut self.solver, shared)?;
        }
        let monitor = shared.job.monitor;
        let gap = monitor.best_cost().map_or(1, |best| best.abs_diff(bound).max(1));
        self.closed += monitor.bound().max(bound).abs_diff(bound) as f64 / gap as f64;
        // Where the relaxation is tight, the gap is mostly the solution's, so any rise is progress.
        let is_tight =
            monitor.best_cost().is_some_and(|best| search.closed_gap(best) > parameters.tight_gap);
        let least_gain = if is_tight { 0.0 } else { parameters.least_bound_gain };
        if has_solution || self.closed > least_gain || search.is_promising() {
            (self.gained_at, self.closed) = (self.effort(), 0.0);
        }
        self.search = Some(search);
        Ok(if has_solution { parameters.solution_gain } else { 0.0 })
    }

    fn start_effort(&self, shared: Shared) -> u64 {
        let parameters = shared.job.parameters();
        parameters.late_start + parameters.copy_effort * shared.loaded_size()
    }

    /// The lazy constraints that its solutions meet are those that a proof needs. Those of a search that is blind to
    /// the cost are many, and slow every solver down.
    fn weight(&self, shared: Shared) -> f64 {
        let is_lazy = shared.job.monitor.lazy().is_some() && shared.objective().is_some();
        if is_lazy { shared.job.parameters().lazy_weight } else { 1.0 }
    }

    fn proves(&self) -> bool {
        true
    }

    fn effort(&self) -> u64 {
        self.solver.effort()
    }
}
