//! The methods that run a search.

use fd_runtime::{Constraint, Error, Kernel, Literal};

use super::Labeling;
use crate::Term;
use crate::search::branching::Objective;
use crate::search::job::{Goal, Job};
use crate::search::limits::Limits;
use crate::search::monitor::Monitor;
use crate::search::rules::stage;
use crate::search::{Best, Solution, Solutions};

/// # Results
impl<'a> Labeling<'a> {
    /// The store, for posting what this search alone obeys. The search must then be started, which
    /// reports any error of the posting, and undoes it in the end.
    pub(in crate::search) fn scratch_store(&mut self) -> &mut Kernel {
        self.start.get_or_insert_with(|| self.kernel.mark());
        self.kernel
    }

    /// Brings the session of an incremental store up to date, and has the search use it if it can. Requires that
    /// nothing has been posted for this search yet.
    pub(in crate::search) fn open_session(&mut self) {
        let is_plain = self.callbacks.lazy.is_none()
            && self.callbacks.proof.is_none()
            && self.strategy.known.is_none();
        let Some(memory) = self.memory.take().filter(|_| is_plain) else { return };
        self.apply_stress();
        let (Limits { time, cancel, .. }, strategy) = (&mut self.limits, &self.strategy);
        let monitor = Monitor::new(
            Limits { time: *time, cancel: cancel.clone(), ..Limits::default() },
            Default::default(),
        );
        self.kernel.set_interrupt(Some(monitor.interrupt(|| false)));
        let job = Job { strategy, monitor: &monitor, is_superseded: &|| false, recorder: None };
        let is_ready = memory.follow(self.kernel, self.rules, job);
        self.kernel.set_interrupt(None);
        *time = time.map(|limit| limit.saturating_sub(monitor.elapsed()));
        self.strategy.memory = is_ready.then_some(memory);
    }

    fn apply_stress(&mut self) {
        if std::mem::take(&mut self.is_stressed) {
            let seed = self.strategy.seed;
            self.strategy.parameters_mut().stress(seed);
        }
    }

    pub(in crate::search) fn start(mut self) -> Solutions<'a> {
        // A part need not hold the known solution.
        self.strategy.known.take_if(|_| self.strategy.part.is_some());
        self.apply_stress();
        let start = self.start.unwrap_or_else(|| self.kernel.mark());
        self.strategy.memory.take_if(|memory| !memory.add_staged(self.kernel));
        for (_, rule) in self.rules {
            let _ = stage(self.kernel, |model| rule.post(model));
        }
        let monitor = Monitor::new(self.limits, self.callbacks);
        Solutions::new(
            (self.kernel, start),
            self.summary,
            self.strategy,
            monitor,
            (self.tree, self.export),
        )
    }

    /// The automatic search does not keep to the order of phases, on which a listing relies.
    fn start_listing(mut self) -> Solutions<'a> {
        (self.strategy.is_listing, self.strategy.is_free) = (true, false);
        self.start()
    }

    /// The first solution, if there is one.
    pub fn first(self) -> Result<Option<Solution>, Error> {
        self.start().next().transpose()
    }

    /// The number of solutions.
    pub fn count(self) -> Result<u64, Error> {
        let mut search = self.start_listing();
        search.search(Goal::Count).map(|_| search.stats().solutions)
    }

    /// All solutions.
    pub fn all(self) -> Result<Vec<Solution>, Error> {
        self.start_listing().search(Goal::All)
    }

    /// The solutions, each found when it is asked for.
    pub fn iter(mut self) -> Solutions<'a> {
        self.strategy.threads = 1;
        self.start_listing()
    }

    /// The solution with the least `objective`, a variable or a [`Term`], if there is any.
    pub fn minimize(self, objective: impl Into<Term>) -> Result<Option<Best>, Error> {
        self.optimize(&[objective.into()], false)
    }

    /// The solution with the greatest `objective`, a variable or a [`Term`], if there is any.
    pub fn maximize(self, objective: impl Into<Term>) -> Result<Option<Best>, Error> {
        self.optimize(&[objective.into()], true)
    }

    /// Minimises the first objective, then among those solutions the second, and so on. To maximise
    /// one, negate it. The limits are for all of them together.
    pub fn minimize_in_order(
        self,
        objectives: impl IntoIterator<Item: Into<Term>>,
    ) -> Result<Option<Best>, Error> {
        self.optimize(&Vec::from_iter(objectives.into_iter().map(Into::into)), false)
    }

    fn optimize(mut self, terms: &[Term], maximize: bool) -> Result<Option<Best>, Error> {
        let define = |term: &Term| {
            let var = term
                .as_var()
                .or_else(|| stage(self.scratch_store(), |model| term.define(model)).ok());
            Objective { var: var.unwrap_or(Literal::TRUE.var()), maximize }
        };
        let objectives = Vec::from_iter(terms.iter().map(define));
        self.start().optimize(&objectives)
    }
}

impl<'a> IntoIterator for Labeling<'a> {
    type Item = Result<Solution, Error>;
    type IntoIter = Solutions<'a>;

    fn into_iter(self) -> Solutions<'a> {
        self.iter()
    }
}
