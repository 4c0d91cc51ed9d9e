//! Gives each variable, and each value that is asked for, a column.
//!
//! One fact can have many names: `x = 3`, the same of a copy of `x` that counts from 1, and a
//! Boolean that reifies either. They all get one column, since the relaxation would otherwise let
//! them differ.

use std::collections::BTreeMap;

use fd_runtime::{Context, Literal, Var};

use super::{Program, Sum, bounds_of};
use crate::problem::{Column, Constraint, Kind, Relation};
use crate::search::Solution;
use crate::support::hash::Map;

/// `factor · column + offset`, where the factor is 1, −1 or 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in super::super) struct Affine {
    pub factor: i64,
    pub column: usize,
    pub offset: i64,
}

impl Affine {
    pub const fn constant(offset: i64) -> Self {
        Self { factor: 0, column: 0, offset }
    }

    pub fn of(column: usize) -> Self {
        Self { factor: 1, column, offset: 0 }
    }

    /// `factor · self + offset`.
    pub fn scaled(self, factor: i64, offset: i64) -> Self {
        Self { factor: factor * self.factor, offset: factor * self.offset + offset, ..self }
    }

    pub fn at(self, point: &[f64]) -> f64 {
        self.offset as f64
            + if self.factor == 0 { 0.0 } else { self.factor as f64 * point[self.column] }
    }
}

/// What each variable and each value is in terms of the columns.
#[derive(Default)]
pub(in super::super) struct Names {
    /// By a variable: another one, and what must be added to that to get it.
    copies: Map<Var, (Var, i64)>,
    /// By a Boolean: a variable and a value, and whether it says that they are equal or that they differ.
    reifications: Map<Var, (Var, i64, bool)>,
    pub(super) known: Map<Column, Affine>,
}

impl Names {
    /// The variable that `x` is a copy of, and what must be added to that.
    pub fn original(&self, mut x: Var) -> (Var, i64) {
        let mut total = 0;
        while let Some(&(source, offset)) = self.copies.get(&x) {
            (x, total) = (source, total + offset);
        }
        (x, total)
    }

    /// Notes a constraint that only gives something another name. Requires the root.
    pub(super) fn read(&mut self, constraint: &Constraint, cx: &Context) {
        let Kind::Linear(expr, relation) = &constraint.kind else { return };
        let is_plain = |x: Var| cx.size(x) > 2 && cx.min(x) > -(1 << 40) && cx.max(x) < 1 << 40;
        match (&expr.terms[..], i32::try_from(expr.constant).map(i64::from), relation) {
            (&[(sign @ (1 | -1), x), (other, y)], Ok(constant), Relation::Equal)
                if other == -sign
                    && constraint.is_unconditional()
                    && is_plain(x)
                    && is_plain(y) =>
            {
                // The later of the two originals becomes a copy, which keeps the chains of copies short.
                let ((x, of_x), (y, of_y)) = (self.original(x), self.original(y));
                let offset = of_y - of_x - sign * constant;
                if x != y {
                    self.copies.insert(x.max(y), if x > y { (y, offset) } else { (x, -offset) });
                }
            }
            (&[(sign @ (1 | -1), x)], Ok(constant), Relation::Equal | Relation::NotEqual)
                if constraint.is_equivalence()
                    && is_plain(x)
                    && !cx.is_fixed(constraint.holds.var()) =>
            {
                let is_equal = constraint.holds.is_positive() == (*relation == Relation::Equal);
                self.reifications.entry(constraint.holds.var()).or_insert((
                    x,
                    -sign * constant,
                    is_equal,
                ));
            }
            _ => {}
        }
    }

    /// The one name of a column, with the factor and the offset that lead from that to it.
    fn canonical(&self, column: Column, cx: &Context) -> (i64, Column, i64) {
        match column {
            Column::Var(x) => match self.reifications.get(&x) {
                Some(&(y, value, is_equal)) => {
                    let (y, offset) = self.original(y);
                    (
                        if is_equal { 1 } else { -1 },
                        Column::Value(y, value - offset),
                        (!is_equal).into(),
                    )
                }
                None => (1, Column::Var(self.original(x).0), self.original(x).1),
            },
            Column::Value(x, value @ (0 | 1)) if cx.bounds(x) == (0, 1) => {
                let ((factor, column, offset), sign) =
                    (self.canonical(Column::Var(x), cx), 2 * value - 1);
                (sign * factor, column, sign * offset + 1 - value)
            }
            Column::Value(x, value) => {
                let (x, offset) = self.original(x);
                (1, Column::Value(x, value - offset), 0)
            }
        }
    }

