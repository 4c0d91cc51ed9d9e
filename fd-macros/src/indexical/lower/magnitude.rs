//! How large the numbers in a term can get, which decides the type that computes it.

use crate::indexical::tree::{Condition, Fold, Items, Operation, Range, Read, Statement, Term};
use crate::syntax::Sign;

const MAX_VALUE: u128 = (1 << 62) - 1;
const LONGEST_LIST: u128 = 1 << 32;

// The largest magnitudes that the run-time support handles exactly: in a linear term over bounds,
// in the shift of a range, and in a `Term`.
const MAX_LINEAR: u128 = 1 << 90;
const MAX_SHIFT: u128 = 1 << 100;
const MAX_EXACT: u128 = 1 << 126;

/// The cheapest arithmetic that is exact for a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    /// `i64`: it is linear, small, and reads only fixed values.
    I64,
    /// `i128`: it is linear, and may read bounds.
    I128,
    /// The `Term` of the run-time support: an interval whose ends may be infinite.
    Extended,
}

pub fn precision(term: &Term) -> Precision {
    let by_size = match magnitude(term) {
        size if size <= i64::MAX as u128 => Precision::I64,
        size if size <= MAX_LINEAR => Precision::I128,
        _ => Precision::Extended,
    };
    by_size.max(precision_by_shape(term))
}

fn precision_by_shape(term: &Term) -> Precision {
    match term {
        Term::Int(_) | Term::Constant(_) | Term::Read(Read::Val, _) => Precision::I64,
        Term::Read(Read::Min | Read::Max, _) => Precision::I128,
        Term::Minus(inner) => precision_by_shape(inner),
        Term::Sum(parts) => parts
            .iter()
            .map(|part| precision_by_shape(&part.1))
            .fold(Precision::I64, Precision::max),
        Term::Binary(Operation::Times, factors) if factors.iter().any(|f| literal(f).is_some()) => {
            precision_by_shape(&factors[0]).max(precision_by_shape(&factors[1]))
        }
        _ => Precision::Extended,
    }
}

/// The value of a term that has only literals, sums and products.
pub fn literal(term: &Term) -> Option<i128> {
    match term {
        Term::Int(value) => Some((*value).into()),
        Term::Minus(inner) => literal(inner)?.checked_neg(),
        Term::Sum(parts) => parts.iter().try_fold(0_i128, |total, (sign, part)| match sign {
            Sign::Plus => total.checked_add(literal(part)?),
            Sign::Minus => total.checked_sub(literal(part)?),
        }),
        Term::Binary(Operation::Times, factors) => {
            literal(&factors[0])?.checked_mul(literal(&factors[1])?)
        }
        _ => None,
    }
}

/// A bound on the magnitude of a term and of every part of it, once its variables are fixed.
fn magnitude(term: &Term) -> u128 {
    let total =
        |parts: &mut dyn Iterator<Item = &Term>| parts.map(magnitude).fold(0, u128::saturating_add);
    match term {
        Term::Int(value) => value.unsigned_abs().max(1).into(),
        Term::Constant(_) | Term::Read(..) => MAX_VALUE,
        Term::Minus(inner) => magnitude(inner),
        Term::Sum(parts) => total(&mut parts.iter().map(|part| &part.1)),
        Term::Binary(Operation::Times, factors) => {
            magnitude(&factors[0]).saturating_mul(magnitude(&factors[1]))
        }
        Term::Binary(_, operands) => magnitude(&operands[0]).max(magnitude(&operands[1])),
        Term::Fold(Fold::Sum, Items::ForEach(_, item)) => {
            magnitude(item).saturating_mul(LONGEST_LIST)
        }
        Term::Fold(Fold::Sum, Items::Listed(parts)) => total(&mut parts.iter()).max(1),
        Term::Fold(_, Items::Listed(parts)) => parts.iter().map(magnitude).fold(1, u128::max),
        // These may be infinite: over an empty list, `min` is `sup` and `max` is `inf`.
        Term::Fold(..) | Term::Inf | Term::Sup | Term::Call(..) => u128::MAX,
    }
}

/// Whether the rule is sure to be evaluated exactly once its variables are fixed, so that its
/// pruning alone rejects every non-solution.
pub fn is_exact(rule: &Statement) -> bool {
    match rule {
        Statement::In { range, .. } => range_is_exact(range),
        Statement::ForEach(_, rules) => rules.iter().all(is_exact),
    }
}

fn range_is_exact(range: &Range) -> bool {
    match range {
        Range::Interval(min, max) => term_is_exact(min) && term_is_exact(max),
        Range::Set(items) => items.iter().all(term_is_exact),
        Range::Dom(_) => true,
        Range::Complement(inner) => range_is_exact(inner),
        Range::Union(parts) | Range::Intersection(parts) => {
            parts.written().iter().all(range_is_exact)
        }
        Range::Shifted(inner, offset) => range_is_exact(inner) && magnitude(offset) <= MAX_SHIFT,
        Range::Times(..) => false,
        Range::If(test, branches) => {
            condition_is_exact(test) && branches.iter().all(range_is_exact)
        }
    }
}

fn condition_is_exact(condition: &Condition) -> bool {
    match condition {
        Condition::Compare(_, a, b) => term_is_exact(a) && term_is_exact(b),
        Condition::In(_, range) => range_is_exact(range),
        Condition::Not(inner) => condition_is_exact(inner),
        Condition::All(parts) | Condition::Any(parts) => parts.iter().all(condition_is_exact),
    }
}

/// An infinity is exact as long as it is only compared.
fn term_is_exact(term: &Term) -> bool {
    match term {
        Term::Inf | Term::Sup => true,
        Term::Fold(Fold::Min | Fold::Max, items) => items.written().iter().all(term_is_exact),
        _ => magnitude(term) <= MAX_EXACT,
    }
}
