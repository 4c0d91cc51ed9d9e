//! `table`: a relation given by its rows.
//!
//! Three propagators do the same pruning: `matrix` for few or narrow columns; `word` for
//! columns that each span at most 64 values; and `compact` for any table.

mod compact;
pub(super) mod learning;
mod matrix;
mod rows;
mod supports;
mod word;

use std::collections::HashMap;
use std::sync::Arc;

use fd_runtime::{Error, Integer, Literal, Model, Propagator, Var};

use self::compact::CompactTable;
use self::matrix::MatrixTable;
use self::word::WordTable;
use super::support::decomposition::{MAX_COMPARISONS, disjunction, has_value, literals};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Explained, Global, inputs, integers,
    same_length,
};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// The values of `vars` are one of the `rows`.
///
/// Domain-consistent, even if a variable is repeated, by the compact-table algorithm: the rows
/// that are left are bits, and a run takes a step for each 64 of them for each value that left.
/// Memory is in proportion to the table.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let [from, to] = store.array(2..);
/// store.post(table([from, to], [[1, 2], [2, 5], [3, 9], [3, 1]]))?;
/// assert_eq!(store.domain(to).to_string(), "5 | 9");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn table(
    vars: impl IntoIterator<Item: Argument>,
    rows: impl IntoIterator<Item: IntoIterator<Item: Integer>>,
) -> Global {
    let vars = inputs(vars);
    let rows: Result<_, _> = rows.into_iter().map(integers).collect();
    Global::new("table", &[&vars], rows.and_then(|rows| Table::new(vars.len(), rows)))
}

#[derive(Clone)]
pub(crate) struct Table {
    /// The rows one after another, distinct and ascending.
    cells: Arc<[i64]>,
    len: usize,
    width: usize,
}

impl Table {
    #[inline]
    pub fn new(width: usize, mut rows: Vec<Vec<i64>>) -> Result<Self, Error> {
        for row in &rows {
            same_length("the variables and a row of `table`", width, row.len())?;
        }
        rows.stable_sort();
        rows.dedup();
        Ok(Self { cells: rows.concat().into(), len: rows.len(), width })
    }

    fn row(&self, number: usize) -> &[i64] {
        &self.cells[number * self.width..][..self.width]
    }

    pub fn all_rows(&self) -> impl Iterator<Item = &[i64]> {
        self.rows(&[])
    }

    /// The rows in which the columns of each of these pairs agree.
    fn rows<'t>(&'t self, repeats: &'t [(usize, usize)]) -> impl Iterator<Item = &'t [i64]> {
        let agrees =
            |row: &&[i64]| repeats.iter().all(|&(column, first)| row[column] == row[first]);
        (0..self.len).map(|number| self.row(number)).filter(agrees)
    }

    fn add(
        &self,
        conditional: &mut ConditionalModel,
        propagator: impl Propagator,
        vars: &[Var],
        repeats: &[(usize, usize)],
    ) -> Result<(), Error> {
        let for_clauses = Arc::new((self.clone(), vars.to_vec(), repeats.to_vec()));
        let for_reasons = for_clauses.clone();
        let explain = Arc::new(move |reason: &mut fd_runtime::Reason| {
            let (table, vars, repeats) = &*for_reasons;
            learning::explain(reason, vars, table.rows(repeats));
        });
        conditional.add_decomposable(Explained { propagator, explain }, move |model, clauses| {
            let (table, vars, repeats) = &*for_clauses;
            let is_small = table.cells.len() <= learning::MAX_CELLS;
            Ok(is_small && learning::encode(model, clauses, vars, table.rows(repeats)))
        })
    }
}

/// The least value in a column and the number of integers that it spans, if that is at most 64.
#[inline]
fn extent(rows: &[&[i64]], index: usize) -> Option<(i64, usize)> {
    let cells = rows.iter().map(|row| row[index]);
    let (min, max) = (cells.clone().min()?, cells.max()?);
    (max.abs_diff(min) < 64).then(|| (min, (max - min) as usize + 1))
}

impl Definition for Table {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Table { vars, table: self }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            if self.row(middle) < values { low = middle + 1 } else { high = middle }
        }
        low < self.len && self.row(low) == values
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        // A repeated variable keeps only its first column. The rows in which its columns differ are
        // dropped.
        let mut firsts = HashMap::new();
        let first = |(column, &x)| (column, *firsts.entry(x).or_insert(column));
        let (distinct, repeats): (Vec<_>, Vec<_>) =
            vars.iter().enumerate().map(first).partition(|(column, first)| column == first);
        let rows = Vec::from_iter(self.rows(&repeats));
        if rows.is_empty() {
            return conditional.fail();
        }
        let columns = Vec::from_iter(distinct.iter().map(|&(index, _)| (vars[index], index)));
        if let Some(propagator) = MatrixTable::new(&columns, &rows) {
            return self.add(conditional, propagator, vars, &repeats);
        }
        if let Some(propagator) = WordTable::new(conditional.model, &columns, &rows) {
            return self.add(conditional, propagator, vars, &repeats);
        }
        let propagator = CompactTable::new(conditional.model, &columns, &rows)?;
        self.add(conditional, propagator, vars, &repeats)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        if self.cells.len() > MAX_COMPARISONS {
            return Ok(None);
        }
        let is_taken = |row: &[i64]| {
            let cells = literals(model, vars.iter().zip(row).map(|(&x, &v)| has_value(x, v)))?;
            conjunction(model, cells)
        };
        let rows = self.rows(&[]).map(is_taken).collect::<Result<_, _>>()?;
        disjunction(model, rows).map(Some)
    }
}
