//! The store that programs use: a kernel, with search.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use fd_runtime::range::{Auto, IntoDomain, Range};
use fd_runtime::{Constraint, Error, Kernel, Model, Var};

use crate::search::{Labeling, Memory, Rule, Rules, Solve, Stats, Stop, Summary, WorkerStats};
use crate::{Grid, Term, Vars};

/// Variables, the constraints on them, and the search for their values.
///
/// A store is a [`Kernel`] on the range `R`: [`var`](Kernel::var), [`post`](Kernel::post),
/// [`value`](Kernel::value) and [`mark`](Kernel::mark) are described there.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let [x, y] = store.array(0..=9);
/// store.post(clpfd! { x + y #= 15, x #> y })?;
/// assert_eq!(store.domain(x).to_string(), "7..9");
/// assert_eq!(store.labeling(&[x, y]).count()?, 2);
/// # Ok::<(), Error>(())
/// ```
pub struct Store<R = Auto> {
    kernel: Kernel,
    rules: Rules,
    latest: Summary,
    /// It is `None` unless the store is incremental.
    memory: Option<Memory>,

    range: PhantomData<fn() -> R>,
}

impl Store {
    /// An empty store on the default range. For another, write `Store::<Bits>::default()`.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<R> Store<R> {
    /// New variables in `rows` and `columns`, with the same domain.
    #[track_caller]
    pub fn grid(&mut self, rows: usize, columns: usize, domain: impl IntoDomain) -> Grid {
        let mut vars = self.vars(rows * columns, domain).into_iter();
        Grid::take(&mut vars, rows, columns)
    }

    /// `layers` of new grids, with the same domain.
    #[track_caller]
    pub fn grid3(
        &mut self,
        layers: usize,
        rows: usize,
        columns: usize,
        domain: impl IntoDomain,
    ) -> Grid<Grid> {
        let mut vars = self.vars(layers * rows * columns, domain).into_iter();
        Grid((0..layers).map(|_| Grid::take(&mut vars, rows, columns)).collect())
    }

    /// A variable that equals a term, with the bounds that follow from it.
    ///
    /// A term that divides, or is otherwise partial, must be defined from now on.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let start = store.var(0..=9);
    /// let end = store.define(term! { start + 3 })?;
    /// assert_eq!(store.domain(end).to_string(), "3..12");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn define(&mut self, term: impl Into<Term>) -> Result<Var, Error> {
        let term = term.into();
        self.post_giving(|model| term.define(model))
    }

    pub(crate) fn post_giving<T>(
        &mut self,
        post: impl Fn(&mut Model) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut result = Err(Error::Inconsistent);
        self.post_with(&mut |model| post(model).map(|made| result = Ok(made)))?;
        result
    }

    /// Adds a constraint that can be [withdrawn](Self::withdraw), and that [`why`](Solve::why) can blame.
    ///
    /// Every search obeys it. It does not narrow the store's own domains, so it never makes the
    /// store fail, and an error leaves the store as it was. [`undo`](Kernel::undo) removes it as it
    /// does any constraint.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let x = store.var(1..=5);
    /// let (large, _odd) = (store.rule(clpfd! { x #> 2 })?, store.rule(clpfd! { x % 2 #= 1 })?);
    /// assert_eq!(store.labeling(&[x]).count()?, 2);
    /// store.withdraw(large);
    /// assert_eq!(store.labeling(&[x]).count()?, 3);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rule(
        &mut self,
        constraint: impl Constraint + Send + Sync + 'static,
    ) -> Result<Rule, Error> {
        self.rules.add(&mut self.kernel, constraint.boxed())
    }

    /// Removes a rule for good, and says whether the store had it.
    pub fn withdraw(&mut self, rule: Rule) -> bool {
        self.rules.remove(&self.kernel, rule)
    }

    /// The automatic search over all the variables. It learns from failures, and needs no options.
    pub fn solve(&mut self) -> Solve<'_> {
        let memory = self.memory.as_ref().map(Memory::share);
        let mut search = self.labeling(&[]);
        search.memory = memory;
        Solve::new(search)
    }

    /// Has each [`solve`](Self::solve) start from the solver of the one before, with its nogoods, activities and
    /// latest values, so that a question after a small change costs about as the change does.
    ///
    /// [`post`](Kernel::post) keeps all that was learnt. [`undo`](Kernel::undo) and
    /// [`withdraw`](Self::withdraw) drop what rested on the constraints that they remove. The answers mean
    /// what they do without it, but which solution comes first depends on the earlier searches. [Inside a
    /// program](crate::manual::embedding) has the limits.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// store.set_incremental(true);
    /// let xs = store.vars(9, 1..=9);
    /// store.post(all_different(&xs))?;
    /// for value in 1..=9 {
    ///     let solution = store.solve().assume(clpfd! { xs[4] #= value }).first()?.unwrap();
    ///     assert_eq!(solution[xs[4]], value);
    /// }
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_incremental(&mut self, is_incremental: bool) {
        self.memory = is_incremental.then(|| self.memory.take().unwrap_or_default());
    }

    /// A search for values of `vars`: by default the leftmost first, from its smallest value up.
    ///
    /// Each assignment of them is reported once, with the other variables completed by search.
    pub fn labeling<Kind>(&mut self, vars: impl Vars<Kind>) -> Labeling<'_> {
        let rules = self.rules.in_force(&self.kernel);
        Labeling::new(&mut self.kernel, rules, &mut self.latest).then(vars)
    }

    /// The counts of the latest search.
    pub fn stats(&self) -> Stats {
        self.latest.stats
    }

    /// What each worker of the latest search spent and found. A search without learning has none.
    pub fn workers(&self) -> &[WorkerStats] {
        &self.latest.workers
    }

    /// Why the latest search ended early, if it did: which limit it reached, or which variable
    /// lacks a bound.
    ///
    /// ```
    /// use clpfd::prelude::*;
    /// use clpfd::search::Stop;
    ///
    /// let mut store = Store::new();
    /// let (x, y) = (store.var(0..=9), store.var(0..));
    /// assert_eq!(store.labeling(&[x, y]).count(), Err(Error::Unbounded));
    /// assert_eq!(store.stopped_by(), Some(Stop::Unbounded(y)));
    /// ```
    pub fn stopped_by(&self) -> Option<Stop> {
        self.latest.stop
    }
}

impl<R: Range> Default for Store<R> {
    fn default() -> Self {
        Self {
            kernel: Kernel::with_range::<R>(),
            rules: Rules::default(),
            latest: Summary::default(),
            memory: None,
            range: PhantomData,
        }
    }
}

impl<R> Clone for Store<R> {
    fn clone(&self) -> Self {
        Self {
            kernel: self.kernel.clone(),
            rules: self.rules.clone(),
            latest: self.latest.clone(),
            memory: self.memory.clone(),
            range: PhantomData,
        }
    }
}

impl<R> fmt::Debug for Store<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kernel.fmt(f)
    }
}

impl<R> Deref for Store<R> {
    type Target = Kernel;

    fn deref(&self) -> &Kernel {
        &self.kernel
    }
}

impl<R> DerefMut for Store<R> {
    fn deref_mut(&mut self) -> &mut Kernel {
        &mut self.kernel
    }
}
