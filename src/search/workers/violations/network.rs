//! The problem as the search sees it: variables that it moves, variables that constraints define
//! from those, and a linear cost.
//!
//! Defining a variable keeps its constraint satisfied through every move, as the invariants of
//! constraint-based local search do (Van Hentenryck and Michel, 2005; Björdal, Monette, Flener and
//! Pearson, 2015).

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};

use super::measure::{Measure, Role, Slack, steps};
use crate::problem::{Column, ExpandedSum, Kind, Problem, Relation};
use crate::search::branching::Objective;
use crate::search::job::Job;
use crate::support::hash::Map;

/// The most terms of all the rows.
const MOST_TERMS: usize = 1 << 21;
/// The most steps of measuring one constraint. Each move that is tried may take them.
const MOST_STEPS: u64 = 1 << 14;
/// No value is further from 0, so that differences fit 64 bits.
const LARGEST: i64 = 1 << 50;

pub(super) struct Network {
    /// Those that define a variable come first, each after those that define its own.
    pub measures: Vec<Measure>,
    /// By measure: the steps that it takes.
    pub steps: Vec<u64>,
    /// By variable: the measures that read it, each with its coefficient.
    pub columns: Vec<Vec<(u32, i64)>>,
    /// The same for the columns of single values.
    pub value_columns: Map<(Var, i64), Vec<(u32, i64)>>,
    pub has_value_columns: Vec<bool>,
    /// By variable: the measure that defines it, and what a unit of it costs.
    pub definers: Vec<Option<u32>>,
    pub costs: Vec<f64>,
    pub objective: ExpandedSum,
}

/// The variables that a measure reads. Some may come several times.
fn inputs(measure: &Measure) -> impl Iterator<Item = Var> + '_ {
    let conditions = [measure.row.holds, measure.row.fails].map(Literal::var);
    let conditions = conditions
        .into_iter()
        .filter(|&x| x != Literal::TRUE.var() && matches!(measure.role, Role::Check));
    measure.row.terms.iter().map(|term| term.1.var()).chain(conditions)
}

impl Network {
    /// `None` if the problem does not suit this search, or if a limit has been reached. Opaque
    /// constraints are left out.
    pub fn read(
        problem: &Problem,
        objective: Option<Objective>,
        is_declared: &[bool],
        job: Job,
    ) -> Option<Self> {
        problem
            .vars()
            .all(|x| problem.bounds(x).1.max(-problem.bounds(x).0) <= LARGEST)
            .then_some(())?;
        let expanded = objective.map(|objective| problem.expand(objective.var)).unwrap_or_default();
        let mut is_left_out = Vec::from_iter(
            problem.constraints.iter().map(|own| matches!(own.kind, Kind::Opaque(_))),
        );
        expanded.definitions.iter().for_each(|definition| is_left_out[definition.1] = true);
        let (count, mut measures, mut terms) = (problem.var_count(), Vec::new(), 0);
        for (constraint, _) in problem.constraints.iter().zip(is_left_out).filter(|own| !own.1) {
            let first = measures.len();
            match problem.linearize(constraint) {
                Some(rows) => measures.extend(rows.into_iter().map(Measure::of_row)),
                None => measures.push(
                    Measure::of_general(constraint, problem)
                        .filter(|own| steps(own) <= MOST_STEPS)?,
                ),
            }
            terms +=
                measures[first..].iter().map(|measure| 1 + measure.row.terms.len()).sum::<usize>();
            job.poll().ok().filter(|()| terms <= MOST_TERMS)?;
        }
        let mut costs = vec![0.0; count];
        for (&(coefficient, x), objective) in
            expanded.sum.terms.iter().zip(objective.iter().cycle())
        {
            costs[x.index()] += objective.cost(coefficient) as f64;
        }
        let mut uses = vec![0; count];
        measures.iter().flat_map(inputs).for_each(|x| uses[x.index()] += 1);
        measures.iter_mut().for_each(|measure| take_slacks(measure, &uses, &mut costs, problem));
        job.poll().ok()?;
        let measures = with_definitions(measures, is_declared, problem);
        job.poll().ok()?;
        let mut network = Self {
            steps: measures.iter().map(steps).collect(),
            columns: vec![Vec::new(); count],
            value_columns: Map::default(),
            has_value_columns: vec![false; count],
            definers: vec![None; count],
            objective: expanded,
            measures,
            costs,
        };
        (0..network.measures.len())
            .try_for_each(|number| job.poll().map(|()| network.link(number)))
            .ok()?;
        Some(network)
    }

    fn link(&mut self, number: usize) {
        let (measure, number) = (&self.measures[number], number as u32);
        measure.role.defined().inspect(|x| self.definers[x.index()] = Some(number));
        for &(coefficient, column) in &measure.row.terms {
            match column {
                Column::Var(x) => self.columns[x.index()].push((number, coefficient)),
                Column::Value(x, value) => {
                    self.has_value_columns[x.index()] = true;
                    self.value_columns.entry((x, value)).or_default().push((number, coefficient));
                }
            }
        }
        inputs(measure)
            .skip(measure.row.terms.len())
            .for_each(|x| self.columns[x.index()].push((number, 0)));
    }
}

