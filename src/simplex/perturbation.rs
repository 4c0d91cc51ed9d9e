//! Changes the costs a little, so that the method neither stalls nor loses dual feasibility.
//!
//! Perturbation breaks the ties among reduced costs of zero, and shifting absorbs one that rounding
//! has given the wrong sign. Both are as in Koberstein, "The dual simplex method, techniques for a
//! fast and stable implementation" (2005). The true costs return before an optimum or a cutoff is
//! reported, and more pivots mend what that breaks.

use super::{DUAL_TOLERANCE, Simplex};

/// The perturbation of a cost of zero in the first round. A larger cost gets more. This is a
/// thousand times the usual amount, because it makes very degenerate programs such as rosters up to
/// three times as fast, and costs others little.
const PERTURBATION: f64 = 5e-4;
/// What the perturbation is divided by in each further round, so that its removal breaks less.
const DECAY: u32 = 8;
/// The least change of a cost that the ratio test can tell from none.
const SMALLEST_PERTURBATION: f64 = 2.0 * DUAL_TOLERANCE;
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

    /// Adds to the cost of a nonbasic variable, which leaves the duals and the objective as they are.
    pub(super) fn shift_cost(&mut self, variable: usize, shift: f64) {
        self.costs[variable] += shift;
        self.reduced_costs[variable] += shift;
        self.offset -= shift * self.variables[variable].value;
        self.is_perturbed = true;
    }

    /// Makes settled variables dual feasible by shifting their costs.
    pub(super) fn shift_costs(&mut self, variables: &[usize]) {
        for &variable in variables {
            let margin = self.perturbation(variable, SMALLEST_PERTURBATION);
            self.shift_cost(variable, margin - self.reduced_costs[variable]);
        }
    }

    /// A change of cost that makes a nonbasic variable more dual feasible, and differs from that of
    /// any other.
    fn perturbation(&self, variable: usize, size: f64) -> f64 {
        let amount =
            size * (1.0 + self.true_cost(variable).abs()) * (1.0 + scatter(variable as u64));
        self.states[variable].direction() * amount
    }

    /// Notes a pivot that left the objective as it was, and perturbs the costs if there have been many.
    pub(super) fn count_degenerate_pivot(&mut self) {
        self.attempt.degenerate_pivots += 1;
        if self.attempt.degenerate_pivots % LATER_PATIENCE == PATIENCE {
            self.perturb();
        }
    }

    /// Moves the reduced cost of each nonbasic variable away from zero, unless its cost has been
    /// changed before.
    fn perturb(&mut self) {
        let size =
            (PERTURBATION / f64::from(DECAY.pow(self.attempt.rounds))).max(SMALLEST_PERTURBATION);
        for variable in 0..self.variables.len() {
            let is_at_bound = self.states[variable].direction() != 0.0;
            if is_at_bound && self.costs[variable] == self.true_cost(variable) {
                self.shift_cost(variable, self.perturbation(variable, size));
            }
        }
        self.work += 10 * self.variables.len() as u64;
    }

    /// Brings back the true costs. The duals are then out of date.
    pub(super) fn remove_perturbation(&mut self) {
        for variable in 0..self.variables.len() {
            self.costs[variable] = self.true_cost(variable);
        }
        (self.is_perturbed, self.offset, self.attempt.degenerate_pivots) = (false, 0.0, 0);
        self.work += 2 * self.variables.len() as u64;
    }
}
