//! Handles to variables, and how a store recognises its own.

use core::fmt;
use core::ops::Not;
use core::sync::atomic::{AtomicU32, Ordering};

use smallvec::{SmallVec, smallvec};

/// A finite-domain variable: a handle into the store that made it, and into that store's clones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    index: u32,
    tag: u32,
}

impl Var {
    /// Every store begins with this variable, fixed to 1, so that a literal can be a constant.
    pub(crate) const ONE: Self = Self { index: 0, tag: 0 };

    /// A variable that no store has.
    #[doc(hidden)]
    pub const NONE: Self = Self { index: u32::MAX, tag: 0 };

    /// A small number, distinct among the variables of one store, for indexing side tables.
    #[inline]
    pub const fn index(self) -> usize {
        self.index as usize
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "_{}", self.index)
    }
}

/// No type has this trait. It words the error of arithmetic on a variable outside the macros.
#[diagnostic::on_unimplemented(
    message = "a variable has no arithmetic in plain Rust",
    label = "for an index that depends on a variable, write `element(list, index)`",
    note = "`list[index]` is plain Rust, in which the index of a list is a `usize`",
    note = "outside `clpfd!`, `term! {{ x + 1 }}` makes a term"
)]
pub trait Arithmetic {}

macro_rules! no_arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        #[doc(hidden)]
        impl<T: Arithmetic> core::ops::$operator<T> for Var {
            type Output = usize;

            fn $method(self, _: T) -> usize {
                unreachable!("no type has the trait")
            }
        }
    )*};
}

no_arithmetic!(Add add, Sub sub, Mul mul, Div div, Rem rem);

/// A 0/1 variable or its negation, read as a truth value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    var: Var,
    positive: bool,
}

impl Literal {
    /// True in every store.
    pub const TRUE: Self = Self::new(Var::ONE, true);

    /// False in every store.
    pub const FALSE: Self = Self::new(Var::ONE, false);

    /// The literal of a variable that has no values but 0 and 1.
    #[doc(hidden)]
    pub const fn new(var: Var, positive: bool) -> Self {
        Self { var, positive }
    }

    /// The 0/1 variable.
    #[inline]
    pub const fn var(self) -> Var {
        self.var
    }

    /// Whether the literal is true when its variable is 1.
    #[inline]
    pub const fn is_positive(self) -> bool {
        self.positive
    }

    /// The chain of its variable that wakes when the literal becomes true.
    #[inline]
    pub const fn chain(self) -> Chain {
        if self.positive { Chain::Min } else { Chain::Max }
    }
}

impl From<bool> for Literal {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::new(Var::ONE, truth)
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self::new(self.var, !self.positive)
    }
}

/// The changes of a variable that wake a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Chain {
    /// The domain lost any value.
    Dom = 1,
    /// The minimum rose.
    Min = 2,
    /// The maximum fell.
    Max = 4,
    /// Either bound moved: the min and the max chain at once.
    Bounds = 6,
    /// One value is left.
    Val = 8,
}

/// The variables that a store, or a solution of it, knows.
///
/// Two stores may give out the same index, so a [`Var`] also has a tag. Consecutive variables form
/// a run with one tag, which no other run in the process has. A clone, and a store that has undone
/// variables, start a new run, so their new variables differ from all others at those indices.
#[derive(Debug)]
pub struct Lineage {
    /// The first index of each run, and its tag.
    runs: SmallVec<[(u32, u32); 2]>,
    len: u32,
    /// Whether this store alone can have given out the next index under the last tag.
    extendable: bool,
}

/// A number that no other call gave, until it wraps after 2^32 calls.
///
/// Two stores built alike are alike in every bit, so only a shared counter can tell their handles
/// apart. No result depends on it.
pub(crate) fn fresh_tag() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Lineage {
    /// No variables but the constant 1.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self { runs: smallvec![(0, Var::ONE.tag)], len: 1, extendable: false }
    }

    /// Adds a variable.
    pub fn push(&mut self) -> Var {
        if !self.extendable {
            self.runs.push((self.len, fresh_tag()));
            self.extendable = true;
        }
        self.len = self.len.checked_add(1).expect("a store holds fewer than 2^32 variables");
        self.var(self.len as usize - 1)
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.len as usize {
            self.len = len as u32;
            self.runs.truncate(self.runs.partition_point(|run| run.0 < self.len));
            self.extendable = false;
        }
    }

    /// The variable that has this index.
    #[inline]
    pub fn var(&self, index: usize) -> Var {
        let index = index as u32;
        let run = self.runs.partition_point(|run| run.0 <= index) - 1;
        Var { index, tag: self.runs[run].1 }
    }

    /// Whether `x` is one of these variables.
    #[inline]
    pub fn contains(&self, x: Var) -> bool {
        x.index < self.len && self.var(x.index()) == x
    }
}

impl Clone for Lineage {
    fn clone(&self) -> Self {
        Self { runs: self.runs.clone(), len: self.len, extendable: false }
    }
}
