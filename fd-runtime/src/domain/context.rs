//! The context itself: what it holds, and how variables and states come to be.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::agenda::Agenda;
use super::cells::{Cells, State, States};
use super::slot::Slot;
use super::spill::Spill;
use super::table::{Ranges, Table};
use super::trail::{Rare, Trail};
use crate::base::{Error, Failure, Lineage, Var};
use crate::range::{Open, Range};

/// The domains of a store, as a propagator reads and narrows them.
///
/// Every narrowing is undone by backtracking, wakes the chains that it touches, and returns
/// [`Failure`] rather than leave a domain empty. A missing bound reads as [`INF`](crate::INF) or
/// [`SUP`](crate::SUP), and any `i64` may be given: one beyond the values stands for them all.
///
/// For speed, a context does not check that a [`Var`] is its own.
#[derive(Clone)]
pub struct Context {
    pub(super) slots: Vec<Slot>,
    /// By variable; as long as the last spilled one needs.
    pub(super) spills: Vec<Spill>,
    /// The lists of wide domains, and the user's range if there is one.
    pub(super) tables: Vec<Box<dyn Ranges>>,
    pub(super) cells: Cells,
    pub(super) trail: Trail,
    pub(crate) agenda: Agenda,
    pub(crate) lineage: Lineage,
    /// The variable that the latest failure emptied.
    pub(crate) emptied: Option<u32>,
    /// What the latest failure meant, if not "no solution".
    pub(crate) error: Option<Error>,
    /// Whether a variable needs more than a value, unless propagation goes on to fail.
    pub(crate) overflowed: bool,
    /// While observed: the variables that changed, and their domains before.
    pub(crate) journal: Option<Vec<(u32, Open)>>,
}

impl Context {
    pub(crate) fn new(range: Option<Box<dyn Ranges>>) -> Self {
        Self {
            slots: alloc::vec![Slot::new(1, 1, u64::MAX)],
            spills: Vec::new(),
            tables: [Table::<Open>::boxed()].into_iter().chain(range).collect(),
            cells: Cells::default(),
            trail: Trail::default(),
            agenda: Agenda::default(),
            lineage: Lineage::new(),
            emptied: None,
            error: None,
            overflowed: false,
            journal: None,
        }
    }

    /// A variable in the kernel's own forms, whatever the store's range. Requires `min <= max`.
    pub(crate) fn push_interval(&mut self, min: i64, max: i64) -> Var {
        self.slots.push(Slot::new(min, max, u64::MAX));
        self.lineage.push()
    }

    /// A variable on the store's range.
    pub(crate) fn push_var(&mut self, domain: &Open) -> Result<Var, Error> {
        let (min, max) = domain.min().zip(domain.max()).ok_or(Error::Inconsistent)?;
        if self.tables.len() > 1 {
            return self.push_foreign(domain);
        }
        let x = self.push_interval(min, max);
        self.tell(x, domain)?;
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

    pub(crate) fn set_watched(&mut self, index: usize, chains: u8) {
        let watched = &mut self.slots[index].watched;
        *watched |= chains | (*watched & chains) << 4;
    }

    pub(crate) fn push_states(&mut self, values: impl Iterator<Item = i64>) -> States {
        self.log(Rare::Cells(self.cells.len() as u32));
        self.cells.push(values)
    }

    /// The value of a backtrackable state.
    #[inline]
    pub fn get(&self, state: State) -> i64 {
        self.cells.get(state)
    }

    /// Changes a backtrackable state.
    #[inline]
    pub fn set(&mut self, state: State, value: i64) {
        self.cells.set(state, value);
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
