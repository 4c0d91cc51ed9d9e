//! A depth-first search without learning, which races the solver where nogoods look useless.
//!
//! They look so if they name nearly all the levels, and skip none. That is only a suspicion. But if
//! both searches follow the same phases through one tree, their paths show which is ahead for the
//! same effort, and the other then gets little more. A free search without phases has no such tree,
//! so there the depth-first search branches by dom/wdeg, and gets half the work.
//!
//! A listing must give each solution once. So there the depth-first search reports nothing while it
//! races, and takes over the rest of the tree once it is ahead.

use fd_runtime::range::Open;
use fd_runtime::{Atom, Error, Kernel, Mark, Var};

use crate::problem::Kind;
use crate::search::branching::{Cursor, Phase, Phases, VarPhase};
use crate::search::cdcl::Solver;
use crate::search::depth_first::{Event, Explorer};
use crate::search::job::Job;
use crate::search::scratch::Scratch;
use crate::search::shared::Shared;
use crate::search::strategy::Strategy;
use crate::search::{Select, Solution};

/// The name under which the depth-first search is reported.
const NAME: &str = "depth-first";

/// The failures between two looks at the effort.
const STRIDE: u64 = 16;

/// What the solver should do after a turn of the depth-first search.
#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    GoOn,
    /// There is a new solution, or the depth-first search has taken over a listing.
    Stop,
}

pub(super) struct Race {
    /// The solver's count of conflicts at which the next turn is due.
    next_turn: u64,
    /// Most searches never make one.
    runner: Option<Box<Runner>>,
}

struct Runner {
    /// A copy of the store.
    kernel: Scratch<Kernel>,
    /// Its state before the tree that is being searched.
    root: Mark,
    explorer: Explorer,
    /// What it follows if the search has no phases.
    own_strategy: Option<Strategy<'static>>,
    /// The effort of the solver at the end of the last turn.
    paid: u64,
    is_ahead: Option<bool>,
    /// What is left of a listing that it has taken over. The next subtree is the last.
    remainder: Option<Vec<Subtree>>,
}

/// The solutions within some domains, in which an atom holds too if there is one.
struct Subtree {
    domains: Vec<(Var, Open)>,
    branch: Option<Atom>,
}

impl Race {
    pub fn new(is_on: bool) -> Self {
        Self { next_turn: if is_on { 0 } else { u64::MAX }, runner: None }
    }

    pub fn next_turn(&self) -> u64 {
        self.next_turn
    }

    pub fn has_taken_over(&self) -> bool {
        self.runner.as_ref().is_some_and(|runner| runner.remainder.is_some())
    }

    /// Lets the depth-first search have its share, if that is due. The two paths are compared if
    /// the solver `is_on_phases`.
    pub fn take_turn(
        &mut self,
        solver: &mut Solver,
        is_on_phases: bool,
        shared: Shared,
    ) -> Result<Verdict, Error> {
        if solver.counters.stats.failures < self.next_turn {
            return Ok(Verdict::GoOn);
        }
        self.next_turn = solver.counters.stats.failures + shared.job.parameters().race_period;
        if !are_nogoods_useless(solver, shared.job) {
            return Ok(Verdict::GoOn);
        } else if self.runner.is_none() {
            self.runner = Runner::new(shared)?.map(Box::new);
        }
        let Some(runner) = &mut self.runner else {
            self.next_turn = u64::MAX;
            return Ok(Verdict::GoOn);
        };
        let before = runner.effort();
        let verdict = runner.take_turn(solver, is_on_phases, Shared { worker: NAME, ..shared });
        shared.job.monitor.charge(NAME, runner.effort() - before);
        verdict
    }

    /// Lists solutions until the caller has enough. Requires that it [has taken over](Self::has_taken_over).
    pub fn list_remainder(&mut self, shared: Shared) -> Result<(), Error> {
        let Some(runner) = &mut self.runner else { return Ok(()) };
        let before = runner.effort();
        let outcome = runner.list(Shared { worker: NAME, ..shared });
        runner.explorer.flush(&runner.kernel, shared.job.monitor);
        shared.job.monitor.charge(NAME, runner.effort() - before);
        outcome
    }
}

