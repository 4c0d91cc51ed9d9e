//! Merges the linear constraints that have the same terms. Only the tightest limit on each side
//! stays, and two limits that meet become an equation.

use fd_runtime::{Error, Var};

use super::Presolver;
use crate::problem::{Kind, LinearExpr, Relation};
use crate::support::hash::Map;

/// The limits on a sum whose first coefficient is positive, and the places of their constraints.
struct Limits {
    least: i128,
    most: i128,
    places: Vec<usize>,
}

impl Presolver<'_> {
    pub(super) fn merge_parallel_rows(&mut self) -> Result<usize, Error> {
        let (mut numbers, mut sums) = (Map::<Vec<(i64, Var)>, usize>::default(), Vec::new());
        for (place, constraint) in self.problem.constraints.iter().enumerate() {
            self.limits.poll(32 * constraint.size())?;
            if let Kind::Linear(expr, relation @ (Relation::AtMost | Relation::Equal)) =
                &constraint.kind
                && constraint.is_unconditional()
                && let Some(sign) = expr.terms.first().map(|term| term.0.signum())
            {
                let terms = expr.terms.iter().map(|&(coefficient, x)| (sign * coefficient, x));
                let number = *numbers.entry(terms.collect()).or_insert_with(|| {
                    sums.push(Limits { least: i128::MIN, most: i128::MAX, places: Vec::new() });
                    sums.len() - 1
                });
                let (sum, limit) = (&mut sums[number], -i128::from(sign) * expr.constant);
                if sign > 0 || *relation == Relation::Equal {
                    sum.most = sum.most.min(limit);
                }
                if sign < 0 || *relation == Relation::Equal {
                    sum.least = sum.least.max(limit);
                }
                sum.places.push(place);
            }
        }
        let mut is_dropped = vec![false; self.problem.constraints.len()];
        for Limits { least, most, places } in sums.into_iter().filter(|sum| sum.places.len() > 1) {
            let Kind::Linear(first, _) = &self.problem.constraints[places[0]].kind else {
                continue;
            };
            let sum = if first.terms[0].0 > 0 { first.clone() } else { first.clone().negated() };
            let minus = |limit: i128| LinearExpr { constant: -limit, ..sum.clone() };
            let mut rows = Vec::new();
            if least > most {
                return Err(Error::Inconsistent);
            } else if least == most {
                rows.push(Kind::Linear(minus(most), Relation::Equal));
            } else {
                rows.extend(
                    (most < i128::MAX).then(|| Kind::Linear(minus(most), Relation::AtMost)),
                );
                rows.extend(
                    (least > i128::MIN)
                        .then(|| Kind::Linear(minus(least).negated(), Relation::AtMost)),
                );
            }
            for place in places {
                match rows.pop() {
                    Some(row) => self.problem.constraints[place].kind = row,
                    None => is_dropped[place] = true,
                }
            }
        }
        Ok(self.problem.drop_constraints(&is_dropped))
    }
}
