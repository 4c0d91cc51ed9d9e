//! The loop of one round: propagate, then learn from a conflict or make a decision.
//!
//! To list solutions without keeping a clause for each, it refutes the latest decision after one, as
//! depth-first search would. That refutation has no reason, so its level becomes the *floor*: neither
//! a backjump nor a restart goes below it, and a conflict at or below it refutes the next decision.
//!
//! A round may begin with assumptions, which are its first decisions. So what it learns holds for
//! the whole problem. Their last level is the *base*, and a conflict at or below that ends the round.

mod conflicts;
mod decisions;
mod race;
mod round;

use std::mem::take;

use fd_runtime::__private::{Atom, Relaxation};
use fd_runtime::{Error, Kernel, Literal, Var};

use super::automatic::{Automatic, Step};
use super::choices::{Selectors, add_selectors};
use super::cycles::Creep;
use super::exchange::Worker;
use super::lp::Lp;
use super::rival::{Evidence, Rival};
use super::solver::{Budget, Given, Solver};
use crate::search::branching::{Brancher, Cursor, label};
use crate::search::job::Job;
use crate::search::scratch::Scratch;
use crate::search::tree::{self, Recorder};
use crate::search::{Solution, Stats};
use conflicts::settle;
pub(in crate::search) use race::Subtree;
pub(super) use round::{Guide, Outcome, Round};

/// How far a level has come through the assumptions and the phases.
#[derive(Clone, Copy)]
struct Position {
    assumed: usize,
    cursor: Cursor,
    /// The variable whose values this level tries in turn.
    enumerated: Option<Var>,
}

pub(in crate::search) struct Searcher<'t> {
    pub(super) solver: Scratch<Solver>,
    /// All the variables, by index.
    pub(super) vars: Vec<Var>,
    /// How many of them there were at the start, which is the same on all threads.
    shared_vars: usize,
    /// A solution with no values, of the store without its selectors.
    blank: Solution,
    pub(super) brancher: Brancher,
    selectors: Selectors,
    pub(super) automatic: Option<Automatic>,
    pub(super) worker: Worker,
    round: Round,
    /// The position when each level was opened, and last, the present one.
    positions: Vec<Position>,
    floor: usize,
    base: usize,
    /// What was learnt above the root and holds there too, for the next restart.
    units: Vec<Atom>,
    relaxation: Option<Relaxation>,
    pub(super) lp: Option<Lp>,
    creep: Creep,
    /// The unbounded variable whose box was the last to be too narrow.
    widened: Option<Var>,
    /// The cost of the best solution that this searcher has held.
    pub(super) followed_cost: i64,
    pub(super) evidence: Evidence,
    pub(super) rival: Option<Rival>,
    /// The rest of a listing, if the search has ended to leave that to one without learning. The next is last.
    pub remainder: Vec<Subtree>,
    /// The counts that the monitor has not been told of.
    pub(super) stats: Stats,
    reported_propagations: u64,
    next_poll: u64,
    pub recorder: Option<Recorder<'t>>,
    /// The phase whose closure made a choice, if that is why the search has ended.
    pub phase_with_choice: Option<u16>,
}

