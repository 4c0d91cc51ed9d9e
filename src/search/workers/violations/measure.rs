//! How far some values are from satisfying one constraint, and what they make of the variable that
//! it defines.

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};

use crate::constraints::arithmetic::Application;
use crate::constraints::global::{Arguments, Automaton};
use crate::problem::{Column, Constraint, Kind, LinearRow, Problem, Relation};
use crate::support::hash::Set;

/// No distance is greater, so that all are exact as floats.
const FURTHEST: i64 = 1 << 50;
/// A table with more cells than this only says whether it is satisfied.
const MOST_CELLS: usize = 1 << 10;

/// A variable that stands in only one row and has a cost: the price of missing that row. The search
/// does not move it, but charges the row for the value that it would need.
#[derive(Clone, Copy)]
pub(super) struct Slack {
    pub var: Var,
    pub room: i64,
    pub price: f64,
}

/// What a constraint does in the search.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// It can only be violated.
    Check,
    /// The literal is true exactly when it is satisfied.
    Truth(Literal),
    /// The variable is the result of its function, or its sum times this sign. That may be outside
    /// the domain, and is then a violation.
    Result(Var, i64),
}

/// A constraint as the search sees it.
pub(super) struct Measure {
    /// The slacks and a result are not among its terms. The variables of a `general` constraint
    /// have the coefficient 0.
    pub row: LinearRow,
    /// A constraint that is not linear.
    pub general: Option<Box<Kind>>,
    pub role: Role,
    /// Those that can raise the sum, and lower it.
    pub slacks: [Option<Slack>; 2],
    /// The inverse of its mean coefficient, which makes the violations of rows comparable.
    pub scale: f64,
}

impl Role {
    pub fn defined(self) -> Option<Var> {
        match self {
            Self::Check => None,
            Self::Truth(literal) => Some(literal.var()),
            Self::Result(x, _) => Some(x),
        }
    }
}

pub(super) fn is_true(literal: Literal, values: &[i64]) -> bool {
    (values[literal.var().index()] == 1) == literal.is_positive()
}

impl Measure {
    pub fn of_row(row: LinearRow) -> Self {
        let total = row.terms.iter().map(|term| term.0.abs() as f64).sum::<f64>();
        let scale = (row.terms.len().max(1) as f64 / total).min(1.0);
        Self { row, general: None, role: Role::Check, slacks: [None; 2], scale }
    }

    /// `None` for a constraint on which changing one variable at a time is hopeless, such as a circuit.
    pub fn of_general(constraint: &Constraint, problem: &Problem) -> Option<Self> {
        use Arguments::*;
        if let Kind::Global(global) = &constraint.kind
            && let Alternative(_)
            | Circuit(_)
            | Cumulative { .. }
            | Diffn { .. }
            | Inverse { .. }
            | NoOverlap { .. }
            | Routes { .. }
            | Subcircuit(_)
            | BinPacking { .. } = global.arguments()
            && constraint.is_unconditional()
        {
            return None;
        }
        let (holds, fails, mut terms) = (constraint.holds, constraint.fails, Vec::new());
        constraint.kind.for_each_var(|x| {
            terms.extend(problem.value(x).is_none().then_some((0, Column::Var(x))))
        });
        let row = LinearRow { terms, constant: 0, relation: Relation::Equal, holds, fails };
        Some(Self { general: Some(constraint.kind.clone().into()), ..Self::of_row(row) })
    }

