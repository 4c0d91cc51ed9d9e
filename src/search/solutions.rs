//! A running search. It hands its goal to a method, and puts the store back when it is dropped.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Mutex;

use fd_runtime::{Error, Kernel, Mark};

use super::assumptions::Assumption;
use super::branching::Objective;
use super::export::{self, Export};
use super::job::{Goal, Job};
use super::method::Method;
use super::monitor::Monitor;
use super::strategy::Strategy;
use super::tree::Recorder;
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
    recorder: Option<Mutex<Recorder<'a>>>,
    /// The model that is yet to be written.
    export: Option<Export<'a>>,
    method: Option<Method>,
    start: Mark,
    finished: bool,
}

impl<'a> Solutions<'a> {
    pub(super) fn new(
        (kernel, start): (&'a mut Kernel, Mark),
        summary: &'a mut Summary,
        strategy: Strategy<'a>,
        monitor: Monitor<'a>,
        (tree, export): (Option<&'a mut Tree>, Option<Export<'a>>),
    ) -> Self {
        kernel.set_interrupt(Some(monitor.interrupt(|| false)));
        strategy.memory.iter().for_each(|memory| memory.obey_limits_of(kernel));
        let recorder = tree.map(|tree| Mutex::new(tree.recorder()));
        Self {
            kernel,
            summary,
            strategy,
            monitor,
            recorder,
            export,
            method: None,
            start,
            finished: false,
        }
    }

    /// The counts so far.
    pub fn stats(&self) -> Stats {
        self.monitor.stats()
    }

    /// The store and the job, unless one of them has an error. An inconsistent store has none.
    pub(super) fn job(&mut self) -> Result<(&mut Kernel, Job<'_, 'a>), Error> {
        self.kernel.status().or_else(|e| if e == Error::Inconsistent { Ok(()) } else { Err(e) })?;
        self.strategy.validate(self.kernel)?;
        if self.monitor.proof.is_some() && self.monitor.lazy().is_some() {
            return Err(Error::Proof(
                "lazy constraints are no part of the model that it would be about",
            ));
        } else if self.monitor.proof.is_some() && self.strategy.part.is_some() {
            return Err(Error::Proof("a `part` of a search shows nothing about the whole model"));
        } else if !self.monitor.has_valid_limits() {
            return Err(Error::InvalidArgument("`gap_limit` needs a share of at least 0"));
        }
        Ok((
            self.kernel,
            Job {
                strategy: &self.strategy,
                monitor: &self.monitor,
                is_superseded: &|| false,
                recorder: self.recorder.as_ref(),
            },
        ))
    }

    /// Writes the model and begins the proof, if those were asked for and have not been done.
    fn write_model(&mut self, objectives: &[Objective]) -> Result<(), Error> {
        if let Some(Export { mut writer, dialect }) = self.export.take() {
            let (kernel, job) = self.job()?;
            export::write(kernel, job.strategy, objectives, dialect, &mut writer)?;
        }
        if self.monitor.proof.is_none() {
            return Ok(());
        }
        let (kernel, job) = self.job()?;
        job.monitor.proof.iter().try_for_each(|proof| proof.begin(kernel, job.strategy, objectives))
    }

    /// Ends the proof, if there is one. See [`Proof::end`](super::proof::Proof::end).
    fn end_proof(
        &mut self,
        outcome: Result<(), Error>,
        solution: Option<&Solution>,
    ) -> Result<(), Error> {
        let Some(proof) = &self.monitor.proof else { return outcome };
        let job = Job {
            strategy: &self.strategy,
            monitor: &self.monitor,
            is_superseded: &|| false,
            recorder: None,
        };
        proof.end(outcome, solution, self.kernel, job)
    }

    /// [`write_model`](Self::write_model) for a question, with some constraints posted for as long as that takes.
    pub(super) fn write_model_with(&mut self, assumed: &[&dyn Assumption]) -> Result<(), Error> {
        if self.monitor.proof.is_some() {
            return Err(Error::Proof(
                "`core`, `why` and `possible_values` take many searches, and a proof is about one",
            ));
        }
        let mark = self.kernel.mark();
        for assumption in assumed.iter().filter(|_| self.export.is_some()) {
            let _ = self.kernel.stage(&mut |model| assumption.impose(model));
        }
        let outcome = self.write_model(&[]);
        self.kernel.undo(mark).and(outcome)
    }

    /// The best solution for the first objective, among those for the second, and so on.
    pub(super) fn optimize(&mut self, objectives: &[Objective]) -> Result<Option<Best>, Error> {
        let Some((&first, rest)) = objectives.split_first() else {
            return Err(Error::InvalidArgument("an optimisation needs an objective"));
        };
        if !objectives.iter().all(|objective| self.kernel.knows(objective.var)) {
            return Err(self.job().err().unwrap_or(Error::UnknownVar));
        }
        self.write_model(objectives).or_else(|error| self.end_proof(Err(error), None))?;
        self.monitor.objectives = objectives.to_vec();
        let mut outcome = self.optimize_one(first);
        // A session does not see the optimum of the first objective, which no record holds.
        (self.strategy.known, self.strategy.memory, self.recorder) = (None, None, None);
        for &objective in rest {
            if outcome.is_ok() && self.monitor.best().is_some() {
                outcome = self.optimize_one(objective);
            }
        }
        let best = self.monitor.best();
        let outcome = self.end_proof(outcome, best.as_ref());
        match (best, outcome) {
            (Some(solution), Ok(()) | Err(Error::Limit)) => {
                Ok(Some(self.monitor.describe(solution, outcome.is_ok())))
            }
            _ => outcome.map(|()| None),
        }
    }

    /// Improves on the best solution so far, and then fixes the objective at its optimum.
    fn optimize_one(&mut self, objective: Objective) -> Result<(), Error> {
        self.strategy.phases.objective = Some(objective);
        // A proof lacks the steps for what the store has propagated.
        let subject = self
            .monitor
            .proof
            .as_ref()
            .and_then(|proof| proof.subject())
            .filter(|own| own.is_searched);
        let least = subject
            .and_then(|own| own.least_cost())
            .unwrap_or(objective.least_cost(self.kernel.context()));
        self.monitor.set_objective(objective, least);
        let mark = self.kernel.mark();
        self.advance(Goal::Best(objective))?;
        self.method = None;
        self.kernel.undo(mark)?;
        let Some(cost) = self.monitor.best_cost() else { return Ok(()) };
        self.monitor.raise_bound(cost, None);
        self.kernel.narrow(|cx| cx.fix(objective.var, objective.cost(cost)))
    }

    /// [`advance`](Self::advance) for a goal that is no optimum. A proof ends with its first result.
    pub(super) fn search(&mut self, goal: Goal) -> Result<Vec<Solution>, Error> {
        let found = self.advance(goal);
        let outcome = found.as_ref().map(drop).map_err(|&error| error);
        self.end_proof(outcome, found.as_ref().ok().and_then(|all| all.first())).and(found)
    }

    /// Goes on with `goal`, from where the last call stopped.
    fn advance(&mut self, goal: Goal) -> Result<Vec<Solution>, Error> {
        if self.method.is_none() {
            self.write_model(&[])?;
            // A failure stays in the store.
            let _ = self.job()?.0.sweep();
        }
        let job = Job {
            strategy: &self.strategy,
            monitor: &self.monitor,
            is_superseded: &|| false,
            recorder: self.recorder.as_ref(),
        };
        let kernel = &mut *self.kernel;
        let found = match &mut self.method {
            #[cfg(feature = "parallel")]
            None if self.strategy.threads > 1
                && self.recorder.is_none()
                && !self.strategy.learns =>
            {
                super::depth_first::parallel::search(goal, kernel, job)
            }
            method => {
                method.get_or_insert_with(|| Method::new(kernel, job)).search(goal, kernel, job)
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
