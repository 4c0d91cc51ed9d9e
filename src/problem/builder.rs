//! Adds formulas and non-linear terms to a problem, by giving each part a variable (Tseitin, 1968).
//!
//! Each new variable is a total function of older ones. So the problem keeps its number of
//! solutions, and a variable that turns out not to be needed does no harm. Equal parts share one
//! variable.

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, INF, Literal, SUP, Var, to_value};

use super::{Constraint, Formula, Global, Kind, LinearExpr, OriginId, Problem, Relation};
use crate::constraints::arithmetic::{Application, Function};
use crate::constraints::global::{Element, Extremum};
use crate::support::hash::Map;

pub(crate) struct Builder<'p> {
    pub problem: &'p mut Problem,
    /// That of the constraints that it adds.
    pub origin: OriginId,
    literals: Map<Formula, Literal>,
    vars: Map<Term, Var>,
}

/// What a new variable stands for.
#[derive(PartialEq, Eq, Hash)]
enum Term {
    Sum(LinearExpr),
    Function(Function, [Var; 2]),
    Extremum(i64, Vec<Var>),
}

impl<'p> Builder<'p> {
    pub fn new(problem: &'p mut Problem) -> Self {
        Self { problem, origin: OriginId::NONE, literals: Map::default(), vars: Map::default() }
    }

    pub fn push(&mut self, kind: Kind, holds: Literal, fails: Literal) {
        self.problem.constraints.push(Constraint { origin: self.origin, holds, fails, kind });
    }

    pub fn require(&mut self, formula: Formula) {
        self.reify(formula, Literal::TRUE, Literal::FALSE);
    }

    /// Makes a formula true if `holds` is, and false if `fails` is.
    pub fn reify(&mut self, formula: Formula, holds: Literal, fails: Literal) {
        match formula {
            Formula::Compare(expr, relation) => {
                self.push(Kind::Linear(expr, relation), holds, fails)
            }
            Formula::Literal(Literal::TRUE) if fails == Literal::FALSE => {}
            Formula::Literal(literal) => {
                self.push(Kind::Clause([literal].into_iter().collect()), holds, fails)
            }
            Formula::All(parts) if fails == Literal::FALSE => {
                parts.into_iter().for_each(|part| self.reify(part, holds, fails));
            }
            Formula::All(_) => self.reify(!formula, fails, holds),
            Formula::Any(_) if holds == Literal::FALSE => self.reify(!formula, fails, holds),
            Formula::Any(mut parts) => {
                let is_implication =
                    parts.len() == 2 && (holds, fails) == (Literal::TRUE, Literal::FALSE);
                match self.as_literal(&parts[0]).filter(|_| is_implication) {
                    Some(first) => self.reify(parts.swap_remove(1), !first, fails),
                    None => {
                        let literals = parts.into_iter().map(|part| self.literal(part)).collect();
                        self.push(Kind::Clause(literals), holds, fails);
                    }
                }
            }
        }
    }

    fn as_literal(&self, formula: &Formula) -> Option<Literal> {
        match formula {
            Formula::Literal(literal) => Some(*literal),
            Formula::Compare(expr, relation) => expr.as_literal(*relation, self.problem),
            _ => None,
        }
    }

    /// A literal that is true exactly when the formula is.
    pub fn literal(&mut self, formula: Formula) -> Literal {
        if let Some(literal) =
            self.as_literal(&formula).or_else(|| self.literals.get(&formula).copied())
        {
            return literal;
        }
        // Of a formula and its negation only one is kept, so that they share their variable.
        let is_negative = match &formula {
            Formula::Compare(expr, relation) => {
                *relation == Relation::NotEqual || expr.terms[0].0 < 0
            }
            other => matches!(other, Formula::All(_)),
        };
        if is_negative {
            return !self.literal(!formula);
        }
        let literal = self.new_literal();
        self.literals.insert(formula.clone(), literal);
        self.reify(formula, literal, !literal);
        literal
    }

    /// A 0/1 variable that the caller must define.
    pub fn new_literal(&mut self) -> Literal {
        Literal::new(self.problem.add_var(Open::interval(0, 1).expect("0 and 1 are values")), true)
    }

    /// The variable of a term. If it is new, it gets these bounds and the constraint that `define` gives.
    fn define(
        &mut self,
        term: Term,
        (min, max): (i64, i64),
        define: impl FnOnce(Var) -> Kind,
    ) -> Result<Var, Error> {
        if let Some(&x) = self.vars.get(&term) {
            return Ok(x);
        }
        let x = self.problem.add_var(Open::interval(min, max)?);
        self.vars.insert(term, x);
        if min != max {
            self.push(define(x), Literal::TRUE, Literal::FALSE);
        }
        Ok(x)
    }

