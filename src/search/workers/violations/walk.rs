//! A walk over assignments that may violate constraints. Each step makes the move, of a sample,
//! that most lowers the weighted violation. Where none does, the violated constraints gain weight
//! (Morris's breakout method, 1993; Luteberget and Sartor's feasibility jump, 2023). The cost has a
//! weight too, which rises whenever all the constraints hold.
//!
//! A move gives one variable a value that helps a violated constraint, or swaps the values of two
//! in one constraint.

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};
use smallvec::{SmallVec, smallvec};

use super::assignment::Assignment;
use super::measure::{Role, is_true};
use super::network::Network;
use crate::parameters::Parameters;
use crate::problem::{Column, Problem, Relation};
use crate::support::random::Random;

/// The terms of a row that are drawn in search of one that can move the right way.
const DRAWS: usize = 6;

type Move = SmallVec<[(Var, i64); 2]>;

pub(super) struct Walk {
    pub assignment: Assignment,
    /// By variable: the step until which it may not go down again, and up.
    tabu: Vec<[u64; 2]>,
    /// The variables that stand in some constraint and that none defines.
    movable: Vec<Var>,
    cost_weight: f64,
    steps: u64,
}

/// The value of the domain that is nearest to `wanted` on the way from `old` and past it.
fn toward(problem: &Problem, x: Var, old: i64, wanted: i64) -> i64 {
    match wanted > old {
        true => problem.domain(x).interval_after(wanted).map_or(problem.bounds(x).1, |run| run.0),
        false => problem.domain(x).interval_before(wanted).map_or(problem.bounds(x).0, |run| run.1),
    }
}

/// A value at random: one of its neighbours as often as any other.
fn any_value(problem: &Problem, x: Var, old: i64, random: &mut Random) -> i64 {
    let (min, max) = problem.bounds(x);
    let other = min + random.below((max - min) as u64) as i64;
    let wanted = if max - min > 16 && random.chance(0.5) {
        old + random.pick(&[-1, 1])
    } else {
        other + i64::from(other >= old)
    };
    toward(problem, x, old, wanted)
}

impl Walk {
    pub fn new(network: Network, problem: &Problem) -> Self {
        let is_movable = |x: &Var| {
            let is_read =
                !network.columns[x.index()].is_empty() || network.has_value_columns[x.index()];
            is_read && problem.value(*x).is_none() && network.definers[x.index()].is_none()
        };
        let (movable, tabu) =
            (problem.vars().filter(is_movable).collect(), vec![[0; 2]; problem.var_count()]);
        Self {
            assignment: Assignment::new(network, problem),
            tabu,
            movable,
            cost_weight: 0.0,
            steps: 0,
        }
    }

    /// Takes the values of the variables that a solution has.
    pub fn move_to(&mut self, values: &[i64], problem: &Problem) {
        for x in self.movable.iter().filter(|x| x.index() < values.len()) {
            let value = values[x.index()];
            // A variable that the solution has in another sense, or not at all, keeps its own value.
            if problem.domain(*x).contains(value) {
                self.assignment.values[x.index()] = value;
            }
        }
        self.assignment.measure_all(problem);
    }

    pub fn is_feasible(&self) -> bool {
        self.assignment.violated.is_empty()
    }

    /// A variable of a constraint, and a value for it that takes about `excess` off the sum. With
    /// 0, any change will do.
    fn lower(
        &self,
        number: u32,
        excess: i64,
        problem: &Problem,
        random: &mut Random,
    ) -> Option<(Var, i64)> {
        let terms = &self.assignment.network.measures[number as usize].row.terms;
        (0..DRAWS.min(2 * terms.len())).find_map(|_| {
            let (coefficient, column) = random.pick(terms);
            let (x, is_down) = (column.var(), (coefficient > 0) == (excess > 0));
            let old = self.assignment.values[x.index()];
            let value = match column {
                Column::Value(_, own) if own != old => {
                    if is_down && excess != 0 {
                        old
                    } else {
                        own
                    }
                }
                Column::Value(..) if !is_down && excess != 0 => old,
                Column::Var(_) if coefficient != 0 && excess != 0 => {
                    let shift = excess.unsigned_abs().div_ceil(coefficient.unsigned_abs()) as i64;
                    toward(problem, x, old, if is_down { old - shift } else { old + shift })
                }
                _ => any_value(problem, x, old, random),
            };
            (value != old).then_some((x, value))
        })
    }

    /// By how much the sum of a constraint must fall for it to be satisfied, or for it not to be.
    fn excess(&self, number: u32, is_wanted: bool) -> i64 {
        let (measure, sum) = (
            &self.assignment.network.measures[number as usize],
            self.assignment.readings[number as usize].sum,
        );
        match (measure.row.relation, is_wanted) {
            (Relation::AtMost, false) => sum - 1,
            _ => sum,
        }
    }