impl<'t> Searcher<'t> {
    /// A searcher for the phases from `first` on, or `None` if propagation finds no solution.
    pub(super) fn new(
        store: &Kernel,
        job: Job,
        first: u16,
        worker: Worker,
        mut recorder: Option<Recorder<'t>>,
    ) -> Result<Option<Self>, Error> {
        job.monitor.check_counts()?;
        let (strategy, mut kernel) = (job.strategy, Scratch::copy_of(store)?);
        recorder.iter_mut().for_each(Recorder::start);
        let mut given = Given::default();
        let selectors =
            add_selectors(&mut kernel, &strategy.phases, first.into()).and_then(|selectors| {
                settle(&mut kernel, job)?;
                kernel.decompose(&mut |clause| given.push(clause))?;
                settle(&mut kernel, job).map(|()| selectors)
            });
        if selectors.as_ref().err() == Some(&Error::Inconsistent) {
            recorder.iter_mut().for_each(|recorder| recorder.finish(tree::Outcome::Failure));
            job.monitor.add(Stats { nodes: 1, failures: 1, ..Stats::default() });
            return Ok(None);
        }
        let selectors = selectors?;
        let vars = Vec::from_iter([Literal::TRUE.var()].into_iter().chain(kernel.context().vars()));
        let mut brancher = Brancher::new(&kernel, &strategy.phases, worker.seed);
        if strategy.is_free && usize::from(first) < strategy.phases.list.len() {
            brancher.horizon = strategy.phases.list.len() as u16;
        }
        let budget = if strategy.is_stressed { Budget::TINY } else { Budget::USUAL };
        kernel.take_clauses(&mut |clause| given.push(clause))?;
        let mut solver = kernel.map(|kernel| Solver::new(kernel, budget));
        solver.load(given)?;
        solver.known = strategy.known.clone().filter(|_| first == 0);
        Ok(Some(Self {
            automatic: strategy.is_free.then(|| Automatic::new(&solver, &vars, worker.seed)),
            // Below a choice, a nogood holds only in its own branch.
            worker: if first == 0 { worker } else { Worker::alone(worker.seed) },
            reported_propagations: store.propagations(),
            solver,
            shared_vars: vars.len(),
            vars,
            blank: Solution::blank(store),
            brancher,
            selectors,
            round: Round::default(),
            positions: vec![Position {
                assumed: 0,
                cursor: Cursor { phase: first, done: 0 },
                enumerated: None,
            }],
            floor: 0,
            base: 0,
            units: Vec::new(),
            relaxation: None,
            lp: None,
            creep: Creep::default(),
            widened: None,
            followed_cost: i64::MAX,
            evidence: Evidence::default(),
            rival: None,
            remainder: Vec::new(),
            stats: Stats { nodes: 1, ..Stats::default() },
            next_poll: 0,
            recorder,
            phase_with_choice: None,
        }))
    }

    pub fn solution(&self) -> Solution {
        self.blank.with_values_of(&self.solver.kernel)
    }

    /// Offers the solution that it holds to the monitor, and searches near it from now on if it is the best.
    pub(super) fn offer_solution(&mut self, job: Job) {
        let (Some(objective), cx) = (job.strategy.phases.objective, self.solver.kernel.context())
        else {
            return;
        };
        let cost = objective.least_cost(cx);
        job.monitor.offer(cost, || self.solution());
        if cost < self.followed_cost {
            self.followed_cost = cost;
            self.automatic
                .iter_mut()
                .for_each(|automatic| automatic.follow(|index| cx.value(self.vars[index])));
        }
    }

    /// The work so far.
    pub(super) fn effort(&self) -> u64 {
        self.solver.effort() + self.brancher.effort + self.lp.as_ref().map_or(0, Lp::effort)
    }

    pub(super) fn relaxation(&mut self) -> Result<(&Kernel, &Relaxation), Error> {
        let (kernel, rows) = (&self.solver.kernel, &mut self.relaxation);
        Ok(match rows {
            Some(rows) => (kernel, rows),
            None => (kernel, rows.insert(kernel.relaxation()?)),
        })
    }

    /// Takes note of a variable that the solver has gained.
    pub(super) fn add_var(&mut self, x: Var) {
        self.vars.push(x);
        self.automatic.iter_mut().for_each(Automatic::add_var);
    }

    pub(super) fn leave_round(&mut self) {
        self.base = 0;
        self.backjump(self.floor);
    }

    /// Goes back to the floor. If that is the root, it takes in what has been learnt for there, and
    /// propagates. No solution is [`Error::Inconsistent`].
    pub(super) fn restart(&mut self, job: Job) -> Result<(), Error> {
        self.leave_round();
        if self.floor > 0 {
            return Ok(());
        }
        take(&mut self.units).into_iter().try_for_each(|unit| self.solver.assume(unit))?;
        for (clause, distance) in self.worker.import(&self.vars) {
            self.solver.import(&clause, distance)?;
        }
        if self.propagate(job)?.is_some() {
            self.count_conflict();
            return Err(Error::Inconsistent);
        }
        Ok(())
    }

    /// Restarts, and searches one round.
    pub(super) fn search(&mut self, job: Job, round: Round) -> Result<Outcome, Error> {
        match self.restart(job) {
            Err(Error::Inconsistent) => return Ok(Outcome::Exhausted),
            restarted => restarted.map_err(|error| self.name_unbounded(job, error))?,
        }
        self.begin(round);
        self.resume(job)
    }