    /// A variable that equals an expression. It is an overflow if that has a bound which is no value.
    pub fn var(&mut self, expr: impl Into<LinearExpr>) -> Result<Var, Error> {
        let mut expr = expr.into();
        expr.merge_terms();
        if let ([(1, x)], 0) = (&expr.terms[..], expr.constant) {
            return Ok(*x);
        }
        let (least, most) = expr.bounds(self.problem);
        if least.and(most).is_none()
            && expr.terms.iter().all(|term| self.problem.is_bounded(term.1))
        {
            return Err(Error::Overflow);
        }
        let bounds = (least.map_or(Ok(INF), to_value)?, most.map_or(Ok(SUP), to_value)?);
        self.define(Term::Sum(expr.clone()), bounds, |x| {
            expr.terms.push((-1, x));
            Kind::Linear(expr, Relation::Equal)
        })
    }

    /// A variable for a product, a quotient or a remainder. Requires that a divisor is never 0.
    pub fn function(&mut self, function: Function, mut arguments: [Var; 2]) -> Result<Var, Error> {
        let [a, b] = arguments.map(|x| self.problem.bounds(x));
        let magnitude = |(min, max): (i64, i64)| max.max(-min);
        let bounds = match function {
            Function::Product if magnitude(a).max(magnitude(b)) == SUP => {
                return Err(Error::Overflow);
            }
            Function::Product => {
                arguments.sort_unstable();
                let corners = [a.0, a.1].map(|x| [b.0, b.1].map(|y| i128::from(x) * i128::from(y)));
                let corners = corners.as_flattened().iter().copied();
                (
                    to_value(corners.clone().fold(i128::MAX, i128::min))?,
                    to_value(corners.fold(i128::MIN, i128::max))?,
                )
            }
            Function::Remainder | Function::Mod => (-magnitude(b), magnitude(b)),
            _ => (-magnitude(a), magnitude(a)),
        };
        self.define(Term::Function(function, arguments), bounds, |result| {
            Kind::Function(Application { function, arguments, offset: 0, result })
        })
    }

    /// A variable for the greatest of the `items` if the sign is 1, and for the least if it is −1.
    /// There must be some.
    pub fn extremum(&mut self, sign: i64, mut items: Vec<Var>) -> Result<Var, Error> {
        items.sort_unstable();
        items.dedup();
        let pick = |a: i64, b: i64| sign * (sign * a).max(sign * b);
        let bounds = items
            .iter()
            .map(|&x| self.problem.bounds(x))
            .reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)));
        if let [only] = items[..] {
            return Ok(only);
        }
        self.define(
            Term::Extremum(sign, items.clone()),
            bounds.expect("there are items"),
            |result| match items[..] {
                [a, b] => {
                    let function = if sign > 0 { Function::Max } else { Function::Min };
                    Kind::Function(Application { function, arguments: [a, b], offset: 0, result })
                }
                _ if sign > 0 => {
                    Kind::Global(Global::new(Extremum::<1>, [result].into_iter().chain(items)))
                }
                _ => Kind::Global(Global::new(Extremum::<-1>, [result].into_iter().chain(items))),
            },
        )
    }

    /// A variable for the value between `min` and `max` that is nearest to `x`.
    pub fn clamp(&mut self, mut x: Var, min: i64, max: i64) -> Result<Var, Error> {
        for (sign, limit) in [(1, min), (-1, max)] {
            let (least, most) = self.problem.bounds(x);
            if (sign * least).min(sign * most) < sign * limit {
                let limit = self.var(limit)?;
                x = self.extremum(sign, vec![x, limit])?;
            }
        }
        Ok(x)
    }

    /// A variable for the item at `index`, or at the nearest end if that is outside the list. There
    /// must be items.
    pub fn element(&mut self, items: &[Var], index: Var) -> Result<Var, Error> {
        let index = self.clamp(index, 0, items.len() as i64 - 1)?;
        let hull = items
            .iter()
            .map(|&x| self.problem.bounds(x))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (min, max) = hull.expect("there are items");
        let value = self.problem.add_var(Open::interval(min, max)?);
        let element = Global::new(Element, [index, value].into_iter().chain(items.iter().copied()));
        self.push(Kind::Global(element), Literal::TRUE, Literal::FALSE);
        Ok(value)
    }
}
