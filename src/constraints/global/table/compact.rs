//! The compact-table propagator.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, Model, Propagator, State, Status, Var, Watches,
};

use super::rows::{Residue, Rows};
use super::supports::Supports;
use crate::constraints::global::support::{SparseSet, has_repeats, keep_sorted};
use crate::support::sort::Sort;

#[derive(Clone)]
struct Column {
    x: Var,
    supports: Arc<Supports>,
    /// The ranks of the values of `x` at the last run.
    values: SparseSet<u32>,
    /// For each rank, the word in which a supporting row was last found. It is tried first.
    residues: Vec<Residue>,
}

impl Column {
    /// Removes the rows whose value has left `x`.
    #[inline]
    fn update(&mut self, cx: &mut Context, rows: &mut Rows) -> Result<(), Failure> {
        let Supports { values, rows: supports } = &*self.supports;
        cx.check_limits(64 * values.len())?;
        let lost =
            self.values.retain(cx, |cx, rank| cx.contains(self.x, values[rank as usize])).len();
        if lost == 0 {
            return Ok(());
        }
        let (kept, dropped) = self.values.all().split_at(self.values.len(cx));
        let inside = kept.len() <= lost;
        let ranks = if inside { kept } else { &dropped[..lost] };
        rows.keep(cx, ranks.iter().map(|&rank| &supports[rank as usize]), inside)
    }

    /// Removes the values that have no row left. Unless `initialised`, `x` may also have values
    /// that are in no row at all.
    #[inline]
    fn filter(
        &mut self,
        cx: &mut Context,
        rows: &Rows,
        initialised: bool,
        sorted: &mut Vec<u32>,
    ) -> Result<(), Failure> {
        let Supports { values, rows: supports } = &*self.supports;
        cx.check_limits(64 * values.len())?;
        let lost = self.values.retain(cx, |cx, rank| {
            let residue = &mut self.residues[rank as usize];
            rows.meets(cx, *residue)
                || rows.residue(cx, &supports[rank as usize]).map(|new| *residue = new).is_some()
        });
        if initialised && lost.len() <= 8 {
            return lost.iter().try_for_each(|&rank| cx.prune(self.x, values[rank as usize]));
        }
        sorted.clear();
        sorted.extend(self.values.get(cx));
        sorted.stable_sort();
        keep_sorted(cx, self.x, sorted.iter().map(|&rank| values[rank as usize]))
    }
}

#[derive(Clone)]
pub(super) struct CompactTable {
    columns: Vec<Column>,
    /// The columns whose variable was not fixed at the last run.
    unfixed: SparseSet<u32>,
    rows: Rows,
    /// 1 after the first run, which removes the values that occur in no row.
    initialised: State,
    sorted: Vec<u32>,
}

impl CompactTable {
    /// `columns` has each variable with its index in a row. Requires that the variables are
    /// distinct, and that there is a row.
    #[inline]
    pub fn new(
        model: &mut Model,
        columns: &[(Var, usize)],
        rows: &[&[i64]],
    ) -> Result<Self, Error> {
        debug_assert!(!rows.is_empty());
        debug_assert!(!has_repeats(columns.iter().map(|column| column.0)));
        let column = |&(x, index): &(Var, usize)| {
            model.poll(64 * rows.len())?;
            let supports = Arc::new(Supports::new(rows.iter().map(|row| row[index])));
            let count = supports.values.len();
            let values = SparseSet::new(model, 0..count as u32);
            Ok(Column { x, supports, values, residues: vec![(0, 0); count] })
        };
        let columns = columns.iter().map(column).collect::<Result<Vec<_>, Error>>()?;
        let unfixed = SparseSet::new(model, 0..columns.len() as u32);
        let (rows, initialised) = (Rows::new(model, rows.len()), model.state(0));
        Ok(Self { columns, unfixed, rows, initialised, sorted: Vec::new() })
    }
}

impl Propagator for CompactTable {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        self.columns.iter().for_each(|column| watches.add(column.x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let initialised = cx.get(self.initialised) == 1;
        let (mut changes, mut changed) = (0, 0);
        for &number in self.unfixed.get(cx) {
            let column = &mut self.columns[number as usize];
            if !initialised || cx.size(column.x) != column.values.len(cx) as u64 {
                column.update(cx, &mut self.rows)?;
                (changes, changed) = (changes + 1, number);
            }
        }
        for &number in self.unfixed.get(cx) {
            let column = &mut self.columns[number as usize];
            // If only this column changed, the values that it kept still have all their rows.
            let may_lose_support =
                changes > usize::from(number == changed) && !cx.is_fixed(column.x);
            if may_lose_support || !initialised {
                column.filter(cx, &self.rows, initialised, &mut self.sorted)?;
            }
        }
        if !initialised {
            cx.set(self.initialised, 1);
        }
        self.unfixed.retain(cx, |cx, number| !cx.is_fixed(self.columns[number as usize].x));
        Ok(if self.unfixed.len(cx) < 2 { Status::Entailed } else { Status::Stable })
    }
}
