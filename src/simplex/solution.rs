//! Computes the primal and the dual solution of a basis, and puts the nonbasic variables at their bounds.
//!
//! A boxed variable is dual feasible at one of its bounds. If a reduced cost calls for a bound that
//! is missing, a first phase solves the same program with small auxiliary bounds, whose optimum is
//! a dual feasible basis if there is one (Koberstein and Suhl, "Progress in the dual simplex method
//! for large scale LP problems: practical dual phase 1 algorithms", 2007). A bound so far away that
//! going there would drown all other numbers counts as missing, until it turns out to be needed.

use super::{DUAL_TOLERANCE, PRIMAL_TOLERANCE, Simplex, State};

/// The scaled magnitude from which a bound counts as missing at first.
pub(super) const FAR: f64 = 1e9;
/// The auxiliary bound of a free variable, which is large so that such variables enter the basis.
const FREE_BOUND: f64 = 1000.0;

impl Simplex {
    /// Whether each of two bounds is near enough to put a variable there.
    fn are_near(&self, lower: f64, upper: f64) -> (bool, bool) {
        let is_narrow = upper - lower < self.far;
        (is_narrow || lower > -self.far, is_narrow || upper < self.far)
    }

    /// The scaled bounds of a variable in the present phase.
    #[inline]
    pub(super) fn bounds(&self, variable: usize) -> (f64, f64) {
        let variable = &self.variables[variable];
        let (lower, upper) = (variable.lower / variable.unit, variable.upper / variable.unit);
        if !self.is_phase_one {
            return (lower, upper);
        }
        match self.are_near(lower, upper) {
            (true, true) => (0.0, 0.0),
            (true, false) => (0.0, 1.0),
            (false, true) => (-1.0, 0.0),
            (false, false) => (-FREE_BOUND, FREE_BOUND),
        }
    }

    /// Copies the bounds of a basic variable to its place.
    pub(super) fn copy_bounds(&mut self, place: usize) {
        let variable = self.basis[place].variable;
        let (lower, upper) = self.bounds(variable);
        // The tolerance should hold in the caller's units too, as far as the arithmetic allows.
        let tolerance = PRIMAL_TOLERANCE * (4.0 / self.variables[variable].unit).clamp(0.01, 1.0);
        self.basis[place].lower = lower - tolerance - 1e-13 * lower.abs();
        self.basis[place].upper = upper + tolerance + 1e-13 * upper.abs();
    }

    pub(super) fn set_state(&mut self, variable: usize, state: State) {
        self.states[variable] = state;
        let is_priced = !matches!(state, State::Basic | State::Fixed);
        self.work += self.matrix.set_priced(variable, is_priced) as u64;
    }

    /// The scaled dual of a row.
    #[inline]
    pub(super) fn dual(&self, row: usize) -> f64 {
        self.costs[self.columns + row] - self.reduced_costs[self.columns + row]
    }

    /// The scaled reduced cost of a nonbasic column, from the duals. Pivots do not update that of a
    /// fixed one.
    pub(super) fn priced_out(&self, column: usize) -> f64 {
        let terms = self.matrix.column(column);
        self.costs[column] - terms.map(|(row, value)| value * self.dual(row)).sum::<f64>()
    }

    /// Puts a nonbasic variable at the bound that its reduced cost calls for, and says whether there is one.
    pub(super) fn settle(&mut self, variable: usize) -> bool {
        let ((lower, upper), value) = (self.bounds(variable), self.variables[variable].value);
        if lower == upper {
            self.variables[variable].value = lower;
            self.set_state(variable, State::Fixed);
            return true;
        }
        if self.states[variable] == State::Fixed && variable < self.columns {
            self.reduced_costs[variable] = self.priced_out(variable);
            self.work += 2 * self.matrix.column(variable).len() as u64;
        }
        let (has_lower, has_upper) = self.are_near(lower, upper);
        let (has_lower, has_upper) = (has_lower || value == lower, has_upper || value == upper);
        let reduced_cost = self.reduced_costs[variable];
        let (needs_lower, needs_upper) =
            (reduced_cost > DUAL_TOLERANCE, reduced_cost < -DUAL_TOLERANCE);
        let prefers_lower = needs_lower || !needs_upper && value - lower <= upper - value;
        let (state, value) = match (has_lower, has_upper) {
            (false, false) => (State::Free, 0.0),
            (true, _) if prefers_lower || !has_upper => (State::AtLower, lower),
            _ => (State::AtUpper, upper),
        };
        self.variables[variable].value = value;
        self.set_state(variable, state);
        (has_lower || !needs_lower) && (has_upper || !needs_upper)
    }

