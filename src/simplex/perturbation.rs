//! Changes the costs a little, so that the method neither stalls nor loses dual feasibility.
//!
//! Perturbation breaks the ties among reduced costs of zero, and shifting absorbs one that rounding has given the
//! wrong sign. Both are as in Koberstein, "The dual simplex method, techniques for a fast and stable implementation"
//! (2005). The true costs return before an optimum or a cutoff is reported, and more pivots mend what that breaks.

use super::Simplex;

/// The perturbation of a cost of zero, in the first round. A larger cost gets more.
const PERTURBATION: f64 = 1e-6;
/// The degenerate pivots that a warm start may take before it pays for a perturbation and its removal.
const PATIENCE: u32 = 10;
/// The degenerate pivots after which the variables that have left the basis since are perturbed too.
const LATER_PATIENCE: u32 = 100;

/// A number in `0..1` that looks random, by the finalizer of MurmurHash3.
pub(super) fn scatter(seed: u64) -> f64 {
    let mixed = (seed ^ seed >> 33).wrapping_mul(0xFF51_AFD7_ED55_8CCD);
    let mixed = (mixed ^ mixed >> 33).wrapping_mul(0xC4CE_B9FE_1A85_EC53);
    ((mixed ^ mixed >> 33) >> 11) as f64 / (1u64 << 53) as f64
}

impl Simplex {
    fn true_cost(&self, variable: usize) -> f64 {
        self.variables[variable].cost * self.variables[variable].unit / self.cost_unit
    }

    /// Adds to the cost of a nonbasic variable, which leaves the duals as they are.
    pub(super) fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.costs[variable] += shift;
        self.reduced_costs[variable] += shift;
        self.objective += shift * self.variables[variable].value;
        self.is_perturbed = true;
    }

    /// A small amount for a variable's cost. Each round has less, so that its removal breaks less.
    pub(super) fn perturbation(&self, variable: usize) -> f64 {
        let size = PERTURBATION / f64::from(1 + self.attempt.rounds);
        size * (1.0 + self.true_cost(variable).abs()) * (1.0 + scatter(variable as u64))
    }

    /// Notes a pivot that left the objective as it was, and perturbs the costs if there have been many.
    pub(super) fn count_degenerate_pivot(&mut self) {
        self.attempt.degenerate_pivots += 1;
        if self.attempt.degenerate_pivots % LATER_PATIENCE == PATIENCE {
            self.perturb();
        }
    }

    /// Moves the reduced cost of each nonbasic variable away from zero, unless its cost has been changed before.
    pub(super) fn perturb(&mut self) {
        for variable in 0..self.variables.len() {
            let direction = self.states[variable].direction();
            if direction != 0.0 && self.costs[variable] == self.true_cost(variable) {
                self.shift_cost(variable, direction * self.perturbation(variable));
            }
        }
        self.work += 10 * self.variables.len() as u64;
    }

    /// Brings back the true costs. The duals are then out of date.
    pub(super) fn remove_perturbation(&mut self) {
        for variable in 0..self.variables.len() {
            self.costs[variable] = self.true_cost(variable);
        }
        (self.is_perturbed, self.attempt.degenerate_pivots) = (false, 0);
        self.work += 2 * self.variables.len() as u64;
    }
}
