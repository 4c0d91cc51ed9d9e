//! What each variable of a solver is in a proof.
//!
//! A temporary that only restates a variable of the model, such as a copy that counts from 0 or the Boolean of
//! `x = 3`, is written as that variable. The steps about it are then steps about the model.

use fd_runtime::__private::Relation as Comparison;
use fd_runtime::{Atom, INF, Literal, SUP, Var};

use super::text::Symbol;
use super::{Row, Text};
use crate::problem::{Column, Constraint, Kind, LinearExpr, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    Undefined,
    /// `sign · symbol + offset`, where the sign is 1 or −1.
    View {
        symbol: Symbol,
        sign: i64,
        offset: i64,
    },
    /// 1 if the symbol has the value, and else 0. If not `is_equal`, the other way round.
    Equality {
        symbol: Symbol,
        value: i64,
        is_equal: bool,
    },
}

impl Name {
    pub fn of(symbol: Symbol) -> Self {
        Self::View { symbol, sign: 1, offset: 0 }
    }

    pub fn constant(offset: i64) -> Self {
        Self::View { symbol: Symbol::ZERO, sign: 1, offset }
    }
}

/// That the variable with an index lies inside an interval, or outside it. Unlike an atom, it can say that
/// several values are gone from the midst of a domain.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub index: usize,
    pub values: (i64, i64),
    pub is_inside: bool,
}

impl From<Atom> for Span {
    #[inline]
    fn from(Atom { var, relation, value }: Atom) -> Self {
        let values = match relation {
            Comparison::AtLeast => (value, SUP),
            Comparison::AtMost => (INF, value),
            Comparison::Equal | Comparison::NotEqual => (value, value),
        };
        Self { index: var.index(), values, is_inside: relation != Comparison::NotEqual }
    }
}

impl From<Literal> for Span {
    fn from(literal: Literal) -> Self {
        Atom::from(literal).into()
    }
}

impl Span {
    pub fn outside(index: usize, values: (i64, i64)) -> Self {
        Self { index, values, is_inside: false }
    }

    /// Those that are all true exactly when a variable lies in some intervals, which ascend.
    pub fn of_set(x: Var, intervals: impl Iterator<Item = (i64, i64)>) -> Vec<Self> {
        let (mut spans, mut next) = (Vec::new(), INF);
        for (min, max) in intervals.chain([(SUP + 1, SUP)]) {
            spans.extend(
                (next < min && next < SUP).then(|| Self::outside(x.index(), (next, min - 1))),
            );
            next = max.saturating_add(1);
        }
        spans
    }
}

/// By variable.
#[derive(Clone)]
pub(crate) struct Names(Vec<Name>);

