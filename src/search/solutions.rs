//! A running search. It hands its goal to an engine, and puts the store back when it is dropped.

use std::fmt;
use std::iter::FusedIterator;

use fd_runtime::{Error, Kernel, Mark};

use super::branching::Objective;
use super::engine::Engine;
use super::job::{Goal, Job};
use super::monitor::Monitor;
use super::strategy::Strategy;
use super::{Best, Solution, Stats, Summary, Tree};

/// The solutions of a search, found as they are asked for.
///
/// An error is the last item. Dropping the iterator leaves the store as the search found it.
#[must_use = "a search does nothing until it is asked for a solution"]
pub struct Solutions<'a> {
    kernel: &'a mut Kernel,
    summary: &'a mut Summary,
    strategy: Strategy<'a>,
    monitor: Monitor<'a>,
    tree: Option<&'a mut Tree>,
    engine: Option<Engine<'a>>,
    start: Mark,
    finished: bool,
}

impl<'a> Solutions<'a> {
    pub(super) fn new(
        (kernel, start): (&'a mut Kernel, Mark),
        summary: &'a mut Summary,
        strategy: Strategy<'a>,
        monitor: Monitor<'a>,
        tree: Option<&'a mut Tree>,
    ) -> Self {
        kernel.set_interrupt(Some(monitor.interrupt(|| false)));
        Self { kernel, summary, strategy, monitor, tree, engine: None, start, finished: false }
    }

    /// The counts so far.
    pub fn stats(&self) -> Stats {
        self.monitor.stats()
    }

    /// The store and the job, unless one of them has an error. An inconsistent store has none.
    pub(super) fn job(&mut self) -> Result<(&mut Kernel, Job<'_, 'a>), Error> {
        self.kernel.status().or_else(|e| if e == Error::Inconsistent { Ok(()) } else { Err(e) })?;
        self.strategy.validate(self.kernel)?;
        Ok((
            self.kernel,
            Job {
                strategy: &self.strategy,
                monitor: &self.monitor,
                is_superseded: &|| false,
                store: None,
            },
        ))
    }

    /// The best solution for the first objective, among those for the second, and so on.
    pub(super) fn optimize(&mut self, objectives: &[Objective]) -> Result<Option<Best>, Error> {
        let Some((&first, rest)) = objectives.split_first() else {
            return Err(Error::InvalidArgument("an optimisation needs an objective"));
        };
        if !objectives.iter().all(|objective| self.kernel.knows(objective.var)) {
            return Err(self.job().err().unwrap_or(Error::UnknownVar));
        }
        let mut outcome = self.optimize_one(first);
        let bound = first.cost(self.monitor.bound());
        self.strategy.known = None;
        for &objective in rest {
            if outcome.is_ok() && self.monitor.best().is_some() {
                outcome = self.optimize_one(objective);
            }
        }
        match (self.monitor.best(), outcome) {
            (Some(solution), Ok(()) | Err(Error::Limit)) => {
                let objectives =
                    Vec::from_iter(objectives.iter().map(|objective| solution[objective.var]));
                Ok(Some(Best {
                    solution,
                    objective: objectives[0],
                    objectives,
                    bound,
                    proven: outcome.is_ok(),
                }))
            }
            _ => outcome.map(|()| None),
        }
    }

    /// Improves on the best solution so far, and then fixes the objective at its optimum.
    fn optimize_one(&mut self, objective: Objective) -> Result<(), Error> {
        self.strategy.phases.objective = Some(objective);
        self.monitor.set_objective(objective, objective.least_cost(self.kernel.context()));
        let mark = self.kernel.mark();
        self.search(Goal::Best(objective))?;
        self.engine = None;
        self.kernel.undo(mark)?;
        let Some(cost) = self.monitor.best_cost() else { return Ok(()) };
        self.monitor.raise_bound(cost);
        self.kernel.narrow(|cx| cx.fix(objective.var, objective.cost(cost)))
    }

    /// Goes on with `goal`, from where the last call stopped.
    pub(super) fn search(&mut self, goal: Goal) -> Result<Vec<Solution>, Error> {
        if self.engine.is_none() {
            // A failure stays in the store.
            let _ = self.job()?.0.sweep();
        }
        let job = Job {
            strategy: &self.strategy,
            monitor: &self.monitor,
            is_superseded: &|| false,
            store: None,
        };
        let kernel = &mut *self.kernel;
        let found = match &mut self.engine {
            #[cfg(feature = "parallel")]
            None if self.strategy.threads > 1
                && self.tree.is_none()
                && self.strategy.is_free
                && self.strategy.part.is_none() =>
            {
                super::learning::portfolio::race(kernel, job, |kernel, job, worker| {
                    super::hybrid::Hybrid::new(kernel, job, worker, None).search(goal, kernel, job)
                })
            }
            #[cfg(feature = "parallel")]
            None if self.strategy.threads > 1 && self.tree.is_none() && !self.strategy.learns => {
                super::depth_first::parallel::search(goal, kernel, job)
            }
            engine => {
                let new = || Engine::new(kernel, job, self.tree.take());
                engine.get_or_insert_with(new).search(goal, kernel, job)
            }
        }?;
        if let (Goal::First, [solution]) = (goal, found.as_slice()) {
            self.monitor.announce(solution);
        }
        Ok(found)
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let next = self.search(Goal::First).map(|mut found| found.pop()).transpose();
        self.finished = !matches!(next, Some(Ok(_)));
        next
    }
}

impl FusedIterator for Solutions<'_> {}

impl Drop for Solutions<'_> {
    fn drop(&mut self) {
        *self.summary = self.monitor.summary();
        self.kernel.set_interrupt(None);
        // The mark is good: nothing else could reach the store since it was set.
        let _ = self.kernel.undo(self.start);
    }
}

impl fmt::Debug for Solutions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
