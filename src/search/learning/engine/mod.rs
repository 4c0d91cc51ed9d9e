//! One thread's search that learns, as a series of rounds.

mod improvers;

use std::mem::take;

use fd_runtime::__private::Atom;
use fd_runtime::{Error, Kernel};

use super::automatic::AUTOMATIC_RESTARTS;
use super::exchange::Worker;
use super::rival::Rival;
use super::schedule::{Kind, Schedule};
use super::searcher::{Guide, Outcome, Round, Searcher};
use crate::search::Restarts;
use crate::search::branching::Objective;
use crate::search::job::Job;
use crate::search::neighbourhood::Size;
use crate::search::tree::Recorder;
use improvers::Improvers;

const STRESS_RESTARTS: Restarts = Restarts::Luby { scale: 1 };

/// The phases of a free search get one part of the effort for this many parts that go by activity.
const PRICE_OF_PHASES: u64 = 2;

/// What a solution from a neighbourhood gains for its kind, and what cores gain when the gap shrinks by a
/// factor of e.
const SOLUTION_GAIN: f64 = 0.5;
const GAP_GAIN: f64 = 4.0;

/// A solution that took at most this many conflicts doubles the next step on the objective.
const FEW_CONFLICTS: u64 = 100;

pub(in crate::search) struct Engine<'t> {
    pub searcher: Searcher<'t>,
    /// Whether it searches the whole problem, and not what is below some choices.
    is_whole: bool,
    restarts: Option<Restarts>,
    /// By guide, the phases first: its complete rounds that have reached their cutoff, and its price so far.
    guides: [(u64, u64); 2],
    /// The assumptions of the first round of a free search.
    hints: Vec<Atom>,
    /// Whether the searcher holds a solution that has been reported.
    is_at_solution: bool,
    /// How much better than the best the next solution is first tried to be.
    step: i64,
    /// The size of the neighbourhoods that `lns` asks for.
    size: Option<Size>,
    schedule: Schedule,
    improvers: Improvers,
}

impl<'t> Engine<'t> {
    /// An engine for the phases from `first` on, or `None` if propagation finds no solution.
    pub fn new(
        store: &Kernel,
        job: Job,
        first: u16,
        worker: Worker,
        recorder: Option<Recorder<'t>>,
    ) -> Result<Option<Self>, Error> {
        let (strategy, schedule) =
            (job.strategy, Schedule::new((!worker.is_alone()).then_some(worker.number)));
        let Some(mut searcher) = Searcher::new(store, job, first, worker, recorder)? else {
            return Ok(None);
        };
        let mut hints = Vec::new();
        searcher.prefer(strategy.phases.hints.iter().copied());
        if searcher.automatic.is_some() {
            let possible =
                strategy.phases.hints.iter().rev().filter(|&&(x, value)| store.contains(x, value));
            hints.extend(possible.map(|&(x, value)| Atom::equal(x, value)));
        }
        let restarts = match strategy.is_stressed {
            true => Some(STRESS_RESTARTS),
            false if strategy.is_free => Some(AUTOMATIC_RESTARTS),
            false => strategy.restarts,
        };
        if first == 0 && searcher.recorder.is_none() && searcher.worker.number == 0 {
            searcher.rival = Rival::new(store, job);
        }
        let size = strategy.lns.map(Size::new);
        let (guides, improvers) = Default::default();
        Ok(Some(Self {
            searcher,
            is_whole: first == 0,
            restarts,
            guides,
            hints,
            is_at_solution: false,
            step: 0,
            size,
            schedule,
            improvers,
        }))
    }

    /// Moves to the next solution, if there is one.
    pub fn next(&mut self, job: Job) -> Result<bool, Error> {
        let mut outcome = match take(&mut self.is_at_solution) {
            true => self.searcher.search_past_solution(job)?,
            false => self.complete_round(job, Vec::new())?,
        };
        while let Outcome::Cutoff | Outcome::Refuted(_) = outcome {
            outcome = self.complete_round(job, Vec::new())?;
        }
        self.is_at_solution = matches!(outcome, Outcome::Solution);
        self.searcher.stats.solutions += u64::from(self.is_at_solution);
        let solutions = job.monitor.stats().solutions + self.searcher.stats.solutions;
        assert!(
            solutions > 0 || !self.keeps_known_solution(),
            "the search has lost the known solution"
        );
        Ok(self.is_at_solution)
    }

