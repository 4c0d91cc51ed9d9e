//! The two ends of the pipeline: from a store to a presolved problem, and from a solution of that
//! back to a checked [`Solution`].

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use fd_runtime::{Error, Kernel, Var};

use super::Solution;
use super::branching::{Phase, Phases};
use super::cdcl::{Exchange, Solver};
use super::completion::{Rejection, complete};
use super::job::Job;
use super::scratch::Scratch;
use crate::presolve::{Pinned, Postsolve, Wanted, presolve, strengthen};
use crate::problem::{Domains, Problem};
use crate::proof::Log;
use crate::support::lock::lock;

/// The user's store. The threads of a search take turns at it, to copy opaque propagators and to
/// check solutions.
pub(super) struct SharedStore<'k>(Mutex<&'k mut Kernel>);

impl<'k> SharedStore<'k> {
    pub fn new(store: &'k mut Kernel) -> Self {
        Self(Mutex::new(store))
    }

    /// By variable: whether the user made it.
    pub fn declared(&self) -> Vec<bool> {
        let store = self.lock();
        [false].into_iter().chain(store.context().vars().map(|x| store.is_declared(x))).collect()
    }

    pub fn lock(&self) -> MutexGuard<'_, &'k mut Kernel> {
        lock(&self.0)
    }
}

/// What a problem has been made from. Those after the first are for the workers that prove, and have the number of
/// variables of the first.
enum Stage {
    First,
    /// The second stage of presolve, with the way back to the first.
    Second(Postsolve, usize),
    /// The problem that a proof is about. It has the variables that were posted, and then some of its own.
    Proven(Arc<Log>, usize),
}

pub(super) struct Presolved {
    /// The problem as it was posted.
    pub posted: Arc<Problem>,
    /// What the workers search.
    pub problem: Arc<Problem>,
    /// [`Problem::size`] of that.
    pub size: u64,
    /// [`Problem::permuted_values`] of that.
    pub permuted_values: u64,
    /// The way back from the first stage of presolve.
    postsolve: Arc<Postsolve>,
    stage: Stage,
    /// The variables that presolve has kept for the phases, or `None` if it has kept all.
    pinned: Option<Vec<Var>>,
    /// Where its solvers share nogoods, unless there is only one.
    pub exchange: Option<Arc<Exchange>>,
    /// The number of lazy constraints that are part of the problem.
    pub lazy_count: usize,
    needs_store: bool,
    /// The user's hints, for the variables of `problem`.
    pub hints: Vec<(Var, i64)>,
    /// The first phase that it covers. The store is below the branches of the earlier ones.
    pub first_phase: u16,
    /// By phase: the [selector](super::Choice::selector) of each of its choices.
    pub selectors: Vec<Vec<Var>>,
    /// A solution with no values, over the variables that the store had before those.
    pub blank: Solution,
}

/// Adds the selectors of the phases from `first` on.
///
/// A nogood must hold in every branch, so no constraint can be posted in one. A choice is made by
/// fixing its selector.
pub(super) fn add_selectors(
    store: &mut Kernel,
    phases: &Phases,
    first: u16,
) -> Result<Vec<Vec<Var>>, Error> {
    let of_phase = |(place, phase): (u16, &Phase)| match phase {
        Phase::Choices(choices) if place >= first => {
            choices.iter().map(|choice| choice.selector(store)).collect()
        }
        _ => Ok(Vec::new()),
    };
    (0..).zip(&phases.list).map(of_phase).collect()
}

impl Presolved {
    /// Reads and presolves the store, which gains the selectors. The `asked` variables keep their meaning.
    pub fn new(
        store: &mut Kernel,
        job: Job,
        first_phase: u16,
        asked: &[Var],
    ) -> Result<Scratch<Self>, Error> {
        let (phases, blank) = (&job.strategy.phases, Solution::blank(store));
        store.status()?;
        let lazy_count = job.monitor.lazy().map(|lazy| lazy.post_all(store)).transpose()?;
        let selectors = add_selectors(store, phases, first_phase)?;
        let posted = Scratch::new(Problem::read(store, Domains::Propagated)?, store);
        let listed = phases
            .of_vars()
            .flat_map(|phase| &phase.vars)
            .chain(selectors.iter().flatten())
            .chain(asked);
        let named =
            Vec::from_iter(listed.copied().chain(phases.objective.map(|objective| objective.var)));
        // A closure may read any variable, a lazy constraint may name any, and a search that keeps to its phases completes them all
        // in their order.
        let pinned = (job.strategy.is_free && !phases.has_closures() && lazy_count.is_none())
            .then_some(named);
        let (problem, postsolve) = presolve(
            posted.copy(store.context())?,
            pinned.as_deref().map_or(Pinned::All, Pinned::These),
            job.parameters(),
            store.context(),
        )?;
        Ok(posted.map(|posted| Self {
            needs_store: posted.needs_store(),
            posted: posted.into(),
            stage: Stage::First,
            pinned,
            exchange: None,
            size: problem.size(),
            permuted_values: problem.permuted_values(),
            problem: problem.into(),
            hints: postsolve.forward(&phases.hints),
            postsolve: postsolve.into(),
            lazy_count: lazy_count.unwrap_or(0),
            first_phase,
            selectors,
            blank,
        }))
    }

    /// Whether the search may go on with the second stage of presolve.
    pub fn can_be_strengthened(&self, job: Job) -> bool {
        // A picture of the tree is one of a single search.
        job.parameters().strengthening
            && job.monitor.proof.is_none()
            && self.pinned.is_some()
            && !job.strategy.is_listing
            && job.recorder.is_none()
    }

