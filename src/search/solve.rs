//! The builder of the automatic search.

use std::borrow::Borrow;
use std::fmt;
use std::io::Write;
use std::time::Duration;

use fd_runtime::range::Open;
use fd_runtime::{AnyConstraint, Constraint, Error, Integer, Var};

use super::assumptions::{Assumption, minimal_core};
use super::lazy::Lazy;
use super::questions::ask;
use super::rules::{describe, stage};
use super::{Best, Cancel, Labeling, Report, Solution, Why};
use crate::{Term, Vars};

/// The automatic search over all the variables, from [`Store::solve`](crate::Store::solve).
///
/// It learns from its failures, and needs no options. It runs when it is asked for a result, and
/// leaves the store as it found it.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let [x, y] = store.array(0..=99);
/// store.post(clpfd! { x * y #= 24 })?;
/// let best = store.solve().minimize(term! { 2 * x + 3 * y })?.unwrap();
/// assert_eq!((best.solution[x], best.objective, best.proven), (6, 24, true));
/// # Ok::<(), Error>(())
/// ```
///
/// It is not `Send`, since its assumptions may be of any type. Send the [`Store`](crate::Store) to the thread that
/// searches, or `store.labeling(&[]).free()`, which is the same search without assumptions.
///
/// A variable may lack a bound. It is then searched in ever wider boxes, and if none of them
/// settles the question, the result is an [`Error::NoBound`] that names it.
#[must_use = "a search does nothing until it is asked for a result, as by `first` or `minimize`"]
pub struct Solve<'a> {
    search: Labeling<'a>,
    assumptions: Vec<Box<dyn Assumption + 'a>>,
}

/// # Options
impl<'a> Solve<'a> {
    pub(crate) fn new(search: Labeling<'a>) -> Self {
        Self { search: search.free(), assumptions: Vec::new() }
    }

    /// A value to try first. Hints may be partial or wrong. If they are a whole solution, that is
    /// the first one found.
    pub fn hint(self, x: Var, value: impl Integer) -> Self {
        Self { search: self.search.hint(x, value), ..self }
    }

    /// As [`Labeling::hints`].
    pub fn hints(self, pairs: impl IntoIterator<Item = (impl Borrow<Var>, impl Integer)>) -> Self {
        Self { search: self.search.hints(pairs), ..self }
    }

    /// As [`Labeling::start_from`].
    pub fn start_from(self, solution: &Solution) -> Self {
        Self { search: self.search.start_from(solution), ..self }
    }

    /// Adds a constraint for this search only.
    pub fn assume(mut self, constraint: impl Constraint + 'a) -> Self {
        self.assumptions.push(Box::new(constraint));
        self
    }

