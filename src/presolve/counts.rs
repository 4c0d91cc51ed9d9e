//! Rules that count.
//!
//! The counts of several values in one list add up to at most its length, and if only one value is
//! not counted, they give its count too. Like items of a bin packing matter only by how many are in
//! each bin, and a nogood about those numbers holds for every order of the items.

use std::collections::BTreeMap;

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Var};

use super::Presolver;
use super::postsolve::Step;
use crate::constraints::global::{Arguments, Count};
use crate::problem::{Constraint, Global, Kind, LinearExpr, OriginId, Relation};

/// The most pairs of an item and a bin in a packing that is stated by counts.
const MOST_PAIRS: usize = 1 << 14;

impl Presolver<'_> {
    fn require_row(
        &mut self,
        origin: OriginId,
        terms: Vec<(i64, Var)>,
        total: i128,
        relation: Relation,
    ) {
        let row = Kind::Linear(LinearExpr::new(terms, -total), relation);
        self.problem.constraints.push(Constraint::new(origin, row));
    }

    /// A new variable for how many of the items have this value.
    fn add_count(&mut self, origin: OriginId, items: &[Var], value: i64) -> Result<Var, Error> {
        let constant = self.problem.add_var(Open::singleton(value)?);
        let times = self.problem.add_var(Open::interval(0, items.len() as i64)?);
        let count = Global::new(Count, [constant, times].into_iter().chain(items.iter().copied()));
        self.problem.constraints.push(Constraint::new(origin, Kind::Global(count)));
        self.postsolve.push(Step::Count { constant, value, items: items.into() });
        Ok(times)
    }

    pub(super) fn add_remainders(&mut self) -> Result<usize, Error> {
        let mut lists = BTreeMap::<Vec<Var>, BTreeMap<i64, Var>>::new();
        for arguments in self.problem.globals() {
            if let Arguments::Count { items, value, times } = arguments
                && let Some(value) = self.problem.value(value)
            {
                self.limits.poll(32 * items.len())?;
                let mut items = items.to_vec();
                items.sort_unstable();
                lists.entry(items).or_default().insert(value, times);
            }
        }
        lists.retain(|_, counts| counts.len() > 1);
        for (items, counts) in &lists {
            let values = items.iter().flat_map(|&x| self.problem.domain(x).values());
            let mut others = values.filter(|value| !counts.contains_key(value));
            let other = others.next();
            let relation = if others.all(|value| Some(value) == other) {
                Relation::Equal
            } else {
                Relation::AtMost
            };
            drop(others);
            let mut terms = Vec::from_iter(counts.values().map(|&times| (1, times)));
            if let (Some(value), Relation::Equal) = (other, relation) {
                terms.push((1, self.add_count(OriginId::NONE, items, value)?));
            }
            self.require_row(OriginId::NONE, terms, items.len() as i128, relation);
        }
        Ok(lists.len())
    }

    /// Replaces each bin packing in which most items have a like one.
    pub(super) fn count_like_items(&mut self) -> Result<usize, Error> {
        let mut is_replaced = vec![false; self.problem.constraints.len()];
        for (place, is_replaced) in is_replaced.iter_mut().enumerate() {
            let constraint = &self.problem.constraints[place];
            let (Kind::Global(global), true) = (&constraint.kind, constraint.is_unconditional())
            else {
                continue;
            };
            let (global, origin) = (global.clone(), constraint.origin);
            let Arguments::BinPacking { bins, sizes, loads } = global.arguments() else { continue };
            let mut classes = BTreeMap::<i64, Vec<Var>>::new();
            sizes
                .iter()
                .zip(bins)
                .for_each(|(&size, &bin)| classes.entry(size).or_default().push(bin));
            if 2 * classes.len() > bins.len() || bins.len() * loads.len() > MOST_PAIRS {
                continue;
            }
            let mut rows = Vec::from_iter(loads.iter().map(|&load| vec![(-1, load)]));
            for (&size, items) in classes.iter().rev() {
                let mut counts = Vec::new();
                for (bin, row) in (0..).zip(&mut rows) {
                    let times = self.add_count(origin, items, bin)?;
                    row.push((size, times));
                    counts.push((1, times));
                }
                self.require_row(origin, counts, items.len() as i128, Relation::Equal);
            }
            rows.into_iter().for_each(|row| self.require_row(origin, row, 0, Relation::Equal));
            let total = sizes.iter().map(|&size| i128::from(size)).sum();
            self.require_row(
                origin,
                loads.iter().map(|&load| (1, load)).collect(),
                total,
                Relation::Equal,
            );
            *is_replaced = true;
        }
        Ok(self.problem.drop_constraints(&is_replaced))
    }
}
