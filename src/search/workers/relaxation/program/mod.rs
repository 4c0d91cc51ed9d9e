//! The rows and columns of the linear program, in integers.
//!
//! | file | job |
//! |---|---|
//! | `columns` | gives each variable, and each value that is asked for, a column |
//! | `constraints`, `globals` | the rows of each kind of constraint |
//! | `reduction` | states the objective by the columns that it is a sum of, and drops the columns that say nothing |

mod columns;
mod constraints;
mod globals;
mod reduction;

use fd_runtime::Context;

use crate::problem::Column;
use crate::proof::{self, Derivation};
use crate::support::gcd::wide_gcd;

pub(super) use columns::{Affine, Names};

/// A row whose terms can add up to more than this is left out.
const LARGEST_SUM: i128 = 1 << 60;

/// `terms + constant` is at most 0, or equal to 0. A term is a coefficient and the number of a column.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// They ascend by their columns.
    pub terms: Vec<(i64, usize)>,
    pub constant: i64,
    pub is_equality: bool,
    /// There is one if a proof is written.
    pub derivation: Option<Derivation>,
}

impl Row {
    pub fn value(&self, point: &[f64]) -> f64 {
        self.constant as f64
            + self.terms.iter().map(|&(c, column)| c as f64 * point[column]).sum::<f64>()
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.0 as f64).powi(2)).sum::<f64>().sqrt().max(1.0)
    }

    /// The signs with which it is an inequality.
    pub fn signs(&self) -> &'static [i64] {
        if self.is_equality { &[1, -1] } else { &[1] }
    }
}

/// The terms of a row before they are merged.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub terms: Vec<(i128, usize)>,
    pub constant: i128,
    /// For a proof: what it follows from, unless that is a constraint.
    pub source: Option<Source>,
}

/// A sum is a multiple of a row, divided and rounded.
#[derive(Clone)]
pub(super) struct Source {
    pub row: Derivation,
    pub multiplier: i128,
    pub divisor: i128,
}

impl Source {
    pub fn of(row: &Row, multiplier: i128) -> Option<Self> {
        row.derivation.clone().map(|row| Self { row, multiplier, divisor: 1 })
    }
}

impl Sum {
    pub fn new(constant: impl Into<i128>) -> Self {
        Self { terms: Vec::new(), constant: constant.into(), source: None }
    }

    /// A constant that overflows stays too large for a row.
    pub fn add(&mut self, coefficient: impl Into<i128>, Affine { factor, column, offset }: Affine) {
        let coefficient = coefficient.into();
        let product = coefficient.saturating_mul(offset.into());
        let is_huge = self.constant.unsigned_abs().max(product.unsigned_abs()) > 1 << 125;
        self.constant = if is_huge { i128::MAX } else { self.constant + product };
        self.terms.extend((factor != 0).then_some((coefficient * i128::from(factor), column)));
    }

    pub fn add_row(&mut self, multiplier: i128, row: &Row) {
        self.terms
            .extend(row.terms.iter().map(|&(c, column)| (multiplier * i128::from(c), column)));
        self.constant += multiplier * i128::from(row.constant);
    }

    /// Leaves each column one term, or none if its coefficient is 0.
    pub fn merge(&mut self) {
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|later, first| {
            first.0 += if later.1 == first.1 { later.0 } else { 0 };
            later.1 == first.1
        });
        self.terms.retain(|term| term.0 != 0);
    }
}

#[derive(Default)]
pub(super) struct Program {
    /// A column that is `None` is no variable of the solver. It is 1 if some row of a table or some
    /// transition is taken.
    pub columns: Vec<Option<Column>>,
    /// By column: its bounds at the root.
    pub bounds: Vec<(i64, i64)>,
    /// Those of the constraints, and then the cuts.
    pub rows: Vec<Row>,
    pub first_cut: usize,
    /// The cost as a sum. It is empty without an objective.
    pub cost: Row,
    pub names: Names,
    /// By column: its value in a solution that every row is checked against, as far as that is
    /// known. It is empty but in tests.
    pub witness: Vec<Option<i64>>,
    /// Whether a proof is written. It then has only the rows that a step can derive.
    pub is_proven: bool,
}

/// The bounds of a column in the solver.
#[inline]
pub(super) fn bounds_of(column: Option<Column>, cx: &Context) -> (i64, i64) {
    match column {
        Some(Column::Var(x)) => cx.bounds(x),
        Some(Column::Value(x, value)) if cx.contains(x, value) => (cx.is_fixed(x).into(), 1),
        Some(Column::Value(..)) => (0, 0),
        None => (0, 1),
    }
}

