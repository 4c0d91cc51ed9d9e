//! The store, without search.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{TypeId, type_name};
use core::panic::Location;

use super::failure::{Cause, FailedState};
use super::marks::Checkpoint;
use super::model::Muting;
use super::small::Turns;
use super::{Constraint, Model, Progress, Propagator};
use crate::base::{Chain, Error, Failure, MAX_VALUE, MIN_VALUE, Origin, Var};
use crate::domain::{Context, Interrupt, RangeTable, State};
use crate::range::{Auto, IntoDomain, Open, Range};

// Propagation can creep, as `x < y, y < x` does on wide domains, and `post` must return soon all the
// same. So posts draw their effort from a reserve, and leave to the search what it does not cover.

/// The most effort that one `post` may spend, beside a little for each propagator in the store.
const POST_EFFORT: u64 = 1 << 20;
/// The size of a full reserve.
const RESERVE: u64 = 32 * POST_EFFORT;
/// What each `post` adds to the reserve, so that `n` of them take time in proportion to `n`.
const ALLOWANCE: u64 = 1 << 10;
/// What it adds while an earlier post is unfinished, whose work would swallow any amount.
const LATE_ALLOWANCE: u64 = 1 << 5;

/// Variables, their domains and the constraints on them: a store without search.
///
/// Any error makes it a *failed* store, which repeats that error until it backtracks to a
/// [`mark`](Self::mark) from before. So an ignored `Result` cannot lead to a false solution. Its
/// domains are as the failure left them, which is of use only for finding its cause.
///
/// The methods that read a variable panic if it belongs to another store, or was undone.
pub struct Kernel {
    pub(super) model: Model,
    pub(super) failed: Option<FailedState>,
    pub(super) checkpoints: Vec<Checkpoint>,
    pub(super) turns: Turns,
    /// The effort minus the number of propagator runs.
    pub(super) overhead: u64,
    reserve: u64,
}

// A derived one would be compiled again, 10 KB of it, wherever it is called.
impl Clone for Kernel {
    fn clone(&self) -> Self {
        self.duplicate(&|| true)
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::new()
    }
}

impl Kernel {
    /// An empty store on the default range.
    pub fn new() -> Self {
        Self::with_range::<Auto>()
    }

    /// An empty store that keeps the domains of its variables in `R`.
    pub fn with_range<R: Range>() -> Self {
        let range = (TypeId::of::<R>() != TypeId::of::<Auto>()).then(RangeTable::<R>::boxed);
        Self {
            model: Model::new(Context::new(range)),
            failed: None,
            checkpoints: Vec::new(),
            turns: Turns::default(),
            overhead: 0,
            reserve: RESERVE,
        }
    }

    /// A new variable.
    ///
    /// A domain that is empty, or that the range cannot hold, fails the store: the next `post` or
    /// search says why.
    #[track_caller]
    pub fn var(&mut self, domain: impl IntoDomain) -> Var {
        let domain = self.declare(1, &domain);
        self.push_var(&domain, Location::caller())
    }

    /// `count` new variables with the same domain.
    #[track_caller]
    pub fn vars(&mut self, count: usize, domain: impl IntoDomain) -> Vec<Var> {
        let (domain, place) = (self.declare(count, &domain), Location::caller());
        self.model.cx.reserve(count);
        (0..count).map(|_| self.push_var(&domain, place)).collect()
    }

    /// An array of new variables with the same domain: `let [x, y] = store.array(0..=9);`.
    #[track_caller]
    pub fn array<const N: usize>(&mut self, domain: impl IntoDomain) -> [Var; N] {
        let (domain, place) = (self.declare(N, &domain), Location::caller());
        core::array::from_fn(|_| self.push_var(&domain, place))
    }

    /// Records the domain of the next `count` variables.
    fn declare(&mut self, count: usize, domain: &dyn IntoDomain) -> Result<Open, Error> {
        self.prepare_to_grow();
        let (domain, first) = (domain.to_domain()?, self.model.cx.var_count());
        self.model.record_domain(first, count, domain.as_slice());
        Ok(domain)
    }

    fn push_var(&mut self, domain: &Result<Open, Error>, place: &'static Location) -> Var {
        let cx = &mut self.model.cx;
        let made =
            domain.as_ref().map_err(|&error| error).and_then(|domain| cx.push_var(domain, true));
        if let Some(unreported) = &mut cx.unreported {
            unreported.clear();
        }
        let x = made.unwrap_or_else(|error| {
            let x = self.model.cx.push_interval(0, 0);
            if self.failed.is_none() {
                self.model.cx.emptied = Some(x.index() as u32);
                let text = match error {
                    Error::Inconsistent => "an empty domain",
                    _ => "the domain of a new variable",
                };
                let origin = Origin::new(text, place.file(), place.line());
                self.fail(error, Cause::Posting(Some(origin), None));
            }
            x
        });
        let declared = Arc::make_mut(&mut self.model.declared);
        declared.resize(x.index(), false);
        declared.push(true);
        x
    }

    /// Adds a constraint, and propagates.
    ///
    /// It always returns soon. Propagation that creeps, as `x #< y, y #< x` does on wide domains,
    /// is left for the search or for [`propagate`](Self::propagate).
    #[inline]
    pub fn post(&mut self, constraint: impl Constraint) -> Result<(), Error> {
        self.post_with(&mut |model| constraint.post(model))
    }

    /// Does what a constraint does when it is posted, without propagating: a search's way to post.
    pub fn stage(
        &mut self,
        post: &mut dyn FnMut(&mut Model) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.status()?;
        self.prepare_to_grow();
        (self.model.operand, self.model.text, self.model.record.is_paused) = (None, None, false);
        let result = post(&mut self.model);
        let origin = self.model.origin.take();
        self.model.report(origin, result.is_err());
        result.map_err(|error| self.fail(error, Cause::Posting(origin, self.model.operand)))
    }