    /// Lets `check` see each solution first. It accepts one by giving no constraints, and refuses it by giving
    /// some that it breaks.
    ///
    /// Those hold for the rest of this search, which keeps what it has learnt. A solution that is refused is
    /// never shown, and never bounds the objective. That suits a rule with too many cases to post, or one
    /// that only a simulation can tell. Constraints that the solution satisfies are an error.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let is_prime = |n: i64| (2..n).all(|divisor| n % divisor != 0);
    /// let mut store = Store::new();
    /// let x = store.var(90..=200);
    /// let search = store.solve().lazy_constraints(|solution| match solution[x] {
    ///     n if is_prime(n) => Vec::new(),
    ///     n => vec![clpfd! { x #!= n }.boxed()],
    /// });
    /// assert_eq!(search.minimize(x)?.unwrap().objective, 97);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn lazy_constraints(
        mut self,
        check: impl FnMut(&Solution) -> Vec<AnyConstraint> + Send + 'a,
    ) -> Self {
        self.search.callbacks.lazy = Some(Lazy::new(Box::new(check)));
        self
    }

    /// As [`Labeling::show_progress`].
    pub fn show_progress(self) -> Self {
        Self { search: self.search.show_progress(), ..self }
    }

    /// As [`Labeling::seed`].
    pub fn seed(self, seed: u64) -> Self {
        Self { search: self.search.seed(seed), ..self }
    }

    /// Searches on `count` threads; 0 is one for each core. Needs the feature `parallel`.
    ///
    /// They search in different ways, and share solutions, bounds and short nogoods.
    #[cfg(feature = "parallel")]
    pub fn threads(self, count: usize) -> Self {
        Self { search: self.search.threads(count), ..self }
    }

    /// As [`Labeling::time_limit`].
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { search: self.search.time_limit(limit), ..self }
    }

    /// As [`Labeling::failure_limit`].
    pub fn failure_limit(self, limit: u64) -> Self {
        Self { search: self.search.failure_limit(limit), ..self }
    }

    /// As [`Labeling::gap_limit`].
    pub fn gap_limit(self, share: f64) -> Self {
        Self { search: self.search.gap_limit(share), ..self }
    }

    /// As [`Labeling::cancel_by`].
    pub fn cancel_by(self, handle: &Cancel) -> Self {
        Self { search: self.search.cancel_by(handle), ..self }
    }

    /// As [`Labeling::on_solution`].
    pub fn on_solution(self, observe: impl FnMut(&Solution) + Send + 'a) -> Self {
        Self { search: self.search.on_solution(observe), ..self }
    }

    /// As [`Labeling::on_improvement`].
    pub fn on_improvement(self, observe: impl FnMut(&Best) + Send + 'a) -> Self {
        Self { search: self.search.on_improvement(observe), ..self }
    }

    /// As [`Labeling::on_progress`].
    pub fn on_progress(self, period: Duration, report: impl FnMut(&Report) + Send + 'a) -> Self {
        Self { search: self.search.on_progress(period, report), ..self }
    }

    /// As [`Labeling::check_nogoods`].
    pub fn check_nogoods(self, known: &Solution) -> Self {
        Self { search: self.search.check_nogoods(known), ..self }
    }

    /// As [`Labeling::write_model`].
    pub fn write_model(self, writer: impl Write + Send + 'a) -> Self {
        Self { search: self.search.write_model(writer), ..self }
    }

    /// As [`Labeling::write_standard_model`].
    pub fn write_standard_model(self, writer: impl Write + Send + 'a) -> Self {
        Self { search: self.search.write_standard_model(writer), ..self }
    }

    /// As [`Labeling::write_proof`].
    pub fn write_proof(self, writer: impl Write + Send + 'a) -> Self {
        Self { search: self.search.write_proof(writer), ..self }
    }

    #[doc(hidden)]
    pub fn parameter(self, setting: &str) -> Self {
        Self { search: self.search.parameter(setting), ..self }
    }

    #[doc(hidden)]
    pub fn stress(self) -> Self {
        Self { search: self.search.stress(), ..self }
    }
}

