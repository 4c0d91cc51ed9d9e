//! One iteration of the dual simplex method (Lemke, "The dual method of solving the linear
//! programming problem", 1954), with the checks that tell when the factors have become inaccurate.

use super::lists::Term;
use super::solution::FAR;
use super::{PRIMAL_TOLERANCE, Simplex, State};

/// The smallest pivot with updated factors, and with fresh ones when there is no other.
const SMALLEST_PIVOT: f64 = 1e-7;
const SMALLEST_FRESH_PIVOT: f64 = 1e-10;
/// How much the pivot may differ between its row and its column, with updated factors and with fresh ones.
const PIVOT_ERROR: f64 = 1e-7;
const FRESH_PIVOT_ERROR: f64 = 1e-3;
/// The least share of its exact weight with which a place may have been chosen.
const ACCEPTED_WEIGHT: f64 = 0.25;
/// A reduced cost or an entry of a ray that is smaller than this is taken for zero.
const NEGLIGIBLE: f64 = 1e-9;

pub(super) enum Outcome {
    Done,
    Infeasible,
    /// Nothing has changed, because the numbers are not to be trusted.
    Inaccurate,
}

impl Simplex {
    /// Computes the row of the inverse for a place that pricing has chosen, and says whether the
    /// choice stands. One that was chosen only because its weight was far too low has to compete
    /// again.
    pub(super) fn accept_leaving(&mut self, place: usize) -> bool {
        let estimate = self.basis[place].weight;
        self.compute_inverse_row(place);
        estimate >= ACCEPTED_WEIGHT * self.basis[place].weight
    }

    /// Computes a row of the inverse, and with it the exact weight of its place.
    fn compute_inverse_row(&mut self, place: usize) {
        let before = self.lu.work;
        self.lu.btran(&[(place, 1.0)], &mut self.inverse_row);
        let weight: f64 = self.inverse_row.iter().map(|term| term.1 * term.1).sum();
        self.basis[place].weight = weight.max(1e-30);
        self.row_work = (15 * self.row_work + self.lu.work - before) / 16;
    }

    /// Updates the weights that a pivot changes, unless it is cheaper to compute each afterwards.
    /// It says whether it did.
    fn update_weights(&mut self, pivot: Term) -> bool {
        if 2 * self.column.len() * self.row_work < self.products_work {
            // The estimate fades, so that it is measured again now and then.
            self.products_work -= self.products_work / 64;
            return false;
        }
        let before = self.lu.work;
        self.lu.load_terms(&self.inverse_row);
        self.lu.ftran_at(&self.column, &mut self.products);
        self.pricing.update_weights(&mut self.basis, pivot, &self.column, &self.products);
        self.products_work = (3 * self.products_work + self.lu.work - before) / 4;
        true
    }

    /// Computes the weights that the latest pivot has changed.
    fn compute_weights(&mut self) {
        for number in 0..self.column.len() {
            let place = self.column[number].0;
            self.compute_inverse_row(place);
            self.pricing.notice(place, &self.basis[place]);
        }
    }

    /// Takes the variable at `place` out of the basis, to the bound that it violates.
    pub(super) fn pivot(&mut self, place: usize) -> Outcome {
        let basic = self.basis[place];
        let (lower, upper) = self.bounds(basic.variable);
        let (sign, bound) = if basic.value > upper { (1.0, upper) } else { (-1.0, lower) };
        let slope = (basic.value - basic.upper).max(basic.lower - basic.value);
        let is_fresh = self.lu.updates() == 0;
        self.work += 200 + self.matrix.price(&self.inverse_row, &mut self.pivot_row) as u64;

        let (mut entering, is_endless) = self.ratio_test(sign, slope, SMALLEST_PIVOT);
        if is_endless && self.find_ray(sign) {
            return Outcome::Infeasible;
        }
        if entering.is_none() && is_fresh {
            entering = self.ratio_test(sign, slope, SMALLEST_FRESH_PIVOT).0;
        }
        let Some((entering, alpha)) = entering else { return Outcome::Inaccurate };
        self.lu.load(&self.matrix, entering, 1.0);
        self.lu.ftran(true, &mut self.column);
        let pivot = self.column.iter().find(|term| term.0 == place).map_or(0.0, |term| term.1);
        let allowed = if is_fresh { FRESH_PIVOT_ERROR } else { PIVOT_ERROR };
        if (pivot / alpha - 1.0).abs() > allowed || !pivot.is_normal() {
            return Outcome::Inaccurate;
        }

        self.flip_bounds();
        let reduced_cost = self.update_duals(basic.variable, (entering, alpha), sign);
        let has_weights = self.update_weights((place, pivot));
        let step = (self.basis[place].value - bound) / pivot;
        self.pricing.shift(&mut self.basis, &self.column, step);
        self.objective += reduced_cost * step;
        self.drift += step.abs();

        let state = if sign > 0.0 { State::AtUpper } else { State::AtLower };
        self.set_state(basic.variable, if lower == upper { State::Fixed } else { state });
        self.variables[basic.variable].value = bound;
        self.enter(entering, place);
        self.basis[place].value = self.variables[entering].value + step;
        self.copy_bounds(place);
        self.pricing.notice(place, &self.basis[place]);
        self.lu.update(place, pivot);
        if !has_weights {
            self.compute_weights();
        }
        if reduced_cost.abs() < NEGLIGIBLE {
            self.count_degenerate_pivot();
        }
        Outcome::Done
    }