    fn begin(&mut self, round: Round) {
        self.round = round;
        let position = &mut self.positions[self.floor];
        (position.assumed, position.enumerated) = (0, None);
    }

    /// Goes on from a solution to one that differs in the listed variables.
    pub(super) fn search_past_solution(&mut self, job: Job) -> Result<Outcome, Error> {
        let decided = &self.positions[..self.solver.level()];
        let listing =
            decided.partition_point(|position| !job.strategy.phases.is_completion(position.cursor));
        if self.refute_decision(job, listing)? { self.resume(job) } else { Ok(Outcome::Exhausted) }
    }

    fn resume(&mut self, job: Job) -> Result<Outcome, Error> {
        match self.run(job) {
            Ok(Outcome::Solution) if self.phase_with_choice.is_some() => Ok(Outcome::Exhausted),
            Err(Error::Inconsistent) => {
                assert_eq!(self.solver.level(), 0, "only the root refuses an atom");
                Ok(Outcome::Exhausted)
            }
            outcome => outcome.map_err(|error| self.name_unbounded(job, error)),
        }
    }

    /// An overflow that comes of widening a box is the fault of that variable.
    fn name_unbounded(&self, job: Job, error: Error) -> Error {
        match (error, self.widened) {
            (Error::Overflow, Some(x)) => job.stop_without_bound(&self.solver.kernel, x),
            _ => error,
        }
    }

    fn run(&mut self, job: Job) -> Result<Outcome, Error> {
        loop {
            let mut conflict = self.propagate(job)?;
            if conflict.is_none() && self.round.guide == Guide::Relaxation {
                conflict = self.propagate_relaxation(job)?;
            }
            if let Some(clause) = conflict {
                if let Some(outcome) = self.resolve(job, clause)? {
                    return Ok(outcome);
                } else if self.evidence.is_turn(job) && !self.race(job)? {
                    return Ok(Outcome::Exhausted);
                }
                continue;
            } else if self.round.conflicts == 0 {
                return Ok(Outcome::Cutoff);
            }
            self.stats.deleted_nogoods += self.solver.forget_if_full() as u64;
            match self.next_assumption() {
                Some(atom) if self.solver.is_true(!atom) => return self.refute_assumption(atom),
                Some(atom) => {
                    self.decide(job, atom)?;
                    self.base = if self.round.is_strict { self.solver.level() } else { 0 };
                }
                None => match self.choose(job)? {
                    Step::Decide(atom) => self.decide(job, atom)?,
                    Step::Widen(x) => self.widen(job, x)?,
                    Step::Done => {
                        self.recorder
                            .iter_mut()
                            .for_each(|tree| tree.finish(tree::Outcome::Solution));
                        return Ok(Outcome::Solution);
                    }
                },
            }
        }
    }

    fn backjump(&mut self, level: usize) {
        if level < self.solver.level() {
            self.automatic
                .iter_mut()
                .for_each(|own| own.before_backjump(&self.solver, &self.vars, level));
            self.recorder.iter_mut().for_each(|tree| tree.ascend(level));
            self.solver.backjump(level);
            self.positions.truncate(level + 1);
        }
    }

    fn enter_node(&mut self, job: Job, atom: Atom) -> Result<(), Error> {
        if job.monitor.limits_counts() {
            self.flush(job);
            job.monitor.check_counts()?;
        }
        self.stats.nodes += 1;
        if let Some(recorder) = &mut self.recorder {
            recorder.descend(self.solver.level(), || label(&self.solver.kernel, atom));
        }
        Ok(())
    }

    fn decide(&mut self, job: Job, atom: Atom) -> Result<(), Error> {
        self.enter_node(job, atom)?;
        self.positions.push(self.positions[self.solver.level()]);
        self.solver.decide(atom)
    }

    /// Passes the counts on to the monitor.
    pub fn flush(&mut self, job: Job) {
        let propagations = self.solver.kernel.propagations();
        self.stats.propagations = propagations - self.reported_propagations;
        self.reported_propagations = propagations;
        job.monitor.add(take(&mut self.stats));
    }
}
