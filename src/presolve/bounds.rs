//! Propagates the bounds of the linear constraints, so that the other rules see what one of them has fixed.

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Literal};

use super::Presolver;
use super::equivalences::is_small;
use crate::problem::{Kind, LinearExpr, Problem, Relation};

impl Presolver<'_> {
    /// One pass. Only a variable that it fixes counts as a change.
    pub(super) fn propagate_bounds(&mut self) -> Result<usize, Error> {
        let mut fixed = 0;
        for place in 0..self.problem.constraints.len() {
            let constraint = &self.problem.constraints[place];
            self.limits.poll(16 * constraint.size())?;
            if let Kind::Linear(expr, relation @ (Relation::AtMost | Relation::Equal)) =
                &constraint.kind
                && constraint.holds == Literal::TRUE
                && is_small(expr, &self.problem)
            {
                let opposite = (*relation == Relation::Equal).then(|| expr.clone().negated());
                for side in [expr.clone()].into_iter().chain(opposite) {
                    fixed += narrow(&mut self.problem, &side)?;
                }
            }
        }
        Ok(fixed)
    }
}

/// Narrows the variables of `expr ≤ 0`, and gives the number of those that it fixed.
fn narrow(problem: &mut Problem, expr: &LinearExpr) -> Result<usize, Error> {
    let Some(least) = expr.bounds(problem).0 else { return Ok(0) };
    let (slack, mut fixed) = (-least as i64, 0);
    if slack < 0 {
        return Err(Error::Inconsistent);
    }
    for &(coefficient, x) in &expr.terms {
        let ((min, max), steps) = (problem.bounds(x), slack / coefficient.abs());
        if steps < max - min {
            let (min, max) = if coefficient > 0 { (min, min + steps) } else { (max - steps, max) };
            problem.narrow(x, &Open::interval(min, max)?)?;
            fixed += usize::from(problem.value(x).is_some());
        }
    }
    Ok(fixed)
}
