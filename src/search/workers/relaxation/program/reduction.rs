//! Makes the program smaller. A column that stands in only one equation just names a sum, and is
//! replaced by that (Andersen and Andersen, 1995). So the objective becomes a sum over the
//! decisions. Columns that are fixed, or that stand nowhere, are dropped.

use std::mem::take;

use fd_runtime::{Context, Error};

use super::{Affine, Program, Row, Source, Sum};
use crate::problem::Column;
use crate::proof::Derivation;
use crate::search::branching::Objective;

impl Program {
    pub(super) fn reduce(
        &mut self,
        cost: Option<Affine>,
        goal: Option<Objective>,
        pinned: &[Affine],
        cx: &Context,
    ) -> Result<(), Error> {
        // By column: the number of its rows, and the exclusive or of their places, which is the
        // place if one is left.
        let mut uses = vec![(0u32, 0); self.columns.len()];
        for (place, row) in self.rows.iter().enumerate() {
            row.terms
                .iter()
                .for_each(|term| uses[term.1] = (uses[term.1].0 + 1, uses[term.1].1 ^ place));
        }
        pinned.iter().filter(|own| own.factor != 0).for_each(|own| uses[own.column].0 += 2);
        let (mut costs, mut constant) =
            (vec![0i128; self.columns.len()], cost.map_or(0, |cost| cost.offset.into()));
        let objective = cost
            .filter(|cost| cost.factor != 0)
            .inspect(|cost| costs[cost.column] = cost.factor.into());
        let mut waiting = Vec::from_iter((0..uses.len()).filter(|&column| uses[column].0 == 1));
        let mut substituted = Vec::new();
        while let Some(column) = waiting.pop() {
            let (count, place) = uses[column];
            let Some(row) = self.rows.get(place).filter(|row| count == 1 && row.is_equality) else {
                continue;
            };
            let sign = row.terms[row.terms.partition_point(|term| term.1 < column)].0;
            if sign.abs() != 1
                || !matches!(self.columns[column], Some(Column::Var(_)))
                || costs[column].abs() > 1 << 40
            {
                continue;
            }
            let (mut row, factor) =
                (take(&mut self.rows[place]), -costs[column] * i128::from(sign));
            cx.poll(64 * row.terms.len())?;
            constant += factor * i128::from(row.constant);
            substituted.extend(row.derivation.clone().map(|own| (factor, own)));
            for &(coefficient, other) in &row.terms {
                costs[other] += factor * i128::from(coefficient);
                uses[other] = (uses[other].0 - 1, uses[other].1 ^ place);
                waiting.push(other);
            }
            row.terms.retain(|term| term.1 != column);
            // The cutoff stands for the bounds of the objective, and a lookup keeps to its own.
            if objective.is_none_or(|own| own.column != column) && !self.is_lookup(&row) {
                for (side, bound) in [(-1, self.bounds[column].1), (1, self.bounds[column].0)] {
                    let mut sum = Sum {
                        source: Source::of(&row, (side * sign).into()),
                        ..Sum::new(side * bound)
                    };
                    sum.add_row((side * sign).into(), &row);
                    let Some(limit) = self.row(sum, false) else { continue };
                    limit.terms.iter().for_each(|term| {
                        uses[term.1] = (uses[term.1].0 + 1, uses[term.1].1 ^ self.rows.len())
                    });
                    self.rows.push(limit);
                }
            }
        }
        self.first_cut = self.rows.len();
        let sum = Sum {
            terms: costs.into_iter().zip(0..).filter(|term| term.0 != 0).collect(),
            ..Sum::new(constant)
        };
        if let Some((sum, _)) = self.simplify(sum) {
            let terms = sum.terms.iter().map(|&(c, column)| (c as i64, column)).collect();
            // Its derivation says that it is at most the cost.
            let derivation = goal.filter(|_| self.is_proven).map(|goal| {
                let mut row = self.stated(sum.terms, sum.constant);
                row.terms.push(((-goal.cost(1)).into(), Column::Var(goal.var)));
                Derivation::rounded(row, 1, substituted)
            });
            self.cost = Row { terms, constant: sum.constant as i64, is_equality: true, derivation };
        }
        self.cost.terms.iter().for_each(|term| uses[term.1].0 += 1);
        self.compact(|column| uses[column].0 > 0, cx).map(drop)
    }

    /// Whether all the terms of a row are values of one variable.
    fn is_lookup(&self, row: &Row) -> bool {
        let source = |term: &(i64, usize)| {
            if let Some(Column::Value(x, _)) = self.columns[term.1] { Some(x) } else { None }
        };
        row.terms.iter().all(|term| source(term).is_some() && source(term) == source(&row.terms[0]))
    }

    /// Drops the columns that are fixed or not `is_used`, and the rows that then always hold. It
    /// gives the new place of each row.
    pub fn compact(
        &mut self,
        is_used: impl Fn(usize) -> bool,
        cx: &Context,
    ) -> Result<Vec<Option<usize>>, Error> {
        let (columns, bounds, witness) =
            (take(&mut self.columns), take(&mut self.bounds), take(&mut self.witness));
        let mut renumber = |(number, &(min, max)): (usize, &(i64, i64))| {
            if min == max {
                return Some(Affine::constant(min));
            }
            is_used(number).then(|| {
                self.columns.push(columns[number]);
                self.bounds.push((min, max));
                self.witness.extend(witness.get(number));
                Affine::of(self.columns.len() - 1)
            })
        };
        let new = Vec::from_iter(bounds.iter().enumerate().map(&mut renumber));
        self.names
            .known
            .retain(|_, own| own.factor == 0 || new[own.column].map(|new| *own = new).is_some());
        let restated = |row: &Row| {
            let mut sum = Sum { source: Source::of(row, 1), ..Sum::new(row.constant) };
            row.terms
                .iter()
                .for_each(|&(c, column)| sum.add(c, new[column].expect("the column is used")));
            sum
        };
        let cost = restated(&self.cost);
        self.cost.terms = cost.terms.iter().map(|&(c, column)| (c as i64, column)).collect();
        self.cost.constant = cost.constant as i64;
        let (mut places, first_cut) = (Vec::new(), self.first_cut);
        for row in take(&mut self.rows) {
            cx.poll(32 * row.terms.len())?;
            let row = self.row(restated(&row), row.is_equality);
            places.push(row.is_some().then_some(self.rows.len()));
            self.rows.extend(row);
        }
        self.first_cut = places[..first_cut].iter().flatten().count();
        Ok(places)
    }
}
