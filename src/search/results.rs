//! What a search gives back.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use fd_runtime::__private::Lineage;
use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Kernel, Var};

use super::rules::stage;
use crate::expansion::{Term, Variants};
use crate::grid::{Grid, GridRow};

/// A value for every variable of a store: `solution[x]`.
///
/// Indexing panics on a variable that the store did not have. Temporaries count as variables when
/// solutions are compared or debug-printed.
#[derive(Clone)]
pub struct Solution {
    values: Box<[i64]>,
    lineage: Lineage,
    /// By variable, as far as the last of them: whether the user made it.
    declared: Arc<Vec<bool>>,
}

impl Solution {
    /// Requires that every variable is fixed.
    pub(super) fn of(kernel: &Kernel) -> Self {
        let cx = kernel.context();
        debug_assert!(cx.vars().all(|x| cx.is_fixed(x)));
        // Variables are numbered from 1.
        let values = [1].into_iter().chain(cx.vars().map(|x| cx.min(x))).collect();
        Self { values, lineage: kernel.lineage().clone(), declared: kernel.declared().clone() }
    }

    /// Stands for the variables that a store has now, for [`with_values`](Self::with_values).
    pub(super) fn blank(kernel: &Kernel) -> Self {
        Self {
            values: vec![0; kernel.context().vars().len() + 1].into(),
            lineage: kernel.lineage().clone(),
            declared: kernel.declared().clone(),
        }
    }

    /// These variables with other values, by index. There may be values for later variables too.
    pub(super) fn with_values(&self, values: &[i64]) -> Self {
        Self {
            values: values[..self.values.len()].into(),
            lineage: self.lineage.clone(),
            declared: self.declared.clone(),
        }
    }

    /// The values by index.
    pub(super) fn all_values(&self) -> &[i64] {
        &self.values
    }

    /// A solution over variables that no store has.
    #[cfg(feature = "serde")]
    pub(super) fn of_no_store(values: &[i64], is_declared: &[bool]) -> Self {
        let mut lineage = Lineage::new();
        values.iter().for_each(|_| _ = lineage.push());
        Self {
            values: [&[1], values].concat().into(),
            lineage,
            declared: [&[false], is_declared].concat().into(),
        }
    }

    /// Each variable with its value, in the order of their making.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (Var, i64)> + '_ {
        (1..self.values.len()).map(|index| (self.lineage.var(index), self.values[index]))
    }

    pub(super) fn is_declared(&self, x: Var) -> bool {
        self.declared.get(x.index()) == Some(&true)
    }

    /// Its values for the variables that the user has made in a store. If that is another store, the
    /// first variable that was made in the one stands for the first in the other, and so on.
    pub(super) fn hints_for(&self, store: &Kernel) -> Vec<(Var, i64)> {
        let mut vars = store.context().vars().filter(|&x| store.is_declared(x)).peekable();
        if vars.peek().is_some_and(|&first| self.lineage.contains(first)) {
            return vars.filter_map(|x| Some((x, self.get(x)?))).collect();
        }
        vars.zip(self.pairs().filter(|own| self.is_declared(own.0)).map(|own| own.1)).collect()
    }

    /// The value of a term, or `None` where it is undefined or beyond the values.
    ///
    /// A linear term takes time as it is long, and any other as the store is large.
    ///
    /// ```
    /// use clpfd::prelude::*;
    ///
    /// let mut store = Store::new();
    /// let (x, y) = (store.var(7..=7), store.var(0..=0));
    /// let solution = store.solve().first()?.unwrap();
    /// assert_eq!(solution.eval(&term! { x * x + y }), Some(49));
    /// assert_eq!(solution.eval(&term! { x / y }), None);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the term has a variable that the store did not have.
    #[track_caller]
    pub fn eval(&self, term: &Term) -> Option<i64> {
        let value = term.linear_value(&|x| self.get(x)).unwrap_or_else(|| {
            let mut store = Kernel::new();
            let domains =
                Vec::from_iter(self.values.iter().map(|&value| Open::singleton(value).ok()));
            store.rebuild_from(&Kernel::new(), &[], &self.lineage, &domains)?;
            let x = stage(&mut store, |model| term.define(model))?;
            store.propagate(u64::MAX)?;
            store.value(x).ok_or(Error::Overflow)
        });
        assert!(
            value != Err(Error::UnknownVar),
            "a variable of this term was not in the store of this solution. One that was deserialized has no store: give it to `start_from`"
        );
        value.ok()
    }

    /// The value of `x`, unless the store did not have it when this solution was found.
    pub fn get(&self, x: Var) -> Option<i64> {
        self.lineage.contains(x).then(|| self.values[x.index()])
    }

    /// The values of `vars`, in their order.
    #[track_caller]
    pub fn values(&self, vars: &[Var]) -> Vec<i64> {
        vars.iter().map(|&x| self[x]).collect()
    }

    /// The values of a grid, as nested `Vec`s of the same shape.
    pub fn grid<R: GridRow>(&self, grid: &Grid<R>) -> Vec<R::Values> {
        GridRow::map(grid, &|x| self[x])
    }

    /// The value of `x`, as a variant of an enum from [`variants!`](crate::variants).
    ///
    /// # Panics
    ///
    /// If no variant has that value.
    #[track_caller]
    pub fn variant<E: Variants>(&self, x: Var) -> E {
        let Some(variant) = E::from_value(self[x]) else {
            panic!("{x:?} is {}, which is no `{}`", self[x], std::any::type_name::<E>())
        };
        variant
    }
}

impl Index<Var> for Solution {
    type Output = i64;

    #[track_caller]
    fn index(&self, x: Var) -> &i64 {
        assert!(self.lineage.contains(x), "{x:?} was not in the store of this solution");
        &self.values[x.index()]
    }
}

impl Index<&Var> for Solution {
    type Output = i64;

    #[track_caller]
    fn index(&self, x: &Var) -> &i64 {
        &self[*x]
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Eq for Solution {}

impl Hash for Solution {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.values.hash(hasher);
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solution").field(&&self.values[1..]).finish()
    }
}

/// The best solution that an optimisation found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Best {
    /// The solution.
    pub solution: Solution,
    /// The value of the objective in it; of several, the first.
    pub objective: i64,
    /// The value of each objective of [`minimize_in_order`](super::Labeling::minimize_in_order).
    pub objectives: Vec<i64>,
    /// A value of the objective that no solution beats. It is `objective` once that is proven.
    pub bound: i64,
    /// Whether no better one exists. If not, a limit stopped the search.
    pub proven: bool,
}