fn are_nogoods_useless(solver: &Solver, job: Job) -> bool {
    let (counters, parameters) = (&solver.counters, job.parameters());
    let (share, rarity) = match (job.strategy.is_free, job.strategy.phases.objective) {
        (true, None) => {
            (parameters.useless_lbd_of_satisfaction, parameters.rare_backjump_of_satisfaction)
        }
        (true, Some(_)) => (parameters.useless_lbd_of_optimization, parameters.rare_backjump),
        (false, _) => (parameters.useless_lbd, parameters.rare_backjump),
    };
    parameters.always_race
        || counters.stats.failures >= parameters.race_probation
            && counters.stats.total_lbd as f64 > share * counters.conflict_levels as f64
            && rarity * counters.skipped_levels < counters.stats.failures
}

impl Runner {
    /// `None` if the search is not one that both can run alike.
    fn new(shared: Shared) -> Result<Option<Self>, Error> {
        let (job, store) = (shared.job, shared.store.lock());
        let (strategy, cx, objective) = (job.strategy, store.context(), shared.objective());
        let is_plain = strategy.phases.list.iter().all(|phase| matches!(phase, Phase::Vars(_)))
            && (strategy.restarts.is_none() && strategy.lns.is_none() && strategy.known.is_none())
            && (shared.presolved.first_phase == 0 && job.recorder.is_none());
        let is_narrow = |x| {
            cx.max(x) - cx.min(x) <= job.parameters().widest_raced
                || objective.is_some_and(|own| own.var == x)
        };
        // Clauses propagate far faster in the solver.
        let problem = &shared.presolved.problem;
        let is_clausal =
            || problem.constraints.iter().all(|own| matches!(own.kind, Kind::Clause(_)));
        if !is_plain
            || strategy.is_free && is_clausal()
            || !cx.vars().all(|x| cx.is_bounded(x) && is_narrow(x))
        {
            return Ok(None);
        }
        let own_strategy = (strategy.is_free && !strategy.phases.has_any()).then(|| {
            let vars = cx.vars().filter(|&x| store.is_declared(x)).collect();
            let list = vec![Phase::Vars(VarPhase {
                vars,
                select: Select::DomWdeg,
                ..VarPhase::default()
            })];
            Strategy {
                phases: Phases { list, objective, ..Phases::default() },
                ..Strategy::default()
            }
        });
        let mut kernel = Scratch::copy_of(&store)?;
        let phases = own_strategy.as_ref().map_or(&strategy.phases, |own| &own.phases);
        let mut explorer =
            Explorer::new(&kernel, phases, own_strategy.as_ref().map_or(strategy.seed, |_| 0));
        let root = kernel.mark_root();
        job.monitor.bound_objective(&mut kernel);
        explorer.start(Cursor::default(), 0, job);
        Ok(Some(Self {
            kernel,
            root,
            explorer,
            own_strategy,
            paid: 0,
            is_ahead: None,
            remainder: None,
        }))
    }

    fn effort(&self) -> u64 {
        self.kernel.effort() + self.explorer.brancher.effort
    }

