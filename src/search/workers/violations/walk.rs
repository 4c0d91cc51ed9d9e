//! A walk over assignments that may violate rows. Each step changes the one variable, of a sample, that most lowers the
//! weighted violation. Where none does, the violated rows gain weight (Morris's breakout method, 1993; Luteberget and
//! Sartor's feasibility jump, 2023). The cost has a weight too, which rises whenever all the rows hold.

use fd_runtime::Var;
use fd_runtime::range::Range;

use super::rows::Rows;
use crate::parameters::Parameters;
use crate::problem::Problem;
use crate::support::random::Random;

const SATISFIED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct RowState {
    sum: i64,
    weight: f64,
    /// Its place among the violated rows, or [`SATISFIED`].
    place: u32,
}

pub(super) struct Walk {
    rows: Rows,
    /// By variable.
    values: Vec<i64>,
    /// By variable: the step until which it may not go down again, and up.
    tabu: Vec<[u64; 2]>,
    movable: Vec<Var>,
    states: Vec<RowState>,
    violated: Vec<u32>,
    /// The cost, but for a constant.
    pub cost: f64,
    cost_weight: f64,
    steps: u64,
    /// The entries of columns that it has read.
    pub effort: u64,
}

impl Walk {
    /// It starts with each variable at the end of its domain that costs least.
    pub fn new(rows: Rows, problem: &Problem) -> Self {
        let mut values = vec![1; problem.var_count()];
        problem.vars().for_each(|x| {
            values[x.index()] =
                if rows.costs[x.index()] < 0.0 { problem.bounds(x).1 } else { problem.bounds(x).0 }
        });
        let is_movable =
            |x: &Var| problem.value(*x).is_none() && !rows.columns[x.index()].is_empty();
        let (movable, states) = (
            problem.vars().filter(is_movable).collect(),
            vec![RowState { sum: 0, weight: 1.0, place: SATISFIED }; rows.rows.len()],
        );
        let mut walk = Self {
            tabu: vec![[0; 2]; values.len()],
            rows,
            values,
            movable,
            states,
            violated: Vec::new(),
            cost: 0.0,
            cost_weight: 0.0,
            steps: 0,
            effort: 0,
        };
        walk.move_to(&[]);
        walk
    }

