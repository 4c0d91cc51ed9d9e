//! The rows of the lazy constraints that a solver has been given since its program was made.
//!
//! The program gets no new columns. A Boolean that such a constraint has made for `x = 3`, or for
//! `x in S`, is replaced by the columns of those values.

use fd_runtime::range::Range;
use fd_runtime::{Context, Error, Literal};

use super::lp::Lp;
use super::program::{Program, Sum};
use crate::problem::{Column, Constraint, Kind, LinearExpr, Relation, for_each_recorded};
use crate::search::cdcl::Solver;
use crate::support::hash::Map;

/// A variable with more values is not spelt out.
const MOST_VALUES: u64 = 1 << 12;

/// By literal: a sum of columns that is at least 1 if the literal is true, and never negative.
#[derive(Default)]
struct Majorants(Map<Literal, Sum>);

impl Majorants {
    fn note(&mut self, constraint: &Constraint, program: &Program, cx: &Context) {
        let (x, only) = match &constraint.kind {
            Kind::Member(x, _) => (*x, None),
            Kind::Linear(LinearExpr { terms, constant }, relation)
                if terms.len() == 1 && terms[0].0.abs() == 1 =>
            {
                (
                    terms[0].1,
                    i64::try_from(-constant * i128::from(terms[0].0))
                        .ok()
                        .filter(|_| *relation != Relation::AtMost),
                )
            }
            _ => return,
        };
        let test = |value: i64| match &constraint.kind {
            Kind::Linear(expr, relation) => {
                relation.holds(i128::from(expr.terms[0].0 * value) + expr.constant)
            }
            kind => matches!(kind, Kind::Member(_, set) if set.contains(value)),
        };
        for (condition, truth) in [(constraint.holds, true), (constraint.fails, false)] {
            // All the values but one are 1 less the column of that.
            let (mut sum, sign, values) = match only {
                _ if cx.truth(condition).is_some() => continue,
                Some(value) if test(value) == truth => (Sum::new(0), 1, vec![value]),
                Some(value) => (Sum::new(1), -1, vec![value]),
                _ if cx.size(x) > MOST_VALUES => continue,
                _ => (
                    Sum::new(0),
                    1,
                    cx.domain(x).values().filter(|&value| test(value) == truth).collect(),
                ),
            };
            let add = |value| {
                program.names.get(Column::Value(x, value), cx).map(|column| sum.add(sign, column))
            };
            if values.into_iter().try_for_each(add).is_some() {
                self.0.insert(condition, sum);
            }
        }
    }

    /// A sum of columns that is at most the expression.
    fn lower(&self, expr: &LinearExpr, program: &Program, cx: &Context) -> Option<Sum> {
        let mut sum = Sum::new(expr.constant);
        for &(coefficient, x) in &expr.terms {
            if let Some(column) = program.names.get(Column::Var(x), cx) {
                sum.add(coefficient, column);
                continue;
            }
            let (majorant, weight) =
                (self.0.get(&Literal::new(x, coefficient < 0))?, i128::from(coefficient.abs()));
            sum.constant = sum
                .constant
                .checked_add(i128::from(coefficient.max(0)) - weight * majorant.constant)?;
            sum.terms.extend(majorant.terms.iter().map(|&(own, column)| (-weight * own, column)));
        }
        Some(sum)
    }
}

/// Adds the rows of what the solver has recorded from a position on, and says whether there were any.
/// Requires the root.
pub(super) fn add_rows(lp: &mut Lp, solver: &Solver, position: usize) -> Result<bool, Error> {
    let (cx, mut majorants, before) =
        (solver.kernel.context(), Majorants::default(), lp.program.rows.len());
    for_each_recorded(&solver.kernel, position, &mut |constraint| {
        lp.steps += 8 * constraint.size();
        majorants.note(constraint, &lp.program, cx);
        let mut sides = Vec::new();
        match &constraint.kind {
            _ if !cx.is_true(constraint.holds) => {}
            Kind::Linear(expr, Relation::AtMost) => sides.push(expr.clone()),
            Kind::Linear(expr, Relation::Equal) => {
                sides.extend([expr.clone(), expr.clone().negated()])
            }
            Kind::Clause(literals) => {
                let mut shortfall = LinearExpr::from(1);
                literals.iter().try_for_each(|&literal| shortfall.add(-1, &literal.into()))?;
                sides.push(shortfall);
            }
            _ => {}
        }
        for side in sides {
            let row =
                majorants.lower(&side, &lp.program, cx).and_then(|sum| lp.program.row(sum, false));
            row.into_iter().for_each(|row| lp.add_cut(row));
        }
        Ok(())
    })?;
    Ok(lp.program.rows.len() > before)
}
