//! Finds the Booleans that encode one integer: exactly one of them is true, and a linear equation
//! makes the integer their weighted sum.
//!
//! The equation propagates only bounds. So each Boolean is tied to its value, and the integer loses
//! the values that have none.

use fd_runtime::range::IntoDomain;
use fd_runtime::{Error, Literal, Var};

use super::Presolver;
use super::cliques::{as_at_most_one, is_equation};
use super::equivalences::is_small;
use crate::problem::{Constraint, Kind, LinearExpr, Relation};
use crate::support::hash::Map;
use crate::support::sort::Sort;

/// A variable is looked for in so many of its constraints of the form "exactly one".
const MOST_SETS: usize = 4;

impl Presolver<'_> {
    pub(super) fn link_encodings(&mut self) -> Result<usize, Error> {
        let problem = &self.problem;
        let equations =
            || problem.constraints.iter().filter(|own| is_equation(own) && own.is_unconditional());
        let sets = Vec::from_iter(equations().filter_map(|own| as_at_most_one(own, problem)));
        let mut sets_of = Map::<Var, Vec<&[Literal]>>::default();
        for set in &sets {
            self.limits.poll(32 * set.len())?;
            set.iter().for_each(|literal| sets_of.entry(literal.var()).or_default().push(set));
        }
        let mut encodings = Vec::new();
        for constraint in equations() {
            self.limits.poll(32 * constraint.size())?;
            let Kind::Linear(expr, _) = &constraint.kind else { continue };
            let mut integers = expr.terms.iter().filter(|term| problem.bounds(term.1) != (0, 1));
            if let (Some(&(1 | -1, x)), None) = (integers.next(), integers.next())
                && expr.terms.len() > 2
                && is_small(expr, problem)
            {
                let sum = expr.solved_for(x);
                let mut sets = sets_of.get(&sum.terms[0].1).into_iter().flatten().take(MOST_SETS);
                let values = sets.find_map(|set| values_by_literal(&sum, set));
                encodings.extend(values.map(|values| (constraint.origin, x, values)));
            }
        }
        for (origin, x, values) in &encodings {
            self.problem
                .narrow(*x, &Vec::from_iter(values.iter().map(|own| own.0)).to_domain()?)?;
            for alike in values.chunk_by(|a, b| a.0 == b.0) {
                for &(value, holds) in alike {
                    let kind = Kind::Linear(LinearExpr::new([(1, *x)], -value), Relation::Equal);
                    let fails = if alike.len() == 1 { !holds } else { Literal::FALSE };
                    self.problem.constraints.push(Constraint {
                        origin: *origin,
                        holds,
                        fails,
                        kind,
                    });
                }
            }
        }
        Ok(encodings.len())
    }
}

/// The value of a sum when each literal of a set is the only true one, ascending. It is `None` unless the
/// set has all the variables of the sum, and few others.
fn values_by_literal(sum: &LinearExpr, set: &[Literal]) -> Option<Vec<(i64, Literal)>> {
    if set.len() > 2 * sum.terms.len() {
        return None;
    }
    let weights = Map::from_iter(sum.terms.iter().map(|&(weight, x)| (x, weight)));
    let weight = |literal: &Literal| weights.get(&literal.var()).copied();
    if set.iter().filter_map(weight).count() < sum.terms.len() {
        return None;
    }
    let if_none = sum.constant as i64
        + set.iter().filter(|own| !own.is_positive()).filter_map(weight).sum::<i64>();
    let value =
        |own: &Literal| if_none + weight(own).unwrap_or(0) * if own.is_positive() { 1 } else { -1 };
    let mut values = Vec::from_iter(set.iter().map(|own| (value(own), *own)));
    values.stable_sort();
    Some(values)
}
