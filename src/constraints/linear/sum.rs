//! A linear form whose shape is data, and its simplification.

use fd_runtime::__private::Entry;
use fd_runtime::range::IntoDomain;
use fd_runtime::{
    Constraint, Context, Error, INF, Literal, MAX_VALUE, MIN_VALUE, Model, SUP, Scalar, Var,
    div_ceil, to_value,
};

use super::terms::List;
use crate::constraints::logic::Member;
use crate::support::gcd::gcd;
use crate::support::repeats::has_repeats;
use crate::support::sort::Sort;

/// The largest magnitude of a form that may be computed in 64 bits, with room for a difference.
const SAFE: u128 = 1 << 61;

/// The largest magnitude of a constant, which leaves room for adding products of two values.
const LARGEST_CONSTANT: u128 = 1 << 126;

/// How a form is compared with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

impl Relation {
    /// All of them, in the order of their numbers in a record.
    pub(crate) const ALL: [Self; 3] = [Self::Equal, Self::NotEqual, Self::AtMost];

    /// Whether a form with this value is in the relation to 0.
    pub(crate) fn holds(self, value: i128) -> bool {
        match self {
            Self::Equal => value == 0,
            Self::NotEqual => value != 0,
            Self::AtMost => value <= 0,
        }
    }
}

/// Terms plus a constant. Its variables may repeat, and may be another store's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub(super) terms: List,
    pub(super) constant: i128,
}

impl From<Var> for Sum {
    fn from(x: Var) -> Self {
        Self { terms: List([(1, x)].into_iter().collect(), Vec::new()), constant: 0 }
    }
}

impl Sum {
    pub(super) fn new(terms: List, constant: Option<i128>) -> Result<Self, Error> {
        let constant = constant.filter(|constant| constant.unsigned_abs() <= LARGEST_CONSTANT);
        Ok(Self { terms, constant: constant.ok_or(Error::Overflow)? })
    }

    pub fn constant(constant: i128) -> Result<Self, Error> {
        Self::new(List::default(), Some(constant))
    }

    /// Requires that the constant is at most 2^126 in magnitude.
    pub(crate) fn of_terms(terms: impl Iterator<Item = (i64, Var)>, constant: i128) -> Self {
        debug_assert!(constant.unsigned_abs() <= LARGEST_CONSTANT);
        Self { terms: List(terms.collect(), Vec::new()), constant }
    }

    pub fn as_constant(&self) -> Option<i128> {
        (self.terms.0.is_empty() && self.is_resolved()).then_some(self.constant)
    }

    pub fn as_scalar(&self) -> Option<Scalar> {
        match (self.terms.0.as_slice(), self.constant) {
            _ if !self.is_resolved() => None,
            (&[(1, x)], 0) => Some(Scalar::Var(x)),
            ([], constant) => to_value(constant).ok().map(Scalar::Int),
            _ => None,
        }
    }

    /// Its value, unless it has a deferred part. `value_of` gives `None` for a variable of another store.
    pub(crate) fn value(
        &self,
        value_of: &dyn Fn(Var) -> Option<i64>,
    ) -> Option<Result<i64, Error>> {
        let add = |sum: i128, &(coefficient, x): &(i64, Var)| {
            let value = value_of(x).ok_or(Error::UnknownVar)?;
            sum.checked_add(i128::from(coefficient) * i128::from(value)).ok_or(Error::Overflow)
        };
        self.is_resolved()
            .then(|| self.terms.0.iter().try_fold(self.constant, add).and_then(to_value))
    }

    pub fn minus(mut self, other: &Self) -> Result<Self, Error> {
        self.terms.0.extend(other.terms.0.iter().map(|&(coefficient, x)| (-coefficient, x)));
        self.terms.1.extend(other.terms.1.iter().map(|(factor, part)| (-factor, part.clone())));
        Self::new(self.terms, self.constant.checked_sub(other.constant))
    }

    /// A variable that equals the sum: a temporary, unless it is no more than a variable.
    pub fn into_var(mut self, model: &mut Model) -> Result<Var, Error> {
        if self.as_scalar().is_none() {
            self.merge_terms(model)?;
        }
        if let Some(scalar) = self.as_scalar() {
            return model.var(scalar);
        }
        if self.terms.0.is_empty() {
            return Err(Error::Overflow);
        }
        let result = model.temporary(INF, SUP)?;
        let has_two_values = matches!(*self.terms.0, [(_, x)] if model.size(x) == 2);
        let ends = self.terms.0.first().map(|&(weight, x)| {
            [model.min(x), model.max(x)].map(|v| i128::from(weight) * i128::from(v) + self.constant)
        });
        self.terms.0.push((-1, result));
        self.reify(model, Relation::Equal, Literal::TRUE, Literal::FALSE)?;
        // The length `3 * is_done` of an optional task is 0 or 3, and a resource prunes by that.
        if let Some([Ok(a), Ok(b)]) = ends.filter(|_| has_two_values).map(|ends| ends.map(to_value))
            && a.abs_diff(b) > 1
        {
            Member { x: result, set: [a, b].to_domain()? }.post(model)?;
        }
        Ok(result)
    }

