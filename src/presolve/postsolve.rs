//! The way back from a presolved problem: a stack with a step for each change that a solution must
//! be told of.

use fd_runtime::{Literal, Var, to_bound};

use super::clauses::Literals;
use super::equivalences::Affine;
use super::symmetry::{Swap, canonicalize};
use crate::problem::Kind;
use crate::support::hash::Map;

pub(super) enum Step {
    /// The variable was replaced by this function of another.
    Substitute(Var, Affine),
    /// The literal was the truth of this constraint.
    Evaluate(Literal, Kind),
    /// The 0/1 variable was eliminated by resolution. It is true only if one of these clauses needs that.
    Satisfy(Var, Vec<Literals>),
    /// `constant` was added to stand for a value, and the next variable to count that among the items.
    Count { constant: Var, value: i64, items: Box<[Var]> },
    /// Of the solutions that these swaps turn into each other, only some were kept.
    Canonicalize(Vec<Swap>),
}

#[derive(Default)]
pub(crate) struct Postsolve(Vec<Step>);

impl Postsolve {
    pub(super) fn push(&mut self, step: Step) {
        self.0.push(step);
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Turns a solution of the presolved problem, by variable, into one of the original.
    pub fn apply(&self, values: &mut [i64]) {
        for step in self.0.iter().rev() {
            match *step {
                Step::Substitute(x, Affine { factor, var, offset }) => {
                    values[x.index()] =
                        (i128::from(factor) * i128::from(values[var.index()]) + offset) as i64;
                }
                Step::Evaluate(literal, ref kind) => {
                    values[literal.var().index()] =
                        (kind.is_satisfied(values) == Some(literal.is_positive())).into();
                }
                Step::Satisfy(x, ref clauses) => {
                    let is_true = |own: &Literal| {
                        own.var() != x && (values[own.var().index()] == 1) == own.is_positive()
                    };
                    values[x.index()] =
                        clauses.iter().any(|clause| !clause.iter().any(is_true)).into();
                }
                Step::Count { .. } | Step::Canonicalize(_) => {}
            }
        }
    }

    /// The other way: turns a solution of the original into values for a search of the presolved problem to
    /// start from. They need not be a solution, and the last variables may be missing.
    pub fn crush(&self, values: &mut Vec<i64>) {
        for step in &self.0 {
            match *step {
                Step::Count { constant, value, ref items } => {
                    debug_assert_eq!(constant.index(), values.len());
                    let times = items.iter().filter(|x| values[x.index()] == value).count();
                    values.extend([value, times as i64]);
                }
                Step::Canonicalize(ref swaps) => canonicalize(swaps, values),
                _ => {}
            }
        }
    }

    /// Turns hints for variables that were replaced into hints for those that replace them.
    pub fn forward(&self, hints: &[(Var, i64)]) -> Vec<(Var, i64)> {
        let mut roots = Map::<Var, Affine>::default();
        for step in self.0.iter().rev().filter(|_| !hints.is_empty()) {
            if let Step::Substitute(x, link) = *step {
                roots.insert(x, roots.get(&link.var).map_or(link, |&inner| link.after(inner)));
            }
        }
        let forward = |&(x, value): &(Var, i64)| match roots.get(&x) {
            Some(root) => {
                (root.var, to_bound((i128::from(value) - root.offset) / i128::from(root.factor)))
            }
            None => (x, value),
        };
        hints.iter().map(forward).collect()
    }
}