    /// A change that helps a violated constraint.
    fn repair(&self, number: u32, problem: &Problem, random: &mut Random) -> Option<(Var, i64)> {
        let Assignment { network, values, readings, .. } = &self.assignment;
        let (measure, reading) = (&network.measures[number as usize], readings[number as usize]);
        let is_wanted = !is_true(measure.row.fails, values);
        let condition = if is_wanted { measure.row.holds } else { measure.row.fails };
        let excess = match measure.role {
            Role::Result(x, sign) => {
                if measure.general.is_some() {
                    0
                } else {
                    reading.sum - sign * values[x.index()]
                }
            }
            _ if condition != Literal::TRUE
                && random.below(1 + measure.row.terms.len().min(3) as u64) == 0 =>
            {
                return self.trace(
                    (condition.var(), (!condition.is_positive()).into()),
                    problem,
                    random,
                );
            }
            _ => self.excess(number, is_wanted).signum() * reading.violation,
        };
        self.trace(self.lower(number, excess, problem, random)?, problem, random)
    }

    /// Follows the wish for a value back through the definitions, to a variable that can be moved.
    fn trace(
        &self,
        (mut x, mut value): (Var, i64),
        problem: &Problem,
        random: &mut Random,
    ) -> Option<(Var, i64)> {
        let Assignment { network, readings, .. } = &self.assignment;
        while let Some(number) = network.definers[x.index()] {
            let excess = match network.measures[number as usize].role {
                Role::Truth(literal) => self.excess(number, (value == 1) == literal.is_positive()),
                Role::Result(_, sign) => readings[number as usize].sum - sign * value,
                Role::Check => 0,
            };
            (x, value) = self.lower(number, excess, problem, random)?;
        }
        Some((x, value)).filter(|_| problem.value(x).is_none())
    }

    /// Another variable that has `value` and is counted with `x`. Swapping their values keeps that count.
    fn partner(&self, x: Var, value: i64, problem: &Problem, random: &mut Random) -> Option<Var> {
        let (Assignment { network, values, .. }, old) =
            (&self.assignment, self.assignment.values[x.index()]);
        let rows = network.value_columns.get(&(x, random.pick(&[old, value])))?;
        let terms = &network.measures[random.pick(rows).0 as usize].row.terms;
        let is_fit = |y: &Var| {
            values[y.index()] == value
                && network.definers[y.index()].is_none()
                && problem.domain(*y).contains(old)
        };
        (0..2 * DRAWS).map(|_| random.pick(terms).1.var()).find(is_fit)
    }

    fn draw(
        &self,
        problem: &Problem,
        parameters: &Parameters,
        random: &mut Random,
    ) -> Option<Move> {
        let values = &self.assignment.values;
        let (x, value) = if self.is_feasible() {
            let x = random.pick(&self.movable);
            (x, any_value(problem, x, values[x.index()], random))
        } else {
            self.repair(random.pick(&self.assignment.violated), problem, random)?
        };
        let old = values[x.index()];
        (value != old && self.tabu[x.index()][usize::from(value > old)] < self.steps)
            .then_some(())?;
        let is_swap = self.assignment.network.has_value_columns[x.index()]
            && random.chance(parameters.swap_rate);
        let partner = if is_swap { self.partner(x, value, problem, random) } else { None };
        Some(partner.map_or_else(|| smallvec![(x, value)], |y| smallvec![(x, value), (y, old)]))
    }

    pub fn step(&mut self, problem: &Problem, parameters: &Parameters, random: &mut Random) {
        let mut best = None::<(f64, Move)>;
        self.steps += 1;
        for _ in 0..if self.movable.is_empty() { 0 } else { parameters.sampled_moves } {
            self.assignment.effort += 12;
            let Some(candidate) = self.draw(problem, parameters, random) else { continue };
            let (violation, cost) = self.assignment.change(&candidate, problem);
            self.assignment.take_back();
            let score = violation + self.cost_weight * cost;
            if best.as_ref().is_none_or(|best| score < best.0) {
                best = Some((score, candidate));
            }
        }
        let Assignment { network, readings, violated, effort, .. } = &mut self.assignment;
        *effort += 1;
        if best.as_ref().is_none_or(|best| best.0 >= 0.0) {
            if violated.is_empty() {
                self.cost_weight =
                    (self.cost_weight * parameters.cost_weight_growth).clamp(1e-9, 1e100);
                return;
            }
            violated.iter().for_each(|&number| {
                readings[number as usize].weight += network.measures[number as usize].scale
            });
            *effort += violated.len() as u64;
        }
        if let Some((_, chosen)) = best.filter(|best| best.0 <= 0.0) {
            let until =
                self.steps + parameters.walk_tenure + random.below(3 * parameters.walk_tenure);
            for &(x, value) in &chosen {
                self.tabu[x.index()][usize::from(value < self.assignment.values[x.index()])] =
                    until;
            }
            let (_, cost) = self.assignment.change(&chosen, problem);
            self.assignment.keep(cost);
        }
    }
}
