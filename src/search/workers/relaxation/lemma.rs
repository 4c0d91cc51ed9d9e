//! Turns the multipliers that the simplex method suggests into an exact conclusion.
//!
//! They are rounded to integers, and the rows are added up exactly. The sum is a linear constraint
//! that holds whatever the multipliers were, so no rounding can make a conclusion from it wrong
//! (Neumaier and Shcherbina, 2004). Propagating it gives the bound on the cost, and fixes columns
//! by their reduced costs.

use std::cmp::Reverse;

use fd_runtime::{Atom, Literal};

use super::program::Program;
use crate::problem::Column;
use crate::proof::Derivation;
use crate::search::branching::Objective;
use crate::search::cdcl::Lemma;

/// No sum of rows is further from 0 than this, so that it fits 128 bits with room to spare.
const LARGEST_SUM: f64 = (1u128 << 120) as f64;

/// The atom that a column is at most `limit`, which for a value is 0. Requires that the solver has
/// the column.
pub(super) fn at_most(column: Option<Column>, limit: i64) -> Atom {
    match column.expect("the column is the solver's") {
        Column::Var(x) => Atom::at_most(x, limit),
        Column::Value(x, value) => Atom::not_equal(x, value),
    }
}

/// The greatest power of two that is at most a positive number. As a factor it leaves each multiplier exact.
pub(super) fn power_of_two(limit: f64) -> f64 {
    f64::from_bits(limit.to_bits() >> 52 << 52)
}

/// A sum of rows, which is at most `cost_factor` times the cost.
#[derive(Default)]
pub(super) struct Combination {
    /// By column.
    coefficients: Vec<i128>,
    constant: i128,
    cost_factor: i128,
    /// For a proof: the rows with their multipliers.
    parts: Vec<(i128, Derivation)>,
    /// The terms that it has read.
    pub steps: usize,
}

impl Combination {
    /// Adds up some rows, each with its place, its multiplier and its magnitude, and perhaps the
    /// sum that equals the cost.
    pub fn add_up(
        &mut self,
        program: &Program,
        rows: &[(usize, f64, f64)],
        has_cost: bool,
    ) -> Option<()> {
        let of_cost = if has_cost { program.magnitude(&program.cost) + 2f64.powi(63) } else { 0.0 };
        let magnitude = of_cost + rows.iter().map(|row| row.1.abs() * row.2).sum::<f64>();
        let factor =
            power_of_two(Some(LARGEST_SUM / magnitude).filter(|factor| factor.is_normal())?);
        (self.constant, self.cost_factor) = (0, if has_cost { factor as i128 } else { 0 });
        self.parts.clear();
        self.coefficients.clear();
        self.coefficients.resize(program.columns.len(), 0);
        let rows = rows
            .iter()
            .map(|&(place, multiplier, _)| (&program.rows[place], (multiplier * factor) as i128));
        for (row, multiplier) in rows.chain([(&program.cost, self.cost_factor)]) {
            if multiplier > 0 || multiplier < 0 && row.is_equality {
                self.constant += multiplier * i128::from(row.constant);
                row.terms.iter().for_each(|&(c, column)| {
                    self.coefficients[column] += multiplier * i128::from(c)
                });
                self.steps += row.terms.len();
                self.parts.extend(row.derivation.clone().map(|own| (multiplier, own)));
            }
        }
        Some(())
    }

    /// What follows within the present `bounds` of the columns, if the cost is between two limits.
    pub fn propagate(
        &mut self,
        program: &Program,
        bounds: &[(i64, i64)],
        cost: Option<(Objective, (i64, i64))>,
    ) -> Option<Lemma> {
        let side =
            |coefficient: i128, (min, max): (i64, i64)| if coefficient > 0 { min } else { max };
        let terms = || self.coefficients.iter().copied().enumerate().filter(|term| term.1 != 0);
        // The columns that are above their least value at the root, each with how far.
        let (mut least, mut raised) = (self.constant, Vec::new());
        for (column, coefficient) in terms() {
            let (bound, root) =
                (side(coefficient, bounds[column]), side(coefficient, program.bounds[column]));
            least += coefficient * i128::from(bound);
            raised.extend(
                (bound != root)
                    .then_some((coefficient * (i128::from(bound) - i128::from(root)), column)),
            );
        }
        self.steps += 2 * bounds.len() + 8 * raised.len();
        let cost = cost.filter(|_| self.cost_factor > 0);
        let excess = least - cost.map_or(0, |(_, (_, most))| self.cost_factor * i128::from(most));
        // A lemma with fewer premises gives better nogoods, so the bounds that add least to the sum
        // are left out. A conflict can lose all of its excess in that way. Otherwise a small part
        // of the slack is given up, which weakens the conclusions a little.
        raised.sort_unstable_by_key(|&term| Reverse(term));
        let (mut spare, mut unpaid) = (if excess > 0 { excess - 1 } else { -excess / 32 }, 0);
        while let Some((gain, _)) = raised.pop_if(|term| term.0 <= spare) {
            (spare, unpaid) = (spare - gain, unpaid + gain);
        }
        let mut conclusions = Vec::from_iter((excess > 0).then_some(Literal::FALSE.into()));
        for (number, coefficient) in terms().take_while(|_| excess <= 0) {
            let ((min, max), slack, column) =
                (bounds[number], unpaid - excess, program.columns[number]);
            if coefficient.abs() * (i128::from(max) - i128::from(min)) > slack && column.is_some() {
                let steps = (slack / coefficient.abs()) as i64;
                conclusions.push(if coefficient > 0 {
                    at_most(column, min + steps)
                } else {
                    !at_most(column, max - steps - 1)
                });
            }
        }
        let premise = |&(_, number): &(i128, usize)| {
            let ((min, max), column) = (bounds[number], program.columns[number]);
            if self.coefficients[number] > 0 {
                !at_most(column, min - 1)
            } else {
                at_most(column, max)
            }
        };
        let mut premises = Vec::from_iter(raised.iter().map(premise));
        if let Some((objective, (known, most))) = cost {
            let bound = fd_runtime::div_ceil(least - unpaid, self.cost_factor);
            // Below the root the bound is left unsaid, since only a conflict with it matters.
            conclusions.extend(
                (raised.is_empty() && excess <= 0 && bound > known.into())
                    .then(|| !objective.at_most(bound as i64 - 1)),
            );
            premises.push(objective.at_most(most));
        }
        let row = program.is_proven.then(|| Derivation::sum(std::mem::take(&mut self.parts)));
        (!conclusions.is_empty()).then_some(Lemma { premises, conclusions, row })
    }
}
