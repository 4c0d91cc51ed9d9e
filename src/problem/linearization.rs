//! States a constraint exactly by linear rows, where that needs no new variable. A row may speak of
//! whether a variable has some value, which is how it counts, looks up and keeps values apart.

use std::collections::BTreeMap;

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};

use super::{Constraint, Kind, LinearExpr, Problem, Relation};
use crate::constraints::global::Arguments;
use crate::support::sort::Sort;

/// No sum of a row is further from 0, so that all are exact as floats.
const LARGEST_SUM: i128 = 1 << 50;
/// The most columns of values in the rows of one constraint.
const MOST_VALUES: u64 = 1 << 19;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Column {
    Var(Var),
    /// 1 if the variable has this value, and else 0.
    Value(Var, i64),
}

impl Column {
    pub fn var(self) -> Var {
        let (Self::Var(x) | Self::Value(x, _)) = self;
        x
    }

    /// Its value if its variable has this one.
    #[inline]
    pub fn at(self, value: i64) -> i64 {
        if let Self::Value(_, own) = self { (own == value).into() } else { value }
    }
}

/// If `holds` is true, the sum of the terms and the constant is in the relation to 0. If `fails` is
/// true, it is not.
#[derive(Clone)]
pub(crate) struct LinearRow {
    /// They are distinct, none is fixed, and those of one variable are together.
    pub terms: Vec<(i64, Column)>,
    pub constant: i64,
    pub relation: Relation,
    pub holds: Literal,
    pub fails: Literal,
}

type Terms = Vec<(i128, Column)>;

const ONE: Column = Column::Var(Literal::TRUE.var());

/// The terms of `factor` times the truth of a literal.
fn truth(factor: i128, literal: Literal) -> [(i128, Column); 2] {
    let x = Column::Var(literal.var());
    if literal.is_positive() { [(factor, x), (0, ONE)] } else { [(-factor, x), (factor, ONE)] }
}

impl LinearRow {
    /// An unconditional row, unless its sum can be too large.
    fn new(
        problem: &Problem,
        mut terms: Terms,
        mut constant: i128,
        relation: Relation,
    ) -> Option<Self> {
        terms.stable_sort_by_key(|term| (term.1.var(), term.1));
        let (mut open, mut magnitude) = (Vec::new(), constant.checked_abs()?);
        for alike in terms.chunk_by(|a, b| a.1 == b.1) {
            let (coefficient, column) = (alike.iter().map(|term| term.0).sum::<i128>(), alike[0].1);
            let (min, max) = problem.column_bounds(column);
            magnitude = magnitude.checked_add(
                coefficient.checked_mul(max.max(-min).max(1).into())?.checked_abs()?,
            )?;
            if min == max {
                constant += coefficient * i128::from(min);
            } else if coefficient != 0 {
                open.push((coefficient as i64, column));
            }
        }
        let (holds, fails) = (Literal::TRUE, Literal::FALSE);
        (magnitude <= LARGEST_SUM).then_some(Self {
            terms: open,
            constant: constant as i64,
            relation,
            holds,
            fails,
        })
    }

    /// The least and the greatest value of its sum.
    fn bounds(&self, problem: &Problem) -> (i64, i64) {
        self.terms.chunk_by(|a, b| a.1.var() == b.1.var()).fold(
            (self.constant, self.constant),
            |sum, terms| {
                let (least, most) = problem.bounds_of_terms(terms);
                (sum.0 + least, sum.1 + most)
            },
        )
    }

    /// The same as unconditional equations and inequalities. Where a condition is false, an
    /// inequality may be exceeded by as much as its bounds allow. It is `None` if a sum must differ
    /// from 0 and can lie on both sides of it.
    pub fn unconditional(self, problem: &Problem) -> Option<Vec<Self>> {
        if (self.holds, self.fails) == (Literal::TRUE, Literal::FALSE)
            && self.relation != Relation::NotEqual
        {
            return Some(vec![self]);
        }
        let ((least, most), mut rows) = (self.bounds(problem), Vec::new());
        for (condition, is_wanted) in [(self.holds, true), (self.fails, false)] {
            // Each side says that `sign · sum + gap ≤ 0`.
            let sides: &[(i64, i64)] = match (self.relation, is_wanted) {
                _ if condition == Literal::FALSE => &[],
                (Relation::AtMost, true) => &[(1, 0)],
                (Relation::AtMost, false) => &[(-1, 1)],
                (Relation::Equal, true) | (Relation::NotEqual, false) => &[(1, 0), (-1, 0)],
                _ if least >= 0 => &[(-1, 1)],
                _ if most <= 0 => &[(1, 1)],
                _ => return None,
            };
            for &(sign, gap) in sides {
                let excess = (sign * least).max(sign * most) + gap;
                if excess > 0 {
                    let terms = self
                        .terms
                        .iter()
                        .map(|&(coefficient, column)| ((sign * coefficient).into(), column));
                    let terms = terms.chain(truth((-excess).into(), !condition)).collect();
                    rows.push(Self::new(
                        problem,
                        terms,
                        (sign * self.constant + gap).into(),
                        Relation::AtMost,
                    )?);
                }
            }
        }
        Some(rows)
    }
}

