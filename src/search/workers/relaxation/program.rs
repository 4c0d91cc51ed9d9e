//! The rows and columns of the linear program, in integers.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use fd_runtime::range::Range;
use fd_runtime::{Atom, Context, Error, Kernel, Literal, Var};

use crate::constraints::global::Arguments;
use crate::problem::{Constraint, Kind, Relation, Rows};
use crate::search::cdcl::Solver;
use crate::support::sort::Sort;

/// A variable with more values than this gets no column for each.
const MOST_VALUES: u64 = 256;
/// A row whose terms can add up to more than this is left out.
const LARGEST_SUM: i128 = 1 << 60;
/// The most columns for values.
const MOST_INDICATORS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Column {
    Var(Var),
    /// 1 if the variable has this value, and else 0.
    Value(Var, i64),
}

impl Column {
    #[inline]
    pub fn bounds(self, cx: &Context) -> (i64, i64) {
        match self {
            Self::Var(x) => cx.bounds(x),
            Self::Value(x, value) if cx.contains(x, value) => (cx.is_fixed(x).into(), 1),
            Self::Value(..) => (0, 0),
        }
    }

    pub fn root_bounds(self, kernel: &Kernel) -> (i64, i64) {
        match self {
            Self::Var(x) => kernel.root_bounds(x),
            Self::Value(..) if kernel.level() == 0 => self.bounds(kernel.context()),
            Self::Value(..) => (0, 1),
        }
    }

    /// The atom that the column is at most `limit`, which for a value is 0.
    pub fn at_most(self, limit: i64) -> Atom {
        match self {
            Self::Var(x) => Atom::at_most(x, limit),
            Self::Value(x, value) => Atom::not_equal(x, value),
        }
    }
}

/// `terms + constant` is at most 0, or equal to 0. A term is a coefficient and the number of a column.
pub(super) struct Row {
    pub terms: Vec<(i64, usize)>,
    pub constant: i64,
    pub is_equality: bool,
}

#[derive(Default)]
pub(super) struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

type Terms = Vec<(i128, Column)>;

struct Builder<'b> {
    cx: &'b Context,
    program: Program,
    numbers: HashMap<Column, usize>,
    /// The values for which the model has a literal, which then serves as their column.
    literals: HashMap<(Var, i64), Literal>,
    /// The variables whose values have been asked for.
    encoded: BTreeSet<Var>,
}

/// The terms of `factor` times the truth of a literal. The constant 1 is a variable that is fixed.
fn truth(factor: i128, literal: Literal) -> [(i128, Column); 2] {
    let (x, one) = (Column::Var(literal.var()), Column::Var(Literal::TRUE.var()));
    if literal.is_positive() { [(factor, x), (0, one)] } else { [(-factor, x), (factor, one)] }
}

/// `x`, `v` and the relation, if the kind of a constraint is `x = v` or `x ≠ v`.
fn as_atom(constraint: &Constraint) -> Option<(Var, i64, Relation)> {
    let Kind::Linear(expr, relation @ (Relation::Equal | Relation::NotEqual)) = &constraint.kind
    else {
        return None;
    };
    let [(sign @ (1 | -1), x)] = expr.terms[..] else { return None };
    Some((x, -sign * fd_runtime::to_value(expr.constant).ok()?, *relation))
}

