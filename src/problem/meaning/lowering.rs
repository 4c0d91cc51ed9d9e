//! Turns the terms, ranges and conditions of a rule into a formula, and gives variables to the
//! terms that need them.

use fd_runtime::__private::indexical::Expr;
use fd_runtime::range::Range as _;
use fd_runtime::{Error, Var};

use super::shared::Shared;
use super::{Lowered, Operands};
use crate::constraints::arithmetic::Function;
use crate::problem::{Builder, Formula, LinearExpr, Relation};

/// A rule that makes holes is worth its own propagator for a variable with at most this many values.
const FEW_VALUES: u64 = 256;

/// The value of a term.
#[derive(Clone)]
pub(super) enum Value {
    /// `inf` if the sign is −1, and `sup` if it is 1.
    Infinite(i64),
    /// An expression over a positive divisor, rounded down. A comparison multiplies out, so that the quotient
    /// needs no variable.
    Finite(LinearExpr, i128),
}

/// Why a term has no counterpart among the constraints.
pub(super) struct Inexpressible;

impl From<Error> for Inexpressible {
    fn from(_: Error) -> Self {
        Self
    }
}

pub(super) type Lower<T> = Result<T, Inexpressible>;

impl Value {
    pub(super) fn of(expr: impl Into<LinearExpr>) -> Self {
        Self::Finite(expr.into(), 1)
    }

    pub(super) fn negated(self) -> Lower<Self> {
        Ok(match self {
            Self::Infinite(sign) => Self::Infinite(-sign),
            Self::Finite(expr, divisor) => {
                let mut expr = expr.negated();
                expr.add_constant(divisor - 1)?;
                Self::Finite(expr, divisor)
            }
        })
    }
}

/// Adds one expression to another, without the checked product that `LinearExpr::add` takes for each term.
pub(super) fn append(sum: &mut LinearExpr, other: &LinearExpr) -> Result<(), Error> {
    sum.terms.extend_from_slice(&other.terms);
    sum.add_constant(other.constant)
}

pub(super) struct Lowering<'l, 'p> {
    pub builder: &'l mut Builder<'p>,
    pub outcome: Lowered,
    pub shared: Shared,
}

impl Lowering<'_, '_> {
    pub(super) fn note(&mut self, outcome: Lowered) {
        self.outcome = self.outcome.max(outcome);
    }

    pub(super) fn rule(&mut self, rule: &'static Expr, scope: &Operands) -> Lower<Formula> {
        let &Expr::In(target, range) = rule else { return Err(Inexpressible) };
        let parts = self.conjuncts(&self.value_of(scope.vars[target]), range, scope)?;
        if !scope.selections.is_empty() && self.shared.repeats(rule, &parts) {
            return Ok(true.into());
        }
        let formula = Formula::all(parts);
        // The propagator of a union keeps only the values of some part, while a clause waits until
        // one part is left.
        let is_small = self.builder.problem.domain(scope.vars[target]).size() <= FEW_VALUES;
        let is_union =
            |part: &Formula| matches!(part, Formula::Any(ways) if is_small || ways.len() > 2);
        if is_union(&formula)
            || matches!(&formula, Formula::All(parts) if parts.iter().any(is_union))
        {
            self.note(Lowered::WithLessPruning);
        }
        Ok(formula)
    }

