//! What a propagator is.

use alloc::vec::Vec;

use super::{Checked, Member, Relaxation};
use crate::base::{Atom, Chain, Failure, Literal, Var};
use crate::domain::Context;
use crate::explain::Reason;
use crate::scheduler::Cost;

/// Takes clauses: each call gives atoms of which at least one must hold.
pub type Clauses<'a> = &'a mut dyn FnMut(&[Atom]);

/// Code that narrows domains whenever the chains that it watches wake.
///
/// It must remove no value that belongs to a solution, and must fail when its variables are all
/// fixed to something else. It runs once when it is added. It should not loop until nothing
/// changes, unless for a bounded time: the kernel does that for it, and can be interrupted.
///
/// ```
/// use fd_runtime::{Chain, Context, Failure, Kernel, Propagator, Status, Var, Watches};
///
/// #[derive(Clone)]
/// struct AtMost(Var, Var);
///
/// impl Propagator for AtMost {
///     fn watch(&self, watches: &mut Watches) {
///         watches.add(self.0, Chain::Min);
///         watches.add(self.1, Chain::Max);
///     }
///
///     fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
///         let AtMost(x, y) = *self;
///         cx.set_max(x, cx.max(y))?;
///         cx.set_min(y, cx.min(x))?;
///         Ok(Status::entailed_if(cx.max(x) <= cx.min(y)))
///     }
/// }
///
/// let mut store = Kernel::new();
/// let (x, y) = (store.var(2..=9), store.var(1..=2));
/// store.add(AtMost(x, y))?;
/// assert_eq!(store.value(x), Some(2));
/// # Ok::<(), fd_runtime::Error>(())
/// ```
pub trait Propagator: Clone + Send + 'static {
    /// What one run costs, which decides when it runs.
    const COST: Cost = Cost::Constant;

    /// Whether [`Status::Entailed`] retires it, and a cheap one is spared the changes that it has
    /// already seen. `false` saves that test, for a propagator that costs hardly more than it.
    const RETIRES: bool = true;

    /// Whether its pruning depends only on the variables that [`watch`](Self::watch) names, directly
    /// or through its states. A search that learns then takes their domains as its reasons, which is
    /// far better than nothing, and needs no [`explain`](Self::explain).
    const READS_ONLY_WATCHED: bool = false;

    /// Whether it is kept behind a pointer, in a pool of many types.
    /// [`Model::amend`](crate::Model::amend) then cannot find it.
    #[doc(hidden)]
    const BOXED: bool = !matches!(Self::COST, Cost::Constant);

    /// Whether [`propagate_in`](Self::propagate_in) runs in the place of `propagate`, unless the
    /// store is small.
    #[doc(hidden)]
    const SEES_POOL: bool = false;

    /// Names the chains that wake it.
    fn watch(&self, watches: &mut Watches);

    /// Narrows the domains.
    ///
    /// Backtracking does not restore `self`: keep only scratch space and hints there, and the rest
    /// in a [`State`](crate::State).
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure>;

    /// Runs the member at `position`, which may go on to run others of its type.
    #[doc(hidden)]
    fn propagate_in(
        pool: &mut [Member<Self>],
        position: usize,
        cx: &mut Context,
    ) -> Result<Status, Failure> {
        pool[position].propagator.propagate(cx)
    }

    /// Tells a search that learns why the constraint has no solution in the domains that `reason`
    /// shows. That explains both a failure and a narrowing: see [`Reason`].
    ///
    /// It is called long after the run, so it must not rely on a state or on scratch space. By
    /// default the reason is all the decisions so far, which is always right and teaches little,
    /// unless [`READS_ONLY_WATCHED`](Self::READS_ONLY_WATCHED) is set.
    ///
    /// ```
    /// # use fd_runtime::{Chain, Context, Failure, Propagator, Reason, Status, Var, Watches};
    /// # #[derive(Clone)]
    /// # struct AtMost(Var, Var);
    /// # impl Propagator for AtMost {
    /// #     fn watch(&self, watches: &mut Watches) { watches.all(&[self.0, self.1], Chain::Bounds) }
    /// #     fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
    /// #         cx.set_max(self.0, cx.max(self.1)).map(|()| Status::Active)
    /// #     }
    /// // `x ≤ y` has no solution only where the minimum of x is above the maximum of y.
    /// fn explain(&self, reason: &mut Reason) {
    ///     let AtMost(x, y) = *self;
    ///     let least = reason.min(x);
    ///     reason.at_least(x, least);
    ///     reason.at_most(y, least - 1);
    /// }
    /// # }
    /// ```
    fn explain(&self, reason: &mut Reason) {
        reason.by_default(self);
    }

    /// Gives clauses that follow from the constraint within these domains, to a search that learns.
    ///
    /// The search propagates them with its nogoods, and they need no explanation. If the result is
    /// `true` they must say all that the constraint says, and the search then drops the propagator.
    ///
    /// ```
    /// # use fd_runtime::{Atom, Chain, Clauses, Context, Failure, Propagator, Status, Var, Watches};
    /// # #[derive(Clone)]
    /// # struct AtMost(Var, Var);
    /// # impl Propagator for AtMost {
    /// #     fn watch(&self, watches: &mut Watches) { watches.all(&[self.0, self.1], Chain::Bounds) }
    /// #     fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
    /// #         cx.set_max(self.0, cx.max(self.1)).map(|()| Status::Active)
    /// #     }
    /// // `x ≤ y` says that for each value, x is below it or y is not.
    /// fn clauses(&self, cx: &Context, add: Clauses) -> bool {
    ///     let AtMost(x, y) = *self;
    ///     cx.values(x).for_each(|value| add(&[Atom::at_most(x, value - 1), Atom::at_least(y, value)]));
    ///     true
    /// }
    /// # }
    /// ```
    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        let _ = (cx, clauses);
        false
    }

    /// Gives linear constraints that follow from this one, for `solve()`.
    ///
    /// They join the linear relaxation, end propagation that creeps round a cycle, and let an
    /// objective be seen as a sum. For `x ≤ y` it is `relaxation.at_most([(1, x), (-1, y)], 0)`.
    fn relax(&self, relaxation: &mut Relaxation) {
        let _ = relaxation;
    }

    /// The propagator as a constraint, which can be negated and reified with no more code.
    ///
    /// It prunes once the constraint must hold. Otherwise it serves as a check, when the variables
    /// that [`watch`](Self::watch) names are all fixed. So that must name every variable that it reads
    /// or narrows, if only by [`mention`](Watches::mention).
    fn into_constraint(self) -> Checked<Self> {
        Checked(self)
    }

    /// How many constraints it stands for, to a search that prefers constrained variables.
    fn degree(&self) -> usize {
        1
    }
}

