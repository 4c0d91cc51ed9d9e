//! Lazy constraints: the user's callback sees each solution first, and may refuse it with constraints
//! that it breaks.
//!
//! Those are posted to the store at once, whose propagators then judge every later solution, and to each
//! solver when it is next at its root.

use std::sync::Mutex;

use fd_runtime::{AnyConstraint, Constraint, Error, Kernel};

use super::Solution;
use super::cdcl::Solver;
use super::completion::{Rejection, complete};
use crate::support::lock::lock;

type Callback<'a> = Box<dyn FnMut(&Solution) -> Vec<AnyConstraint> + Send + 'a>;

pub(super) struct Lazy<'a> {
    callback: Mutex<Callback<'a>>,
    /// All that it has given.
    constraints: Mutex<Vec<AnyConstraint>>,
}

impl<'a> Lazy<'a> {
    pub fn new(callback: Callback<'a>) -> Self {
        Self { callback: callback.into(), constraints: Mutex::default() }
    }

    pub fn count(&self) -> usize {
        lock(&self.constraints).len()
    }

    /// Posts those that an earlier stage of the search has been given, and gives their number.
    pub fn post_all(&self, store: &mut Kernel) -> Result<usize, Error> {
        let constraints = lock(&self.constraints);
        constraints
            .iter()
            .try_for_each(|constraint| store.post(constraint))
            .map(|()| constraints.len())
    }

    /// Gives a solver, which has the first `known`, the others. Requires the root.
    pub fn update(&self, solver: &mut Solver, known: &mut usize) -> Result<(), Error> {
        let news = lock(&self.constraints)[*known..].to_vec();
        *known += news.len();
        news.iter().try_for_each(|constraint| solver.extend(&mut |model| constraint.post(model)))
    }

    /// Whether a solution is accepted. It is [`Error::Inconsistent`] if the new constraints leave none.
    pub fn accepts(&self, solution: &Solution, store: &mut Kernel) -> Result<bool, Error> {
        if self.count() > 0 && !fits(solution, store)? {
            return Ok(false);
        }
        let news = lock(&self.callback)(solution);
        if news.is_empty() {
            return Ok(true);
        }
        lock(&self.constraints).extend_from_slice(&news);
        news.iter().try_for_each(|constraint| store.post(constraint))?;
        match fits(solution, store)? {
            true => Err(Error::InvalidArgument(
                "the callback of `lazy_constraints` gave only constraints that the solution satisfies",
            )),
            false => Ok(false),
        }
    }
}

fn fits(solution: &Solution, store: &mut Kernel) -> Result<bool, Error> {
    match complete(store, &Vec::from_iter(solution.pairs()), None, u64::MAX) {
        Err(Rejection::Error(error)) => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}