    /// Settles all nonbasic variables, and gives those that stay dual infeasible.
    pub(super) fn settle_all(&mut self) -> Vec<usize> {
        self.work += 10 * self.variables.len() as u64;
        (0..self.variables.len())
            .filter(|&variable| self.states[variable] != State::Basic && !self.settle(variable))
            .collect()
    }

    pub(super) fn compute_duals(&mut self) {
        let costs = self.basis.iter().map(|basic| self.costs[basic.variable]).enumerate();
        self.column.clear();
        self.column.extend(costs.filter(|term| term.1 != 0.0));
        self.lu.btran(&self.column, &mut self.inverse_row);
        self.work += self.matrix.price(&self.inverse_row, &mut self.pivot_row) as u64;
        self.reduced_costs.copy_from_slice(&self.costs);
        self.pivot_row.iter().for_each(|&(variable, sum)| self.reduced_costs[variable] -= sum);
        self.basis.iter().for_each(|basic| self.reduced_costs[basic.variable] = 0.0);
        self.work += (self.variables.len() + 4 * self.rows()) as u64;
    }

    /// Computes the basic variables and the objective from the nonbasic variables.
    pub(super) fn compute_primals(&mut self) {
        self.objective = self.offset;
        for (number, variable) in self.variables.iter().enumerate() {
            if variable.value != 0.0 && self.states[number] != State::Basic {
                self.lu.load(&self.matrix, number, -variable.value);
                self.objective += self.costs[number] * variable.value;
            }
        }
        self.lu.ftran(false, &mut self.column);
        for place in 0..self.rows() {
            self.basis[place].value = 0.0;
            self.copy_bounds(place);
        }
        for &(place, value) in &self.column {
            self.basis[place].value = value;
            self.objective += self.costs[self.basis[place].variable] * value;
        }
        self.pricing.reset(&self.basis);
        self.drift = 0.0;
        self.work += (2 * self.variables.len() + 10 * self.rows()) as u64;
    }

    /// Computes the solution anew in the middle of a phase, which sheds the rounding errors of its updates.
    pub(super) fn refresh(&mut self) {
        self.compute_duals();
        let infeasible = self.settle_all();
        self.shift_costs(&infeasible);
        self.compute_primals();
    }

    /// Computes the solution anew, in the first phase if the basis is not dual feasible.
    pub(super) fn restart(&mut self) {
        self.is_phase_one = false;
        self.compute_duals();
        if !self.settle_all().is_empty() {
            self.is_phase_one = true;
            self.settle_all();
        }
        self.compute_primals();
    }

    /// Follows the bounds that have changed since the last solve, and says whether the basis is
    /// still dual feasible.
    pub(super) fn follow_bounds(&mut self) -> bool {
        let (mut is_feasible, mut has_moved) = (true, false);
        self.work += 25 * self.changed.len() as u64;
        while let Some(column) = self.changed.pop() {
            self.variables[column].has_changed = false;
            let (place, old) = (self.variables[column].place, self.variables[column].value);
            if self.states[column] == State::Basic {
                self.copy_bounds(place);
                self.pricing.notice(place, &self.basis[place]);
            } else {
                is_feasible &= self.settle(column);
                let distance = self.variables[column].value - old;
                if distance != 0.0 {
                    self.reduced_costs[column] = self.priced_out(column);
                    self.load_move(column, distance);
                    has_moved = true;
                }
            }
        }
        if has_moved {
            self.follow_moves();
        }
        is_feasible
    }

    /// Notes that a nonbasic variable has moved. The basic ones follow all such moves at once.
    pub(super) fn load_move(&mut self, variable: usize, distance: f64) {
        self.lu.load(&self.matrix, variable, distance);
        self.objective += self.reduced_costs[variable] * distance;
        self.drift += distance.abs();
    }

    pub(super) fn follow_moves(&mut self) {
        self.lu.ftran(false, &mut self.moves);
        self.pricing.shift(&mut self.basis, &self.moves, 1.0);
    }
}
