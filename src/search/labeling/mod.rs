//! The builder of a search.

mod reports;
mod results;

use std::borrow::Borrow;
use std::fmt;
use std::io::Write;

use fd_runtime::{AnyConstraint, Context, Integer, Kernel, Mark, Var};

use super::branching::{Phase, VarPhase, next_box};
use super::export::Export;
use super::limits::Limits;
use super::monitor::Callbacks;

use super::proof::Proof;
use super::strategy::{Part, Strategy};
use super::{Branching, Choice, Memory, Order, Restarts, Rule, Select, Solution, Summary, Tree};
use crate::Vars;
use crate::flatzinc::Dialect;

/// A search that is being described, from [`Store::labeling`](crate::Store::labeling).
///
/// It runs when it is asked for a result, and leaves the store as it found it.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let [x, y, cost] = store.array(0..=99);
/// store.post(clpfd! { x * y #= 24, cost #= 2 * x + 3 * y })?;
/// let best = store.labeling(&[x, y]).select(Select::FirstFail).minimize(cost)?.unwrap();
/// assert_eq!((best.solution[x], best.objective, best.proven), (6, 24, true));
/// # Ok::<(), Error>(())
/// ```
#[must_use = "a search does nothing until it is asked for a result, as by `first` or `count`"]
pub struct Labeling<'a> {
    pub(super) kernel: &'a mut Kernel,
    /// Those that are yet to be posted.
    pub(super) rules: &'a [(Rule, AnyConstraint)],
    /// The state before anything was posted for this search, if something was.
    start: Option<Mark>,
    summary: &'a mut Summary,
    strategy: Strategy<'a>,
    limits: Limits,
    pub(super) callbacks: Callbacks<'a>,
    tree: Option<&'a mut Tree>,
    export: Option<Export<'a>>,
    is_stressed: bool,
    /// That of an incremental store, until the search has been told of it.
    pub(crate) memory: Option<Memory>,
}

/// # Phases
///
/// The options of this group apply to the latest list of variables.
impl<'a> Labeling<'a> {
    pub(crate) fn new(
        kernel: &'a mut Kernel,
        rules: &'a [(Rule, AnyConstraint)],
        summary: &'a mut Summary,
    ) -> Self {
        let (strategy, limits, callbacks) = Default::default();
        Self {
            kernel,
            rules,
            start: None,
            summary,
            strategy,
            limits,
            callbacks,
            tree: None,
            export: None,
            is_stressed: false,
            memory: None,
        }
    }

    fn with_phase(mut self, change: impl FnOnce(&mut VarPhase<'a>)) -> Self {
        let latest = self.strategy.phases.list.iter_mut().rev().find_map(|phase| match phase {
            Phase::Vars(phase) => Some(phase),
            _ => None,
        });
        if let Some(phase) = latest {
            change(phase);
        }
        self
    }

    /// Which variable is labeled next.
    pub fn select(self, select: Select) -> Self {
        self.with_phase(|phase| (phase.select, phase.pick_var) = (select, None))
    }

    /// Which value is tried first.
    pub fn order(self, order: Order) -> Self {
        self.with_phase(|phase| (phase.order, phase.pick_value) = (order, None))
    }

    /// How a domain is split.
    pub fn branching(self, branching: Branching) -> Self {
        self.with_phase(|phase| phase.branching = branching)
    }

    /// Lets `pick` choose the next variable from those that are not fixed, of which there are some.
    pub fn select_by(self, pick: impl Fn(&Context, &[Var]) -> Var + Send + Sync + 'a) -> Self {
        self.with_phase(|phase| phase.pick_var = Some(Box::new(pick)))
    }

    /// Lets `pick` choose the value of a variable that is tried first, or at which it is bisected.
    pub fn value_by(self, pick: impl Fn(&Context, Var) -> i64 + Send + Sync + 'a) -> Self {
        self.with_phase(|phase| phase.pick_value = Some(Box::new(pick)))
    }

    /// Adds a phase that labels `vars`, with options of its own.
    pub fn then<Kind>(mut self, vars: impl Vars<Kind>) -> Self {
        self.strategy.phases.list.push(Phase::Vars(VarPhase {
            vars: vars.into_vars(crate::grid::Seal),
            ..VarPhase::default()
        }));
        self
    }

    /// Lets the latest list have unbounded variables, by searching ever wider boxes.
    ///
    /// The first box reaches `radius` from a variable's one bound, or from 0 if it has none. So
    /// solutions near there come first, and each comes once. If the boxes outgrow the values, the
    /// result is [`Error::Overflow`](crate::Error::Overflow).
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let [x, y] = store.array(1..);
    /// store.post(clpfd! { x * x #= 13 * y * y + 1 })?;
    /// let solution = store.labeling(&[x, y]).widen(10).first()?.unwrap();
    /// assert_eq!(solution.values(&[x, y]), [649, 180]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn widen(mut self, radius: u64) -> Self {
        let mut phases = self.strategy.phases.list.iter().enumerate().rev();
        let latest = phases.find_map(|(place, phase)| Some((place, &phase.of_vars()?.vars)));
        let Some((place, vars)) = latest else { return self };
        let is_unbounded = |&x: &Var| self.kernel.knows(x) && !self.kernel.context().is_bounded(x);
        let vars = Vec::from_iter(vars.iter().copied().filter(is_unbounded));
        if !vars.is_empty() {
            let pick = move |cx: &Context, made| next_box(cx, &vars, radius, made);
            self.strategy.phases.list.insert(place, Phase::ChoicesBy(Box::new(pick)));
            if let Some(first) = &mut self.strategy.phases.first_completion {
                *first += usize::from(*first > place);
            }
        }
        self
    }

