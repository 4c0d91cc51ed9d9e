//! What a search gives back.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use fd_runtime::__private::Lineage;
use fd_runtime::{Kernel, Var};

use crate::expansion::Variants;
use crate::grid::{Grid, GridRow};

/// A value for every variable of a store: `solution[x]`.
///
/// Indexing panics on a variable that the store did not have. Temporaries count as variables when
/// solutions are compared or debug-printed.
#[derive(Clone)]
pub struct Solution {
    values: Box<[i64]>,
    lineage: Lineage,
}

impl Solution {
    /// Requires that every variable is fixed.
    pub(super) fn of(kernel: &Kernel) -> Self {
        let cx = kernel.context();
        debug_assert!(cx.vars().all(|x| cx.is_fixed(x)));
        // Variables are numbered from 1.
        let values = [1].into_iter().chain(cx.vars().map(|x| cx.min(x))).collect();
        Self { values, lineage: kernel.lineage().clone() }
    }

    /// Stands for the variables that a store has now, for [`with_values`](Self::with_values).
    pub(super) fn blank(kernel: &Kernel) -> Self {
        Self {
            values: vec![0; kernel.context().vars().len() + 1].into(),
            lineage: kernel.lineage().clone(),
        }
    }

    /// These variables with other values, by index. There may be values for later variables too.
    pub(super) fn with_values(&self, values: &[i64]) -> Self {
        Self { values: values[..self.values.len()].into(), lineage: self.lineage.clone() }
    }

    /// The values by index.
    pub(super) fn all_values(&self) -> &[i64] {
        &self.values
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