    /// [`post`](Self::post) for a closure.
    #[doc(hidden)]
    pub fn post_with(
        &mut self,
        post: &mut dyn FnMut(&mut Model) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let first = self.model.cx.scheduler.propagators.len();
        let is_behind = self.progress() == Progress::Paused;
        self.stage(post)?;
        let propagators = &self.model.cx.scheduler.propagators;
        let first_runs: u64 =
            propagators[first..].iter().map(|registration| 4 * registration.effort()).sum();
        self.reserve =
            RESERVE.min(self.reserve + if is_behind { LATE_ALLOWANCE } else { ALLOWANCE });
        let most = POST_EFFORT + 8 * propagators.len() as u64;
        let before = self.effort();
        self.reserve = match self.propagate(first_runs + self.reserve.min(most))? {
            Progress::Fixpoint => self.reserve.saturating_sub(self.effort() - before),
            Progress::Paused => 0,
        };
        Ok(())
    }

    /// Adds a propagator of one's own, and propagates.
    #[track_caller]
    pub fn add<P: Propagator>(&mut self, propagator: P) -> Result<(), Error> {
        let origin = Origin::of_caller(type_name::<P>());
        self.post_with(&mut |model| {
            model.named(&origin, &mut |model| model.add(propagator.clone()).map(drop))
        })
    }

    /// Hangs a closure on a chain of `x`, and propagates.
    ///
    /// The closure also runs once now, except on the val chain of a variable that is not fixed.
    ///
    /// ```
    /// use fd_runtime::{Chain, Kernel};
    ///
    /// let mut store = Kernel::new();
    /// let [x, y] = store.array(1..=3);
    /// store.on(y, Chain::Val, move |cx| cx.prune(x, cx.min(y)))?;
    /// store.tell(y, [2])?;
    /// assert_eq!(store.domain(x).to_string(), "1 | 3");
    /// # Ok::<(), fd_runtime::Error>(())
    /// ```
    #[track_caller]
    pub fn on<F>(&mut self, x: Var, chain: Chain, action: F) -> Result<(), Error>
    where
        F: Fn(&mut Context) -> Result<(), Failure> + Clone + Send + 'static,
    {
        let origin = Origin::of_caller("a closure");
        self.post_with(&mut |model| {
            model.named(&origin, &mut |model| model.on(x, chain, action.clone()))
        })
    }

    /// A new backtrackable integer, for a propagator of one's own.
    pub fn state(&mut self, value: i64) -> State {
        self.model.state(value)
    }

    /// Keeps the values of `x` that are in `domain`, and propagates.
    #[track_caller]
    pub fn tell(&mut self, x: Var, domain: impl IntoDomain) -> Result<(), Error> {
        self.narrow_var("tell", x, domain.to_domain())
    }

    /// Removes one value from `x`, and propagates.
    #[track_caller]
    pub fn prune(&mut self, x: Var, value: i64) -> Result<(), Error> {
        let is_value = (MIN_VALUE..=MAX_VALUE).contains(&value);
        let others = if is_value { Open::singleton(value) } else { Ok(Open::default()) };
        self.narrow_var("prune", x, others.and_then(|only| only.complement()))
    }

    #[track_caller]
    fn narrow_var(
        &mut self,
        text: &'static str,
        x: Var,
        domain: Result<Open, Error>,
    ) -> Result<(), Error> {
        let origin = Origin::of_caller(text);
        self.post_with(&mut |model| {
            model.named(&origin, &mut |model| {
                let (x, domain) = (model.var(x)?, domain.as_ref().map_err(|&error| error)?);
                model.record_domain(x.index(), 1, domain.as_slice());
                Ok(model.cx.tell(x, domain)?)
            })
        })
    }

    /// Narrows domains without propagating, as a search does for a decision.
    #[inline]
    pub fn narrow(
        &mut self,
        decision: impl FnOnce(&mut Context) -> Result<(), Failure>,
    ) -> Result<(), Error> {
        self.status()?;
        self.model.record.note_unrecorded();
        let result = decision(&mut self.model.cx);
        self.model.report_decision(result.is_err());
        result.map_err(|Failure| self.fail(Error::Inconsistent, Cause::Posting(None, None)))
    }

    pub(super) fn duplicate(&self, goes_on: &dyn Fn() -> bool) -> Self {
        Self {
            model: self.model.duplicate(goes_on),
            checkpoints: self.checkpoints.clone(),
            turns: self.turns.clone(),
            ..*self
        }
    }

    /// Sets what [`Context::check_limits`] asks, in this store and in its later clones.
    #[doc(hidden)]
    pub fn set_interrupt(&mut self, interrupt: Option<Interrupt>) {
        self.model.cx.poller.interrupt = interrupt;
    }

    /// Numbers the named constraints from now on, and keeps only those in `kept`, which ascends.
    /// `None` keeps all.
    #[doc(hidden)]
    pub fn mute_all_but(&mut self, kept: Option<&[usize]>) {
        self.model.muting =
            Some(Box::new(Muting { kept: kept.map(Vec::from), ..Muting::default() }));
    }

    /// Ends [`mute_all_but`](Self::mute_all_but), and gives the constraints that it numbered, each
    /// with its description.
    #[doc(hidden)]
    pub fn unmute(&mut self) -> Vec<(Origin, String)> {
        let Muting { seen, descriptions, .. } = *self.model.muting.take().unwrap_or_default();
        seen.into_iter().zip(descriptions).collect()
    }
}
