//! A table whose rows fit a few words, and whose columns each span at most 64 values.

use std::array::from_fn;

use fd_runtime::{
    Chain, Context, Cost, Failure, Model, Propagator, State, States, Status, Var, Watches,
};

use crate::global::support::ones;

#[derive(Clone)]
struct Column<const WORDS: usize> {
    x: Var,
    /// The least value in the column.
    first: i64,
    /// The rows of each value from there on.
    supports: Box<[[u64; WORDS]]>,
    /// The values of `x` at the last run, or 0 before the first.
    seen: State,
}

#[derive(Clone)]
pub(super) struct SmallTable<const WORDS: usize> {
    columns: Box<[Column<WORDS>]>,
    rows: States,
}

/// The least value of a column, if it is narrow enough.
pub(super) fn first_of(rows: &[&[i64]], column: usize) -> Option<i64> {
    let values = rows.iter().map(|row| row[column]);
    let (min, max) = (values.clone().min()?, values.max()?);
    (max.abs_diff(min) < 64).then_some(min)
}

impl<const WORDS: usize> SmallTable<WORDS> {
    /// Each column is a variable that no other has, its place in a row and its least value.
    pub fn new(model: &mut Model, columns: &[(Var, usize, i64)], rows: &[&[i64]]) -> Self {
        let column = |&(x, place, first): &(Var, usize, i64)| {
            let mut supports = Vec::new();
            for (number, row) in rows.iter().enumerate() {
                let rank = (row[place] - first) as usize;
                supports.resize(supports.len().max(rank + 1), [0; WORDS]);
                supports[rank][number / 64] |= 1 << (number % 64);
            }
            Column { x, first, supports: supports.into(), seen: model.state(0) }
        };
        Self { columns: columns.iter().map(column).collect(), rows: model.states([-1; WORDS]) }
    }
}

impl<const WORDS: usize> Propagator for SmallTable<WORDS> {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        self.columns.iter().for_each(|column| watches.add(column.x, Chain::Dom));
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let before: [u64; WORDS] = from_fn(|word| cx.get(self.rows.at(word)) as u64);
        let (mut rows, mut confined) = (before, true);
        for Column { x, first, supports, seen } in &self.columns {
            if cx.get(*seen) == 0 {
                cx.set_bounds(*x, *first, first + supports.len() as i64 - 1)?;
                confined = false;
            }
            let values = cx.window(*x, *first);
            if values != cx.get(*seen) as u64 {
                cx.set(*seen, values as i64);
                let mut kept = [0; WORDS];
                for rank in ones(values) {
                    kept = from_fn(|word| kept[word] | supports[rank][word]);
                }
                rows = from_fn(|word| rows[word] & kept[word]);
            }
        }
        if rows == [0; WORDS] {
            return Err(Failure);
        }
        if rows == before && confined {
            return Ok(Status::Stable);
        }
        (0..WORDS).for_each(|word| cx.set(self.rows.at(word), rows[word] as i64));
        let mut open = 0;
        for Column { x, first, supports, seen } in &self.columns {
            let values = cx.get(*seen) as u64;
            if values & (values - 1) == 0 {
                continue;
            }
            let mut lost = 0;
            for rank in ones(values) {
                let shared =
                    (0..WORDS).fold(0, |any, word| any | rows[word] & supports[rank][word]);
                lost |= u64::from(shared == 0) << rank;
            }
            if lost != 0 {
                cx.set(*seen, (values ^ lost) as i64);
                cx.prune_window(*x, *first, lost)?;
            }
            open += usize::from(!cx.is_fixed(*x));
        }
        Ok(if open < 2 { Status::Entailed } else { Status::Stable })
    }
}