    fn take_turn(
        &mut self,
        solver: &mut Solver,
        is_on_phases: bool,
        shared: Shared,
    ) -> Result<Verdict, Error> {
        let (parameters, is_listing) = (shared.job.parameters(), shared.job.strategy.is_listing);
        let owed = solver.effort() - std::mem::replace(&mut self.paid, solver.effort());
        let share = match self.is_ahead {
            None => owed,
            Some(false) => owed / parameters.race_lead.max(1),
            Some(true) if shared.job.strategy.is_free => owed * parameters.race_lead_over_free,
            Some(true) => owed * parameters.race_lead,
        };
        let (end, mut verdict) = (self.effort() + share, Verdict::GoOn);
        let job = Job {
            strategy: self.own_strategy.as_ref().unwrap_or(shared.job.strategy),
            ..shared.job
        };
        while self.effort() < end && !shared.is_finished() {
            self.explorer.budget = STRIDE;
            let event = self.explorer.advance(&mut self.kernel, job);
            self.explorer.flush(&self.kernel, job.monitor);
            match event? {
                Event::Cutoff => {}
                Event::Exhausted if is_listing => return self.take_over(solver, shared.job),
                Event::Exhausted => return Err(Error::Inconsistent),
                Event::Solution if is_listing => {
                    self.explorer.cut_completions(&mut self.kernel, &job.strategy.phases)
                }
                Event::Solution => {
                    verdict =
                        shared.offer_posted(&Solution::of(&self.kernel)).map(|_| Verdict::Stop)?
                }
            }
        }
        if is_on_phases {
            self.is_ahead = self.is_ahead_of(solver).or(self.is_ahead).or(Some(false));
        }
        if is_listing && self.is_ahead == Some(true) {
            self.take_over(solver, shared.job)
        } else {
            Ok(verdict)
        }
    }

    /// Whether it is further through the tree than the solver, as far as the first place where
    /// their paths part can tell.
    fn is_ahead_of(&self, solver: &Solver) -> Option<bool> {
        let decisions = (1..=solver.level()).map(|level| solver.decision(level));
        let (branch, decision) =
            self.explorer.open_branches().zip(decisions).find(|(own, other)| *own != other.atom)?;
        let is_refuted =
            solver.kernel.event_of(!branch).is_some_and(|event| event < decision.event);
        if is_refuted {
            return Some(false);
        }
        let (x, kernel) = (decision.atom.var, &self.kernel);
        (kernel.knows(x)
            && [kernel.min(x), kernel.max(x)].iter().all(|&bound| !decision.atom.holds(bound)))
        .then_some(true)
    }

    /// What is left of a listing is the subtree of the backtrack level, and the other branch of
    /// each decision above it.
    fn take_over(&mut self, solver: &mut Solver, job: Job) -> Result<Verdict, Error> {
        let (mut remainder, mut branch) = (Vec::new(), None);
        for level in (0..=solver.backtrack_level()).rev() {
            solver.backjump(level, job);
            let domains =
                job.strategy.phases.listed().map(|x| (x, solver.kernel.domain(x))).collect();
            remainder.push(Subtree { domains, branch });
            branch = (level > 0).then(|| !solver.decision(level).atom);
        }
        remainder.reverse();
        self.remainder = Some(remainder);
        self.enter_next_subtree(job).map(|()| Verdict::Stop)
    }

    fn enter_next_subtree(&mut self, job: Job) -> Result<(), Error> {
        let Subtree { domains, branch } =
            self.remainder.as_mut().and_then(Vec::pop).ok_or(Error::Inconsistent)?;
        self.kernel.undo(self.root)?;
        self.root = self.kernel.mark_root();
        // A failure shows at the next propagation.
        let _ =
            self.kernel.narrow(|cx| domains.iter().try_for_each(|(x, domain)| cx.tell(*x, domain)));
        branch.into_iter().for_each(|atom| _ = self.kernel.assert(atom, [0; 2]));
        self.explorer.start(Cursor::default(), u64::MAX, job);
        Ok(())
    }

    fn list(&mut self, shared: Shared) -> Result<(), Error> {
        while !shared.is_finished() {
            self.explorer.cut_completions(&mut self.kernel, &shared.job.strategy.phases);
            match self.explorer.advance(&mut self.kernel, shared.job)? {
                Event::Solution if shared.only_counts() => self.explorer.stats.solutions += 1,
                Event::Solution => _ = shared.offer_posted(&Solution::of(&self.kernel))?,
                Event::Exhausted | Event::Cutoff => self.enter_next_subtree(shared.job)?,
            }
        }
        Ok(())
    }
}