/// An objective as a sum over other variables.
#[derive(Default)]
pub(crate) struct ExpandedSum {
    pub sum: LinearExpr,
    /// The variables that have been replaced, from the objective inward. Each has the place of the
    /// equation that defines it, and what it equals by that.
    pub definitions: Vec<(Var, usize, LinearExpr)>,
}

impl Problem {
    fn column_bounds(&self, column: Column) -> (i64, i64) {
        match column {
            Column::Var(x) => self.bounds(x),
            Column::Value(x, value) if self.domain(x).contains(value) => {
                (self.value(x).is_some().into(), 1)
            }
            Column::Value(..) => (0, 0),
        }
    }

    /// Bounds on the sum of some terms of a row, which are all of one variable.
    pub fn bounds_of_terms(&self, terms: &[(i64, Column)]) -> (i64, i64) {
        let (mut ends, mut least, mut most) = ([0, 0], 0, 0);
        for &(coefficient, column) in terms {
            match column {
                Column::Var(x) => {
                    ends = <[i64; 2]>::from(self.bounds(x)).map(|bound| coefficient * bound)
                }
                Column::Value(..) => {
                    (least, most) = (least.min(coefficient), most.max(coefficient))
                }
            }
        }
        (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]))
    }

    pub fn values(&self, x: Var) -> impl Iterator<Item = i64> + '_ {
        self.domain(x).intervals().flat_map(|(min, max)| min..=max)
    }

    /// The number of values of all these variables together, or more than 2^60 if one is unbounded.
    pub fn value_count(&self, vars: &[Var]) -> u64 {
        let runs = vars.iter().flat_map(|&x| self.domain(x).intervals());
        runs.fold(0, |count, (min, max)| count.saturating_add(max.abs_diff(min) + 1))
    }

    /// Rows that have the solutions of a constraint, if it is of such a kind and they are not too large.
    pub fn linearize(&self, constraint: &Constraint) -> Option<Vec<LinearRow>> {
        let Constraint { holds, fails, .. } = *constraint;
        let row = match &constraint.kind {
            Kind::Linear(expr, relation) => match (&expr.terms[..], relation) {
                (&[(sign @ (1 | -1), x)], Relation::Equal | Relation::NotEqual) => {
                    let value = -sign * fd_runtime::to_value(expr.constant).ok()?;
                    let conditions =
                        if *relation == Relation::Equal { (holds, fails) } else { (fails, holds) };
                    return self.membership(x, [value], conditions);
                }
                (terms, _) => {
                    let terms =
                        terms.iter().map(|&(coefficient, x)| (coefficient.into(), Column::Var(x)));
                    LinearRow::new(self, terms.collect(), expr.constant, *relation)?
                }
            },
            Kind::Member(x, set) if self.value_count(&[*x]) <= MOST_VALUES.isqrt() => {
                return self.membership(
                    *x,
                    self.values(*x).filter(|&value| set.contains(value)),
                    (holds, fails),
                );
            }
            Kind::Clause(literals) => LinearRow::new(
                self,
                literals.iter().flat_map(|&literal| truth(-1, literal)).collect(),
                1,
                Relation::AtMost,
            )?,
            Kind::Global(global) if constraint.is_unconditional() => {
                return self.linearize_global(global.arguments());
            }
            _ => return None,
        };
        Some(vec![LinearRow { holds, fails, ..row }])
    }

    fn membership(
        &self,
        x: Var,
        values: impl IntoIterator<Item = i64>,
        (holds, fails): (Literal, Literal),
    ) -> Option<Vec<LinearRow>> {
        let mut terms =
            Vec::from_iter(values.into_iter().map(|value| (-1, Column::Value(x, value))));
        Some(vec![if holds == !fails {
            terms.extend(truth(1, holds));
            LinearRow::new(self, terms, 0, Relation::Equal)?
        } else {
            LinearRow { holds, fails, ..LinearRow::new(self, terms, 1, Relation::AtMost)? }
        }])
    }

    fn linearize_global(&self, arguments: Arguments) -> Option<Vec<LinearRow>> {
        let equation = |mut terms: Terms, result: Var| {
            terms.push((-1, Column::Var(result)));
            LinearRow::new(self, terms, 0, Relation::Equal)
        };
        let occurrences = |vars: &[Var], value| {
            Vec::from_iter(vars.iter().map(|&x| (1, Column::Value(x, value))))
        };
        let is_index =
            |x: Var, length: usize| self.bounds(x).0 >= 0 && self.bounds(x).1 < length as i64;
        let is_small = |rows: usize, vars: &[Var]| rows as u64 * vars.len() as u64 <= MOST_VALUES;
        match arguments {
            Arguments::AllDifferent { vars, .. } => self.distinct(vars, None),
            Arguments::AllDifferentExcept { vars, value } => self.distinct(vars, Some(value)),
            Arguments::BinPacking { bins, sizes, loads }
                if is_small(loads.len(), bins)
                    && bins.iter().all(|&x| is_index(x, loads.len())) =>
            {
                let contents = |bin| {
                    bins.iter()
                        .zip(sizes)
                        .map(move |(&x, &size)| (size.into(), Column::Value(x, bin)))
                };
                (0..)
                    .zip(loads)
                    .map(|(bin, &load)| equation(contents(bin).collect(), load))
                    .collect()
            }
            Arguments::Count { items, value, times } => {
                Some(vec![equation(occurrences(items, self.value(value)?), times)?])
            }
            Arguments::DomainSum { weights, vars } => {
                let terms =
                    weights.iter().zip(vars).map(|(&weight, &x)| (weight.into(), Column::Var(x)));
                Some(vec![LinearRow::new(self, terms.collect(), 0, Relation::Equal)?])
            }
            Arguments::GlobalCardinality { vars, values, counts }
                if is_small(values.len(), vars) =>
            {
                values
                    .iter()
                    .zip(counts)
                    .map(|(&value, &count)| equation(occurrences(vars, value), count))
                    .collect()
            }
            Arguments::Lookup { items, index, value }
                if is_index(index, items.ranks.len())
                    && self.value_count(&[index]) <= MOST_VALUES.isqrt() =>
            {
                let terms =
                    self.values(index).map(|at| (items.at(at).into(), Column::Value(index, at)));
                Some(vec![equation(terms.collect(), value)?])
            }
            Arguments::SlidingSum { vars, window, least, most }
                if window > 0 && is_small(window, vars) =>
            {
                let side = |vars: &[Var], sign: i128, limit: i64| {
                    let terms = vars.iter().map(|&x| (sign, Column::Var(x))).collect();
                    LinearRow::new(self, terms, -sign * i128::from(limit), Relation::AtMost)
                };
                vars.windows(window)
                    .flat_map(|vars| [side(vars, 1, most), side(vars, -1, least)])
                    .collect()
            }
            _ => None,
        }
    }

    /// No value but the `exception` is taken twice.
    fn distinct(&self, vars: &[Var], exception: Option<i64>) -> Option<Vec<LinearRow>> {
        (self.value_count(vars) <= MOST_VALUES).then_some(())?;
        let mut takers = BTreeMap::<i64, Terms>::new();
        for &x in vars {
            for value in self.values(x).filter(|&value| Some(value) != exception) {
                takers.entry(value).or_default().push((1, Column::Value(x, value)));
            }
        }
        let shared = takers.into_values().filter(|terms| terms.len() > 1);
        shared.map(|terms| LinearRow::new(self, terms, -1, Relation::AtMost)).collect()
    }

    /// Replaces the objective by the sum that it equals, and likewise each term that only names another sum.
    pub fn expand(&self, objective: Var) -> ExpandedSum {
        // By variable: the number of its constraints, and the exclusive or of their places, which
        // is the place if one is left.
        let mut uses = vec![(0u32, 0); self.var_count()];
        for (place, constraint) in self.constraints.iter().enumerate() {
            constraint.for_each_var(|x| {
                uses[x.index()] = (uses[x.index()].0 + 1, uses[x.index()].1 ^ place)
            });
        }
        let (mut expanded, mut waiting) = (ExpandedSum::default(), LinearExpr::from(objective));
        while let Some((coefficient, x)) = waiting.terms.pop() {
            let (count, place) = uses[x.index()];
            let definition =
                (count == 1).then(|| self.solve_for(x, &self.constraints[place])).flatten();
            let has_no_limits = |sum: &LinearExpr| {
                let ((least, most), (min, max)) = (sum.bounds(self), self.bounds(x));
                least >= Some(min.into())
                    && most.is_some_and(|most| most <= max.into())
                    && self.domain(x).intervals().count() == 1
            };
            match definition
                .filter(|sum| x == objective || has_no_limits(sum))
                .and_then(|sum| Some((sum.times(coefficient.into()).ok()?, sum)))
            {
                Some((product, sum)) if waiting.add_constant(product.constant).is_ok() => {
                    self.constraints[place].for_each_var(|y| {
                        uses[y.index()] = (uses[y.index()].0 - 1, uses[y.index()].1 ^ place)
                    });
                    waiting.terms.extend(product.terms);
                    expanded.definitions.push((x, place, sum));
                }
                _ => expanded.sum.terms.push((coefficient, x)),
            }
        }
        expanded.sum.constant = waiting.constant;
        expanded
    }

    /// What `x` equals by a constraint, if that is an equation in which it has the coefficient 1 or −1.
    fn solve_for(&self, x: Var, constraint: &Constraint) -> Option<LinearExpr> {
        let Kind::Linear(expr, Relation::Equal) = &constraint.kind else { return None };
        let &(sign, _) = expr
            .terms
            .iter()
            .find(|term| term.1 == x && term.0.abs() == 1 && constraint.is_unconditional())?;
        let others = expr
            .terms
            .iter()
            .filter(|term| term.1 != x)
            .map(|&(coefficient, y)| (-sign * coefficient, y));
        Some(LinearExpr::new(others, -i128::from(sign) * expr.constant))
    }
}
