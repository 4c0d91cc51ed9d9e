//! A relation given by its rows.

mod compact;
mod rows;
mod small;
mod supports;

use std::collections::BTreeMap;
use std::sync::Arc;

use fd_runtime::{Error, Integer, Var, VarOrInt};

use self::compact::CompactTable;
use self::small::SmallTable;
use self::supports::Supports;
use super::support::{Global, Rule, Site, integers, same_length, scalars};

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
    vars: impl IntoIterator<Item: VarOrInt>,
    rows: impl IntoIterator<Item: IntoIterator<Item: Integer>>,
) -> Global {
    let vars = scalars(vars);
    let rows: Result<_, _> = rows.into_iter().map(integers).collect();
    Global::new("table", &[&vars], rows.and_then(|rows| Table::new(vars.len(), rows)))
}

struct Table {
    /// The rows one after another, distinct and ascending.
    cells: Vec<i64>,
    len: usize,
    columns: Vec<Arc<Supports>>,
}

impl Table {
    fn new(width: usize, mut rows: Vec<Vec<i64>>) -> Result<Self, Error> {
        for row in &rows {
            same_length("the variables and a row of `table`", width, row.len())?;
        }
        rows.sort_unstable();
        rows.dedup();
        let column = |column| Arc::new(Supports::new(rows.iter().map(|row| row[column])));
        Ok(Self {
            cells: rows.concat(),
            len: rows.len(),
            columns: (0..width).map(column).collect(),
        })
    }

    fn row(&self, number: usize) -> &[i64] {
        &self.cells[number * self.columns.len()..][..self.columns.len()]
    }
}

impl Rule for Table {
    fn holds(&self, values: &[i64]) -> bool {
        let (mut low, mut high) = (0, self.len);
        while low < high {
            let middle = low.midpoint(high);
            if self.row(middle) < values { low = middle + 1 } else { high = middle }
        }
        low < self.len && self.row(low) == values
    }

    fn post(&self, site: &mut Site, vars: &[Var]) -> Result<(), Error> {
        // A repeated variable keeps its first column, and only the rows that agree with themselves.
        let mut firsts = BTreeMap::new();
        let first = |(column, &x)| (column, *firsts.entry(x).or_insert(column));
        let (distinct, repeats): (Vec<_>, Vec<_>) =
            vars.iter().enumerate().map(first).partition(|(column, first)| column == first);
        let agrees = |row: &[i64]| repeats.iter().all(|&(column, first)| row[column] == row[first]);
        let numbers = Vec::from_iter((0..self.len).filter(|&number| agrees(self.row(number))));
        if numbers.is_empty() {
            return site.refute();
        }
        let rows = Vec::from_iter(numbers.iter().map(|&number| self.row(number)));
        let columns = Vec::from_iter(distinct.iter().map(|&(place, _)| (vars[place], place)));
        if let Some(propagator) = SmallTable::<1>::new(&columns, &rows) {
            return site.add(propagator);
        }
        if let Some(propagator) = SmallTable::<4>::new(&columns, &rows) {
            return site.add(propagator);
        }
        let mut words = vec![0; self.len.div_ceil(64)];
        numbers.into_iter().for_each(|number| words[number / 64] |= 1 << (number % 64));
        let columns = distinct.iter().map(|&(column, _)| (vars[column], &self.columns[column]));
        let propagator = CompactTable::new(site.model, columns, &words);
        site.add(propagator)
    }
}
