//! What a search gives back.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{AddAssign, Index};
use std::time::Duration;

use fd_runtime::__private::Lineage;
use fd_runtime::{Kernel, Var};

use super::Stop;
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

    /// Stands for the variables that a store has now, for [`with_values_of`](Self::with_values_of).
    pub(super) fn blank(kernel: &Kernel) -> Self {
        let values = vec![0; kernel.context().vars().len() + 1].into();
        Self { values, lineage: kernel.lineage().clone() }
    }

    /// These variables with their values in a clone of their store, which may have gained others.
    pub(super) fn with_values_of(&self, kernel: &Kernel) -> Self {
        let all = Self::of(kernel).values.into_iter();
        Self { values: all.take(self.values.len()).collect(), lineage: self.lineage.clone() }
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

/// What a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The nodes of the search tree, its root and its leaves included.
    pub nodes: u64,
    /// The nodes that failed: with learning, the conflicts.
    pub failures: u64,
    /// The runs of propagators.
    pub propagations: u64,
    /// The solutions; of an optimisation, the improving ones.
    pub solutions: u64,
    /// The times that it started again from the root.
    pub restarts: u64,
    /// The nogoods that it learnt.
    pub nogoods: u64,
    /// Those of them that it deleted again, to keep propagation fast.
    pub deleted_nogoods: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.propagations += other.propagations;
        self.solutions += other.solutions;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.deleted_nogoods += other.deleted_nogoods;
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { nodes, failures, propagations, .. } = self;
        write!(f, "{nodes} nodes, {failures} failures, {propagations} propagations")
    }
}

/// What a store remembers of its latest search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    pub stats: Stats,
    pub stop: Option<Stop>,
}

/// How far a search has come, for [`on_progress`](super::Labeling::on_progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The time since it began.
    pub elapsed: Duration,
    /// Its counts so far.
    pub stats: Stats,
    /// The best value of the objective so far.
    pub objective: Option<i64>,
    /// A value of the objective that no solution beats, if one is known.
    pub bound: Option<i64>,
}

impl Report {
    /// The distance between the objective and the bound, as a share of the larger magnitude.
    pub fn gap(&self) -> Option<f64> {
        let (objective, bound) = self.objective.zip(self.bound)?;
        Some(objective.abs_diff(bound) as f64 / objective.abs().max(bound.abs()).max(1) as f64)
    }

    /// The bound with the gap, and the best objective. Each part comes after a comma, if it is known.
    pub(super) fn standing(&self) -> [String; 2] {
        let bound = self.bound.map(|bound| format!(", bound {bound}"));
        let gap = self.gap().map(|gap| format!(", gap {:.1}%", 100.0 * gap));
        let best = self.objective.map(|objective| format!(", best {objective}"));
        [bound.into_iter().chain(gap).collect(), best.unwrap_or_default()]
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, stats) = (self.elapsed.as_secs_f64(), self.stats);
        let [bound, best] = self.standing();
        write!(f, "{seconds:.1} s: {} solutions{bound}, {stats}{best}", stats.solutions)
    }
}