    /// Records that the relation to 0 holds if the first literal is true, and fails if the second is.
    #[inline]
    pub(crate) fn record(
        &self,
        model: &mut Model,
        relation: Relation,
        literals: (Literal, Literal),
    ) {
        model.record(Entry::Linear, literals, |record| {
            record.count(relation as usize).int(self.constant).count(self.terms.0.len());
            self.terms.0.iter().for_each(|&(coefficient, x)| _ = record.int(coefficient).var(x));
        });
    }

    /// Checks the variables, merges those that repeat, moves fixed ones into the constant, and
    /// divides by the greatest common divisor. Says whether that changed any term.
    pub(super) fn simplify(
        &mut self,
        model: &mut Model,
        relation: Relation,
    ) -> Result<bool, Error> {
        let (len, mut is_divided) = (self.terms.0.len(), false);
        self.merge_terms(model)?;
        while let divisor @ 2.. = self.common_divisor() {
            self.divide(divisor, relation);
            is_divided = true;
            // The parts of a coefficient may now fit 64 bits, where propagators need distinct variables.
            self.merge_terms(model)?;
        }
        Ok(is_divided || self.terms.0.len() != len)
    }

    fn merge_terms(&mut self, model: &mut Model) -> Result<(), Error> {
        assert!(self.is_resolved(), "a sum is resolved before it is posted");
        let terms = &mut self.terms.0;
        terms.stable_sort_by_key(|&(_, x)| x);
        let (mut kept, mut next) = (0, 0);
        while let Some(&(_, x)) = terms.get(next) {
            let mut coefficient: i128 = 0;
            while let Some(&(more, _)) = terms.get(next).filter(|term| term.1 == x) {
                (coefficient, next) = (coefficient + i128::from(more), next + 1);
            }
            let value = model.var(x).map(|x| model.value(x))?;
            let fold =
                |value: i64| self.constant.checked_add(coefficient.checked_mul(value.into())?);
            if let Some(constant) = value.and_then(fold)
                && constant.unsigned_abs() <= LARGEST_CONSTANT
            {
                (self.constant, coefficient) = (constant, 0);
            }
            // A coefficient that is no value stays in parts, which the exact propagator allows.
            while coefficient != 0 {
                let part = coefficient.clamp(MIN_VALUE.into(), MAX_VALUE.into());
                (terms[kept], kept, coefficient) = ((part as i64, x), kept + 1, coefficient - part);
            }
        }
        terms.truncate(kept);
        Ok(())
    }

    /// Divides by a divisor of all the coefficients, keeping the solutions of the relation.
    fn divide(&mut self, divisor: i64, relation: Relation) {
        if relation != Relation::AtMost && self.constant % i128::from(divisor) != 0 {
            *self = Self { terms: List::default(), constant: 1 };
            return;
        }
        self.terms.0.iter_mut().for_each(|term| term.0 /= divisor);
        self.constant = div_ceil(self.constant, divisor.into());
    }

    fn common_divisor(&self) -> i64 {
        let next = |divisor, term: &(i64, Var)| if divisor == 1 { 1 } else { gcd(term.0, divisor) };
        self.terms.0.iter().fold(0, next)
    }

    /// Puts the positive coefficients first, as a layout has them.
    pub(super) fn sort_by_sign(&mut self) {
        self.terms.0.stable_sort_by_key(|&(coefficient, _)| coefficient < 0);
    }

    pub(super) fn negate(&mut self) {
        self.terms.0.iter_mut().for_each(|term| term.0 = -term.0);
        self.constant = -self.constant;
    }

    /// Whether 64 bits can hold every partial sum, and the difference of two.
    pub(super) fn fits_64_bits(&self, cx: &Context) -> bool {
        let mut magnitude = self.constant.unsigned_abs();
        for &(coefficient, x) in &self.terms.0 {
            let (min, max) = cx.bounds(x);
            magnitude += (i128::from(coefficient) * i128::from(max.max(-min))).unsigned_abs();
            if magnitude > SAFE {
                return false;
            }
        }
        magnitude <= SAFE
    }

    /// `x`, `y` and `k` if the sum is `x − (y + k)` for a value `k`.
    pub fn as_difference(&self) -> Option<(Var, Var, i64)> {
        let (&[(1, x), (-1, y)] | &[(-1, y), (1, x)]) = self.terms.0.as_slice() else {
            return None;
        };
        to_value(-self.constant)
            .ok()
            .filter(|_| x != y && self.is_resolved())
            .map(|offset| (x, y, offset))
    }

    pub(super) fn has_distinct_vars(&self, cx: &Context) -> bool {
        !has_repeats(self.terms.0.iter().map(|term| term.1).filter(|&x| !cx.is_fixed(x)))
    }

    /// The truth of the relation, if that takes no propagator: it is known, or is about one 0/1
    /// variable. The sum should have been simplified, or that may be missed.
    pub(super) fn as_literal(
        &self,
        model: &mut Model,
        relation: Relation,
    ) -> Result<Option<Literal>, Error> {
        let holds = |value| relation.holds(value);
        Ok(match *self.terms.0.as_slice() {
            [] => Some(holds(self.constant).into()),
            [(coefficient, x)] if model.bounds(x) == (0, 1) => {
                Some(match (holds(self.constant), holds(self.constant + i128::from(coefficient))) {
                    (false, true) => model.literal(x)?,
                    (true, false) => !model.literal(x)?,
                    (always, _) => always.into(),
                })
            }
            _ => None,
        })
    }
}
