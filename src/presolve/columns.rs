//! Removes singleton columns and merges duplicate ones (Andersen and Andersen, 1995).
//!
//! A variable that is only in one equation is its slack, and its bounds become two inequalities on the
//! rest. Two variables that have the same coefficient in every constraint matter only by their sum.

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Var};

use super::Presolver;
use super::equivalences::{Usage, is_small};
use super::postsolve::Step;
use crate::problem::{Constraint, Kind, LinearExpr, Relation};
use crate::support::hash::Map;

impl Presolver<'_> {
    /// Whether a variable is only in small linear constraints and memberships, and its domain has no holes.
    fn is_column(&self, x: Var) -> bool {
        self.usage[x.index()] == Usage::Linear && self.problem.domain(x).intervals().count() == 1
    }

    pub(super) fn remove_singleton_columns(&mut self) -> Result<usize, Error> {
        let (occurrences, mut removed) = (self.occurrences()?, 0);
        for place in 0..self.problem.constraints.len() {
            let constraint = &self.problem.constraints[place];
            let is_slack = |&&(coefficient, x): &&(i64, Var)| {
                coefficient.abs() == 1 && occurrences[x.index()] == 1 && self.is_column(x)
            };
            if let Kind::Linear(expr, Relation::Equal) = &constraint.kind
                && constraint.is_unconditional()
                && let Some(&(_, x)) = expr.terms.iter().rfind(is_slack)
                && is_small(expr, &self.problem)
            {
                let value = expr.solved_for(x);
                let ((min, max), origin) = (self.problem.bounds(x), constraint.origin);
                let minus = |bound: i64| LinearExpr {
                    constant: value.constant - i128::from(bound),
                    ..value.clone()
                };
                let [below, above] = [minus(max), minus(min).negated()]
                    .map(|row| Constraint::new(origin, Kind::Linear(row, Relation::AtMost)));
                self.problem.constraints[place] = below;
                self.problem.constraints.push(above);
                self.problem.remove_var(x);
                self.postsolve.push(Step::Sum(x, value));
                removed += 1;
            }
        }
        Ok(removed)
    }

    pub(super) fn merge_columns(&mut self) -> Result<usize, Error> {
        let mut columns = vec![Vec::new(); self.problem.var_count()];
        for (place, constraint) in self.problem.constraints.iter().enumerate() {
            self.limits.poll(16 * constraint.size())?;
            if let Kind::Linear(expr, _) = &constraint.kind {
                for &(coefficient, x) in
                    expr.terms.iter().filter(|term| self.usage[term.1.index()] == Usage::Linear)
                {
                    columns[x.index()].push((place, coefficient));
                }
            }
        }
        // By column: the variable for the sum of all that have it so far.
        let (occurrences, mut sums, mut merged) = (self.occurrences()?, Map::default(), Vec::new());
        for part in Vec::from_iter(self.problem.vars()) {
            let column = &columns[part.index()];
            if column.is_empty()
                || column.len() != occurrences[part.index()] as usize
                || !self.is_column(part)
            {
                continue;
            }
            let known = sums.entry(column).or_insert(part);
            if *known != part {
                let (rest, own, other) =
                    (*known, self.problem.bounds(part), self.problem.bounds(*known));
                [part, rest].into_iter().for_each(|x| _ = self.problem.remove_var(x));
                *known = self.problem.add_var(Open::interval(own.0 + other.0, own.1 + other.1)?);
                self.postsolve.push(Step::Split {
                    sum: *known,
                    part,
                    rest,
                    least: own.0,
                    rest_most: other.1,
                });
                merged.push((*known, column));
            }
        }
        let mut constraints = std::mem::take(&mut self.problem.constraints);
        for &(sum, column) in &merged {
            for &(place, coefficient) in column {
                if let Kind::Linear(expr, _) = &mut constraints[place].kind {
                    expr.terms.push((coefficient, sum));
                }
            }
        }
        for constraint in &mut constraints {
            if let Kind::Linear(expr, _) = &mut constraint.kind {
                expr.terms.retain(|term| self.problem.has(term.1));
            }
        }
        self.problem.constraints = constraints;
        Ok(merged.len())
    }
}