    fn keeps_known_solution(&self) -> bool {
        self.searcher.solver.known.is_some() && self.searcher.phase_with_choice.is_none()
    }

    /// Offers ever better solutions to the monitor, until the last is proven to be the best.
    pub fn optimize(&mut self, job: Job, objective: Objective) -> Result<(), Error> {
        loop {
            match self.improve(job, objective) {
                Ok(Outcome::Exhausted) | Err(Error::Inconsistent) => break,
                Err(Error::Overflow)
                    if job.strategy.is_free
                        && !self.searcher.solver.kernel.context().is_bounded(objective.var) =>
                {
                    return Err(job.stop_without_bound(&self.searcher.solver.kernel, objective.var));
                }
                outcome => outcome?,
            };
        }
        let known = self.searcher.solver.known.as_ref().and_then(|known| known.get(objective.var));
        let is_beaten = known.is_none_or(|known| {
            job.monitor.best_cost().is_some_and(|best| best <= objective.cost(known))
        });
        assert!(
            is_beaten || !self.keeps_known_solution(),
            "the search has lost the known solution"
        );
        Ok(())
    }

    /// Searches one round of an optimisation.
    fn improve(&mut self, job: Job, objective: Objective) -> Result<Outcome, Error> {
        let Some(best) = self.bound_objective(job, objective)? else {
            let outcome = self.complete_round(job, Vec::new())?;
            return Ok(self.take_solution(job, outcome));
        };
        if self.size.is_some() {
            return self.user_neighbourhood(job);
        }
        let is_mixed = job.strategy.is_free && self.step <= 1;
        let kind = if is_mixed { self.schedule.next() } else { Kind::Complete };
        let (effort, conflicts) = (self.searcher.effort(), self.searcher.evidence.conflicts);
        let least = objective.least_cost(self.searcher.solver.kernel.context());
        self.improvers.plain_bound.get_or_insert(least);
        let outcome = match kind {
            Kind::Complete => {
                let wanted = least.midpoint(best - 1).max((best - 1).saturating_sub(self.step));
                self.complete_round(
                    job,
                    Vec::from_iter((self.step > 1).then(|| objective.at_most(wanted))),
                )?
            }
            Kind::Neighbourhood => self.neighbourhood_round(job, objective)?,
            Kind::Cores => self.core_round(job, objective)?,
            Kind::Relaxed => self.relaxed_round(job, objective, best)?,
        };
        let outcome = self.take_solution(job, outcome);
        let is_solution = matches!(outcome, Outcome::Solution);
        if kind == Kind::Complete && job.strategy.is_free {
            let is_easy =
                is_solution && self.searcher.evidence.conflicts - conflicts <= FEW_CONFLICTS;
            self.step = if is_easy { self.step.saturating_mul(2).max(1) } else { 0 };
        }
        if !matches!(outcome, Outcome::Exhausted) {
            let gain = match kind {
                Kind::Cores => {
                    self.bound_objective(job, objective)?;
                    let raised = objective.least_cost(self.searcher.solver.kernel.context());
                    GAP_GAIN
                        * (best.abs_diff(least) as f64 / best.abs_diff(raised).max(1) as f64).ln()
                }
                _ => SOLUTION_GAIN * f64::from(u8::from(is_solution)),
            };
            // Under stress, each kind gets its turn even in a tiny model.
            let effort =
                if job.strategy.is_stressed { 1 } else { self.searcher.effort() - effort + 1 };
            self.schedule.record(kind, effort, gain);
        }
        Ok(outcome)
    }

