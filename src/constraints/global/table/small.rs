//! A table whose rows fit a few words, and whose columns each span at most 64 values.
//!
//! It keeps no state: looking up the rows that are left costs less than trailing them.

use std::array::from_fn;

use fd_runtime::{Chain, Context, Failure, Propagator, Status, Var, Watches};

use super::extent;
use crate::constraints::global::support::{has_repeats, ones};

/// With at most this many columns a run is cheap enough not to be queued.
const MAX_COLUMNS: usize = 8;

/// A bit for each row.
type Rows<const WORDS: usize> = [u64; WORDS];

fn union<const WORDS: usize>(a: Rows<WORDS>, b: Rows<WORDS>) -> Rows<WORDS> {
    from_fn(|word| a[word] | b[word])
}

#[derive(Clone)]
struct Column<const WORDS: usize> {
    x: Var,
    /// The least and the greatest value in the column.
    first: i64,
    last: i64,
    /// The rows of each value from the first on.
    supports: Box<[Rows<WORDS>]>,
    /// For each group of four values, the rows of each of its 16 subsets, so that a domain is
    /// looked up four bits at a time.
    subsets: Box<[[Rows<WORDS>; 16]]>,
    /// Scratch: the domain of `x`, with bit 0 for `first`.
    values: u64,
}

impl<const WORDS: usize> Column<WORDS> {
    /// `supports` has the rows of each value from `first` on.
    fn new(x: Var, first: i64, supports: Vec<Rows<WORDS>>) -> Self {
        let mut subsets = vec![[[0; WORDS]; 16]; supports.len().div_ceil(4)];
        for (rank, &own) in supports.iter().enumerate() {
            for (subset, rows) in subsets[rank / 4].iter_mut().enumerate() {
                if subset >> (rank % 4) & 1 != 0 {
                    *rows = union(*rows, own);
                }
            }
        }
        let last = first + supports.len() as i64 - 1;
        Self { x, first, last, supports: supports.into(), subsets: subsets.into(), values: 0 }
    }

    /// The rows whose cell is one of `values`.
    #[inline]
    fn allowed(&self) -> Rows<WORDS> {
        let (mut rows, mut values) = ([0; WORDS], self.values);
        for subsets in &self.subsets {
            rows = union(rows, subsets[(values % 16) as usize]);
            values /= 16;
        }
        rows
    }

    /// Those of `values` that are in none of the rows.
    #[inline]
    fn unsupported(&self, rows: Rows<WORDS>) -> u64 {
        let is_lost = |own: &Rows<WORDS>| {
            u64::from((0..WORDS).fold(0, |any, word| any | rows[word] & own[word]) == 0)
        };
        // A loop over all of a few values ends at a point that the processor can predict. The race's
        // tables take a sixth less time with it.
        match self.subsets.as_ref() {
            [_] | [_, _] if WORDS == 1 => {
                let four = |group: &[Rows<WORDS>; 16]| {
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
pub(super) struct SmallTable<const WORDS: usize>(Box<[Column<WORDS>]>);

impl<const WORDS: usize> SmallTable<WORDS> {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct. It is `None` if the table is too large.
    pub fn new(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Self> {
        debug_assert!(!has_repeats(columns.iter().map(|column| column.0)));
        if rows.len() > 64 * WORDS {
            return None;
        }
        Self::numbered(columns, rows, &Vec::from_iter(0..rows.len()))
    }

    /// The same, given the bit of each row. Rows that differ in only one column, the same for all, may share a bit.
    pub fn numbered(columns: &[(Var, usize)], rows: &[&[i64]], bits: &[usize]) -> Option<Self> {
        if columns.len() > MAX_COLUMNS {
            return None;
        }
        let mut made = Vec::new();
        for &(x, index) in columns {
            let (first, span) = extent(rows, index)?;
            let mut supports = vec![[0; WORDS]; span];
            for (row, bit) in rows.iter().zip(bits) {
                supports[(row[index] - first) as usize][bit / 64] |= 1 << (bit % 64);
            }
            made.push(Column::new(x, first, supports));
        }
        Some(Self(made.into()))
    }

    /// Reads the domains, and gives the rows that they allow.
    #[inline(always)]
    fn rows_left(&mut self, cx: &mut Context) -> Result<Rows<WORDS>, Failure> {
        let mut rows = [u64::MAX; WORDS];
        for column in &mut self.0 {
            cx.set_bounds(column.x, column.first, column.last)?;
            column.values = cx.window(column.x, column.first);
            let allowed = column.allowed();
            rows = from_fn(|word| rows[word] & allowed[word]);
        }
        Ok(rows)
    }

    /// After [`rows_left`](Self::rows_left), removes the values that are in none of `rows`. Gives the
    /// number of variables that are not fixed.
    #[inline(always)]
    fn keep(&self, cx: &mut Context, rows: Rows<WORDS>) -> Result<usize, Failure> {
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

impl<const WORDS: usize> Propagator for SmallTable<WORDS> {
    fn watch(&self, watches: &mut Watches) {
        self.0.iter().for_each(|column| watches.add(column.x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let rows = self.rows_left(cx)?;
        if rows == [0; WORDS] {
            return Err(Failure);
        }
        Ok(if self.keep(cx, rows)? < 2 { Status::Entailed } else { Status::Stable })
    }
}