impl Program {
    /// The greatest value of a term at the root.
    #[inline]
    pub fn greatest(&self, coefficient: i128, column: usize) -> i128 {
        let (min, max) = self.bounds[column];
        coefficient * i128::from(if coefficient > 0 { max } else { min })
    }

    /// The least value of a row at the root, times a sign.
    pub fn least(&self, row: &Row, sign: i64) -> i128 {
        let terms = row.terms.iter().map(|&(c, column)| self.greatest((-sign * c).into(), column));
        i128::from(sign * row.constant) - terms.sum::<i128>()
    }

    /// No sum of some of the terms of a row is further from 0.
    pub fn magnitude(&self, row: &Row) -> f64 {
        let reach = |(min, max): (i64, i64)| max.max(-min).max(1) as f64;
        let terms =
            row.terms.iter().map(|&(c, column)| c.abs() as f64 * reach(self.bounds[column]));
        row.constant.abs() as f64 + terms.sum::<f64>()
    }

    pub fn is_binary(&self, column: usize) -> bool {
        self.bounds[column].0 + 1 == self.bounds[column].1
    }

    /// A sum without its fixed columns, and its greatest value. It is `None` if that is too large.
    fn simplify(&self, mut sum: Sum) -> Option<(Sum, i128)> {
        sum.merge();
        let (mut magnitude, mut greatest) = (sum.constant.checked_abs()?, 0);
        for &(coefficient, column) in &sum.terms {
            let (min, max) = self.bounds[column];
            let reach = coefficient.checked_abs()?.checked_mul(max.max(-min).max(1).into())?;
            magnitude = magnitude.checked_add(reach).filter(|&sum| sum <= LARGEST_SUM)?;
            *(if min == max { &mut sum.constant } else { &mut greatest }) +=
                self.greatest(coefficient, column);
        }
        sum.terms.retain(|term| self.bounds[term.1].0 < self.bounds[term.1].1);
        let greatest = greatest + sum.constant.min(LARGEST_SUM);
        (magnitude <= LARGEST_SUM).then_some((sum, greatest))
    }

    /// The row `sum ≤ 0` or `sum = 0`, unless it is too large or cannot be violated.
    ///
    /// No coefficient of an inequality is left larger than the most by which it can be violated
    /// (Savelsbergh, 1994).
    pub fn row(&self, sum: Sum, is_equality: bool) -> Option<Row> {
        let (Sum { mut terms, mut constant, source }, greatest) = self.simplify(sum)?;
        if !is_equality {
            (greatest > 0).then_some(())?;
            for (coefficient, column) in &mut terms {
                let tight = (*coefficient).clamp(-greatest, greatest);
                constant += self.greatest(*coefficient - tight, *column);
                *coefficient = tight;
            }
        }
        let first = if is_equality { constant } else { 0 };
        let divisor =
            terms.iter().fold(first, |all, term| if all == 1 { 1 } else { wide_gcd(all, term.0) });
        let divisor = Some(divisor.abs().max(1)).filter(|_| !terms.is_empty() || constant != 0)?;
        let mut row = Row {
            terms: terms.iter().map(|&(c, column)| ((c / divisor) as i64, column)).collect(),
            constant: fd_runtime::div_ceil(constant, divisor) as i64,
            is_equality,
            derivation: None,
        };
        row.derivation = self.is_proven.then(|| {
            let stated = self.stated(
                row.terms.iter().map(|&(c, column)| (c.into(), column)),
                row.constant.into(),
            );
            let stated = proof::Row { is_equality, ..stated };
            match source {
                Some(own) => Derivation::rounded(
                    stated,
                    own.divisor * divisor,
                    vec![(own.multiplier, own.row)],
                ),
                None => Derivation::given(stated),
            }
        });
        self.check(&row);
        Some(row)
    }

    /// An inequality over the columns, as a proof states it.
    pub fn stated(
        &self,
        terms: impl IntoIterator<Item = (i128, usize)>,
        constant: i128,
    ) -> proof::Row {
        let column =
            |number: usize| self.columns[number].expect("a proof has only the solver's columns");
        proof::Row {
            terms: terms.into_iter().map(|(c, number)| (c, column(number))).collect(),
            constant,
            is_equality: false,
        }
    }

    /// Panics if a row excludes the witness.
    fn check(&self, row: &Row) {
        let term = |&(c, column): &(i64, usize)| {
            Some(i128::from(c) * i128::from((*self.witness.get(column)?)?))
        };
        let sum =
            row.terms.iter().map(term).sum::<Option<i128>>().filter(|_| !self.witness.is_empty());
        if let Some(value) = sum.map(|sum| sum + i128::from(row.constant)) {
            assert!(
                value == 0 || value < 0 && !row.is_equality,
                "the known solution breaks the row {row:?} over {:?}",
                self.columns
            );
        }
    }
}