    fn take_solution(&mut self, job: Job, outcome: Outcome) -> Outcome {
        if let Outcome::Solution = outcome {
            self.searcher.offer_solution(job);
            if job.strategy.follows_best {
                self.searcher.brancher.follow(&self.searcher.solver.kernel, job.monitor.best());
            }
        }
        outcome
    }

    /// Restarts, demands a better cost than any thread has found, and gives that cost. It trades bounds
    /// with the other threads.
    fn bound_objective(&mut self, job: Job, objective: Objective) -> Result<Option<i64>, Error> {
        let best = job.monitor.best_cost();
        if job.strategy.is_free && best.is_some_and(|best| best < self.searcher.followed_cost) {
            self.adopt_best(job, objective)?;
        }
        let searcher = &mut self.searcher;
        searcher.leave_round();
        if let Some(best) = best {
            searcher.solver.assume(objective.at_most(best - 1))?;
        }
        let bound = job.monitor.bound();
        if bound > objective.least_cost(searcher.solver.kernel.context()) {
            searcher.solver.assume(!objective.at_most(bound - 1))?;
        }
        searcher.restart(job)?;
        if let Some(cores) = &self.improvers.cores {
            cores.tighten(searcher, objective)?;
            searcher.restart(job)?;
        }
        if self.is_whole {
            job.monitor.raise_bound(objective.least_cost(searcher.solver.kernel.context()));
        }
        Ok(best)
    }

    /// Searches near a solution that was found elsewhere. It is replayed, for the values of the variables
    /// that only this engine has.
    fn adopt_best(&mut self, job: Job, objective: Objective) -> Result<(), Error> {
        let (Some(best), searcher) = (job.monitor.best(), &mut self.searcher) else {
            return Ok(());
        };
        let values = searcher.values_of(&best);
        searcher.prefer(values.iter().map(|atom| (atom.var, atom.value)));
        match searcher.search(job, Round::strict(values, 1))? {
            Outcome::Solution => searcher.offer_solution(job),
            Outcome::Exhausted => return Err(Error::Inconsistent),
            _ => searcher.followed_cost = objective.cost(best[objective.var]),
        }
        Ok(())
    }

    /// A round over the whole problem. The automatic search leaves some to the phases, if there are any.
    fn complete_round(&mut self, job: Job, mut assumptions: Vec<Atom>) -> Result<Outcome, Error> {
        let (has_phases, [phases, activity]) = (job.strategy.phases.has_any(), self.guides);
        let is_phases = !job.strategy.is_free || has_phases && phases.1 <= activity.1;
        let (guide, side, price) =
            if is_phases { (Guide::Phases, 0, PRICE_OF_PHASES) } else { (Guide::Activity, 1, 1) };
        let conflicts =
            self.restarts.map_or(u64::MAX, |restarts| restarts.cutoff(self.guides[side].0));
        let before = self.searcher.effort();
        assumptions.append(&mut self.hints);
        let outcome =
            self.searcher.search(job, Round { guide, conflicts, assumptions, is_strict: false })?;
        self.guides[side].1 += price * (self.searcher.effort() - before);
        if let Outcome::Cutoff = outcome {
            self.guides[side].0 += 1;
            self.searcher.stats.restarts += 1;
        }
        Ok(outcome)
    }

    /// A round of the large-neighbourhood search that the user asked for.
    fn user_neighbourhood(&mut self, job: Job) -> Result<Outcome, Error> {
        let (Some(size), Some(best), searcher) =
            (&mut self.size, job.monitor.best(), &mut self.searcher)
        else {
            return Ok(Outcome::Cutoff);
        };
        let kept = job
            .strategy
            .phases
            .listed()
            .filter(|_| searcher.brancher.random.chance(size.kept_share));
        let assumptions = kept.map(|x| Atom::equal(x, best[x])).collect();
        searcher.stats.restarts += 1;
        let outcome = searcher
            .search(job, Round { conflicts: size.next_round(), assumptions, ..Round::default() })?;
        match outcome {
            Outcome::Cutoff => size.shrink(),
            Outcome::Refuted(_) => size.grow(),
            _ => {}
        }
        Ok(self.take_solution(job, outcome))
    }
}