    /// Adds a phase like [`then`](Self::then), but its variables do not count as listed, nor do
    /// those of later phases: they only say how a solution is completed.
    pub fn then_complete<Kind>(mut self, vars: impl Vars<Kind>) -> Self {
        self.strategy.phases.first_completion.get_or_insert(self.strategy.phases.list.len());
        self.then(vars)
    }

    /// Adds a phase that makes these choices in order. Each counts as a listed variable.
    pub fn then_choose(mut self, choices: impl IntoIterator<Item = Choice>) -> Self {
        self.strategy.phases.list.push(Phase::Choices(choices.into_iter().collect()));
        self
    }

    /// Adds a phase that makes the choices that `pick` gives, until it gives none.
    ///
    /// It is shown the domains, and how many choices it has made on the way to them.
    pub fn then_choose_by(
        mut self,
        pick: impl Fn(&Context, usize) -> Option<Choice> + Send + Sync + 'a,
    ) -> Self {
        self.strategy.phases.list.push(Phase::ChoicesBy(Box::new(pick)));
        self.strategy.phases.has_own_choices = true;
        self
    }
}

/// # The whole search
impl<'a> Labeling<'a> {
    /// Learns a nogood from each failure, and jumps back to where that first prunes.
    ///
    /// The solutions are the same as without, each once. A node costs several times as much, and
    /// there are often far fewer. It uses one thread. [Learning](crate::manual::learning) has more.
    pub fn learn(mut self) -> Self {
        self.strategy.learns = true;
        self
    }

    /// Frees [`first`](Self::first) and an optimisation from the phases, which then only take turns
    /// with the search of [`Store::solve`](crate::Store::solve). It implies [`learn`](Self::learn), and
    /// restarts by a policy of its own.
    pub fn free(mut self) -> Self {
        self.strategy.is_free = true;
        self.learn()
    }

    /// Tries `value` first when a phase branches on `x`. A hint may be wrong, and changes only the
    /// order of solutions.
    pub fn hint(mut self, x: Var, value: impl Integer) -> Self {
        self.strategy.phases.hints.push((x, fd_runtime::to_bound(value.wide())));
        self
    }

    /// [`hint`](Self::hint) for each variable and value.
    pub fn hints(self, pairs: impl IntoIterator<Item = (impl Borrow<Var>, impl Integer)>) -> Self {
        pairs.into_iter().fold(self, |search, (x, value)| search.hint(*x.borrow(), value))
    }

    /// [Hints](Self::hint) the values of an earlier `solution`. Variables that came later get none.
    ///
    /// It may be a solution of another store, or one that was stored and read again. The variables
    /// are then matched by the order in which the program made them, whatever constraints came between.
    pub fn start_from(mut self, solution: &Solution) -> Self {
        self.strategy.phases.hints.extend(solution.hints_for(self.kernel));
        self
    }

    /// Holds each reason and each nogood against a `known` solution of this store, for debugging
    /// an explanation. The search panics at the first that excludes it.
    pub fn check_nogoods(mut self, known: &Solution) -> Self {
        self.strategy.known = Some(known.clone());
        self
    }

    /// Makes learning restart and forget all the time, so that tiny models can test that.
    #[doc(hidden)]
    pub fn stress(mut self) -> Self {
        self.is_stressed = true;
        self
    }

    /// Sets one of the numbers or switches of `parameters/mod.rs`, as `NAME=VALUE`, for measuring its gain.
    #[doc(hidden)]
    pub fn parameter(mut self, setting: &str) -> Self {
        self.strategy.has_bad_parameter |= self.strategy.parameters_mut().set(setting).is_none();
        self
    }