impl Reason<'_> {
    /// Adds the domain of each variable that `propagator` watches or mentions. It is the reason to
    /// fall back on in a case that is too rare to deserve a better one.
    pub fn watched_domains(&mut self, propagator: &impl Propagator) {
        let mut watches = Watches::default();
        propagator.watch(&mut watches);
        self.domains_of(&watches);
    }

    fn domains_of(&mut self, watches: &Watches) {
        self.is_weak = true;
        watches.vars().for_each(|x| self.domain(x));
    }

    pub(super) fn by_default<P: Propagator>(&mut self, propagator: &P) {
        if P::READS_ONLY_WATCHED { self.watched_domains(propagator) } else { self.decisions() }
    }
}

/// What a propagator knows of itself after a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Nothing. Its own changes wake it like any other.
    Active,
    /// A second run would change nothing, so its own changes need not wake it.
    Stable,
    /// Its constraint holds for all the values that are left. It retires until backtracking.
    Entailed,
}

impl Status {
    /// [`Stable`](Self::Stable) or [`Active`](Self::Active).
    #[inline]
    pub fn stable_if(stable: bool) -> Self {
        if stable { Self::Stable } else { Self::Active }
    }

    /// [`Entailed`](Self::Entailed) or [`Active`](Self::Active).
    #[inline]
    pub fn entailed_if(entailed: bool) -> Self {
        if entailed { Self::Entailed } else { Self::Active }
    }
}

/// The chains that a propagator hangs on.
#[derive(Clone, Debug, Default)]
pub struct Watches {
    pub(super) chains: Vec<(Var, Chain)>,
    pub(super) mentioned: Vec<Var>,
}

impl Watches {
    /// Watches one chain of `x`.
    #[inline]
    pub fn add(&mut self, x: Var, chain: Chain) {
        self.chains.push((x, chain));
    }

    /// Watches the same chain of each variable.
    pub fn all(&mut self, vars: &[Var], chain: Chain) {
        self.chains.extend(vars.iter().map(|&x| (x, chain)));
    }

    /// Watches for either of two literals to become true.
    pub fn literals(&mut self, a: Literal, b: Literal) {
        if a == !b {
            self.add(a.var(), Chain::Val);
        } else {
            self.add(a.var(), a.chain());
            self.add(b.var(), b.chain());
        }
    }

    /// Names a variable that the propagator works on without being woken by it. That counts toward
    /// its effort, and toward the blame when it fails.
    pub fn mention(&mut self, x: Var) {
        self.mentioned.push(x);
    }

    pub(super) fn clear(&mut self) {
        self.chains.clear();
        self.mentioned.clear();
    }

    pub(super) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.chains.iter().map(|watch| watch.0).chain(self.mentioned.iter().copied())
    }
}

/// A closure on one chain.
#[derive(Clone)]
pub(super) struct Callback<F> {
    pub x: Var,
    pub chain: Chain,
    pub action: F,
}

impl<F> Propagator for Callback<F>
where
    F: Fn(&mut Context) -> Result<(), Failure> + Clone + Send + 'static,
{
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, self.chain);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        (self.action)(cx).map(|()| Status::Active)
    }
}
