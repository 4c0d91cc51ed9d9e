//! The objective as a weighted sum, found by substituting the equations that define it.

use std::collections::{BTreeMap, HashMap, HashSet};

use fd_runtime::__private::Row;
use fd_runtime::{Atom, Context, Literal, Var};

use crate::problem::{Column, Rows};
use crate::proof::{self, Derivation};
use crate::search::branching::Objective;

/// One term of a cost: `weight`, which is positive, times a variable or its negation.
#[derive(Clone, Copy)]
pub(super) struct Penalty {
    pub weight: i64,
    pub cost: Objective,
}

impl Penalty {
    /// The atom that the term has its least value.
    pub fn is_least(self, cx: &Context) -> Atom {
        self.cost.at_most(self.cost.least_cost(cx))
    }
}

/// The cost is `constant` plus the `penalties`.
#[derive(Default)]
pub(super) struct Flattened {
    pub penalties: Vec<Penalty>,
    pub constant: i128,
    /// For a proof: that this sum less the cost is 0.
    pub row: Option<Derivation>,
}

/// An equation that some constraint states.
pub(super) fn equation(terms: &[(i64, Var)], constant: i128) -> Derivation {
    let terms =
        terms.iter().map(|&(coefficient, x)| (coefficient.into(), Column::Var(x))).collect();
    Derivation::given(proof::Row { terms, constant, is_equality: true })
}

/// No weight or bound is larger, so that sums of their products fit 128 bits.
const LARGEST: i64 = 1 << 44;

/// `None` if the objective is no sum, if its numbers are too large, or if a limit is reached.
pub(super) fn flatten(cx: &Context, rows: &Rows, objective: Objective) -> Option<Flattened> {
    let mut equations = Vec::new();
    let mut definitions = HashMap::<Var, Vec<&Row>>::new();
    for row in rows.rows.iter().filter(|row| row.is_equality && row.condition == Literal::TRUE) {
        cx.poll(16 * row.terms.len()).ok()?;
        let width = |&(c, x): &(i64, Var)| {
            i128::from(c.abs()) * (i128::from(cx.max(x)) - i128::from(cx.min(x)))
        };
        // The result of a sum is about as wide as any of its terms, but a bound on the cost narrows it.
        let widest = row.terms.iter().map(width).max().unwrap_or(0);
        let positive = row.terms.iter().filter(|term| term.0 > 0).count();
        for term @ &(coefficient, x) in &row.terms {
            let is_alone = 1 == if coefficient > 0 { positive } else { row.terms.len() - positive };
            if coefficient.abs() == 1
                && (x == objective.var || cx.size(x) > 2 && (is_alone || width(term) == widest))
            {
                definitions.entry(x).or_default().push(row);
            }
        }
    }
    // `BTreeMap::from` would compile another copy of the standard sort.
    let (mut weights, mut constant) = (BTreeMap::new(), 0);
    weights.insert(objective.var, objective.cost(1));
    let (mut open, mut used) = (vec![objective.var], HashSet::new());
    while let Some(x) = open.pop() {
        let candidates = definitions.remove(&x).unwrap_or_default().into_iter();
        let unused = candidates.filter(|&row| !used.contains(&std::ptr::from_ref(row)));
        let Some(row) = unused.max_by_key(|row| row.terms.len()) else { continue };
        let own = row.terms.iter().find(|term| term.1 == x)?.0;
        let factor = -own * weights.remove(&x)?;
        constant += i128::from(factor) * i128::from(row.constant);
        for &(coefficient, y) in row.terms.iter().filter(|term| term.1 != x) {
            let weight = weights.entry(y).or_insert(0);
            *weight = factor
                .checked_mul(coefficient)?
                .checked_add(*weight)
                .filter(|weight| weight.unsigned_abs() < LARGEST as u64)?;
            open.push(y);
        }
        used.insert(std::ptr::from_ref(row));
        equations.extend(
            cx.is_proving().then(|| (factor.into(), equation(&row.terms, row.constant.into()))),
        );
    }
    let penalty = |(var, weight): (Var, i64)| Penalty {
        weight: weight.abs(),
        cost: Objective { var, maximize: weight < 0 },
    };
    let penalties = Vec::from_iter(weights.into_iter().filter(|term| term.1 != 0).map(penalty));
    let is_small =
        |term: &Penalty| cx.min(term.cost.var) > -LARGEST && cx.max(term.cost.var) < LARGEST;
    (penalties.len() > 1 && penalties.iter().all(is_small)).then_some(Flattened {
        penalties,
        constant,
        row: cx.is_proving().then(|| Derivation::sum(equations)),
    })
}
