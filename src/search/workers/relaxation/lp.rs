//! Keeps the simplex method in step with a solver. It holds only some rows of the program: one
//! joins when it is violated, and leaves when it has been slack for a while.

use std::mem::take;

use fd_runtime::{Context, Error};

use super::lemma::Combination;
use super::program::{Program, Row, bounds_of};
use crate::parameters::Parameters;
use crate::problem::Column;
use crate::search::branching::Objective;
use crate::search::cdcl::{Lemma, Solver};
use crate::simplex::{Simplex, Status};
use crate::support::sort::Sort;

/// The work of the simplex method, and the terms that are read elsewhere, in one unit of effort.
const WORK_OF_EFFORT: u64 = 32;
const STEPS_OF_EFFORT: u64 = 12;
/// The work between two looks at the limits, which is about a millisecond.
const POLL_WORK: u64 = 1 << 20;
/// The rounds of one solve in which idle rows are dropped.
const DROPPING_ROUNDS: u32 = 64;
/// A value that is nearer than this to an integer counts as one.
pub(super) const TOLERANCE: f64 = 1e-6;

/// A row that the simplex method holds.
#[derive(Clone, Copy)]
pub(super) struct Active {
    /// Its place in the program.
    pub place: usize,
    pub magnitude: f64,
    /// The solves since it was last tight.
    idle: u32,
}

pub(super) struct Lp {
    pub program: Program,
    pub simplex: Simplex,
    pub active: Vec<Active>,
    /// By row of the program.
    is_active: Vec<bool>,
    /// By column: its bounds at the latest solve, and its value at the latest optimum.
    pub bounds: Vec<(i64, i64)>,
    pub point: Vec<f64>,
    pub status: Status,
    objective: Option<Objective>,
    /// The cost above which a solve may stop, without the constant.
    pub cutoff: f64,
    combination: Combination,
    /// The terms that have been read since the solver was last charged.
    pub steps: usize,
    /// The pivots and the work that the solver has been charged with.
    charged: (u64, u64),
}

impl Lp {
    pub fn new(program: Program, objective: Option<Objective>, parameters: &Parameters) -> Self {
        let is_small = program.rows.len() <= parameters.row_batch;
        let first = Vec::from_iter(
            (0..program.rows.len()).filter(|&place| is_small || program.rows[place].is_equality),
        );
        Self::with_rows(program, objective, first)
    }

    fn with_rows(program: Program, objective: Option<Objective>, rows: Vec<usize>) -> Self {
        let mut costs = vec![0.0; program.columns.len()];
        program.cost.terms.iter().for_each(|&(c, column)| costs[column] = c as f64);
        let mut lp = Self {
            simplex: Simplex::new(&costs),
            active: Vec::new(),
            is_active: vec![false; program.rows.len()],
            bounds: program.bounds.clone(),
            point: costs,
            status: Status::Limit,
            // A cost that is too large for a row is left out.
            objective: objective.filter(|_| program.cost.is_equality),
            cutoff: f64::INFINITY,
            combination: Combination::default(),
            steps: 16 * program.rows.iter().map(|row| row.terms.len()).sum::<usize>(),
            charged: (0, 0),
            program,
        };
        for (column, &(min, max)) in lp.bounds.iter().enumerate() {
            lp.simplex.set_bounds(column, min as f64, max as f64);
        }
        rows.into_iter().for_each(|place| lp.activate(place));
        lp
    }

    /// Drops the columns that are fixed, and starts the simplex method anew. Requires the root.
    pub fn compact(&mut self, cx: &Context) -> Result<(), Error> {
        let places = self.program.compact(|_| true, cx)?;
        let rows = self.active.iter().filter_map(|row| places[row.place]).collect();
        self.simplex = Simplex::default();
        *self = Self::with_rows(take(&mut self.program), self.objective, rows);
        Ok(())
    }

    /// The share of the columns that are not fixed at the root.
    pub fn open_share(&self) -> f64 {
        (1 + self.program.bounds.iter().filter(|own| own.0 < own.1).count()) as f64
            / (1 + self.bounds.len()) as f64
    }