/// # Results
impl<'a> Solve<'a> {
    /// The search with its assumptions posted. It must be started.
    fn assumed(self) -> Labeling<'a> {
        let Self { mut search, assumptions } = self;
        search.open_session();
        for assumption in assumptions {
            let _ = stage(search.scratch_store(), |model| assumption.impose(model));
        }
        search
    }

    /// A solution, if there is one.
    pub fn first(self) -> Result<Option<Solution>, Error> {
        self.assumed().first()
    }

    /// The solution with the least `objective`, a variable or a [`Term`], if there is any.
    pub fn minimize(self, objective: impl Into<Term>) -> Result<Option<Best>, Error> {
        let objective = objective.into();
        self.assumed().minimize(objective)
    }

    /// The solution with the greatest `objective`, a variable or a [`Term`], if there is any.
    pub fn maximize(self, objective: impl Into<Term>) -> Result<Option<Best>, Error> {
        let objective = objective.into();
        self.assumed().maximize(objective)
    }

    /// As [`Labeling::minimize_in_order`].
    pub fn minimize_in_order(
        self,
        objectives: impl IntoIterator<Item: Into<Term>>,
    ) -> Result<Option<Best>, Error> {
        let objectives = Vec::from_iter(objectives.into_iter().map(Into::into));
        self.assumed().minimize_in_order(objectives)
    }

    /// For each of `vars`, the values that it has in some solution. All are empty if there is none.
    ///
    /// At worst it takes a search for each value, so it is meant for small domains. A variable that lacks
    /// a bound gives [`Error::NoBound`].
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let [x, y, z] = store.array(1..=3);
    /// store.post(all_different([x, y, z]))?;
    /// let possible = store.solve().assume(clpfd! { x + y #= 4 }).possible_values(&[x, z])?;
    /// assert_eq!((possible[0].to_string(), possible[1].to_string()), ("1 | 3".into(), "2".into()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn possible_values<Kind>(self, vars: impl Vars<Kind>) -> Result<Vec<Open>, Error> {
        let vars = vars.into_vars(crate::grid::Seal);
        let mut search = self.assumed().start();
        search.write_model_with(&[])?;
        let (kernel, job) = search.job()?;
        if !vars.iter().all(|&x| kernel.knows(x)) {
            return Err(Error::UnknownVar);
        }
        let none = || vec![Open::default(); vars.len()];
        let memory = job.strategy.memory.as_ref().filter(|_| kernel.status().is_ok());
        match memory.map_or(Ok(None), |memory| memory.possible_values(&vars, job)) {
            Ok(Some(values)) => Ok(values),
            Err(Error::Inconsistent) => Ok(none()),
            Ok(None) => Ok(ask(kernel, job, &vars, |oracle| oracle.possible_values(&vars, job))?
                .unwrap_or_else(none)),
            Err(error) => Err(error),
        }
    }

    /// `None` if there is a solution. Otherwise the positions, rising, of a minimal set of the
    /// assumptions that cannot hold together. It is empty if the store has no solution without them.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let [x, y] = store.array(0..=9);
    /// store.post(clpfd! { x #< y })?;
    /// let search = store.solve().assume(clpfd! { x #> 5 }).assume(clpfd! { y #!= 8 }).assume(clpfd! { y #< 4 });
    /// assert_eq!(search.core()?, Some(vec![0, 2]));
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn core(mut self) -> Result<Option<Vec<usize>>, Error> {
        self.search.open_session();
        let all = Vec::from_iter(self.assumptions.iter().map(|assumption| &**assumption));
        let mut search = self.search.start();
        search.write_model_with(&all)?;
        let (kernel, job) = search.job()?;
        minimal_core(kernel, job, &all, None)
    }

    /// [`core`](Self::core) among the store's [rules](crate::Store::rule) too, with each in words.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let [seats, doors] = store.array(2..=7);
    /// store.set_name(seats, "seats");
    /// store.rule(clpfd! { seats #> 4 #==> doors #= 5 }.named("a large car has five doors"))?;
    /// store.rule(clpfd! { doors #= 3 }.named("you chose three doors"))?;
    /// let wanted = 7;
    /// let why = store.solve().assume(clpfd! { seats #= wanted }).why()?.unwrap();
    /// assert_eq!(why.descriptions, ["seats #= 7", "a large car has five doors", "you chose three doors"]);
    /// # Ok::<(), Error>(())
    /// ```
    #[inline]
    pub fn why(mut self) -> Result<Option<Why>, Error> {
        self.search.open_session();
        let rules = std::mem::take(&mut self.search.rules);
        let assumed = self.assumptions.iter().map(|assumption| &**assumption);
        let all =
            Vec::from_iter(assumed.chain(rules.iter().map(|(_, rule)| rule as &dyn Assumption)));
        let mut search = self.search.start();
        search.write_model_with(&all)?;
        let (kernel, job) = search.job()?;
        let names = Vec::from_iter(rules.iter().map(|own| own.0));
        let Some(core) = minimal_core(kernel, job, &all, Some(&names))? else { return Ok(None) };
        let (assumptions, others) =
            core.split_at(core.partition_point(|&place| place < self.assumptions.len()));
        let descriptions =
            core.iter().map(|&place| describe(kernel, &|model| all[place].impose(model)));
        Ok(Some(Why {
            assumptions: assumptions.to_vec(),
            rules: others.iter().map(|place| rules[place - self.assumptions.len()].0).collect(),
            descriptions: descriptions.collect::<Result<_, _>>()?,
        }))
    }
}

impl fmt::Debug for Solve<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solve")
            .field("assumptions", &self.assumptions.len())
            .finish_non_exhaustive()
    }
}
