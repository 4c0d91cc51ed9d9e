//! A table as a matrix of bits: a word for each value of one column, the *key*, with a bit for each
//! tuple of the other columns. That holds every table of two columns that span up to 64 values, and of
//! three that span up to 8.
//!
//! The race's tables take over a quarter more instructions with a bit for each row.

use fd_runtime::Var;

use super::extent;
use super::small::SmallTable;

/// `columns` has each variable with its index in a row. Requires that the variables are
/// distinct. It is `None` if there are over 64 tuples, or a column spans over 64 values.
#[inline]
pub(super) fn matrix_table(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<SmallTable<1>> {
    let key = columns.iter().max_by_key(|column| extent(rows, column.1).map(|extent| extent.1))?;
    let (mut tuples, mut bits) = (Vec::<&[i64]>::new(), Vec::new());
    for &row in rows {
        let is_alike =
            |tuple: &&[i64]| columns.iter().all(|&(_, at)| at == key.1 || tuple[at] == row[at]);
        let number = tuples.iter().position(is_alike).unwrap_or(tuples.len());
        if number == 64 {
            return None;
        } else if number == tuples.len() {
            tuples.push(row);
        }
        bits.push(number);
    }
    SmallTable::numbered(columns, rows, &bits)
}
