//! Values for all the variables, with the violations and the cost that they lead to. A change is
//! passed on to the variables that are defined from it, and can be taken back.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use fd_runtime::Var;
use fd_runtime::range::{Open, Range};

use super::measure::Role;
use super::network::Network;
use crate::constraints::global::Arguments;
use crate::problem::{Column, Problem};
use crate::support::sort::Sort;

const SATISFIED: u32 = u32::MAX;

/// What the values make of one constraint.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub sum: i64,
    pub violation: i64,
    /// What its slacks cost.
    cost: f64,
    /// What a unit of its violation counts.
    pub weight: f64,
    /// Its place among the violated constraints, or [`SATISFIED`].
    place: u32,
    is_touched: bool,
}

pub(super) struct Assignment {
    pub network: Network,
    /// By variable.
    pub values: Vec<i64>,
    /// By measure.
    pub readings: Vec<Reading>,
    pub violated: Vec<u32>,
    /// The cost, but for a constant.
    pub cost: f64,
    /// What the present change has overwritten.
    old_values: Vec<(Var, i64)>,
    old_readings: Vec<(u32, Reading)>,
    /// The definitions that the change has yet to reach.
    waiting: BinaryHeap<Reverse<u32>>,
    /// About the terms that it has read.
    pub effort: u64,
}

impl Assignment {
    /// Each variable starts at the end of its domain that costs least, and those that must differ
    /// start apart where that is easy.
    pub fn new(network: Network, problem: &Problem) -> Self {
        let mut values = vec![1; problem.var_count()];
        for x in problem.vars() {
            values[x.index()] = if network.costs[x.index()] < 0.0 {
                problem.bounds(x).1
            } else {
                problem.bounds(x).0
            };
        }
        for arguments in problem.globals() {
            if let Arguments::AllDifferent { vars, .. } = arguments {
                spread(vars, &mut values, problem);
            }
        }
        let reading = |weight| Reading {
            sum: 0,
            violation: 0,
            cost: 0.0,
            weight,
            place: SATISFIED,
            is_touched: false,
        };
        let readings = network.measures.iter().map(|measure| reading(measure.scale)).collect();
        let (violated, old_values, old_readings, waiting) = Default::default();
        let mut own = Self {
            network,
            values,
            readings,
            violated,
            cost: 0.0,
            old_values,
            old_readings,
            waiting,
            effort: 0,
        };
        own.measure_all(problem);
        own
    }

    /// Brings all else up to date, after `values` have been written.
    pub fn measure_all(&mut self, problem: &Problem) {
        for number in 0..self.readings.len() {
            let (measure, reading) = (&self.network.measures[number], &mut self.readings[number]);
            let term = |&(coefficient, column): &(i64, Column)| {
                coefficient * column.at(self.values[column.var().index()])
            };
            reading.sum = measure.row.constant + measure.row.terms.iter().map(term).sum::<i64>();
            match measure.define(reading.sum, &self.values, problem) {
                Some((x, value, violation)) => {
                    (self.values[x.index()], reading.violation) = (value, violation)
                }
                None => {
                    (reading.violation, reading.cost) = measure.violation(reading.sum, &self.values)
                }
            }
            self.effort += measure.row.terms.len() as u64 + self.network.steps[number];
            self.classify(number as u32);
        }
        let of_vars =
            problem.vars().map(|x| self.network.costs[x.index()] * self.values[x.index()] as f64);
        self.cost = of_vars.chain(self.readings.iter().map(|reading| reading.cost)).sum();
    }

    /// The values of all the variables, with those of the slacks and the objective. Requires that
    /// nothing is violated.
    pub fn solution(&self, problem: &Problem) -> Vec<i64> {
        let mut values = self.values.clone();
        for (measure, reading) in self.network.measures.iter().zip(&self.readings) {
            for (side, slack) in measure
                .slacks
                .iter()
                .enumerate()
                .filter_map(|(side, slack)| Some((side, (*slack)?)))
            {
                let rise = if side == usize::from(reading.sum > 0) {
                    measure.distance(reading.sum, &values)
                } else {
                    0
                };
                values[slack.var.index()] = problem.bounds(slack.var).0 + rise;
            }
        }
        for (x, _, sum) in self.network.objective.definitions.iter().rev() {
            values[x.index()] = fd_runtime::to_bound(sum.saturating_value(&values));
        }
        values
    }