    /// The cost of the latest solve, which is about a lower bound.
    pub fn cost(&self) -> f64 {
        self.simplex.objective() + self.program.cost.constant as f64
    }

    pub fn is_solved(&self) -> bool {
        self.status == Status::Optimal
    }

    /// How far the value of a column is from the nearest integer.
    pub fn fractionality(&self, column: usize) -> f64 {
        (self.point[column] - self.point[column].round()).abs()
    }

    fn activate(&mut self, place: usize) {
        let row = &self.program.rows[place];
        let (terms, limit) = (
            Vec::from_iter(row.terms.iter().map(|&(c, column)| (column, c as f64))),
            -row.constant as f64,
        );
        self.simplex.add_row(
            &terms,
            if row.is_equality { limit } else { f64::NEG_INFINITY },
            limit,
        );
        self.active.push(Active { place, magnitude: self.program.magnitude(row), idle: 0 });
        (self.is_active[place], self.status) = (true, Status::Limit);
    }

    pub fn add_cut(&mut self, cut: Row) {
        self.program.rows.push(cut);
        self.is_active.push(false);
        self.activate(self.is_active.len() - 1);
    }

    /// Passes the bounds of the solver on to the simplex method.
    pub fn follow(&mut self, solver: &Solver) {
        let cx = solver.kernel.context();
        // The objective keeps its first bounds, so that the rows and not the bounds get the multipliers.
        let objective = self.objective.map(|own| Column::Var(own.var));
        for (number, &column) in self.program.columns.iter().enumerate() {
            let (min, max) = bounds_of(column, cx);
            if std::mem::replace(&mut self.bounds[number], (min, max)) != (min, max)
                && column != objective
            {
                self.simplex.set_bounds(number, min as f64, max as f64);
            }
        }
        if solver.level() == 0 {
            self.program.bounds.copy_from_slice(&self.bounds);
            self.program.witness.retain(|_| solver.known().is_some());
        }
        let most = self
            .objective
            .map(|own| own.greatest_cost(cx) as f64 - self.program.cost.constant as f64);
        self.cutoff = most.map_or(f64::INFINITY, |most| most + 0.01 + 1e-9 * most.abs());
        self.steps += 2 * self.bounds.len();
    }

    /// Solves the program with all its rows, unless the solver's turn ends first. It says whether
    /// the solution has changed.
    pub fn solve(&mut self, solver: &mut Solver, parameters: &Parameters) -> Result<bool, Error> {
        let (mut has_changed, mut rounds) = (false, 0);
        loop {
            let (before, was_solved) = (self.simplex.pivots, self.is_solved());
            self.status = self.simplex.solve(self.cutoff, POLL_WORK);
            self.charge(solver);
            solver.kernel.context().poll(POLL_WORK as usize)?;
            has_changed |= self.simplex.pivots > before || !was_solved || !self.is_solved();
            if self.is_solved() {
                let mut has_moved = !was_solved;
                for (column, value) in self.point.iter_mut().enumerate() {
                    has_moved |= std::mem::replace(value, self.simplex.value(column)) != *value;
                }
                self.steps += self.point.len();
                rounds += 1;
                // In a degenerate program the same rows could come and go for ever.
                let may_drop = rounds <= DROPPING_ROUNDS;
                if !has_moved || !self.exchange_rows(may_drop, parameters) {
                    return Ok(has_changed);
                }
            } else if self.status != Status::Limit || solver.is_out_of_effort() {
                return Ok(true);
            }
        }
    }

    pub fn charge(&mut self, solver: &mut Solver) {
        let (pivots, work) =
            std::mem::replace(&mut self.charged, (self.simplex.pivots, self.simplex.work));
        let steps = (take(&mut self.steps) + take(&mut self.combination.steps)) as u64;
        solver.counters.stats.pivots += self.simplex.pivots - pivots;
        solver.counters.effort +=
            (self.simplex.work - work) / WORK_OF_EFFORT + steps / STEPS_OF_EFFORT;
    }