    /// The result of the second stage, unless that has changed little.
    pub fn strengthen(&self, store: &Kernel, job: Job) -> Result<Option<Scratch<Self>>, Error> {
        let (parameters, pinned) =
            (job.parameters(), self.pinned.as_deref().map_or(Pinned::All, Pinned::These));
        let wanted = match job.strategy.phases.objective {
            _ if job.strategy.known.is_some() => Wanted::All,
            Some(objective) => Wanted::Best(objective.var),
            None => Wanted::Any,
        };
        let share =
            |limit: Duration| (limit.as_nanos() as f64 * parameters.strengthening_share) as u64;
        let budget =
            job.monitor.time_limit().map_or(u64::MAX, share).min(parameters.strengthening_steps);
        let problem = self.problem.copy(store.context())?;
        let strengthened =
            strengthen(problem, (pinned, wanted), budget, parameters, store.context())?;
        Ok(strengthened.map(|(problem, postsolve)| {
            let mut hints = postsolve.forward(&self.hints);
            hints.retain(|hint| problem.has(hint.0));
            let presolved = Self {
                posted: self.posted.clone(),
                size: problem.size(),
                problem: problem.into(),
                postsolve: self.postsolve.clone(),
                stage: Stage::Second(postsolve, self.problem.var_count()),
                pinned: None,
                exchange: self.exchange.as_ref().map(|_| Exchange::new(parameters).into()),
                hints,
                selectors: self.selectors.clone(),
                blank: self.blank.clone(),
                ..*self
            };
            Scratch::new(presolved, store)
        }))
    }

    /// The problem of the proof, if there is one that the workers can search.
    pub fn for_proof(&self, store: &Kernel, job: Job) -> Option<Scratch<Self>> {
        let subject = job
            .monitor
            .proof
            .as_ref()?
            .subject()
            .filter(|own| own.is_searched && self.first_phase == 0)?;
        let presolved = Self {
            posted: self.posted.clone(),
            problem: subject.problem.clone(),
            size: subject.problem.size(),
            postsolve: self.postsolve.clone(),
            stage: Stage::Proven(subject.log.clone(), self.problem.var_count()),
            pinned: None,
            exchange: self.exchange.as_ref().map(|_| Exchange::new(job.parameters()).into()),
            hints: job.strategy.phases.hints.clone(),
            selectors: self.selectors.clone(),
            blank: self.blank.clone(),
            ..*self
        };
        Some(Scratch::new(presolved, store))
    }

    pub fn is_first_stage(&self) -> bool {
        matches!(self.stage, Stage::First)
    }

    /// The proof that its solvers add to.
    pub fn log(&self) -> Option<&Arc<Log>> {
        if let Stage::Proven(log, _) = &self.stage { Some(log) } else { None }
    }

    /// Turns values for its problem into values for the result of the first stage.
    pub fn to_first_stage(&self, values: &[i64]) -> Vec<i64> {
        let mut values = values.to_vec();
        match &self.stage {
            Stage::First => {}
            Stage::Second(postsolve, var_count) => {
                postsolve.apply(&mut values);
                values.truncate(*var_count);
            }
            Stage::Proven(..) => values.truncate(self.posted.var_count()),
        }
        values
    }

    /// The other way, as far as it goes: the result is only something to start from.
    pub fn crush(&self, values: &[i64]) -> Vec<i64> {
        let mut values = values.to_vec();
        match self.stage {
            Stage::Second(ref postsolve, var_count) if var_count <= values.len() => {
                values.truncate(var_count);
                postsolve.crush(&mut values);
            }
            Stage::Proven(_, var_count) if var_count <= values.len() => {
                self.postsolve.apply(&mut values);
                values.truncate(self.posted.var_count());
            }
            _ => {}
        }
        values
    }

    /// A solver for the presolved problem, which knows the hints.
    pub fn load(&self, store: &SharedStore, seed: u64, job: Job) -> Result<Scratch<Solver>, Error> {
        let store = store.lock();
        let mut kernel = Scratch::new(Kernel::new(), &store);
        self.problem.declare_in(&mut kernel, &store)?;
        drop(store);
        let mut solver = Solver::load(kernel, self.problem.clone(), seed, self.log(), job)?;
        solver.prefer(self.hints.iter().copied());
        solver.check_against(job.strategy.known.clone().filter(|_| self.first_phase == 0));
        Ok(solver)
    }

    /// Postsolves the values of the presolved problem's variables, and checks them against the
    /// constraints that are data.
    pub fn postsolve(&self, values: &[i64]) -> Result<Vec<i64>, Rejection> {
        let mut values = self.to_first_stage(&values[..self.problem.var_count()]);
        if self.log().is_none() {
            self.postsolve.apply(&mut values);
        } else {
            // The store may have fixed a temporary of a global since the proof has read it.
            self.posted
                .vars()
                .filter(|&x| !self.problem.has(x))
                .for_each(|x| values[x.index()] = self.posted.bounds(x).0);
        }
        values.truncate(self.posted.var_count());
        self.posted.check(&values).map(|()| values).map_err(Rejection::Violation)
    }

    /// [`postsolve`](Self::postsolve), and then the check by the store's own propagators where data
    /// cannot tell.
    pub fn solution(&self, values: &[i64], store: &SharedStore) -> Result<Solution, Rejection> {
        let values = self.postsolve(values)?;
        if !self.needs_store {
            return Ok(self.blank.with_values(&values));
        }
        let fixed = Vec::from_iter(self.posted.vars().map(|x| (x, values[x.index()])));
        complete(&mut store.lock(), &fixed, None, u64::MAX)
            .map(|solution| self.blank.with_values(solution.all_values()))
    }
}
