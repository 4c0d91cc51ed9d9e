//! Compact table for columns that each span at most 64 values, so that a domain is one word.
//!
//! The non-zero words of the set of remaining rows form a list. A run appends a filtered copy of
//! the list, so backtracking need only restore where the current list starts and ends.

use std::sync::Arc;

use fd_runtime::{Chain, Context, Cost, Failure, Model, Propagator, State, Status, Var, Watches};

use super::extent;
use crate::constraints::global::support::{has_repeats, ones};

#[derive(Clone)]
struct Column {
    x: Var,
    /// The least value in the column. In a word of values, bit 0 is for it.
    first: i64,
    span: usize,
    /// For each 64 rows: the values that occur there, and then the rows of each value.
    supports: Arc<[u64]>,
    /// The values of `x` at the last run, or 0 before the first.
    seen: State,
}

/// The index of a block of 64 rows, and a bit for each of them that remains.
type Word = (usize, u64);

impl Column {
    #[inline]
    fn supports(&self, position: usize) -> (u64, &[u64]) {
        let words = &self.supports[position * (self.span + 1)..][..self.span + 1];
        (words[0], &words[1..])
    }

    /// Keeps the rows whose value is among those `kept` and not those `lost`. Gives the number of
    /// words that are left, which are moved to the front.
    #[inline]
    fn filter(&self, words: &mut [Word], kept: u64, lost: u64) -> usize {
        // On the first run, none is known to be lost.
        let by_kept = lost == 0 || kept.count_ones() <= lost.count_ones();
        let (ranks, flip) = if by_kept { (kept, 0) } else { (lost, u64::MAX) };
        let mut len = 0;
        for index in 0..words.len() {
            let (position, rows) = words[index];
            let supports = self.supports(position).1;
            let rows = rows & (ones(ranks).fold(0, |rows, rank| rows | supports[rank]) ^ flip);
            words[len] = (position, rows);
            len += usize::from(rows != 0);
        }
        len
    }

    /// Those of the values that are in none of the rows.
    #[inline]
    fn unsupported(&self, words: &[Word], mut values: u64) -> u64 {
        for &(position, rows) in words {
            let (present, supports) = self.supports(position);
            for rank in ones(values & present) {
                values ^= u64::from(rows & supports[rank] != 0) << rank;
            }
            if values == 0 {
                break;
            }
        }
        values
    }
}

#[derive(Clone)]
pub(super) struct WordTable {
    columns: Box<[Column]>,
    lists: Vec<Word>,
    /// The ends of the present list.
    start: State,
    end: State,
}

impl WordTable {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct. It is `None` if a column spans over 64 values.
    #[inline]
    pub fn new(model: &mut Model, columns: &[(Var, usize)], rows: &[&[i64]]) -> Option<Self> {
        debug_assert!(!has_repeats(columns.iter().map(|column| column.0)));
        let extents = columns.iter().map(|&(_, index)| extent(rows, index));
        let extents: Vec<_> = extents.collect::<Option<_>>()?;
        let column = |(&(x, index), (first, span)): (&(Var, usize), (i64, usize))| {
            let mut supports = vec![0; rows.len().div_ceil(64) * (span + 1)];
            for (number, row) in rows.iter().enumerate() {
                let (start, rank) = (number / 64 * (span + 1), (row[index] - first) as usize);
                supports[start] |= 1 << rank;
                supports[start + 1 + rank] |= 1 << (number % 64);
            }
            Column { x, first, span, supports: supports.into(), seen: model.state(0) }
        };
        let columns = columns.iter().zip(extents).map(column).collect();
        let lists = Vec::from_iter((0..rows.len().div_ceil(64)).map(|index| (index, u64::MAX)));
        let (start, end) = (model.state(0), model.state(lists.len() as i64));
        Some(Self { columns, lists, start, end })
    }
}

impl Propagator for WordTable {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        self.columns.iter().for_each(|column| watches.add(column.x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (old_start, start) = (cx.get(self.start) as usize, cx.get(self.end) as usize);
        self.lists.truncate(start);
        self.lists.extend_from_within(old_start..);
        let mut words = &mut self.lists[start..];
        // If only one column changes, the values that it keeps still have all their rows.
        let (mut changes, mut changed) = (0, 0);
        for (number, column) in self.columns.iter().enumerate() {
            let seen = cx.get(column.seen) as u64;
            if seen == 0 {
                cx.set_bounds(column.x, column.first, column.first + column.span as i64 - 1)?;
                changes += 1;
            }
            let values = cx.window(column.x, column.first);
            if values != seen {
                cx.set(column.seen, values as i64);
                let len = column.filter(words, values, seen & !values);
                words = &mut words[..len];
                (changes, changed) = (changes + 1, number);
            }
        }
        if words.is_empty() {
            return Err(Failure);
        }
        if changes == 0 {
            return Ok(Status::Stable);
        }
        cx.set(self.start, start as i64);
        cx.set(self.end, (start + words.len()) as i64);
        let mut unfixed = 0;
        for (number, column) in self.columns.iter().enumerate() {
            let mut values = cx.get(column.seen) as u64;
            if values & (values - 1) != 0 && (changes, changed) != (1, number) {
                let lost = column.unsupported(words, values);
                if lost != 0 {
                    values ^= lost;
                    cx.set(column.seen, values as i64);
                    cx.prune_window(column.x, column.first, lost)?;
                }
            }
            unfixed += usize::from(values & values.wrapping_sub(1) != 0);
        }
        Ok(if unfixed < 2 { Status::Entailed } else { Status::Stable })
    }
}
