//! The monitor of a search. It checks the limits, adds up the counts, keeps the best solution and
//! calls the user back. All the threads of a search share one.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use fd_runtime::__private::Interrupt;
use fd_runtime::{Error, INF, Kernel, SUP};

use super::branching::Objective;
use super::lazy::Lazy;
use super::limits::{Alarm, Limits};
use super::proof::Proof;
use super::{Best, Report, Solution, Stats, Stop, Summary, WorkerStats};

type Callback<'a, T> = Box<dyn FnMut(&T) + Send + 'a>;

#[derive(Default)]
pub(super) struct Callbacks<'a> {
    pub on_solution: Option<Callback<'a, Solution>>,
    pub on_improvement: Option<Callback<'a, Best>>,
    pub lazy: Option<Lazy<'a>>,
    pub proof: Option<Proof<'a>>,
    pub on_progress: Option<(Duration, Callback<'a, Report>)>,
}

#[derive(Default)]
struct Ledger<'a> {
    callbacks: Callbacks<'a>,
    stats: Stats,
    best: Option<Solution>,
    /// When progress was last reported.
    reported: Duration,
    stop: Option<Stop>,
    workers: Vec<WorkerStats>,
    objective_by: Option<&'static str>,
    bound_by: Option<&'static str>,
}

impl Ledger<'_> {
    fn worker(&mut self, name: &'static str) -> &mut WorkerStats {
        let place =
            self.workers.iter().position(|worker| worker.name == name).unwrap_or_else(|| {
                self.workers.push(WorkerStats { name, effort: 0, solutions: 0, bounds: 0 });
                self.workers.len() - 1
            });
        &mut self.workers[place]
    }
}

pub(super) struct Monitor<'a> {
    limits: Limits,
    lazy: Option<Lazy<'a>>,
    pub proof: Option<Proof<'a>>,
    /// All the objectives, and the one that is being optimised.
    pub objectives: Vec<Objective>,
    objective: Option<Objective>,
    alarm: Arc<Alarm>,
    best_cost: AtomicI64,
    /// No solution that is better than the best so far costs less than this.
    least_cost: AtomicI64,
    pub observes_solutions: bool,
    ledger: Mutex<Ledger<'a>>,
}

impl<'a> Monitor<'a> {
    pub fn new(limits: Limits, mut callbacks: Callbacks<'a>) -> Self {
        Self {
            lazy: callbacks.lazy.take(),
            proof: callbacks.proof.take(),
            objectives: Vec::new(),
            alarm: Alarm::new(&limits, callbacks.on_progress.is_some()).into(),
            limits,
            objective: None,
            least_cost: AtomicI64::new(INF),
            best_cost: AtomicI64::new(i64::MAX),
            observes_solutions: callbacks.on_solution.is_some(),
            ledger: Mutex::new(Ledger { callbacks, ..Ledger::default() }),
        }
    }

    /// Begins an optimisation, which must improve on the solution of the one before.
    pub fn set_objective(&mut self, objective: Objective, least_cost: i64) {
        let best_cost = self.best().map_or(i64::MAX, |best| objective.cost(best[objective.var]));
        (self.objective, self.best_cost, self.least_cost) =
            (Some(objective), best_cost.into(), least_cost.into());
    }

    /// Notes that no solution that is better than the best so far costs less than `cost`.
    pub fn raise_bound(&self, cost: i64, worker: Option<&'static str>) {
        if cost > self.least_cost.fetch_max(cost, Relaxed)
            && let Some(name) = worker
        {
            let mut ledger = self.ledger();
            ledger.worker(name).bounds += 1;
            ledger.bound_by = worker;
            self.report_progress(&mut ledger);
        }
        self.check_gap();
    }

    /// Stops the search if the best solution is near enough to the bound. One that has reached it is proven instead.
    fn check_gap(&self) {
        if let Some((share, best)) = self.limits.gap.zip(self.best_cost())
            && let gap @ 1.. = best.abs_diff(self.bound())
            && gap as f64 <= share * best.unsigned_abs() as f64
        {
            let _ = self.alarm.stop.set(Stop::GapLimit);
        }
    }