    /// Adds the rows that are violated most, and drops the idle ones. It says whether it has added any.
    fn exchange_rows(&mut self, may_drop: bool, parameters: &Parameters) -> bool {
        let mut violated = Vec::new();
        for (place, row) in
            self.program.rows.iter().enumerate().filter(|row| !self.is_active[row.0])
        {
            let value = row.value(&self.point);
            let excess = if row.is_equality { value.abs() } else { value };
            self.steps += 2 + row.terms.len();
            violated.extend((excess > 100.0 * TOLERANCE).then(|| (excess / row.norm(), place)));
        }
        for (number, row) in self.active.iter_mut().enumerate() {
            row.idle = if self.simplex.is_slack(number) && !self.program.rows[row.place].is_equality
            {
                row.idle + 1
            } else {
                0
            };
        }
        // Dropping rows costs a factorization, which adding some needs anyway.
        let idle = self.active.iter().filter(|row| row.idle > parameters.idle_solves).count();
        if may_drop && (!violated.is_empty() && idle > 0 || 4 * idle > self.active.len()) {
            self.drop_rows(parameters.idle_solves);
        }
        violated.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(parameters.row_batch.max(self.active.len()));
        violated.iter().for_each(|&(_, place)| self.activate(place));
        !violated.is_empty()
    }

    /// Drops the rows that have been slack for more than this many solves.
    pub fn drop_rows(&mut self, most_idle: u32) {
        self.simplex.retain_rows(|number| {
            let Active { place, idle, .. } = self.active[number];
            self.is_active[place] = idle <= most_idle;
            self.is_active[place]
        });
        self.active.retain(|row| self.is_active[row.place]);
    }

    /// Forgets the oldest cuts that are not active, once they have more terms than this.
    pub fn forget_cuts(&mut self, most_terms: usize) {
        let (mut terms, mut places, first) =
            (0, vec![0; self.is_active.len()], self.program.first_cut);
        let is_too_many = |&place: &usize| {
            terms += if self.is_active[place] { 0 } else { self.program.rows[place].terms.len() };
            terms > most_terms
        };
        let Some(last) = (first..places.len()).rev().find(is_too_many) else { return };
        let was_active = take(&mut self.is_active);
        for (place, row) in take(&mut self.program.rows).into_iter().enumerate() {
            places[place] = self.program.rows.len();
            if was_active[place] || !(first..=last).contains(&place) {
                self.program.rows.push(row);
                self.is_active.push(was_active[place]);
            }
        }
        self.active.iter_mut().for_each(|row| row.place = places[row.place]);
    }

    /// Whether the latest solve seems to refute the node or to narrow a column, which is cheaper to
    /// tell than to derive.
    pub fn seems_to_prune(&mut self) -> bool {
        let slack = self.cutoff - self.simplex.objective();
        let is_narrowed = |(column, &(min, max)): (usize, &(i64, i64))| {
            min < max && self.simplex.reduced_cost(column).abs() * (max as f64 - min as f64) > slack
        };
        self.steps += self.bounds.len();
        !self.is_solved() || self.bounds.iter().enumerate().any(is_narrowed)
    }

    /// What follows from the latest solve, even if that has not ended.
    pub fn lemma(&mut self, cx: &Context) -> Option<Lemma> {
        let of_row = |(number, dual): (usize, f64)| {
            (self.active[number].place, -dual, self.active[number].magnitude)
        };
        let cost = self.objective.filter(|_| self.status != Status::Infeasible);
        let rows = match self.status {
            Status::Infeasible => Vec::from_iter(self.simplex.ray().iter().copied().map(of_row)),
            _ => cost.map(|_| {
                self.simplex.duals().enumerate().filter(|row| row.1 != 0.0).map(of_row).collect()
            })?,
        };
        self.combination.add_up(&self.program, &rows, cost.is_some())?;
        self.combination.propagate(
            &self.program,
            &self.bounds,
            cost.map(|own| (own, (own.least_cost(cx), own.greatest_cost(cx)))),
        )
    }
}