    fn ratio_test(&mut self, sign: f64, slope: f64, smallest_pivot: f64) -> (Option<Term>, bool) {
        let mut test = std::mem::take(&mut self.ratio_test);
        test.collect(&self.pivot_row, sign, smallest_pivot, &self.states, &self.reduced_costs);
        let result = test.choose(&self.pivot_row, slope, |variable| {
            let (lower, upper) = self.bounds(variable);
            if upper - lower < self.far { upper - lower } else { f64::INFINITY }
        });
        self.ratio_test = test;
        result
    }

    fn flip_bounds(&mut self) {
        if self.ratio_test.flips.is_empty() {
            return;
        }
        while let Some(variable) = self.ratio_test.flips.pop() {
            let (lower, upper) = self.bounds(variable);
            let (state, value) = match self.states[variable] {
                State::AtLower => (State::AtUpper, upper),
                _ => (State::AtLower, lower),
            };
            self.load_move(variable, value - self.variables[variable].value);
            (self.states[variable], self.variables[variable].value) = (state, value);
        }
        self.follow_moves();
    }

    /// Takes the dual step, and gives the reduced cost that the entering variable had.
    fn update_duals(&mut self, leaving: usize, (entering, alpha): Term, sign: f64) -> f64 {
        let mut reduced_cost = self.reduced_costs[entering];
        // Harris's test may choose a reduced cost of the wrong sign, and the step must not go backwards.
        if sign * reduced_cost * alpha < 0.0 {
            if reduced_cost.abs() > NEGLIGIBLE {
                self.shift_cost(entering, -reduced_cost);
            }
            reduced_cost = 0.0;
        }
        let step = reduced_cost / alpha;
        if step != 0.0 {
            for &(variable, entry) in &self.pivot_row {
                self.reduced_costs[variable] -= step * entry;
            }
            self.work += self.pivot_row.len() as u64;
        }
        (self.reduced_costs[entering], self.reduced_costs[leaving]) = (0.0, -step);
        reduced_cost
    }

    /// Says whether the leaving row proves infeasibility, and if so keeps it. Adding up the rows is
    /// cheaper than fresh factors, and does not depend on their accuracy.
    fn find_ray(&mut self, sign: f64) -> bool {
        let sum = self.matrix.combine(&self.inverse_row);
        self.work += 20 * sum.len() as u64;
        let least = sum.iter().map(|&(variable, entry)| {
            let (lower, upper) = self.bounds(variable);
            let bound = if sign * entry < 0.0 { lower } else { upper };
            let is_noise = entry.abs() < NEGLIGIBLE && bound.abs() >= FAR;
            if is_noise { 0.0 } else { -sign * entry * bound }
        });
        let is_proof = !self.is_phase_one && least.sum::<f64>() > 0.005 * PRIMAL_TOLERANCE;
        if is_proof {
            let unscaled = |&(row, entry): &Term| (row, self.multiplier(row, sign * entry));
            self.ray = self.inverse_row.iter().map(unscaled).filter(|term| term.1 != 0.0).collect();
        }
        is_proof
    }
}