    /// The variable whose value follows from the others, if it is a function.
    pub fn result(&self) -> Option<Var> {
        match self.general.as_deref()? {
            Kind::Function(function) => Some(function.result),
            Kind::Global(global) => match global.arguments() {
                Arguments::Element { value, .. }
                | Arguments::Element2d { value, .. }
                | Arguments::Lookup { value, .. } => Some(value),
                Arguments::Count { times: x, .. } | Arguments::Extremum { result: x, .. } => {
                    Some(x)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// How far it is from being satisfied, if its row has this sum.
    #[inline]
    pub fn distance(&self, sum: i64, values: &[i64]) -> i64 {
        match (&self.general, self.row.relation) {
            (Some(kind), _) => match self.result() {
                Some(x) => {
                    evaluate(kind, values).map_or(1, |value| (value - values[x.index()]).abs())
                }
                None => general_distance(kind, values),
            },
            (None, Relation::AtMost) => sum.max(0),
            (None, Relation::Equal) => sum.abs(),
            (None, Relation::NotEqual) => (sum == 0).into(),
        }
    }

    /// The violation of a [check](Role::Check), and what its slacks cost.
    #[inline]
    pub fn violation(&self, sum: i64, values: &[i64]) -> (i64, f64) {
        if is_true(self.row.fails, values) {
            let is_inequality = self.row.relation == Relation::AtMost;
            let violation = if is_inequality {
                (1 - sum).max(0)
            } else {
                (self.distance(sum, values) == 0).into()
            };
            return (violation.max(is_true(self.row.holds, values).into()), 0.0);
        }
        let distance = if is_true(self.row.holds, values) { self.distance(sum, values) } else { 0 };
        match self.slacks[usize::from(sum > 0)] {
            Some(Slack { room, price, .. }) => {
                ((distance - room).max(0), price * distance.min(room) as f64)
            }
            None => (distance, 0.0),
        }
    }

    /// The variable that it defines, the value in its domain that this takes, and the violation.
    #[inline]
    pub fn define(&self, sum: i64, values: &[i64], problem: &Problem) -> Option<(Var, i64, i64)> {
        Some(match self.role {
            Role::Check => return None,
            Role::Truth(literal) => (
                literal.var(),
                ((self.distance(sum, values) == 0) == literal.is_positive()).into(),
                0,
            ),
            Role::Result(x, sign) => {
                let exact =
                    self.general.as_ref().map_or(Some(sign * sum), |kind| evaluate(kind, values));
                let (domain, wanted) = (problem.domain(x), exact.unwrap_or(0));
                let value =
                    domain.interval_after(wanted).map_or_else(|| problem.bounds(x).1, |run| run.0);
                (x, value, exact.map_or(1, |exact| (exact - value).abs()))
            }
        })
    }
}

/// The result of a function, unless it is undefined or too far from 0.
fn evaluate(kind: &Kind, values: &[i64]) -> Option<i64> {
    let value = |x: &Var| values[x.index()];
    let place =
        |x: Var, length: usize| usize::try_from(value(&x)).ok().filter(|&place| place < length);
    let result = match kind {
        Kind::Function(function @ Application { arguments, .. }) => {
            function.value(arguments.each_ref().map(value))?.try_into().ok()?
        }
        Kind::Global(global) => match global.arguments() {
            Arguments::Element { items, index, .. } => value(&items[place(index, items.len())?]),
            Arguments::Element2d { cells, height, width, row, column, .. } => {
                value(&cells[place(row, height)? * width + place(column, width)?])
            }
            Arguments::Lookup { items, index, .. } => {
                items.at(place(index, items.ranks.len())? as i64)
            }
            Arguments::Count { items, value: x, .. } => {
                items.iter().filter(|item| value(item) == value(&x)).count() as i64
            }
            Arguments::Extremum { sign, items, .. } => {
                sign * items.iter().map(|item| sign * value(item)).max()?
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(result).filter(|result| result.unsigned_abs() <= FURTHEST as u64)
}

/// The fewest variables that must change, or 1 where that is hard to tell.
fn general_distance(kind: &Kind, values: &[i64]) -> i64 {
    let fewest = match kind {
        Kind::Global(global) => match global.arguments() {
            Arguments::AllDifferent { vars, .. } => Some(
                (vars.len() - Set::from_iter(vars.iter().map(|x| values[x.index()])).len()) as i64,
            ),
            Arguments::Regular { vars, automaton } => changes_to_word(automaton, vars, values),
            Arguments::Table { vars, table }
                if table.all_rows().nth(MOST_CELLS / vars.len().max(1)).is_none() =>
            {
                let changes = |row: &[i64]| {
                    vars.iter().zip(row).filter(|&(x, &cell)| values[x.index()] != cell).count()
                        as i64
                };
                table.all_rows().map(changes).min()
            }
            _ => None,
        },
        _ => None,
    };
    fewest.unwrap_or_else(|| (kind.is_satisfied(values) == Some(false)).into())
}

/// The Hamming distance to the nearest word that the automaton accepts.
fn changes_to_word(automaton: &Automaton, vars: &[Var], values: &[i64]) -> Option<i64> {
    let (mut changes, mut next) =
        (vec![FURTHEST; automaton.state_count()], vec![FURTHEST; automaton.state_count()]);
    changes[automaton.start_state()] = 0;
    for x in vars {
        automaton.triples().for_each(|(from, symbol, to)| {
            next[to] = next[to].min(changes[from] + i64::from(symbol != values[x.index()]))
        });
        std::mem::swap(&mut changes, &mut next);
        next.fill(FURTHEST);
    }
    automaton.accepting_states().map(|state| changes[state]).min()
}

/// About the steps that it takes to measure a constraint.
pub(super) fn steps(measure: &Measure) -> u64 {
    let Some(Kind::Global(global)) = measure.general.as_deref() else { return 2 };
    (match global.arguments() {
        Arguments::Regular { vars, automaton } => vars.len() * automaton.triples().count() / 4,
        Arguments::Table { vars, table } => {
            vars.len() * table.all_rows().take(MOST_CELLS / vars.len().max(1)).count() / 4
        }
        Arguments::AllDifferent { vars, .. } => 4 * vars.len(),
        Arguments::Element { .. } | Arguments::Element2d { .. } => 0,
        _ => global.vars.len() / 2,
    }) as u64
        + 4
}