    pub(super) fn each(
        &mut self,
        parts: &'static [Expr],
        scope: &Operands,
        mut lower: impl FnMut(&mut Self, &'static Expr, &Operands) -> Lower<Formula>,
    ) -> Lower<Vec<Formula>> {
        scope.each(parts).into_iter().map(|(part, scope)| lower(self, part, scope)).collect()
    }

    pub(super) fn condition(
        &mut self,
        condition: &'static Expr,
        scope: &Operands,
    ) -> Lower<Formula> {
        let mut compare = |a, relation, b, is_negated: bool| {
            let mut parts = Vec::new();
            let (a, b) = (self.term(a, scope, &mut parts)?, self.term(b, scope, &mut parts)?);
            let comparison = self.compare(a, relation, b)?;
            parts.push(if is_negated { !comparison } else { comparison });
            Ok(Formula::all(parts))
        };
        match *condition {
            Expr::AtMost(a, b) => compare(a, Relation::AtMost, b, false),
            Expr::Less(a, b) => compare(b, Relation::AtMost, a, true),
            Expr::Equal(a, b) => compare(a, Relation::Equal, b, false),
            Expr::Differs(a, b) => compare(a, Relation::Equal, b, true),
            Expr::In(x, range) => self.member(&self.value_of(scope.vars[x]), range, scope),
            Expr::Not(inner) => Ok(!self.condition(inner, scope)?),
            Expr::All(parts) => self.each(parts, scope, Self::condition).map(Formula::all),
            Expr::Any(parts) => self.each(parts, scope, Self::condition).map(Formula::any),
            _ => Err(Inexpressible),
        }
    }

    /// The formula that `x` is in a range. A term that is undefined makes its part of the range empty.
    pub(super) fn member(
        &mut self,
        x: &LinearExpr,
        range: &'static Expr,
        scope: &Operands,
    ) -> Lower<Formula> {
        self.conjuncts(x, range, scope).map(Formula::all)
    }

    pub(super) fn conjuncts(
        &mut self,
        x: &LinearExpr,
        range: &'static Expr,
        scope: &Operands,
    ) -> Lower<Vec<Formula>> {
        let (mut parts, own) = (Vec::new(), || Value::of(x.clone()));
        let last = match *range {
            Expr::Interval(min, max) => {
                let (min, max) =
                    (self.term(min, scope, &mut parts)?, self.term(max, scope, &mut parts)?);
                parts.push(self.compare(min, Relation::AtMost, own())?);
                self.compare(own(), Relation::AtMost, max)?
            }
            Expr::Only(term) => {
                let value = self.term(term, scope, &mut parts)?;
                self.compare(own(), Relation::Equal, value)?
            }
            Expr::Dom(y) => {
                let y = self.value_of(scope.vars[y]);
                let equality = self.compare(own(), Relation::Equal, Value::of(y))?;
                // Only the propagator of `x = y + k` passes holes on, as the rule does.
                if matches!(&equality, Formula::Compare(expr, _) if expr.terms.iter().map(|term| term.0).ne([1, -1]) && expr.terms.len() > 1)
                {
                    self.note(Lowered::WithLessPruning);
                }
                equality
            }
            Expr::Shifted(inner, offset) => {
                let mut shifted = x.clone();
                shifted.add(-1, &self.finite_term(offset, scope, &mut parts)?)?;
                self.member(&shifted, inner, scope)?
            }
            Expr::Scaled(inner, factor) => {
                self.note(Lowered::WithLessPruning);
                let factor = self.finite_term(factor, scope, &mut parts)?;
                self.multiple(x, inner, factor, scope)?
            }
            Expr::If(test, first, second) => {
                let test = self.condition(test, scope)?;
                if let Some(is_true) = test.as_constant() {
                    return self.conjuncts(x, if is_true { first } else { second }, scope);
                }
                self.note(Lowered::WithLessPruning);
                let (first, second) =
                    (self.member(x, first, scope)?, self.member(x, second, scope)?);
                match second.as_constant() {
                    Some(false) => Formula::all([test, first]),
                    _ => Formula::all([test.clone().implies(first), (!test).implies(second)]),
                }
            }
            Expr::Not(inner) => !self.member(x, inner, scope)?,
            Expr::All(parts) => Formula::all(
                self.each(parts, scope, |own, part, scope| own.member(x, part, scope))?,
            ),
            Expr::Any(parts) => Formula::any(
                self.each(parts, scope, |own, part, scope| own.member(x, part, scope))?,
            ),
            _ => return Err(Inexpressible),
        };
        parts.push(last);
        Ok(parts)
    }

    /// The formula that `x` is `factor` times a value of a range.
    pub(super) fn multiple(
        &mut self,
        x: &LinearExpr,
        range: &'static Expr,
        factor: LinearExpr,
        scope: &Operands,
    ) -> Lower<Formula> {
        if let Expr::Dom(y) = *range {
            let product = self.product(self.value_of(scope.vars[y]), factor)?;
            return self.compare(Value::of(x.clone()), Relation::Equal, Value::of(product));
        }
        // With a factor of 0 the question is whether the range is empty, which no formula here asks.
        let factor = self.var(factor)?;
        if self.builder.problem.domain(factor).contains(0) {
            return Err(Inexpressible);
        }
        let arguments = [self.var(x.clone())?, factor];
        let [quotient, remainder] =
            [Function::Div, Function::Mod].map(|own| self.builder.function(own, arguments));
        Ok(Formula::all([
            Formula::equal(remainder?, 0),
            self.member(&quotient?.into(), range, scope)?,
        ]))
    }

    /// `a ≤ b` or `a = b`
    pub(super) fn compare(&mut self, a: Value, relation: Relation, b: Value) -> Lower<Formula> {
        if let (Value::Infinite(a), Value::Infinite(b)) = (&a, &b) {
            return Ok(relation.holds((a - b).into()).into());
        }
        Ok(match self.sum(a, b.negated()?)? {
            Value::Infinite(sign) => relation.holds(sign.into()).into(),
            Value::Finite(expr, 1) => Formula::compare(expr, relation),
            Value::Finite(mut expr, divisor) => {
                let least = (relation == Relation::Equal).then(|| expr.clone().negated());
                expr.add_constant(1 - divisor)?;
                let most = Formula::compare(expr, Relation::AtMost);
                match least {
                    Some(least) => Formula::all([Formula::compare(least, Relation::AtMost), most]),
                    None => most,
                }
            }
        })
    }

    pub(super) fn value_of(&self, x: Var) -> LinearExpr {
        self.builder.problem.value(x).map_or(x.into(), LinearExpr::from)
    }

    /// The value of a term. The conditions under which it has one are added to `defined`.
    pub(super) fn term(
        &mut self,
        term: &'static Expr,
        scope: &Operands,
        defined: &mut Vec<Formula>,
    ) -> Lower<Value> {
        Ok(match *term {
            Expr::Int(value) => Value::of(value),
            Expr::Inf => Value::Infinite(-1),
            Expr::Sup => Value::Infinite(1),
            Expr::Constant(place) => Value::of(scope.integers[place]),
            Expr::Value(place) => Value::of(self.value_of(scope.vars[place])),
            Expr::Minus(inner) => self.term(inner, scope, defined)?.negated()?,
            Expr::Sum(parts) => {
                let mut sum = None;
                scope.try_for_each(parts, &mut |part, scope| {
                    let part = self.term(part, scope, defined)?;
                    sum = Some(match sum.take() {
                        Some(sum) => self.sum(sum, part)?,
                        None => part,
                    });
                    Ok(())
                })?;
                sum.unwrap_or_else(|| Value::of(0))
            }
            Expr::Product(a, b) => {
                let (a, b) =
                    (self.finite_term(a, scope, defined)?, self.finite_term(b, scope, defined)?);
                Value::of(self.product(a, b)?)
            }
            Expr::Quotient(a, b) | Expr::Remainder(a, b) => {
                let (a, b) =
                    (self.finite_term(a, scope, defined)?, self.finite_term(b, scope, defined)?);
                let function =
                    if matches!(term, Expr::Quotient(..)) { Function::Div } else { Function::Mod };
                self.division(function, a, b, defined)?
            }
            Expr::Shared(number, fold) => {
                let (list, gap) = &scope.selections[number];
                self.shared_fold(fold, list, gap.clone(), defined)?
            }
            Expr::Least(parts) | Expr::Greatest(parts) => {
                let items = scope
                    .each(parts)
                    .into_iter()
                    .map(|(part, scope)| self.term(part, scope, defined));
                let items = items.collect::<Lower<_>>()?;
                self.extremum(if matches!(term, Expr::Greatest(_)) { 1 } else { -1 }, items)?
            }
            _ => return Err(Inexpressible),
        })
    }

    pub(super) fn finite_term(
        &mut self,
        term: &'static Expr,
        scope: &Operands,
        defined: &mut Vec<Formula>,
    ) -> Lower<LinearExpr> {
        let value = self.term(term, scope, defined)?;
        self.linear(value)
    }

    /// A finite value as an expression, in which a quotient has got a variable.
    pub(super) fn linear(&mut self, value: Value) -> Lower<LinearExpr> {
        let Value::Finite(mut expr, divisor) = value else { return Err(Inexpressible) };
        expr.merge_terms();
        if divisor == 1 {
            return Ok(expr);
        } else if let Some(constant) = expr.as_constant() {
            return Ok(LinearExpr::new([], constant.div_euclid(divisor)));
        }
        let arguments = [self.var(expr)?, self.var(LinearExpr::new([], divisor))?];
        Ok(self.builder.function(Function::Div, arguments)?.into())
    }

    pub(super) fn sum(&mut self, a: Value, b: Value) -> Lower<Value> {
        Ok(match (a, b) {
            (Value::Infinite(a), Value::Infinite(b)) if a != b => return Err(Inexpressible),
            (Value::Infinite(sign), _) | (_, Value::Infinite(sign)) => Value::Infinite(sign),
            (Value::Finite(mut expr, divisor), Value::Finite(other, 1))
            | (Value::Finite(other, 1), Value::Finite(mut expr, divisor)) => {
                match divisor {
                    1 => append(&mut expr, &other)?,
                    _ => expr.add(divisor, &other)?,
                }
                Value::Finite(expr, divisor)
            }
            (a, b) => {
                let b = self.linear(b)?;
                self.sum(a, Value::of(b))?
            }
        })
    }

    pub(super) fn product(&mut self, a: LinearExpr, b: LinearExpr) -> Lower<LinearExpr> {
        Ok(match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => b.times(factor)?,
            (_, Some(factor)) => a.times(factor)?,
            _ => {
                let arguments = [self.var(a)?, self.var(b)?];
                self.builder.function(Function::Product, arguments)?.into()
            }
        })
    }