    /// Takes the values of the variables that a solution has.
    pub fn move_to(&mut self, values: &[i64]) {
        self.movable
            .iter()
            .filter(|x| x.index() < values.len())
            .for_each(|x| self.values[x.index()] = values[x.index()]);
        self.cost = self
            .movable
            .iter()
            .map(|x| self.rows.costs[x.index()] * self.values[x.index()] as f64)
            .sum();
        for number in 0..self.states.len() {
            let row = &self.rows.rows[number];
            self.states[number].sum = row.constant
                + row
                    .terms
                    .iter()
                    .map(|&(coefficient, x)| coefficient * self.values[x.index()])
                    .sum::<i64>();
            self.cost += row.judge(self.states[number].sum).1;
            self.effort += row.terms.len() as u64;
            self.classify(number as u32);
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.violated.is_empty()
    }

    /// The values of all the variables, with those of the slacks and the objective. Requires that it is feasible.
    pub fn solution(&self) -> Vec<i64> {
        let mut values = self.values.clone();
        for (x, rise) in
            self.rows.rows.iter().zip(&self.states).filter_map(|(row, state)| row.slack(state.sum))
        {
            values[x.index()] += rise;
        }
        if let Some((objective, expr)) = &self.rows.definition {
            values[objective.index()] = expr.saturating_value(&values) as i64;
        }
        values
    }

    fn classify(&mut self, number: u32) {
        let (row, RowState { sum, place, .. }) =
            (&self.rows.rows[number as usize], self.states[number as usize]);
        let is_violated = (self.values[row.condition.var().index()] == 1)
            == row.condition.is_positive()
            && row.judge(sum).0 > 0;
        if is_violated && place == SATISFIED {
            self.states[number as usize].place = self.violated.len() as u32;
            self.violated.push(number);
        } else if !is_violated && place != SATISFIED {
            self.violated.swap_remove(place as usize);
            self.violated
                .get(place as usize)
                .inspect(|&&moved| self.states[moved as usize].place = place);
            self.states[number as usize].place = SATISFIED;
        }
    }

    /// What it adds to the weighted violation, and to the cost, if `x` takes a value.
    #[inline]
    fn change(&self, x: Var, value: i64) -> (f64, f64) {
        let shift = value - self.values[x.index()];
        let (mut violation, mut cost) = (0.0, self.rows.costs[x.index()] * shift as f64);
        for &(number, coefficient) in &self.rows.columns[x.index()] {
            let (row, state) = (&self.rows.rows[number as usize], self.states[number as usize]);
            let was_on =
                (self.values[row.condition.var().index()] == 1) == row.condition.is_positive();
            let (old, new) = (row.judge(state.sum), row.judge(state.sum + coefficient * shift));
            let is_on = was_on != (row.condition.var() == x);
            violation += state.weight
                * row.scale
                * (i64::from(is_on) * new.0 - i64::from(was_on) * old.0) as f64;
            cost += new.1 - old.1;
        }
        (violation, cost)
    }

    fn assign(&mut self, x: Var, value: i64, tenure: u64) {
        self.cost += self.change(x, value).1;
        let shift = value - std::mem::replace(&mut self.values[x.index()], value);
        self.tabu[x.index()][usize::from(shift < 0)] = self.steps + tenure;
        for place in 0..self.rows.columns[x.index()].len() {
            let (number, coefficient) = self.rows.columns[x.index()][place];
            self.states[number as usize].sum += coefficient * shift;
            self.classify(number);
        }
    }

    /// A variable of a violated row, and the shift that would mend the row.
    fn repair(&self, number: u32, random: &mut Random) -> Option<(Var, i64)> {
        let (row, sum) = (&self.rows.rows[number as usize], self.states[number as usize].sum);
        let (coefficient, x) = *row.terms.get(random.below(row.terms.len() as u64) as usize)?;
        Some((
            x,
            match (coefficient, sum) {
                (0, _) => 1 - 2 * self.values[x.index()],
                (_, 0) => random.pick(&[-1, 1]),
                _ => {
                    -(sum.signum() * coefficient.signum())
                        * (row.judge(sum).0 as u64).div_ceil(coefficient.unsigned_abs()) as i64
                }
            },
        ))
    }

    pub fn step(&mut self, problem: &Problem, parameters: &Parameters, random: &mut Random) {
        let mut best = None::<(f64, Var, i64)>;
        self.steps += 1;
        for _ in 0..if self.movable.is_empty() { 0 } else { parameters.sampled_moves } {
            self.effort += 4;
            let candidate = match self.is_feasible() {
                true => Some((random.pick(&self.movable), random.pick(&[-1, 1]))),
                false => self.repair(random.pick(&self.violated), random),
            };
            let Some((x, shift)) = candidate
                .filter(|&(x, shift)| self.tabu[x.index()][usize::from(shift > 0)] < self.steps)
            else {
                continue;
            };
            let (domain, old) = (problem.domain(x), self.values[x.index()]);
            let value = match shift > 0 {
                true => {
                    domain.interval_after(old + shift).map(|run| run.0).or_else(|| domain.max())
                }
                false => {
                    domain.interval_before(old + shift).map(|run| run.1).or_else(|| domain.min())
                }
            };
            let Some(value) = value.filter(|&value| value != old) else { continue };
            let (violation, cost) = self.change(x, value);
            self.effort += self.rows.columns[x.index()].len() as u64;
            let score = violation + self.cost_weight * cost;
            if best.is_none_or(|best| score < best.0) {
                best = Some((score, x, value));
            }
        }
        self.effort += 1;
        if best.is_none_or(|best| best.0 >= 0.0) {
            if self.is_feasible() {
                self.cost_weight =
                    (self.cost_weight * parameters.cost_weight_growth).clamp(1e-9, 1e100);
                return;
            }
            self.violated.iter().for_each(|&number| self.states[number as usize].weight += 1.0);
            self.effort += self.violated.len() as u64;
        }
        if let Some((_, x, value)) = best.filter(|best| best.0 <= 0.0) {
            self.assign(
                x,
                value,
                parameters.walk_tenure + random.below(3 * parameters.walk_tenure),
            );
        }
    }
}
