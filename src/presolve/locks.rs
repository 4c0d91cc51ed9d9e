//! Locks, as in integer programming: a constraint locks a direction of a variable if moving the
//! variable that way could break it.
//!
//! A direction is written as a literal, also for an integer. A lock on the positive one forbids a
//! decrease, as a clause does that has that literal.

use fd_runtime::Literal;

use crate::problem::{Constraint, Kind, Relation};

/// Visits the locks of a kind that must hold if `is_positive`, and that must fail if not.
pub(super) fn for_each_lock(kind: &Kind, is_positive: bool, mut visit: impl FnMut(Literal)) {
    match kind {
        Kind::Clause(literals) => {
            literals.iter().for_each(|&own| visit(if is_positive { own } else { !own }))
        }
        Kind::Linear(expr, Relation::AtMost) => {
            expr.terms.iter().for_each(|&(coefficient, x)| {
                visit(Literal::new(x, (coefficient < 0) == is_positive))
            });
        }
        _ => kind.for_each_var(|x| {
            [false, true].into_iter().for_each(|sign| visit(Literal::new(x, sign)))
        }),
    }
}

/// The place of a literal in a table with two entries for each variable.
pub(super) fn index(literal: Literal) -> usize {
    2 * literal.var().index() + usize::from(literal.is_positive())
}

/// Adds the locks of a constraint to a table by [`index`].
pub(super) fn count_locks(constraint: &Constraint, locks: &mut [u32]) {
    for (condition, is_positive) in [(constraint.holds, true), (constraint.fails, false)] {
        if condition != Literal::FALSE {
            locks[index(!condition)] += 1;
            for_each_lock(&constraint.kind, is_positive, |literal| locks[index(literal)] += 1);
        }
    }
}