    /// Writes the model as FlatZinc when the search starts, with its names, hints, assumptions,
    /// objective and phases.
    ///
    /// `fzn-clpfd` finds the same solutions in that file, and the same optimum. An indexical is
    /// written as its meaning. A constraint that is known only as Rust code is written as a table,
    /// and gives [`Error::Opaque`](crate::Error::Opaque) if that would be too large. [Saving a
    /// model](crate::search#saving-a-model) has more.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let [x, y] = store.array(0..=9);
    /// store.set_name(x, "width");
    /// store.post(clpfd! { x + y #= 7 })?;
    /// let mut file = Vec::new();
    /// store.solve().write_model(&mut file).maximize(x)?;
    /// assert!(String::from_utf8_lossy(&file).ends_with("solve maximize width;\n"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_model(self, writer: impl Write + Send + 'a) -> Self {
        Self { export: Some(Export { writer: Box::new(writer), dialect: Dialect::Own }), ..self }
    }

    /// [`write_model`](Self::write_model) with only the standard predicates of FlatZinc, so that
    /// other solvers can read the file too. Each global constraint is decomposed.
    pub fn write_standard_model(self, writer: impl Write + Send + 'a) -> Self {
        Self {
            export: Some(Export { writer: Box::new(writer), dialect: Dialect::Standard }),
            ..self
        }
    }

    /// Writes a proof that there is no solution, or of the optimum, or of the bound if a limit ends the search. It
    /// implies [`learn`](Self::learn).
    ///
    /// The proof is about the model that [`write_model`](Self::write_model) writes, and the program `clpfd-check`
    /// checks it against that. [Proofs](crate::manual::proofs) has more.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let pigeons = store.vars(4, 1..=3);
    /// store.post(all_different(&pigeons))?;
    /// let (mut model, mut proof) = (Vec::new(), Vec::new());
    /// assert!(store.solve().write_model(&mut model).write_proof(&mut proof).first()?.is_none());
    /// assert!(proof.ends_with(b"c UNSAT\n"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_proof(mut self, writer: impl Write + Send + 'a) -> Self {
        self.callbacks.proof = Some(Proof::new(writer, None));
        self.learn()
    }

    /// [`write_proof`](Self::write_proof) about the file that the store was read from, in which its variables have
    /// these `names`. Each constraint must have been staged in turn, after [`Kernel::start_proving`].
    #[doc(hidden)]
    pub fn write_proof_about(
        mut self,
        names: Vec<(Var, String)>,
        writer: impl Write + Send + 'a,
    ) -> Self {
        self.callbacks.proof = Some(Proof::new(writer, Some(names)));
        self.learn()
    }

    /// The seed of every random choice; 0 by default. On one thread, a seed always gives one run.
    pub fn seed(mut self, seed: u64) -> Self {
        self.strategy.seed = seed;
        self
    }

    /// Starts again from the root now and then, which helps random choices and
    /// [`Select::DomWdeg`]. A search for all solutions stops restarting at the first.
    pub fn restarts(mut self, restarts: Restarts) -> Self {
        self.strategy.restarts = Some(restarts);
        self
    }

    /// Makes an optimisation start again from the root after each solution. By default it goes on
    /// in place, with the tighter bound.
    pub fn restart_on_solution(mut self) -> Self {
        self.strategy.restart_on_solution = true;
        self
    }

    /// Makes an optimisation try first the value that a variable has in the best solution so far.
    /// With restarts, that keeps the search near good solutions.
    pub fn follow_best(mut self) -> Self {
        self.strategy.follows_best = true;
        self
    }

    /// Makes an optimisation a large-neighbourhood search.
    ///
    /// Each round keeps a random part of the best solution and searches the rest, at first for up
    /// to `failures` failures. Rounds grow, so it proves the optimum in the end, but it is meant to
    /// run under a limit.
    pub fn lns(mut self, failures: u64) -> Self {
        self.strategy.lns = Some(failures);
        self
    }

    /// Searches on `count` threads; 0 is one for each core. Needs the feature `parallel`.
    ///
    /// Counts and optima are those of one thread, and so is the order of solutions unless choices
    /// are random, learnt or by degree. [`iter`](Self::iter) and [`record`](Self::record) use one
    /// thread.
    #[cfg(feature = "parallel")]
    pub fn threads(mut self, count: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.strategy.threads = if count == 0 { cores() } else { count };
        self
    }

    /// Searches only one of `count` parts of the tree, which are numbered from 0.
    ///
    /// Each solution is in exactly one part, and the parts take about the same work. They are the
    /// same on every machine and for any number of threads, provided that the model, the options,
    /// the seed and the version of this crate are. So separate processes can share a count or a
    /// listing. An optimisation is an error.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let xs = store.vars(7, 1..=7);
    /// store.post(all_different(&xs))?;
    /// let counts = (0..3).map(|index| store.labeling(&xs).part(index, 3).count());
    /// assert_eq!(counts.sum::<Result<u64, Error>>()?, 5040);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn part(mut self, index: usize, count: usize) -> Self {
        self.strategy.part = Some(Part { index, count });
        self
    }
}

impl fmt::Debug for Labeling<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Labeling")
            .field("phases", &self.strategy.phases.list.len())
            .finish_non_exhaustive()
    }
}
