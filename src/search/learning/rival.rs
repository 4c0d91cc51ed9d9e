//! A search without learning, which races the one that learns where nogoods look useless.
//!
//! They look so if they name nearly all the levels, and skip none. That is only a suspicion. But if both
//! searches follow the same phases through one tree, their paths show which is ahead for the same
//! effort, and the other then gets little more. A free search without phases has no such tree, so
//! there the rival branches by dom/wdeg, and gets half the work.

use fd_runtime::__private::Atom;
use fd_runtime::{Error, Kernel};

use super::solver::Solver;
use crate::search::branching::{Cursor, Phase, Phases, VarPhase};
use crate::search::depth_first::{Event, Explorer};
use crate::search::job::Job;
use crate::search::scratch::Scratch;
use crate::search::strategy::Strategy;
use crate::search::{Select, Solution};

/// The conflicts before the first race, and between two turns.
const PROBATION: u64 = 1024;
const TURN: u64 = 128;
/// How many times the other's effort the search that is ahead gets. Against a free search the rival gets less,
/// since the race says nothing of the rounds that go by activity.
const LEAD: u64 = 16;
const LEAD_OVER_FREE: u64 = 4;

/// The widest domain in a race. Without learning, nothing ends propagation that creeps through a wider one.
const WIDEST: i64 = 1 << 16;

/// Sums over the conflicts so far.
#[derive(Default)]
pub(super) struct Evidence {
    pub conflicts: u64,
    levels: u64,
    /// The literal block distances of the nogoods.
    distances: u64,
    skipped_levels: u64,
}

impl Evidence {
    #[inline]
    pub fn add(&mut self, level: usize, distance: u32, target: usize) {
        self.levels += level as u64;
        self.distances += u64::from(distance);
        self.skipped_levels += (level - 1).saturating_sub(target) as u64;
    }

    fn looks_useless(&self, strategy: &Strategy) -> bool {
        // A free search for one solution needs luck more than proof, so it races on less evidence.
        let (share, rarity) = match (strategy.is_free, strategy.phases.objective) {
            (true, None) => (0.5, 5),
            (true, Some(_)) => (0.85, 8),
            (false, _) => (0.75, 8),
        };
        self.conflicts >= PROBATION
            && self.distances as f64 > share * self.levels as f64
            && rarity * self.skipped_levels < self.conflicts
    }

    /// Under stress, a quarter of the seeds race at every conflict.
    #[inline]
    pub fn is_turn(&self, job: Job) -> bool {
        self.conflicts.is_multiple_of(TURN) && self.looks_useless(job.strategy)
            || job.strategy.is_stressed && job.strategy.seed % 4 == 3
    }
}

/// What the search that learns should do after the rival's turn.
pub(super) enum Verdict {
    GoOn,
    /// Restart, for a better solution that the monitor now has.
    Restart,
    /// Report this as the first solution.
    Adopt(Solution),
    /// End: no branch is left.
    Exhausted,
    /// Leave the rest of a listing to a search without learning.
    HandOver,
}

pub(super) struct Rival {
    /// What it follows if the search has no phases.
    own_strategy: Option<Strategy<'static>>,
    /// Its clone of the store and its walk, from its first turn on. Most searches never give it one.
    walk: Option<Box<(Scratch<Kernel>, Explorer<'static>)>>,
    /// The effort of the other search at the end of the last turn.
    paid: u64,
    is_ahead: Option<bool>,
}

impl Rival {
    /// `None` if the search is not one that both can run alike.
    pub fn new(store: &Kernel, job: Job) -> Option<Self> {
        let (strategy, cx) = (job.strategy, store.context());
        let is_plain = strategy.phases.list.iter().all(|phase| matches!(phase, Phase::Vars(_)))
            && strategy.restarts.is_none()
            && strategy.lns.is_none();
        let is_objective =
            |x| strategy.phases.objective.is_some_and(|objective| objective.var == x);
        let is_narrow =
            |x| cx.is_bounded(x) && (cx.max(x) - cx.min(x) <= WIDEST || is_objective(x));
        let can_race = is_plain && strategy.known.is_none() && cx.vars().all(is_narrow);
        let own_strategy = (strategy.is_free && !strategy.phases.has_any()).then(|| {
            let vars = cx.vars().filter(|&x| store.is_declared(x)).collect();
            let list = vec![Phase::Vars(VarPhase {
                vars,
                select: Select::DomWdeg,
                ..VarPhase::default()
            })];
            Strategy {
                phases: Phases { list, objective: strategy.phases.objective, ..Phases::default() },
                ..Strategy::default()
            }
        });
        can_race.then(|| Self { own_strategy, walk: None, paid: 0, is_ahead: None })
    }