    fn classify(&mut self, number: u32) {
        let Reading { violation, place, .. } = self.readings[number as usize];
        if violation > 0 && place == SATISFIED {
            self.readings[number as usize].place = self.violated.len() as u32;
            self.violated.push(number);
        } else if violation == 0 && place != SATISFIED {
            self.violated.swap_remove(place as usize);
            self.violated
                .get(place as usize)
                .inspect(|&&moved| self.readings[moved as usize].place = place);
            self.readings[number as usize].place = SATISFIED;
        }
    }

    /// Writes a value into the sums of its rows, and gives what that adds to the cost.
    #[inline]
    fn write(&mut self, x: Var, value: i64) -> f64 {
        let (network, old) = (&self.network, replace(&mut self.values[x.index()], value));
        self.old_values.push((x, old));
        let mut add = |column: &[(u32, i64)], shift: i64| {
            for &(number, coefficient) in column {
                let reading = &mut self.readings[number as usize];
                if !reading.is_touched {
                    self.old_readings.push((number, *reading));
                    reading.is_touched = true;
                    if !matches!(network.measures[number as usize].role, Role::Check) {
                        self.waiting.push(Reverse(number));
                    }
                }
                reading.sum += coefficient * shift;
            }
        };
        add(&network.columns[x.index()], value - old);
        if network.has_value_columns[x.index()] {
            for (value, shift) in [(old, -1), (value, 1)] {
                network.value_columns.get(&(x, value)).inspect(|column| add(column, shift));
            }
        }
        network.costs[x.index()] * (value - old) as f64
    }

    /// Changes some variables that are not defined, and gives what that adds to the weighted
    /// violation and to the cost. It must be followed by [`keep`](Self::keep) or
    /// [`take_back`](Self::take_back).
    pub fn change(&mut self, changes: &[(Var, i64)], problem: &Problem) -> (f64, f64) {
        let (mut violation, mut cost) =
            (0.0, changes.iter().map(|&(x, value)| self.write(x, value)).sum::<f64>());
        while let Some(Reverse(number)) = self.waiting.pop() {
            let (measure, reading) =
                (&self.network.measures[number as usize], &mut self.readings[number as usize]);
            let Some((x, value, violation)) = measure.define(reading.sum, &self.values, problem)
            else {
                continue;
            };
            reading.violation = violation;
            self.effort += 4;
            if value != self.values[x.index()] {
                cost += self.write(x, value);
            }
        }
        for &(number, old) in &self.old_readings {
            let (measure, reading) =
                (&self.network.measures[number as usize], &mut self.readings[number as usize]);
            if let Role::Check = measure.role {
                (reading.violation, reading.cost) = measure.violation(reading.sum, &self.values);
            }
            violation += old.weight * (reading.violation - old.violation) as f64;
            cost += reading.cost - old.cost;
            self.effort += self.network.steps[number as usize];
        }
        (violation, cost)
    }

    /// `cost` is what the change has added.
    pub fn keep(&mut self, cost: f64) {
        self.cost += cost;
        self.old_values.clear();
        while let Some((number, _)) = self.old_readings.pop() {
            self.readings[number as usize].is_touched = false;
            self.classify(number);
        }
    }

    pub fn take_back(&mut self) {
        self.old_values.drain(..).rev().for_each(|(x, old)| self.values[x.index()] = old);
        self.old_readings.drain(..).for_each(|(number, old)| self.readings[number as usize] = old);
    }
}

/// Gives each variable the least value that none has taken yet, from the one with the least upper bound on.
fn spread(vars: &[Var], values: &mut [i64], problem: &Problem) -> Option<()> {
    let (mut vars, mut unused) =
        (vars.to_vec(), Open::interval(fd_runtime::INF, fd_runtime::SUP).ok()?);
    vars.stable_sort_by_key(|&x| (problem.value(x).is_none(), problem.bounds(x).1));
    for x in vars {
        let least =
            |(min, max)| unused.interval_after(min).map(|run| run.0).filter(|&value| value <= max);
        if let Some(value) = problem.domain(x).intervals().find_map(least) {
            values[x.index()] = value;
            unused.remove(value, value).ok()?;
        }
    }
    Some(())
}