    pub fn lazy(&self) -> Option<&Lazy<'a>> {
        self.lazy.as_ref()
    }

    pub fn has_valid_limits(&self) -> bool {
        self.limits.gap.is_none_or(|share| share >= 0.0)
    }

    /// What is known of a solution of the optimisation. Requires objectives.
    pub fn describe(&self, solution: Solution, proven: bool) -> Best {
        let (first, objectives) = (
            self.objectives[0],
            Vec::from_iter(self.objectives.iter().map(|own| solution[own.var])),
        );
        let is_first = self.objective.is_some_and(|own| own.var == first.var);
        let bound = if is_first { first.cost(self.bound()) } else { objectives[0] };
        Best { solution, objective: objectives[0], objectives, bound, proven }
    }

    /// Adds to the effort of a worker.
    pub fn charge(&self, worker: &'static str, effort: u64) {
        self.ledger().worker(worker).effort += effort;
    }

    /// Counts a solution that a worker has found, in a search that does not optimise.
    pub fn count_solution(&self, worker: &'static str) {
        let mut ledger = self.ledger();
        ledger.stats.solutions += 1;
        ledger.worker(worker).solutions += 1;
    }

    /// A cost that no solution beats.
    pub fn bound(&self) -> i64 {
        self.least_cost.load(Relaxed).min(self.best_cost.load(Relaxed))
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger<'a>> {
        self.ledger.lock().unwrap_or_else(|poisoned| {
            // A callback has panicked on another thread, so none is called again.
            let mut ledger = poisoned.into_inner();
            ledger.callbacks = Callbacks::default();
            ledger
        })
    }

    /// It is 0 if nothing has needed the clock.
    pub fn elapsed(&self) -> Duration {
        self.alarm.start.map_or(Duration::ZERO, |start| start.elapsed())
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.limits.time
    }

    /// Whether every node must be polled, for the limits on counts to be exact.
    pub fn limits_counts(&self) -> bool {
        self.limits.nodes.or(self.limits.failures).is_some()
    }

    pub fn stats(&self) -> Stats {
        self.ledger().stats
    }

    pub fn summary(&self) -> Summary {
        let ledger = self.ledger();
        Summary {
            workers: ledger.workers.clone(),
            stats: ledger.stats,
            stop: ledger.stop.or(self.alarm.stop.get().copied()),
        }
    }

    /// Records why the search ends, and gives the error that it ends with.
    #[cold]
    pub fn stop(&self, stop: Stop) -> Error {
        self.ledger().stop = Some(stop);
        stop.error()
    }

    pub fn add(&self, stats: Stats) {
        self.ledger().stats += stats;
    }

    /// Whether another node may begin.
    pub fn check_counts(&self) -> Result<(), Error> {
        let stats = self.stats();
        let reached = |limit: Option<u64>, count| limit.is_some_and(|limit| count >= limit);
        if reached(self.limits.failures, stats.failures) {
            Err(self.stop(Stop::FailureLimit))
        } else if reached(self.limits.nodes, stats.nodes) {
            Err(self.stop(Stop::NodeLimit))
        } else {
            Ok(())
        }
    }

    /// Reports progress if that is due, and says whether the search may go on.
    pub fn check_time(&self) -> Result<(), Error> {
        if self.alarm.is_due() {
            return Err(Error::Limit);
        }
        if self.alarm.start.is_some() {
            self.report_progress(&mut self.ledger());
        }
        self.flush_proof()
    }

    /// Hands the steps of a proof to its writer, if they are many.
    #[inline]
    pub fn flush_proof(&self) -> Result<(), Error> {
        self.proof.as_ref().map_or(Ok(()), Proof::flush)
    }

    /// What a store asks during long work. `is_superseded` is another reason to stop.
    pub fn interrupt(&self, is_superseded: impl Fn() -> bool + Send + Sync + 'static) -> Interrupt {
        let alarm = self.alarm.clone();
        Arc::new(move || is_superseded() || alarm.is_due())
    }

    /// Runs one thread's part of the search. If that panics, the other threads stop as if they had
    /// been cancelled.
    #[cfg(feature = "parallel")]
    pub fn stop_all_on_panic<T>(&self, work: impl FnOnce() -> T) -> T {
        use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let _ = self.alarm.stop.set(Stop::Cancelled);
            resume_unwind(panic)
        })
    }

    fn report_progress(&self, ledger: &mut Ledger) {
        let Ledger { callbacks, stats, best, reported, objective_by, bound_by, .. } = ledger;
        if let Some((period, report)) = &mut callbacks.on_progress
            && let Some(elapsed) = self.alarm.start.map(|start| start.elapsed())
            && elapsed.saturating_sub(*reported) >= *period
        {
            *reported = elapsed;
            let objective = best.as_ref().zip(self.objective).map(|(best, o)| best[o.var]);
            let bound =
                self.objective.map(|o| o.cost(self.bound())).filter(|bound| bound.abs() < SUP);
            report(&Report {
                elapsed,
                stats: *stats,
                objective,
                bound,
                objective_by: *objective_by,
                bound_by: *bound_by,
            });
        }
    }

    /// Demands a better objective than the best so far. A failure shows at the next propagation.
    #[inline]
    pub fn bound_objective(&self, kernel: &mut Kernel) {
        let Some(Objective { var, maximize }) = self.objective else { return };
        let limit = self.best_cost.load(Relaxed) - 1;
        let _ = kernel.narrow(|cx| match maximize {
            true => cx.set_min(var, -limit),
            false => cx.set_max(var, limit),
        });
    }

    pub fn best_cost(&self) -> Option<i64> {
        Some(self.best_cost.load(Relaxed)).filter(|&cost| cost != i64::MAX)
    }

    /// Keeps a solution of this `cost` if it is the best so far.
    pub fn offer(
        &self,
        cost: i64,
        worker: Option<&'static str>,
        solution: impl FnOnce() -> Solution,
    ) {
        let mut ledger = self.ledger();
        if cost < self.best_cost.fetch_min(cost, Relaxed) {
            let solution = solution();
            ledger.stats.solutions += 1;
            if let Some(observe) = &mut ledger.callbacks.on_solution {
                observe(&solution);
            }
            if let Some(observe) = &mut ledger.callbacks.on_improvement {
                observe(&self.describe(solution.clone(), false));
            }
            self.check_gap();
            (ledger.best, ledger.objective_by) = (Some(solution), worker);
            if let Some(name) = worker {
                ledger.worker(name).solutions += 1;
                self.report_progress(&mut ledger);
            }
        }
    }

    /// Shows a solution of a search that does not optimise to the user.
    pub fn announce(&self, solution: &Solution) {
        if let Some(observe) = &mut self.ledger().callbacks.on_solution {
            observe(solution);
        }
    }

    pub fn best(&self) -> Option<Solution> {
        self.ledger().best.clone()
    }
}
