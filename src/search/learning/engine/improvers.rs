//! The kinds of rounds that only a free optimisation has. Each is set up when its first turn comes.

use fd_runtime::{Error, Var};

use super::Engine;
use crate::search::branching::Objective;
use crate::search::job::Job;
use crate::search::learning::cores::{Cores, exhaust};
use crate::search::learning::lp::Lp;
use crate::search::learning::neighbourhood::Neighbourhoods;
use crate::search::learning::objective::flatten;
use crate::search::learning::schedule::Kind;
use crate::search::learning::searcher::{Guide, Outcome, Round};

/// The conflicts of a round in a neighbourhood, with the relaxation, and for a better bound.
const NEIGHBOURHOOD_CONFLICTS: u64 = 50;
const RELAXED_CONFLICTS: u64 = 50;
const BOUND_CONFLICTS: u64 = 100;

/// A relaxation that closes less of the gap than this is solved only at the root, and ever more seldom.
const USEFUL_CLOSURE: f64 = 0.5;

#[derive(Default)]
pub(super) struct Improvers {
    neighbourhoods: Option<Neighbourhoods>,
    is_flattened: bool,
    /// `None` if the objective is no sum.
    pub cores: Option<Cores>,
    /// The least cost that propagation alone allowed.
    pub plain_bound: Option<i64>,
    /// The share of the gap above that which the relaxation closes at the root.
    closure: f64,
}

impl Engine<'_> {
    pub(super) fn neighbourhood_round(
        &mut self,
        job: Job,
        objective: Objective,
    ) -> Result<Outcome, Error> {
        let (effort, searcher) = (self.searcher.effort(), &mut self.searcher);
        let kernel = &searcher.solver.kernel;
        let neighbourhoods = if let Some(neighbourhoods) = &mut self.improvers.neighbourhoods {
            neighbourhoods
        } else {
            let is_wanted = |&x: &Var| x != objective.var && !kernel.context().is_fixed(x);
            let mut decisions = Vec::from_iter(job.strategy.phases.listed().filter(is_wanted));
            if decisions.len() < 4 {
                decisions = kernel
                    .context()
                    .vars()
                    .filter(|&x| kernel.is_declared(x))
                    .filter(is_wanted)
                    .collect();
            }
            self.improvers.neighbourhoods.insert(Neighbourhoods::new(kernel, decisions)?)
        };
        let best = |x| searcher.automatic.as_ref()?.saved(x);
        let assumptions = neighbourhoods.next(best, &mut searcher.brancher.random);
        searcher.brancher.effort += searcher.vars.len() as u64;
        let round = Round {
            guide: Guide::Activity,
            conflicts: NEIGHBOURHOOD_CONFLICTS,
            assumptions,
            is_strict: false,
        };
        let outcome = searcher.search(job, round)?;
        neighbourhoods.record(
            matches!(outcome, Outcome::Solution),
            matches!(outcome, Outcome::Cutoff),
            searcher.effort() - effort,
        );
        Ok(outcome)
    }

    pub(super) fn relaxed_round(
        &mut self,
        job: Job,
        objective: Objective,
        best: i64,
    ) -> Result<Outcome, Error> {
        if self.searcher.lp.is_none() {
            let (kernel, relaxation) = self.searcher.relaxation()?;
            self.searcher.lp = Lp::new(kernel.context(), relaxation, objective)?;
        }
        if self.searcher.lp.is_none() {
            self.schedule.retire(Kind::Relaxed);
            return Ok(Outcome::Cutoff);
        }
        // Without conflicts to spend, a round only solves the root.
        let is_useful = self.improvers.closure > USEFUL_CLOSURE || job.strategy.is_stressed;
        let conflicts = if is_useful { RELAXED_CONFLICTS } else { 0 };
        let outcome = self
            .searcher
            .search(job, Round { guide: Guide::Relaxation, conflicts, ..Round::default() })?;
        if let Some((lp, plain)) = self.searcher.lp.as_ref().zip(self.improvers.plain_bound) {
            let closure = ((lp.root_bound - plain as f64) / best.abs_diff(plain).max(1) as f64)
                .clamp(0.0, 1.0);
            if closure <= USEFUL_CLOSURE && lp.is_solved {
                self.schedule.postpone(Kind::Relaxed);
            }
            self.schedule.sustain(Kind::Relaxed, 3.0 * closure.powi(4));
            self.improvers.closure = closure;
        }
        Ok(outcome)
    }

    /// An objective that is no sum is its own only term.
    pub(super) fn core_round(&mut self, job: Job, objective: Objective) -> Result<Outcome, Error> {
        if !std::mem::replace(&mut self.improvers.is_flattened, true) {
            let (kernel, relaxation) = self.searcher.relaxation()?;
            self.improvers.cores = flatten(kernel.context(), relaxation, objective).map(Cores::new);
        }
        match &mut self.improvers.cores {
            Some(cores) if !cores.is_done => cores.step(&mut self.searcher, job),
            None if self.searcher.solver.kernel.context().is_bounded(objective.var) => {
                exhaust(&mut self.searcher, job, objective, BOUND_CONFLICTS)
            }
            _ => {
                self.schedule.retire(Kind::Cores);
                Ok(Outcome::Cutoff)
            }
        }
    }
}