    /// A variable or a value in terms of the columns, if it is fixed or has one. Requires the root.
    pub fn get(&self, column: Column, cx: &Context) -> Option<Affine> {
        let (min, max) = bounds_of(Some(column), cx);
        if min == max {
            return Some(Affine::constant(min));
        }
        let (factor, column, offset) = self.canonical(column, cx);
        Some(self.known.get(&column)?.scaled(factor, offset))
    }
}

/// A program that is being made.
pub(super) struct Builder<'b> {
    pub cx: &'b Context,
    pub program: Program,
    pub known: Option<&'b Solution>,
    /// The terms of all its rows.
    pub size: usize,
}

impl Builder<'_> {
    /// `witness` is its value in the known solution.
    pub fn add_column(&mut self, column: Option<Column>, witness: Option<i64>) -> Affine {
        self.program.columns.push(column);
        self.program.bounds.push(bounds_of(column, self.cx));
        self.program.witness.extend(self.known.map(|_| witness));
        Affine::of(self.program.columns.len() - 1)
    }

    pub fn column(&mut self, column: Column) -> Affine {
        self.program.names.get(column, self.cx).unwrap_or_else(|| {
            let (factor, column, offset) = self.program.names.canonical(column, self.cx);
            let own = self
                .add_column(Some(column), self.witness(column.var()).map(|value| column.at(value)));
            self.program.names.known.insert(column, own);
            own.scaled(factor, offset)
        })
    }

    pub fn witness(&self, x: Var) -> Option<i64> {
        self.known?.get(x)
    }

    pub fn var(&mut self, x: Var) -> Affine {
        self.column(Column::Var(x))
    }

    pub fn truth(&mut self, literal: Literal) -> Affine {
        let own = self.var(literal.var());
        if literal.is_positive() { own } else { own.scaled(-1, 1) }
    }

    pub fn sum(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Column)>,
        constant: impl Into<i128>,
    ) -> Sum {
        let mut sum = Sum::new(constant);
        terms
            .into_iter()
            .for_each(|(coefficient, column)| sum.add(coefficient, self.column(column)));
        sum
    }

    pub fn add(&mut self, sum: Sum, is_equality: bool) {
        self.size += sum.terms.len();
        self.program.rows.extend(self.program.row(sum, is_equality));
    }

    /// Ties the columns of the values of each variable together. If it has none of those values, it
    /// lies between the least and the greatest of the others.
    pub fn link_values(&mut self) {
        let mut values = BTreeMap::<Var, BTreeMap<i64, usize>>::new();
        for (number, column) in self.program.columns.iter().enumerate() {
            if let Some(Column::Value(x, value)) = *column {
                values.entry(x).or_default().insert(value, number);
            }
        }
        for (x, columns) in values {
            let (min, max) = self.cx.bounds(x);
            let is_other =
                |value: &i64| !columns.contains_key(value) && self.cx.contains(x, *value);
            let is_complete = columns.keys().filter(|&&value| self.cx.contains(x, value)).count()
                as u64
                == self.cx.size(x);
            let least = (min..=max).take(1 << 10).find(is_other).unwrap_or(min);
            let greatest = (min..=max).rev().take(1 << 10).find(is_other).unwrap_or(max);
            self.add(
                Sum {
                    terms: columns.values().map(|&column| (1, column)).collect(),
                    ..Sum::new(-1)
                },
                is_complete,
            );
            let Some(&own) = self.program.names.known.get(&Column::Var(x)) else { continue };
            for (sign, other) in
                [(1, least), (-1, greatest)].into_iter().take(if is_complete { 1 } else { 2 })
            {
                let mut sum = Sum::new(sign * i128::from(other));
                sum.add(-sign, own);
                columns.iter().for_each(|(&value, &column)| {
                    sum.terms.push((sign * i128::from(value - other), column))
                });
                self.add(sum, is_complete);
            }
        }
    }
}
