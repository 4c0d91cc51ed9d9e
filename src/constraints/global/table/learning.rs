//! A table under learning: as clauses, or if it is large or conditional, by its reasons.

use fd_runtime::{Atom, Clauses, Model, Reason, Var};

use crate::constraints::arithmetic::free_bounds;
use crate::constraints::global::support::MissingValues;
use crate::support::sort::Sort;

/// The most cells that are turned into clauses.
pub(crate) const MAX_CELLS: usize = 1 << 18;

/// Gives clauses that make `vars` one of the distinct `rows`, at domain consistency. A value that is
/// in no row is left alone. It gives none and says `false` if they would need literals that a proof cannot define.
pub(crate) fn encode<'r>(
    model: &mut Model,
    clauses: Clauses,
    vars: &[Var],
    rows: impl Iterator<Item = &'r [i64]>,
) -> bool {
    if model.is_proving() && vars.iter().filter(|&&x| !model.is_fixed(x)).count() > 2 {
        return false;
    }
    let is_possible = |row: &&[i64]| vars.iter().zip(*row).all(|(&x, &v)| model.contains(x, v));
    let rows = Vec::from_iter(rows.filter(is_possible));
    let by_value = |column: usize| {
        let mut cells = Vec::from_iter(rows.iter().zip(0..).map(|(row, n)| (row[column], n)));
        cells.stable_sort();
        (column, cells)
    };
    let columns: Vec<(usize, Vec<(i64, usize)>)> =
        (0..vars.len()).filter(|&column| !model.is_fixed(vars[column])).map(by_value).collect();
    let mut supports = |cells: &[(i64, usize)], x: Var, atom: &dyn Fn(usize) -> Atom| {
        for alike in cells.chunk_by(|a, b| a.0 == b.0) {
            let rows = alike.iter().map(|cell| atom(cell.1));
            clauses(&Vec::from_iter(rows.chain([Atom::not_equal(x, alike[0].0)])));
        }
    };
    if let [(left, of_left), (right, of_right)] = &columns[..] {
        supports(of_left, vars[*left], &|row| Atom::equal(vars[*right], rows[row][*right]));
        supports(of_right, vars[*right], &|row| Atom::equal(vars[*left], rows[row][*left]));
        return true;
    }
    // A row that has a value to itself needs no literal of its own.
    let mut selectors = vec![None; rows.len()];
    for (column, cells) in &columns {
        for alike in cells.chunk_by(|a, b| a.0 == b.0) {
            if let [(value, row)] = *alike {
                selectors[row].get_or_insert(Atom::equal(vars[*column], value));
            }
        }
    }
    let own = |atom: Option<Atom>| atom.unwrap_or_else(|| model.temporary_literal().into());
    let selectors = Vec::from_iter(selectors.into_iter().map(own));
    for (column, cells) in &columns {
        supports(cells, vars[*column], &|row| selectors[row]);
    }
    for (column, cells) in &columns {
        for &(value, row) in cells {
            clauses(&[!selectors[row], Atom::equal(vars[*column], value)]);
        }
    }
    true
}

/// Explains why none of the rows is left. The columns are asked in turn for the rows that they rule
/// out: first the subject, then the fixed ones, each of which takes one fact.
pub(super) fn explain<'r>(
    reason: &mut Reason,
    vars: &[Var],
    rows: impl Iterator<Item = &'r [i64]>,
) {
    let free = Vec::from_iter(vars.iter().map(|&x| free_bounds(reason, x)));
    let needs_fact = |row: &&[i64]| free.iter().zip(*row).all(|(f, v)| (f.0..=f.1).contains(v));
    let mut left = Vec::from_iter(rows.filter(needs_fact));
    let mut columns = Vec::from_iter(vars.iter().copied().enumerate());
    columns.stable_sort_by_key(|&(_, x)| (reason.subject() != Some(x), reason.value(x).is_none()));
    for (column, x) in columns {
        if reason.is_interrupted(16 * left.len()) {
            return;
        }
        if let Some(value) = reason.value(x) {
            let before = left.len();
            left.retain(|row| row[column] == value);
            if left.len() < before {
                reason.equal(x, value);
            }
        } else {
            let mut missing = MissingValues::new(reason, x);
            let mut values = Vec::from_iter(left.iter().map(|row| row[column]));
            values.sort_unstable();
            values.dedup();
            let mut is_interrupted = false;
            values.retain(|&value| {
                is_interrupted = is_interrupted || reason.is_interrupted(64);
                is_interrupted || !missing.try_add(reason, value)
            });
            if is_interrupted {
                return;
            }
            left.retain(|row| values.binary_search(&row[column]).is_ok());
            missing.finish(reason);
        }
    }
    debug_assert!(left.is_empty(), "the table has no solution");
}
