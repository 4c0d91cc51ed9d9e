//! Linear expressions, in exact arithmetic.

use fd_runtime::{Error, INF, Literal, MAX_VALUE, MIN_VALUE, SUP, Var, div_ceil};
use smallvec::SmallVec;

use super::{Problem, Relation};
use crate::support::gcd::gcd;
use crate::support::sort::Sort;

/// The largest magnitude of a constant. It leaves room to add the product of two values.
const LARGEST_CONSTANT: u128 = 1 << 126;

/// A constant plus terms, which are each a coefficient times a variable. No coefficient is beyond
/// ±[`MAX_VALUE`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LinearExpr {
    pub terms: SmallVec<[(i64, Var); 2]>,
    pub constant: i128,
}

impl From<Var> for LinearExpr {
    fn from(x: Var) -> Self {
        Self::new([(1, x)], 0)
    }
}

impl From<i64> for LinearExpr {
    fn from(constant: i64) -> Self {
        Self::new([], constant)
    }
}

impl From<Literal> for LinearExpr {
    /// 1 if the literal is true, and else 0.
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::TRUE | Literal::FALSE => i64::from(literal.is_positive()).into(),
            _ if literal.is_positive() => literal.var().into(),
            _ => Self::new([(-1, literal.var())], 1),
        }
    }
}

fn checked(constant: Option<i128>) -> Result<i128, Error> {
    constant.filter(|constant| constant.unsigned_abs() <= LARGEST_CONSTANT).ok_or(Error::Overflow)
}

impl LinearExpr {
    pub fn new(terms: impl IntoIterator<Item = (i64, Var)>, constant: impl Into<i128>) -> Self {
        Self { terms: terms.into_iter().collect(), constant: constant.into() }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        Self { constant: -self.constant, ..self }
    }

    /// What `x` equals where this is 0. Requires that its coefficient is 1 or −1.
    pub fn solved_for(&self, x: Var) -> Self {
        let mut rest =
            if self.terms.contains(&(1, x)) { self.clone().negated() } else { self.clone() };
        rest.terms.retain(|term| term.1 != x);
        rest
    }

    /// Adds `factor` times another expression.
    pub fn add(&mut self, factor: i128, other: &Self) -> Result<(), Error> {
        for &(coefficient, x) in &other.terms {
            let product = factor
                .checked_mul(coefficient.into())
                .filter(|product| product.unsigned_abs() < SUP as u128);
            self.terms.push((product.ok_or(Error::Overflow)? as i64, x));
        }
        self.add_constant(checked(factor.checked_mul(other.constant))?)
    }

    pub fn add_constant(&mut self, constant: i128) -> Result<(), Error> {
        checked(self.constant.checked_add(constant)).map(|sum| self.constant = sum)
    }

    pub fn times(&self, factor: i128) -> Result<Self, Error> {
        let mut product = Self::default();
        product.add(factor, self).map(|()| product)
    }

    /// Sorts the terms by variable, and merges those of one variable. A coefficient beyond
    /// ±[`MAX_VALUE`] stays in parts.
    pub fn merge_terms(&mut self) {
        if !self.terms.is_sorted_by(|a, b| a.1 < b.1) {
            self.terms.stable_sort_by_key(|term| term.1);
            let mut merged = SmallVec::new();
            for alike in self.terms.chunk_by(|a, b| a.1 == b.1) {
                let mut coefficient: i128 = alike.iter().map(|term| i128::from(term.0)).sum();
                while coefficient != 0 {
                    let part = coefficient.clamp(MIN_VALUE.into(), MAX_VALUE.into());
                    merged.push((part as i64, alike[0].1));
                    coefficient -= part;
                }
            }
            self.terms = merged;
        }
        self.terms.retain(|term| term.0 != 0);
    }

    /// Brings it to the one form that all its multiples share, and keeps the solutions of its relation to 0.
    pub fn normalize(&mut self, relation: Relation) {
        self.merge_terms();
        let divisor = self
            .terms
            .iter()
            .fold(0, |common, term| if common == 1 { 1 } else { gcd(term.0, common) });
        if divisor > 1 && relation != Relation::AtMost && self.constant % i128::from(divisor) != 0 {
            *self = 1.into();
        } else if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.0 /= divisor);
            self.constant = div_ceil(self.constant, divisor.into());
        }
        if relation != Relation::AtMost && self.terms.first().is_some_and(|term| term.0 < 0) {
            *self = std::mem::take(self).negated();
        }
    }

    /// The expression and the relation that hold exactly when these do not.
    pub fn opposite(mut self, relation: Relation) -> (Self, Relation) {
        match relation {
            Relation::Equal => (self, Relation::NotEqual),
            Relation::NotEqual => (self, Relation::Equal),
            Relation::AtMost => {
                self.constant -= 1;
                (self.negated(), relation)
            }
        }
    }

    /// Its value for these values, by variable, or the end of the 128-bit range beyond which that lies.
    pub fn saturating_value(&self, values: &[i64]) -> i128 {
        let (mut sum, mut wraps) = (self.constant, 0);
        for &(coefficient, x) in &self.terms {
            let product = i128::from(coefficient) * i128::from(values[x.index()]);
            let (next, has_wrapped) = sum.overflowing_add(product);
            (sum, wraps) = (next, wraps + if has_wrapped { product.signum() } else { 0 });
        }
        if wraps == 0 { sum } else { wraps.signum() * i128::MAX }
    }

    /// Its least and its greatest value within the bounds of the variables. One is `None` if it is
    /// infinite or beyond 128 bits.
    pub fn bounds(&self, problem: &Problem) -> (Option<i128>, Option<i128>) {
        let (mut least, mut most) = (Some(self.constant), Some(self.constant));
        for &(coefficient, x) in &self.terms {
            let (min, max) = problem.bounds(x);
            let add = |sum: Option<i128>, bound: i64| {
                sum.filter(|_| bound != INF && bound != SUP)?
                    .checked_add(i128::from(coefficient) * i128::from(bound))
            };
            let (low, high) = if coefficient > 0 { (min, max) } else { (max, min) };
            (least, most) = (add(least, low), add(most, high));
        }
        (least, most)
    }

    /// The truth of its relation to 0, if that is constant or about one 0/1 variable within the
    /// bounds of a problem.
    pub fn as_literal(&self, relation: Relation, problem: &Problem) -> Option<Literal> {
        let (least, most) = self.bounds(problem);
        match (least, most, &self.terms[..]) {
            (Some(value @ 1..), ..) => Some(relation.holds(value).into()),
            (_, Some(value @ ..0), _) => Some(relation.holds(value).into()),
            (_, Some(0), _) if relation == Relation::AtMost || least == most => {
                Some(relation.holds(0).into())
            }
            (.., &[(coefficient, x)]) if problem.bounds(x) == (0, 1) => {
                let [at_0, at_1] =
                    [0, coefficient].map(|term| relation.holds(self.constant + i128::from(term)));
                Some(if at_0 == at_1 { at_0.into() } else { Literal::new(x, at_1) })
            }
            _ => None,
        }
    }
}
