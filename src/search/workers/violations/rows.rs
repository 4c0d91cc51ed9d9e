//! The problem as rows whose violation can be measured, and a linear cost.
//!
//! A variable that stands in only one row and has a cost is a *slack*: it is the price of missing that row. The search does
//! not move it, but charges the row for the value that it would need.

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};

use crate::problem::{Kind, LinearExpr, Problem, Relation};
use crate::search::branching::Objective;

/// No sum is further from 0, so that all fit 64 bits and are exact as floats.
const LARGEST: i128 = 1 << 50;

#[derive(Clone, Copy)]
struct Slack {
    var: Var,
    room: i64,
    price: f64,
}

pub(super) struct Row {
    /// The terms but the slacks. That of the `condition` has the coefficient 0.
    pub terms: Vec<(i64, Var)>,
    pub constant: i64,
    relation: Relation,
    /// The row need not hold unless this is true.
    pub condition: Literal,
    /// Those that can lower the sum, and raise it.
    slacks: [Option<Slack>; 2],
    /// The inverse of its mean coefficient, which makes the violations of rows comparable.
    pub scale: f64,
}

impl Row {
    /// How far a sum is from satisfying it once the slacks have done what they can, and what those cost.
    #[inline]
    pub fn judge(&self, sum: i64) -> (i64, f64) {
        let excess = self.excess(sum);
        match self.slacks[usize::from(sum < 0)] {
            Some(Slack { room, price, .. }) => {
                ((excess - room).max(0), price * excess.min(room) as f64)
            }
            None => (excess, 0.0),
        }
    }

    #[inline]
    fn excess(&self, sum: i64) -> i64 {
        match self.relation {
            Relation::AtMost => sum.max(0),
            Relation::Equal => sum.abs(),
            Relation::NotEqual => (sum == 0).into(),
        }
    }

    /// The slack that a sum needs, and by how much that is above its least value.
    pub fn slack(&self, sum: i64) -> Option<(Var, i64)> {
        self.slacks[usize::from(sum < 0)].map(|slack| (slack.var, self.excess(sum)))
    }
}

pub(super) struct Rows {
    pub rows: Vec<Row>,
    /// By variable: its rows and its coefficient in each, and what a unit of it costs.
    pub columns: Vec<Vec<(u32, i64)>>,
    pub costs: Vec<f64>,
    /// The objective, and the expression that it equals, if that has taken its place.
    pub definition: Option<(Var, LinearExpr)>,
}

impl Rows {
    /// `None` if a constraint is neither linear nor a clause nor opaque, or if a variable or a sum is too wide.
    pub fn read(problem: &Problem, objective: Option<Objective>) -> Option<Self> {
        let (count, mut rows) = (problem.var_count(), Vec::new());
        problem.vars().all(|x| problem.is_bounded(x)).then_some(())?;
        for constraint in &problem.constraints {
            let (expr, relation) = match &constraint.kind {
                Kind::Linear(expr, relation) => (expr.clone(), *relation),
                Kind::Clause(literals) => {
                    let mut missing = LinearExpr::from(1);
                    literals
                        .iter()
                        .try_for_each(|&literal| missing.add(-1, &literal.into()))
                        .ok()?;
                    (missing, Relation::AtMost)
                }
                Kind::Opaque(_) => continue,
                _ => return None,
            };
            for (condition, (expr, relation)) in [
                (constraint.fails, expr.clone().opposite(relation)),
                (constraint.holds, (expr, relation)),
            ] {
                if condition != Literal::FALSE {
                    rows.push(row(problem, expr, relation, condition)?);
                }
            }
        }
        let mut occurrences = vec![0; count];
        rows.iter().flat_map(|row| &row.terms).for_each(|term| occurrences[term.1.index()] += 1);
        let mut own = Self {
            rows,
            columns: vec![Vec::new(); count],
            costs: vec![0.0; count],
            definition: None,
        };
        objective.into_iter().for_each(|objective| own.read_costs(objective, &mut occurrences));
        for (number, row) in (0..).zip(&mut own.rows) {
            row.terms.retain(|&(coefficient, x)| {
                let (price, (min, max)) = (own.costs[x.index()], problem.bounds(x));
                let is_plain = row.condition == Literal::TRUE
                    && row.relation != Relation::NotEqual
                    && coefficient.abs() == 1;
                let slack = &mut row.slacks[usize::from(coefficient > 0)];
                let is_slack = is_plain
                    && slack.is_none()
                    && occurrences[x.index()] == 1
                    && price > 0.0
                    && problem.domain(x).intervals().count() == 1;
                if is_slack {
                    (*slack, own.costs[x.index()]) =
                        (Some(Slack { var: x, room: max - min, price }), 0.0);
                    row.constant += coefficient * min;
                } else {
                    own.columns[x.index()].push((number, coefficient));
                }
                !is_slack
            });
        }
        Some(own)
    }

    fn read_costs(&mut self, objective: Objective, occurrences: &mut [u32]) {
        let own = |row: &Row| {
            row.terms
                .iter()
                .find(|term| term.1 == objective.var && term.0.abs() == 1)
                .map(|term| term.0)
        };
        let is_definition = |row: &Row| {
            row.relation == Relation::Equal && row.condition == Literal::TRUE && own(row).is_some()
        };
        let Some(place) = self
            .rows
            .iter()
            .position(is_definition)
            .filter(|_| occurrences[objective.var.index()] == 1)
        else {
            self.costs[objective.var.index()] = objective.cost(1) as f64;
            return;
        };
        let row = self.rows.remove(place);
        let sign = -own(&row).unwrap_or(1);
        let terms = row
            .terms
            .iter()
            .filter(|term| term.1 != objective.var)
            .map(|&(coefficient, x)| (sign * coefficient, x));
        let expr = LinearExpr::new(terms, sign * row.constant);
        for &(coefficient, x) in &expr.terms {
            self.costs[x.index()] = objective.cost(coefficient) as f64;
            occurrences[x.index()] -= 1;
        }
        self.definition = Some((objective.var, expr));
    }
}

fn row(
    problem: &Problem,
    mut expr: LinearExpr,
    relation: Relation,
    condition: Literal,
) -> Option<Row> {
    expr.merge_terms();
    let magnitude = |&(coefficient, x): &(i64, Var)| {
        i128::from(coefficient.abs())
            * i128::from(problem.bounds(x).1.max(-problem.bounds(x).0).max(1))
    };
    (expr.terms.iter().map(magnitude).fold(expr.constant.abs(), i128::saturating_add) <= LARGEST)
        .then_some(())?;
    let scale = expr.terms.len() as f64
        / expr.terms.iter().map(|term| term.0.abs() as f64).sum::<f64>().max(1.0);
    let mut terms = expr.terms.into_vec();
    if condition != Literal::TRUE && terms.iter().all(|term| term.1 != condition.var()) {
        terms.push((0, condition.var()));
    }
    Some(Row {
        terms,
        constant: expr.constant as i64,
        relation,
        condition,
        slacks: [None; 2],
        scale,
    })
}
