//! The parts that decompositions are made of.

use fd_runtime::{Atom, Clauses, Constraint, Error, Literal, Model, Var};

use crate::constraints::linear::{Form, List, Relation, Sum, at_most, equal};
use crate::constraints::logic::conjunction;

/// The most comparisons in the decomposition of a negated or reified constraint.
pub(crate) const MAX_COMPARISONS: usize = 1 << 12;

/// About the least memory that a Boolean takes with its propagators.
const BYTES_OF_PART: u128 = 200;
/// About the steps that it takes to post one. A search that loads a constraint may reach its limit meanwhile.
const STEPS_OF_PART: usize = 256;
/// A constraint that needs less than the first is not checked, and one that needs more than the
/// second is refused.
const FEW_BYTES: u128 = 1 << 22;
const MOST_BYTES: u128 = 1 << 34;

/// Refuses a decomposition that is too large to build, before it takes all the memory. A *part* is
/// a Boolean with its propagators. `what` says what the constraint needs.
pub(crate) fn check_size(parts: u128, what: &'static str) -> Result<(), Error> {
    check_memory(parts.saturating_mul(BYTES_OF_PART), what)
}

/// [`check_size`] for a number of bytes. Rust aborts when an allocation fails, so this asks for
/// them all at once in the one way that can be refused. It does not touch them.
pub(crate) fn check_memory(bytes: u128, what: &'static str) -> Result<(), Error> {
    let is_granted = |bytes: usize| {
        let mut trial = Vec::<u8>::new();
        let is_granted = trial.try_reserve_exact(bytes).is_ok();
        std::hint::black_box(trial);
        is_granted
    };
    let fits =
        bytes < FEW_BYTES || bytes <= MOST_BYTES && usize::try_from(bytes).is_ok_and(is_granted);
    if fits { Ok(()) } else { Err(Error::Capacity(what)) }
}

pub(crate) fn linear(terms: impl IntoIterator<Item = (i64, Var)>, constant: i64) -> Form<List> {
    let mut form = Form::list(constant.into());
    terms.into_iter().for_each(|(weight, x)| form.add(weight.into(), &Form::var(x)));
    form
}

/// The weights of the literals that are true, minus `total`.
pub(crate) fn weight_minus(
    literals: impl IntoIterator<Item = (i64, Literal)>,
    total: Var,
) -> Form<List> {
    let mut form = linear([(-1, total)], 0);
    for (weight, literal) in literals {
        let (sign, constant) = if literal.is_positive() { (1, 0) } else { (-1, 1) };
        form.add(weight.into(), &linear([(sign, literal.var())], constant));
    }
    form
}

/// `x = value`
pub(crate) fn has_value(x: Var, value: i64) -> impl Constraint {
    equal(linear([(1, x)], -value))
}

/// `x = y`
pub(crate) fn same(x: Var, y: Var) -> impl Constraint {
    equal(linear([(1, x), (-1, y)], 0))
}

/// `x ≥ value`
pub(crate) fn at_least(x: Var, value: i64) -> impl Constraint {
    at_most(linear([(-1, x)], value))
}

/// `x < limit`
pub(crate) fn below(x: Var, limit: usize) -> impl Constraint {
    at_most(linear([(1, x)], 1 - limit as i64))
}

/// `x + gap ≤ y`
pub(crate) fn precedes(x: Var, gap: i64, y: Var) -> impl Constraint {
    at_most(linear([(1, x), (-1, y)], gap))
}

/// `start + length + gap ≤ next`
pub(crate) fn ends_by(start: Var, length: Var, gap: i64, next: Var) -> impl Constraint {
    at_most(linear([(1, start), (1, length), (-1, next)], gap))
}

/// The literals of constraints of one type.
pub(crate) fn literals(
    model: &mut Model,
    constraints: impl IntoIterator<Item: Constraint>,
) -> Result<Vec<Literal>, Error> {
    constraints
        .into_iter()
        .map(|constraint| model.poll(STEPS_OF_PART).and_then(|()| constraint.to_literal(model)))
        .collect()
}

/// A literal that is true exactly when one of these is.
pub(crate) fn disjunction(model: &mut Model, mut literals: Vec<Literal>) -> Result<Literal, Error> {
    model.poll(STEPS_OF_PART * literals.len())?;
    literals.iter_mut().for_each(|literal| *literal = !*literal);
    conjunction(model, literals).map(|none| !none)
}

/// For a proof, records a linear constraint that clauses or other constraints enforce, as a part of the definition
/// of a temporary.
pub(crate) fn record_for_proof(
    model: &mut Model,
    conditions: (Literal, Literal),
    terms: &[(i64, Var)],
    constant: i64,
    relation: Relation,
) {
    if model.is_proving() {
        Sum::of_terms(terms.iter().copied(), constant.into()).record(model, relation, conditions);
    }
}

/// The literal of `x = value`, tied to it by two clauses.
pub(crate) fn indicator(model: &mut Model, clauses: Clauses, x: Var, value: i64) -> Literal {
    if !model.contains(x, value) || model.is_fixed(x) {
        return model.contains(x, value).into();
    }
    let literal = model.temporary_literal();
    clauses(&[(!literal).into(), Atom::equal(x, value)]);
    clauses(&[literal.into(), Atom::not_equal(x, value)]);
    literal
}

/// Each pair of positions below `len`, once.
pub(crate) fn pairs(len: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..len).flat_map(move |first| (first + 1..len).map(move |second| (first, second)))
}