    /// Searches for its share of the `effort` that the solver has spent. Their paths are compared if it
    /// `is_on_phases`.
    pub fn take_turn(
        &mut self,
        job: Job,
        solver: &Solver,
        effort: u64,
        is_on_phases: bool,
    ) -> Result<Verdict, Error> {
        let lead = if job.strategy.is_free { LEAD_OVER_FREE } else { LEAD };
        let strategy = self.own_strategy.as_ref().unwrap_or(job.strategy);
        let job = Job { strategy, ..job };
        let Some(store) = job.store else { return Ok(Verdict::GoOn) };
        let (kernel, explorer) = match &mut self.walk {
            Some(walk) => &mut **walk,
            unused => {
                let mut kernel = Scratch::copy_of(store)?;
                let mut explorer = Explorer::new(&kernel, &strategy.phases, strategy.seed);
                kernel.mark_root();
                job.monitor.bound_objective(&mut kernel);
                explorer.start(Cursor::default(), 0);
                &mut **unused.insert((kernel, explorer).into())
            }
        };
        let owed = effort - std::mem::replace(&mut self.paid, effort);
        let share =
            self.is_ahead.map_or(owed, |is_ahead| if is_ahead { owed * lead } else { owed / LEAD });
        let (end, mut verdict) =
            (kernel.effort() + explorer.brancher.effort + share, Verdict::GoOn);
        while kernel.effort() + explorer.brancher.effort < end {
            explorer.budget = 16;
            let event = explorer.advance(kernel, job);
            explorer.flush(kernel, job.monitor);
            match (event?, strategy.phases.objective) {
                (Event::Cutoff, _) => {}
                (Event::Exhausted, _) if strategy.is_listing => return Ok(Verdict::HandOver),
                (Event::Exhausted, _) => return Ok(Verdict::Exhausted),
                (Event::Solution, None) if strategy.is_listing => {
                    explorer.cut_completions(kernel, &strategy.phases)
                }
                (Event::Solution, None) => return Ok(Verdict::Adopt(Solution::of(kernel))),
                (Event::Solution, Some(objective)) => {
                    job.monitor
                        .offer(objective.least_cost(kernel.context()), || Solution::of(kernel));
                    verdict = Verdict::Restart;
                }
            }
        }
        if is_on_phases {
            self.is_ahead = is_ahead(explorer.open_branches(), kernel, solver)
                .or(self.is_ahead)
                .or(Some(false));
        }
        Ok(if strategy.is_listing && self.is_ahead == Some(true) {
            Verdict::HandOver
        } else {
            verdict
        })
    }
}

/// Whether the search with these open `branches` is further through the tree than the solver, as far as
/// the first place where their paths part can tell.
fn is_ahead(
    branches: impl Iterator<Item = Atom>,
    kernel: &Kernel,
    solver: &Solver,
) -> Option<bool> {
    let decisions = (1..=solver.level()).map(|level| solver.decision(level));
    let (branch, decision) =
        branches.zip(decisions).find(|(branch, decision)| *branch != decision.atom)?;
    if solver.kernel.event_of(!branch).is_some_and(|event| event < decision.event) {
        return Some(false);
    }
    let (x, atom) = (decision.atom.var, decision.atom);
    let is_past =
        kernel.knows(x) && [kernel.min(x), kernel.max(x)].iter().all(|&bound| !atom.holds(bound));
    is_past.then_some(true)
}