impl Names {
    /// The variables of a model have their names, unless they are declared with one value.
    pub fn new(
        text: &mut Text,
        names: Vec<(Var, String)>,
        fixed: impl Iterator<Item = (Var, i64)>,
    ) -> Self {
        let mut own = Self(Vec::new());
        names.into_iter().for_each(|(x, name)| own.set(x, Name::of(text.declare(name))));
        fixed
            .chain([(Literal::TRUE.var(), 1)])
            .for_each(|(x, value)| own.set(x, Name::constant(value)));
        own
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Name {
        self.0.get(index).copied().unwrap_or(Name::Undefined)
    }

    pub(super) fn set(&mut self, x: Var, name: Name) {
        self.0.resize(self.0.len().max(x.index() + 1), Name::Undefined);
        self.0[x.index()] = name;
    }

    pub fn is_defined(&self, index: usize) -> bool {
        self.get(index) != Name::Undefined
    }

    /// Whether a variable is written as one that the model lacks.
    pub fn is_fresh(&self, text: &Text, x: Var) -> bool {
        matches!(self.get(x.index()), Name::View { symbol, .. } | Name::Equality { symbol, .. } if text.is_fresh(symbol))
    }

    /// Whether a constraint may be the definition of a variable that is written as another.
    pub fn is_alias(&self, constraint: &Constraint) -> bool {
        let (Kind::Linear(expr, _), name) = (&constraint.kind, |x: Var| self.get(x.index())) else {
            return false;
        };
        match expr.terms[..] {
            [_] => matches!(name(constraint.holds.var()), Name::Equality { .. }),
            [(_, x), (_, y)] => {
                matches!([x, y].map(name), [Name::View { symbol: a, .. }, Name::View { symbol: b, .. }] if a == b)
            }
            _ => false,
        }
    }

    /// Appends `x=value`, if `x` is a variable of the model.
    pub fn write_value(&self, text: &mut Text, x: Var, value: i64) {
        if let Name::View { symbol, sign: 1, offset: 0 } = self.get(x.index())
            && symbol != Symbol::ZERO
            && !text.is_fresh(symbol)
        {
            text.symbol(symbol).append(format_args!("={value}"));
        }
    }

    #[inline]
    pub fn write_literal(&self, text: &mut Text, span: impl Into<Span>) {
        let Span { index, values: (min, max), is_inside } = span.into();
        let holds_at = |value| (min..=max).contains(&value) == is_inside;
        let truth = match self.get(index) {
            Name::View { symbol, sign, offset }
                if symbol != Symbol::ZERO && (min, max) != (INF, SUP) =>
            {
                let shift =
                    |end: i64, is_open: bool| sign * if is_open { end } else { end - offset };
                let (min, max) = (shift(min, min == INF), shift(max, max == SUP));
                return text.literal(
                    symbol,
                    if sign > 0 { (min, max) } else { (max, min) },
                    is_inside,
                );
            }
            Name::View { offset, .. } => holds_at(offset),
            Name::Equality { symbol, value, is_equal } if holds_at(0) != holds_at(1) => {
                return text.literal(symbol, (value, value), holds_at(1) == is_equal);
            }
            Name::Equality { .. } => holds_at(0),
            Name::Undefined => {
                text.is_faulty = true;
                true
            }
        };
        text.literal(Symbol::ZERO, (0, 0), truth);
    }

    /// Appends literals, and the 0 that ends them.
    pub fn write_literals(&self, text: &mut Text, spans: impl IntoIterator<Item: Into<Span>>) {
        spans.into_iter().for_each(|span| self.write_literal(text, span));
        text.word("0");
    }

    /// Appends coefficients with their columns, and a constant.
    fn write_sum(
        &self,
        text: &mut Text,
        terms: impl Iterator<Item = (i128, Column)>,
        mut constant: i128,
    ) {
        for (coefficient, column) in terms {
            // The column is `factor · symbol + offset`, or that of whether the symbol has a value.
            let (factor, symbol, value, offset) = match (self.get(column.var().index()), column) {
                (Name::View { symbol: Symbol::ZERO, offset, .. }, _) => {
                    (0, Symbol::ZERO, None, column.at(offset))
                }
                (Name::View { symbol, sign, offset }, Column::Var(_)) => {
                    (sign, symbol, None, offset)
                }
                (Name::View { symbol, sign, offset }, Column::Value(_, own)) => {
                    (1, symbol, Some(sign * (own - offset)), 0)
                }
                (Name::Equality { symbol, value, is_equal }, _) => {
                    let [equal, other] = [is_equal, !is_equal].map(|own| column.at(own.into()));
                    (equal - other, symbol, Some(value), other)
                }
                (Name::Undefined, _) => {
                    text.is_faulty = true;
                    continue;
                }
            };
            let sum =
                coefficient.checked_mul(offset.into()).and_then(|own| own.checked_add(constant));
            (constant, text.is_faulty) = (sum.unwrap_or(0), text.is_faulty || sum.is_none());
            if factor != 0 {
                text.int(coefficient * i128::from(factor)).symbol(symbol);
                value.inspect(|own| _ = text.append(format_args!("={own}")));
            }
        }
        text.int(constant);
    }

    pub(super) fn write_expr(&self, text: &mut Text, expr: &LinearExpr) {
        self.write_sum(
            text,
            expr.terms.iter().map(|&(own, x)| (own.into(), Column::Var(x))),
            expr.constant,
        );
    }

    pub(super) fn write_comparison(&self, text: &mut Text, expr: &LinearExpr, relation: Relation) {
        self.write_expr(text, expr);
        text.word(match relation {
            Relation::Equal => "== 0",
            Relation::NotEqual => "!= 0",
            Relation::AtMost => "<= 0",
        });
    }

    pub(super) fn write_row(&self, text: &mut Text, row: &Row) {
        self.write_sum(text, row.terms.iter().copied(), row.constant);
        text.word(if row.is_equality { "== 0" } else { "<= 0" });
    }
}
