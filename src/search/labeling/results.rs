//! The methods that run a search.

use fd_runtime::{Constraint, Error, Kernel, Literal};

use super::Labeling;
use crate::Term;
use crate::search::branching::Objective;
use crate::search::job::Goal;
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

    pub(in crate::search) fn start(mut self) -> Solutions<'a> {
        // A part need not hold the known solution.
        self.strategy.known.take_if(|_| self.strategy.part.is_some());
        if self.is_stressed {
            let seed = self.strategy.seed;
            self.strategy.parameters_mut().stress(seed);
        }
        let start = self.start.unwrap_or_else(|| self.kernel.mark());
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