fn is_unconditional(measure: &Measure) -> bool {
    (measure.row.holds, measure.row.fails) == (Literal::TRUE, Literal::FALSE)
}

fn take_slacks(measure: &mut Measure, uses: &[u32], costs: &mut [f64], problem: &Problem) {
    if !is_unconditional(measure) || measure.row.relation == Relation::NotEqual {
        return;
    }
    measure.row.terms.retain(|&(coefficient, column)| {
        let (Column::Var(x), slack @ None) =
            (column, &mut measure.slacks[usize::from(coefficient < 0)])
        else {
            return true;
        };
        let (price, (min, max)) = (costs[x.index()], problem.bounds(x));
        let is_slack = coefficient.abs() == 1
            && uses[x.index()] == 1
            && price > 0.0
            && problem.domain(x).intervals().count() == 1;
        if is_slack {
            (*slack, costs[x.index()]) = (Some(Slack { var: x, room: max - min, price }), 0.0);
            measure.row.constant += coefficient * min;
        }
        !is_slack
    });
}

/// What a measure could define, of the variables that are `open`.
fn role(measure: &Measure, is_open: impl Fn(Var) -> bool, is_declared: &[bool]) -> Option<Role> {
    let (row, is_temporary) = (&measure.row, |x: Var| is_declared.get(x.index()) != Some(&true));
    let uses = |x: Var| row.terms.iter().filter(|term| term.1.var() == x).count();
    if !is_unconditional(measure) {
        // A temporary that only implies a constraint loses nothing by being true whenever it can.
        let literal = if row.holds == Literal::FALSE { !row.fails } else { row.holds };
        let is_half = row.holds == Literal::FALSE || row.fails == Literal::FALSE;
        let is_defined = row.holds == !row.fails || is_half && is_temporary(literal.var());
        return (is_defined && is_open(literal.var()) && uses(literal.var()) == 0)
            .then_some(Role::Truth(literal));
    } else if measure.general.is_some() {
        return measure
            .result()
            .filter(|&x| is_open(x) && uses(x) == 1)
            .map(|x| Role::Result(x, 1));
    }
    (row.relation == Relation::Equal && measure.slacks.iter().all(Option::is_none)).then_some(())?;
    // A variable that stands alone on its side of an equation is taken to be its total.
    let positive = row.terms.iter().filter(|term| term.0 > 0).count();
    let is_alone = |coefficient: i64| {
        if coefficient > 0 { positive == 1 } else { positive + 1 == row.terms.len() }
    };
    let (sign, x) = row.terms.iter().rev().find_map(|&term| match term {
        (sign @ (1 | -1), Column::Var(x)) if is_open(x) && (is_temporary(x) || is_alone(sign)) => {
            Some((sign, x))
        }
        _ => None,
    })?;
    (uses(x) == 1).then_some(Role::Result(x, -sign))
}

/// Gives the measures their roles, and puts them in order. Of a cycle of definitions, one is given up.
fn with_definitions(
    mut measures: Vec<Measure>,
    is_declared: &[bool],
    problem: &Problem,
) -> Vec<Measure> {
    let mut definers = vec![None; problem.var_count()];
    // An equation could define any of its variables, so it chooses after the functions and the
    // reifications have.
    let is_equation = |measure: &Measure| {
        measure.general.is_none()
            && is_unconditional(measure)
            && measure.row.terms.iter().all(|term| matches!(term.1, Column::Var(_)))
    };
    for is_last in [false, true] {
        for (number, measure) in
            measures.iter_mut().enumerate().filter(|own| is_equation(own.1) == is_last)
        {
            let is_open = |x: Var| definers[x.index()].is_none() && problem.value(x).is_none();
            measure.role = role(measure, is_open, is_declared).unwrap_or(Role::Check);
            measure.role.defined().inspect(|x| definers[x.index()] = Some(number));
        }
    }
    // A depth-first search, whose stack has each measure with the place of its next term.
    let (mut order, mut is_seen, mut is_done) =
        (Vec::new(), vec![false; measures.len()], vec![false; measures.len()]);
    for first in definers.iter().flatten() {
        let mut stack =
            Vec::from_iter((!std::mem::replace(&mut is_seen[*first], true)).then_some((*first, 0)));
        while let Some((number, place)) = stack.pop() {
            let Some(term) = measures[number].row.terms.get(place) else {
                is_done[number] = true;
                order.extend(measures[number].role.defined().map(|_| number));
                continue;
            };
            stack.push((number, place + 1));
            match definers[term.1.var().index()].filter(|&other| other != number && !is_done[other])
            {
                Some(other) if is_seen[other] => measures[number].role = Role::Check,
                Some(other) => {
                    is_seen[other] = true;
                    stack.push((other, 0));
                }
                None => {}
            }
        }
    }
    order
        .extend((0..measures.len()).filter(|&number| matches!(measures[number].role, Role::Check)));
    for measure in &mut measures {
        let defined = measure.role.defined();
        measure.row.terms.retain(|term| Some(term.1.var()) != defined);
    }
    let mut measures = Vec::from_iter(measures.into_iter().map(Some));
    order.into_iter().filter_map(|number| measures[number].take()).collect()
}
