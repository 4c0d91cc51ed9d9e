//! The context itself: what it holds, and how variables and states come to be.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::interrupt::Poller;
use super::log::{Author, Log};
use super::overflow::Beyond;
use super::range_table::{AnyRangeTable, RangeTable};
use super::slot::Slot;
use super::snapshots::Snapshots;
use super::spill::Spill;
use super::state::{State, StateTable, States};
use super::trail::{RareChange, Trail};
use crate::base::{Error, Failure, Lineage, Var};
use crate::range::{Open, Range};
use crate::scheduler::{PropagatorId, Scheduler};

/// The domains of a store, as a propagator reads and narrows them.
///
/// Every narrowing is undone by backtracking, wakes the chains that it touches, and returns
/// [`Failure`] rather than leave a domain empty. A missing bound reads as [`INF`](crate::INF) or
/// [`SUP`](crate::SUP), and any `i64` may be given: one beyond the values stands for them all.
///
/// For speed, only a debug build checks that a [`Var`] that is narrowed is the context's own.
#[derive(Clone)]
pub struct Context {
    pub(super) slots: Vec<Slot>,
    /// Where each spilled domain is, by variable. It ends after the last one that has spilled.
    pub(super) spills: Vec<Spill>,
    /// The table for the interval lists of wide domains, then that of a range that the user chose.
    pub(super) tables: Vec<Box<dyn AnyRangeTable>>,
    pub(super) states: StateTable,
    pub(super) trail: Trail,
    pub(super) snapshots: Snapshots,
    pub(super) log: Log,
    /// See [`Context::is_proving`].
    pub(crate) is_proving: bool,
    /// Who is narrowing, for the log.
    pub(crate) author: Author,
    pub(crate) scheduler: Scheduler,
    pub(crate) poller: Poller,
    pub(crate) lineage: Lineage,
    /// The variable that the latest failure emptied.
    pub(crate) emptied: Option<u32>,
    /// The id of the propagator for which the running one is narrowing, or for which it has failed.
    pub(crate) blamed: Option<u32>,
    /// The error behind the latest failure, if it did not mean "no solution".
    pub(crate) error: Option<Error>,
    /// By variable, up to the last that was pushed beyond the values. That is an error only if
    /// propagation then reaches its fixpoint: a failure on the way proves that there is no solution at all.
    pub(crate) overflows: Vec<Beyond>,
    /// The changes that the observer has yet to hear of: each variable, the propagator for which it
    /// was narrowed if that is not the running one, and its domain before. It is `None` without an
    /// observer.
    pub(crate) unreported: Option<Vec<(u32, Option<u32>, Open)>>,
}

impl Context {
    pub(crate) fn new(range: Option<Box<dyn AnyRangeTable>>) -> Self {
        Self {
            slots: alloc::vec![Slot::new(1, 1, u64::MAX)],
            spills: Vec::new(),
            tables: [RangeTable::<Open>::boxed()].into_iter().chain(range).collect(),
            states: StateTable::default(),
            trail: Trail::default(),
            snapshots: Snapshots::default(),
            log: Log::default(),
            is_proving: false,
            author: Author::default(),
            scheduler: Scheduler::default(),
            poller: Poller::default(),
            lineage: Lineage::new(),
            emptied: None,
            blamed: None,
            error: None,
            overflows: Vec::new(),
            unreported: None,
        }
    }

    /// A context with the same range and limits, no variables, and the same states if it `has_states`.
    pub(crate) fn without_vars(&self, has_states: bool) -> Self {
        let mut empty = Self::new(self.tables.get(1).map(|chosen| chosen.empty()));
        empty.poller = self.poller.clone();
        if has_states {
            empty.states.push(self.states.values());
        }
        empty
    }

    /// A variable on the default range, whatever the store's is. Requires `min <= max`.
    pub(crate) fn push_interval(&mut self, min: i64, max: i64) -> Var {
        debug_assert!(min <= max);
        self.slots.push(Slot::new(min, max, u64::MAX));
        self.lineage.push()
    }

    /// A variable on the store's range if it `is_declared`, and else on the default range.
    pub(crate) fn push_var(&mut self, domain: &Open, is_declared: bool) -> Result<Var, Error> {
        let (min, max) = domain.min().zip(domain.max()).ok_or(Error::Inconsistent)?;
        if is_declared && self.tables.len() > 1 {
            return self.push_on_chosen_range(domain);
        }
        let x = self.push_interval(min, max);
        if domain.as_slice().len() > 1 {
            self.tell(x, domain)?;
        }
        Ok(x)
    }

    pub(crate) fn reserve(&mut self, vars: usize) {
        self.slots.reserve(vars);
    }

    pub(crate) fn var_count(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn truncate_vars(&mut self, len: usize) {
        self.slots.truncate(len);
        self.spills.truncate(len);
        self.lineage.truncate(len);
    }

    /// Panics in a debug build if `x` is another store's, whose index would name a stranger here.
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    pub(super) fn debug_assert_own(&self, x: Var) {
        debug_assert!(self.lineage.contains(x), "cannot narrow {x:?}: {}", Error::UnknownVar);
    }

    pub(crate) fn clear_watched(&mut self, index: usize) {
        self.slots[index].watched = 0;
    }

    /// Notes that a propagator was hung on these `chains` of a variable.
    pub(crate) fn set_watched(&mut self, index: usize, chains: u8) {
        let watched = &mut self.slots[index].watched;
        *watched |= chains | (*watched & chains) << 4;
    }

    pub(crate) fn push_states(&mut self, values: impl Iterator<Item = i64>) -> States {
        self.trail_rare(RareChange::StatesAdded(self.states.len() as u32));
        self.states.push(values)
    }

    /// The value of a backtrackable state.
    #[inline]
    pub fn get(&self, state: State) -> i64 {
        self.states.get(state)
    }

    /// Changes a backtrackable state.
    #[inline]
    pub fn set(&mut self, state: State, value: i64) {
        self.states.set(state, value);
    }

    /// Narrows on behalf of another propagator, which an observer is told of, and which must
    /// explain a failure.
    #[doc(hidden)]
    #[inline(always)]
    pub fn narrow_for(
        &mut self,
        propagator: PropagatorId,
        narrow: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.blamed = Some(propagator.0);
        narrow(self).inspect(|()| self.blamed = None)
    }

    /// Whether an observer is told which propagator narrows what.
    #[inline]
    pub(crate) fn is_observed(&self) -> bool {
        self.unreported.is_some()
    }

    /// A failure that is an `error` rather than "no solution". It ends a search.
    #[cold]
    pub fn abort(&mut self, error: Error) -> Failure {
        self.error = Some(error);
        Failure
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.vars().map(|x| (x, self.domain(x)))).finish()
    }
}
