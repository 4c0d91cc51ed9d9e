//! Variables in rows and columns.

use std::ops::Deref;
use std::slice;

use fd_runtime::{Scalar, Var, VarOrInt};

/// Variables in two dimensions, from [`Store::grid`](crate::Store::grid). A `Grid<Grid>` has three.
///
/// It is a slice of its rows, so a cell is `grid[i][j]`. It also stands for all its variables, row by
/// row: as a list in `clpfd!`, and in [`labeling`](crate::Store::labeling).
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let seats = store.grid(2, 3, 0..=1);
/// store.post(clpfd! { sum(seats) #= 3, sum(seats[0]) #= 2, all_of(sum(seats.column(j)) #= 1 for j in 0..3) })?;
/// let solution = store.labeling(&seats).first()?.unwrap();
/// assert_eq!(solution.grid(&seats), [[0, 1, 1], [1, 0, 0]]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid<R = Vec<Var>>(pub(crate) Vec<R>);

/// A row of a grid: variables, or a grid of one dimension less.
pub trait GridRow: SealedRow {
    /// The values of the row in a solution: a `Vec<i64>`, or `Vec`s of those.
    type Values;

    #[doc(hidden)]
    fn push_vars(&self, vars: &mut Vec<Var>);
    #[doc(hidden)]
    fn map(&self, value: &dyn Fn(Var) -> i64) -> Self::Values;
}

pub trait SealedRow {}

impl SealedRow for Vec<Var> {}

impl<R> SealedRow for Grid<R> {}

impl GridRow for Vec<Var> {
    type Values = Vec<i64>;

    fn push_vars(&self, vars: &mut Vec<Var>) {
        vars.extend(self);
    }

    fn map(&self, value: &dyn Fn(Var) -> i64) -> Vec<i64> {
        self.iter().map(|&x| value(x)).collect()
    }
}

impl<R: GridRow> GridRow for Grid<R> {
    type Values = Vec<R::Values>;

    fn push_vars(&self, vars: &mut Vec<Var>) {
        self.0.iter().for_each(|row| row.push_vars(vars));
    }

    fn map(&self, value: &dyn Fn(Var) -> i64) -> Self::Values {
        self.0.iter().map(|row| row.map(value)).collect()
    }
}

impl<R: GridRow> Grid<R> {
    /// All the variables, row by row.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.push_vars(&mut vars);
        vars
    }
}

impl Grid {
    pub(crate) fn take(vars: &mut impl Iterator<Item = Var>, rows: usize, columns: usize) -> Self {
        Self((0..rows).map(|_| vars.take(columns).collect()).collect())
    }

    /// The variable at `column` in each row.
    ///
    /// # Panics
    ///
    /// If there is no such column.
    #[track_caller]
    pub fn column(&self, column: usize) -> Vec<Var> {
        self.0.iter().map(|row| row[column]).collect()
    }
}

impl<R> Deref for Grid<R> {
    type Target = [R];

    fn deref(&self) -> &[R] {
        &self.0
    }
}

impl<'g, R> IntoIterator for &'g Grid<R> {
    type Item = &'g R;
    type IntoIter = slice::Iter<'g, R>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// What a search takes as its variables: a slice, an array or a `Vec` of them, a [`Grid`], or an
/// iterator. Integers in an iterator are passed over.
///
/// `Kind` only keeps the implementations apart. It is inferred, or left generic, and never named.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of variables",
    label = "expected a slice, an array, a `Vec`, a `Grid` or an iterator of variables",
    note = "a list of lists needs `.iter().flatten()`, and another collection `.iter()`"
)]
pub trait Vars<Kind> {
    #[doc(hidden)]
    fn into_vars(self, _: Seal) -> Vec<Var>;
}

/// Other crates cannot name it, and so cannot implement [`Vars`].
pub struct Seal;

pub enum ByIterator {}
pub enum ByValue {}

#[diagnostic::do_not_recommend]
impl<I: Iterator<Item: VarOrInt>> Vars<ByIterator> for I {
    fn into_vars(self, _: Seal) -> Vec<Var> {
        self.filter_map(|item| if let Scalar::Var(x) = item.scalar() { Some(x) } else { None })
            .collect()
    }
}

#[diagnostic::do_not_recommend]
impl<Kind, L: Place<Kind>> Vars<(Kind,)> for L {
    fn into_vars(self, _: Seal) -> Vec<Var> {
        self.to_vars()
    }
}

/// A value that holds variables. None is generic in its items, so that `&[]` has a type.
pub trait Place<Kind> {
    fn to_vars(&self) -> Vec<Var>;
}

impl Place<ByValue> for [Var] {
    fn to_vars(&self) -> Vec<Var> {
        self.to_vec()
    }
}

impl<const N: usize> Place<ByValue> for [Var; N] {
    fn to_vars(&self) -> Vec<Var> {
        self.to_vec()
    }
}

impl<R: GridRow> Place<ByValue> for Grid<R> {
    fn to_vars(&self) -> Vec<Var> {
        self.vars()
    }
}

impl<Kind, P: Deref<Target: Place<Kind>>> Place<(Kind,)> for P {
    fn to_vars(&self) -> Vec<Var> {
        P::Target::to_vars(self)
    }
}
