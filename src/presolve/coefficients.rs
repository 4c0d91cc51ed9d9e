//! Strengthens the coefficients of inequalities (Crowder, Johnson and Padberg, 1983; Savelsbergh, 1994).
//!
//! If one step of a variable satisfies a row whatever the others are, its coefficient can shrink until
//! it just does so. A 0/1 variable of that kind is really a condition. So a row of nothing else
//! becomes a clause, and a "big M" row becomes a half reification.

use std::mem::take;

use fd_runtime::{Error, Literal};

use super::Presolver;
use super::equivalences::is_small;
use crate::problem::{Constraint, Kind, Problem, Relation};

impl Presolver<'_> {
    pub(super) fn tighten_coefficients(&mut self) -> Result<usize, Error> {
        let mut constraints = take(&mut self.problem.constraints);
        let changes = constraints.iter_mut().try_fold(0, |changes, constraint| {
            self.limits.poll(16 * constraint.size())?;
            Ok(changes + usize::from(tighten(constraint, &self.problem)))
        });
        self.problem.constraints = constraints;
        changes
    }
}

/// Says whether it has changed the constraint.
fn tighten(constraint: &mut Constraint, problem: &Problem) -> bool {
    let Constraint {
        holds, fails: Literal::FALSE, kind: Kind::Linear(expr, Relation::AtMost), ..
    } = constraint
    else {
        return false;
    };
    let Some(excess @ 1..) = expr.bounds(problem).1.filter(|_| is_small(expr, problem)) else {
        return false;
    };
    let (excess, mut has_changed) = (excess as i64, false);
    for (coefficient, x) in expr.terms.iter_mut().filter(|term| term.0.abs() > excess) {
        let (min, max) = problem.bounds(*x);
        let (worst, tighter) = if *coefficient > 0 { (max, excess) } else { (min, -excess) };
        expr.constant += i128::from(*coefficient - tighter) * i128::from(worst);
        (*coefficient, has_changed) = (tighter, true);
    }
    // The literal that satisfies the row alone, if a term has one.
    let release = |&(coefficient, x): &(i64, _)| {
        (coefficient.abs() == excess && problem.bounds(x) == (0, 1))
            .then(|| Literal::new(x, coefficient < 0))
    };
    if let Some(literals) = expr.terms.iter().map(release).collect() {
        constraint.kind = Kind::Clause(literals);
        return true;
    }
    let mut releases = expr.terms.iter().filter_map(release);
    if let (Literal::TRUE, Some(literal), None) = (*holds, releases.next(), releases.next())
        && expr.terms.iter().any(|term| problem.bounds(term.1) != (0, 1))
    {
        expr.terms.retain(|term| term.1 != literal.var());
        expr.constant += if literal.is_positive() { 0 } else { i128::from(excess) };
        (*holds, has_changed) = (!literal, true);
    }
    has_changed
}