    pub(super) fn division(
        &mut self,
        function: Function,
        a: LinearExpr,
        mut b: LinearExpr,
        defined: &mut Vec<Formula>,
    ) -> Lower<Value> {
        // A divisor of 0 is replaced by 1, so that the result exists whatever the arguments are.
        if b.as_constant().is_none_or(|divisor| divisor == 0) {
            self.resolve(&mut b)?;
            let is_zero = self.builder.literal(Formula::compare(b.clone(), Relation::Equal));
            defined.push(Formula::Literal(!is_zero));
            b.add(1, &is_zero.into())?;
        }
        Ok(match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => {
                Value::of(LinearExpr::new([], function.of(a, b)?.ok_or(Inexpressible)?))
            }
            (_, Some(b)) if function == Function::Div => {
                Value::Finite(if b < 0 { a.negated() } else { a }, b.abs())
            }
            _ => {
                let arguments = [self.var(a)?, self.var(b)?];
                Value::of(self.builder.function(function, arguments)?)
            }
        })
    }

    /// The greatest of the items if the sign is 1, and the least if it is −1.
    pub(super) fn extremum(&mut self, sign: i64, mut items: Vec<Value>) -> Lower<Value> {
        items.retain(|item| !matches!(*item, Value::Infinite(own) if own != sign));
        if items.iter().any(|item| matches!(item, Value::Infinite(_))) {
            return Ok(Value::Infinite(sign));
        } else if items.len() <= 1 {
            return Ok(items.pop().unwrap_or(Value::Infinite(-sign)));
        }
        let vars = items.into_iter().map(|item| self.linear(item).and_then(|expr| self.var(expr)));
        let vars = vars.collect::<Lower<_>>()?;
        let result = self.builder.extremum(sign, vars)?;
        Ok(Value::of(self.value_of(result)))
    }
}
