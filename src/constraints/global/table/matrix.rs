//! A table as a matrix of bits: a word for each value of one column, the *key*, with a bit for each
//! tuple of the other columns. That holds every table of two columns that span up to 64 values, and of
//! three that span up to 8.
//!
//! It keeps no state: looking up the rows that are left costs less than trailing them. With the
//! propagator of `word`, `dominoes` takes 1.4 times the instructions, and the race's tables 1.9.

use fd_runtime::{Chain, Context, Failure, Propagator, Status, Var, Watches};

use super::extent;
use crate::constraints::global::support::{has_repeats, ones};

/// With at most this many columns a run is cheap enough not to be queued.
const MAX_COLUMNS: usize = 8;

/// A bit for each tuple of the columns other than the key.
type Rows = u64;

#[derive(Clone)]
struct Column {
    x: Var,
    /// The least and the greatest value in the column.
    first: i64,
    last: i64,
    /// The rows of each value from the first on.
    supports: Box<[Rows]>,
    /// For each group of four values, the rows of each of its 16 subsets, so that a domain is
    /// looked up four bits at a time.
    subsets: Box<[[Rows; 16]]>,
    /// Scratch: the domain of `x`, with bit 0 for `first`.
    values: u64,
}

impl Column {
    /// `supports` has the rows of each value from `first` on.
    fn new(x: Var, first: i64, supports: Vec<Rows>) -> Self {
        let mut subsets = vec![[0; 16]; supports.len().div_ceil(4)];
        for (rank, &own) in supports.iter().enumerate() {
            for (subset, rows) in subsets[rank / 4].iter_mut().enumerate() {
                if subset >> (rank % 4) & 1 != 0 {
                    *rows |= own;
                }
            }
        }
        let last = first + supports.len() as i64 - 1;
        Self { x, first, last, supports: supports.into(), subsets: subsets.into(), values: 0 }
    }

    /// The rows whose cell is one of `values`.
    #[inline]
    fn allowed(&self) -> Rows {
        let (mut rows, mut values) = (0, self.values);
        for subsets in &self.subsets {
            rows |= subsets[(values % 16) as usize];
            values /= 16;
        }
        rows
    }

    /// Those of `values` that are in none of the rows.
    #[inline]
    fn unsupported(&self, rows: Rows) -> u64 {
        let is_lost = |own: &Rows| u64::from(rows & own == 0);
        // A loop over all of a few values ends at a point that the processor can predict. The race's
        // tables take a sixth less time with it.
        match self.subsets.as_ref() {
            [_] | [_, _] => {
                let four = |group: &[Rows; 16]| {
                    (0..4).fold(0, |lost, rank| lost | is_lost(&group[1 << rank]) << rank)
                };
                self.values & (four(&self.subsets[0]) | self.subsets.get(1).map_or(0, four) << 4)
            }
            _ => {
                ones(self.values).fold(0, |lost, rank| lost | is_lost(&self.supports[rank]) << rank)
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct MatrixTable(Box<[Column]>);

/// For each row, the number of its tuple of the columns other than the key. It is `None` if there
/// are over 64 tuples.
fn tuple_numbers(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Vec<usize>> {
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
    Some(bits)
}

impl MatrixTable {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct. It is `None` if the table is too large.
    pub fn new(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Self> {
        debug_assert!(!has_repeats(columns.iter().map(|column| column.0)));
        if columns.len() > MAX_COLUMNS {
            return None;
        }
        let bits = tuple_numbers(columns, rows)?;
        let mut made = Vec::new();
        for &(x, index) in columns {
            let (first, span) = extent(rows, index)?;
            let mut supports = vec![0; span];
            for (row, bit) in rows.iter().zip(&bits) {
                supports[(row[index] - first) as usize] |= 1 << bit;
            }
            made.push(Column::new(x, first, supports));
        }
        Some(Self(made.into()))
    }

    /// Reads the domains, and gives the rows that they allow.
    #[inline(always)]
    fn rows_left(&mut self, cx: &mut Context) -> Result<Rows, Failure> {
        let mut rows = u64::MAX;
        for column in &mut self.0 {
            cx.set_bounds(column.x, column.first, column.last)?;
            column.values = cx.window(column.x, column.first);
            rows &= column.allowed();
        }
        Ok(rows)
    }

    /// After [`rows_left`](Self::rows_left), removes the values that are in none of `rows`. Gives the
    /// number of variables that are not fixed.
    #[inline(always)]
    fn keep(&self, cx: &mut Context, rows: Rows) -> Result<usize, Failure> {
        let mut unfixed = 0;
        for column in &self.0 {
            let lost = column.unsupported(rows);
            if lost != 0 {
                cx.prune_window(column.x, column.first, lost)?;
            }
            let left = column.values ^ lost;
            unfixed += usize::from(left & left.wrapping_sub(1) != 0);
        }
        Ok(unfixed)
    }
}

impl Propagator for MatrixTable {
    fn watch(&self, watches: &mut Watches) {
        self.0.iter().for_each(|column| watches.add(column.x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let rows = self.rows_left(cx)?;
        if rows == 0 {
            return Err(Failure);
        }
        Ok(if self.keep(cx, rows)? < 2 { Status::Entailed } else { Status::Stable })
    }
}