impl Builder<'_> {
    /// Adds `terms + constant ≤ 0`, or `= 0`, unless it is too large or cannot be violated.
    fn add(&mut self, mut terms: Terms, mut constant: i128, is_equality: bool) {
        terms.stable_sort_by_key(|term| term.1);
        let (mut open, mut magnitude, mut greatest) = (Vec::new(), 0i128, 0);
        for alike in terms.chunk_by(|a, b| a.1 == b.1) {
            let (coefficient, column) = (alike.iter().map(|term| term.0).sum::<i128>(), alike[0].1);
            let (min, max) = column.bounds(self.cx);
            magnitude = magnitude.saturating_add(
                coefficient.saturating_mul(min.abs().max(max.abs()).into()).saturating_abs(),
            );
            if magnitude > LARGEST_SUM {
                return;
            } else if min == max {
                constant += coefficient * i128::from(min);
            } else if coefficient != 0 {
                greatest += coefficient * i128::from(if coefficient > 0 { max } else { min });
                open.push((coefficient as i64, column));
            }
        }
        if !open.is_empty()
            && constant.abs() <= LARGEST_SUM
            && (is_equality || greatest + constant > 0)
        {
            let terms = open
                .into_iter()
                .map(|(coefficient, column)| (coefficient, self.number(column)))
                .collect();
            self.program.rows.push(Row { terms, constant: constant as i64, is_equality });
        }
    }

    fn number(&mut self, column: Column) -> usize {
        *self.numbers.entry(column).or_insert_with(|| {
            self.program.columns.push(column);
            self.program.columns.len() - 1
        })
    }

    /// An inequality under a condition may be exceeded by as much as its bounds allow if that is false.
    fn add_conditional(&mut self, condition: Literal, mut terms: Terms, constant: i128) {
        let most = |&(coefficient, column): &(i128, Column)| {
            let (min, max) = column.bounds(self.cx);
            coefficient * i128::from(if coefficient > 0 { max } else { min })
        };
        let excess = terms.iter().map(most).fold(constant, i128::saturating_add);
        if (1..=LARGEST_SUM).contains(&excess) {
            terms.extend(truth(-excess, !condition));
            self.add(terms, constant, false);
        }
    }

    fn has_few_values(&self, x: Var) -> bool {
        self.cx.size(x) <= MOST_VALUES
            && (self.encoded.contains(&x) || self.numbers.len() < MOST_INDICATORS)
    }

    /// The sum over the values of `x` of `weight` times whether it has that value.
    fn by_value(&mut self, x: Var, weight: impl Fn(i64) -> i128) -> Terms {
        self.encoded.insert(x);
        self.cx.values(x).flat_map(|value| self.indicator(weight(value), x, value)).collect()
    }

    fn indicator(&self, factor: i128, x: Var, value: i64) -> [(i128, Column); 2] {
        let column = Column::Value(x, value);
        self.literals
            .get(&(x, value))
            .map_or([(factor, column), (0, column)], |&literal| truth(factor, literal))
    }

    /// Makes the literal of `x = value` the column of that value.
    fn add_indicator(&mut self, constraint: &Constraint) -> Result<(), Error> {
        if let Some((x, value, relation)) = as_atom(constraint)
            .filter(|atom| constraint.is_equivalence() && self.has_few_values(atom.0))
        {
            let literal =
                if relation == Relation::Equal { constraint.holds } else { constraint.fails };
            self.encoded.insert(x);
            let first = *self.literals.entry((x, value)).or_insert(literal);
            self.add([truth(1, first), truth(-1, literal)].concat(), 0, true);
        }
        Ok(())
    }

    /// Adds the rows of a constraint that speak of literals and of values.
    fn add_by_values(&mut self, constraint: &Constraint) -> Result<(), Error> {
        let Constraint { holds, fails, .. } = *constraint;
        match &constraint.kind {
            Kind::Clause(literals) => {
                self.add_clause(literals.iter().copied().chain([!holds]));
                literals
                    .iter()
                    .filter(|_| fails != Literal::FALSE)
                    .for_each(|&own| self.add_clause([!own, !fails]));
            }
            Kind::Member(x, set) => {
                self.add_membership(constraint, *x, |value| set.contains(value))
            }
            Kind::Linear(..) => {
                if let Some((x, only, relation)) =
                    as_atom(constraint).filter(|_| !constraint.is_equivalence())
                {
                    self.add_membership(constraint, x, |value| {
                        relation.holds((value - only).into())
                    });
                }
            }
            Kind::Global(global) if self.cx.is_true(holds) => match global.arguments() {
                Arguments::AllDifferent { vars, .. }
                | Arguments::Circuit(vars)
                | Arguments::Subcircuit(vars)
                | Arguments::Inverse { forward: vars, .. } => self.add_distinct(vars)?,
                Arguments::Lookup { items, index, value } if self.has_few_values(index) => {
                    let mut terms = self.by_value(index, |at| items.at(at).into());
                    terms.push((-1, Column::Var(value)));
                    self.add(terms, 0, true);
                }
                _ => {}
            },
            _ => {}
        }
        self.cx.poll(MOST_VALUES as usize)
    }

    fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.add(literals.into_iter().flat_map(|literal| truth(-1, literal)).collect(), 1, false);
    }

    fn add_membership(&mut self, constraint: &Constraint, x: Var, is_member: impl Fn(i64) -> bool) {
        for (condition, is_wanted) in [(constraint.holds, true), (constraint.fails, false)] {
            if !self.cx.is_true(!condition) && self.has_few_values(x) {
                let mut terms =
                    self.by_value(x, |value| -i128::from(is_member(value) == is_wanted));
                terms.extend(truth(1, condition));
                self.add(terms, 0, false);
            }
        }
    }

    fn add_distinct(&mut self, vars: &[Var]) -> Result<(), Error> {
        let mut takers = BTreeMap::<i64, Terms>::new();
        for &x in vars.iter().filter(|&&x| self.has_few_values(x)).collect::<Vec<_>>() {
            self.cx.poll(8 * MOST_VALUES as usize)?;
            self.encoded.insert(x);
            self.cx.values(x).for_each(|value| {
                takers.entry(value).or_default().extend(self.indicator(1, x, value))
            });
        }
        for terms in takers.into_values() {
            self.cx.poll(32 * terms.len())?;
            self.add(terms, -1, false);
        }
        Ok(())
    }
}

impl Program {
    /// The objective is its first column. `None` if no row has that.
    pub fn new(solver: &Solver, objective: Var) -> Result<Option<Self>, Error> {
        let cx = solver.kernel.context();
        let (program, numbers, literals, encoded) = Default::default();
        let mut builder = Builder { cx, program, numbers, literals, encoded };
        builder.number(Column::Var(objective));
        for row in &Rows::of(|visit| solver.for_each_constraint(visit))?.rows {
            cx.poll(32 * row.terms.len())?;
            let signed = |sign: i128| {
                row.terms.iter().map(|&(c, x)| (sign * i128::from(c), Column::Var(x))).collect()
            };
            match cx.truth(row.condition) {
                Some(true) => builder.add(signed(1), row.constant.into(), row.is_equality),
                Some(false) => {}
                None => {
                    for sign in [1, -1].into_iter().take(1 + usize::from(row.is_equality)) {
                        builder.add_conditional(
                            row.condition,
                            signed(sign),
                            sign * i128::from(row.constant),
                        );
                    }
                }
            }
        }
        // The literals of values come first, since the other rows use them as columns.
        for add in [Builder::add_indicator, Builder::add_by_values] {
            solver.for_each_constraint(&mut |constraint| add(&mut builder, constraint))?;
        }
        for x in builder.encoded.clone() {
            cx.poll(MOST_VALUES as usize)?;
            let (ones, mut values) = (builder.by_value(x, |_| 1), builder.by_value(x, i128::from));
            builder.add(ones, -1, true);
            if builder.numbers.contains_key(&Column::Var(x)) {
                values.push((-1, Column::Var(x)));
                builder.add(values, 0, true);
            }
        }
        let program = builder.program;
        Ok(program
            .rows
            .iter()
            .any(|row| row.terms.iter().any(|term| term.1 == 0))
            .then_some(program))
    }
}
