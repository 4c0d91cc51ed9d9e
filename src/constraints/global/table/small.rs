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
    fn new(x: Var, rows: &[&[i64]], index: usize) -> Option<Self> {
        let (first, span) = extent(rows, index)?;
        let mut subsets = vec![[[0; WORDS]; 16]; span.div_ceil(4)];
        for (row, value) in rows.iter().map(|row| row[index]).enumerate() {
            let rank = (value - first) as usize;
            for subset in (0..16).filter(|subset| subset >> (rank % 4) & 1 != 0) {
                subsets[rank / 4][subset][row / 64] |= 1 << (row % 64);
            }
        }
        let supports = (0..span).map(|rank| subsets[rank / 4][1 << (rank % 4)]).collect();
        Some(Self {
            x,
            first,
            last: first + span as i64 - 1,
            supports,
            subsets: subsets.into(),
            values: 0,
        })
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
        ones(self.values).fold(0, |lost, rank| {
            let own = &self.supports[rank];
            let shared = (0..WORDS).fold(0, |any, word| any | rows[word] & own[word]);
            lost | u64::from(shared == 0) << rank
        })
    }
}

#[derive(Clone)]
pub(super) struct SmallTable<const WORDS: usize>(Box<[Column<WORDS>]>);

impl<const WORDS: usize> SmallTable<WORDS> {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct. It is `None` if the table is too large.
    pub fn new(columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Self> {
        debug_assert!(!has_repeats(columns.iter().map(|column| column.0)));
        if rows.len() > 64 * WORDS || columns.len() > MAX_COLUMNS {
            return None;
        }
        let column = |&(x, index): &(Var, usize)| Column::new(x, rows, index);
        columns.iter().map(column).collect::<Option<_>>().map(Self)
    }

    /// Reads the domains, and gives the rows that they allow.
    #[inline(always)]
    pub fn rows_left(&mut self, cx: &mut Context) -> Result<Rows<WORDS>, Failure> {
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
    pub fn keep(&self, cx: &mut Context, rows: Rows<WORDS>) -> Result<usize, Failure> {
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
