//! Changes the basis other than by a pivot: saves it, restores it, and repairs it when it is singular.

use super::pricing::Basic;
use super::{Simplex, State};

/// The threshold for the pivots of a factorization at first, and when accuracy has been poor.
pub(super) const LOOSE_THRESHOLD: f64 = 0.1;
const TIGHT_THRESHOLD: f64 = 0.8;

/// A basis to return to. It stays usable when bounds, costs or rows change.
#[derive(Clone)]
pub(crate) struct Basis {
    /// By place: the variable and its steepest-edge weight.
    basics: Vec<(usize, f64)>,
    states: Vec<State>,
    row_ids: Vec<u64>,
}

impl Simplex {
    pub fn basis(&self) -> Basis {
        let basics = self.basis.iter().map(|basic| (basic.variable, basic.weight)).collect();
        Basis { basics, states: self.states.clone(), row_ids: self.row_ids.clone() }
    }

    /// Makes the next solve start from `basis`. Rows that were added since have their slacks basic.
    /// Returning to the same basis again and again, as strong branching does, needs no
    /// factorization if the solves between are short.
    pub fn set_basis(&mut self, basis: &Basis) {
        self.link();
        let columns = self.columns;
        let is_prefix = self.row_ids.starts_with(&basis.row_ids);
        let renumbered = |variable: usize| match variable.checked_sub(columns) {
            Some(row) if !is_prefix => {
                Some(columns + self.row_ids.binary_search(&basis.row_ids[row]).ok()?)
            }
            _ => Some(variable),
        };
        let old_rows = self.row_ids.partition_point(|id| Some(id) <= basis.row_ids.last());
        let mut basics = Vec::from_iter(
            (basis.basics.iter())
                .filter_map(|&(variable, weight)| Some(Basic::new(renumbered(variable)?, weight))),
        );
        // Each row that was tight then and has been dropped since leaves one variable too many.
        basics.truncate(old_rows);
        basics.extend((old_rows..self.rows()).map(|row| Basic::new(columns + row, 1.0)));
        self.install(basics);
        for column in 0..columns {
            // Where the reduced cost is zero, the value decides which bound a column goes to.
            match basis.states[column] {
                State::AtLower => self.variables[column].value = f64::MIN,
                State::AtUpper => self.variables[column].value = f64::MAX,
                _ => {}
            }
        }
        if self.is_perturbed {
            self.remove_perturbation();
        }
        self.has_factors = self.lu.rewind(&self.basic_variables());
        self.work += (2 * columns + 15 * self.rows()) as u64;
    }

    /// Goes back to the basis of the slacks, which is as accurate as can be.
    pub(super) fn reset_basis(&mut self) {
        self.install(
            (self.columns..self.variables.len()).map(|slack| Basic::new(slack, 1.0)).collect(),
        );
        self.remove_perturbation();
        self.factorize();
        self.restart();
    }

    fn install(&mut self, basics: Vec<Basic>) {
        let old = std::mem::replace(&mut self.basis, basics);
        (0..self.rows()).for_each(|place| self.enter(self.basis[place].variable, place));
        for Basic { variable, .. } in old {
            if self.basis[self.variables[variable].place].variable != variable {
                self.set_state(variable, State::Free);
            }
        }
        self.needs_restart = true;
    }

    pub(super) fn enter(&mut self, variable: usize, place: usize) {
        (self.basis[place].variable, self.variables[variable].place) = (variable, place);
        self.set_state(variable, State::Basic);
    }

    fn basic_variables(&self) -> Vec<usize> {
        self.basis.iter().map(|basic| basic.variable).collect()
    }

    fn link(&mut self) {
        if !self.matrix.is_linked() {
            self.work += self.matrix.link() as u64;
        }
    }

    pub(super) fn ensure_factors(&mut self) {
        self.link();
        if !self.has_factors {
            let before = self.work;
            self.factorize();
            self.collect_work();
            self.renewal_work = self.work - before + 15 * self.variables.len() as u64;
        }
    }

    pub(super) fn tighten_threshold(&mut self) {
        self.threshold = (2.0 * self.threshold).min(TIGHT_THRESHOLD);
    }

    /// Factorizes the basis, in which slacks take the places of columns that depend on the others.
    /// The solution must be computed anew afterwards.
    pub(super) fn factorize(&mut self) {
        loop {
            let repairs = self.lu.factorize(&self.matrix, self.basic_variables(), self.threshold);
            if repairs.is_empty() {
                self.has_factors = true;
                return;
            }
            for (place, row) in repairs {
                let Basic { variable, value, .. } = self.basis[place];
                self.variables[variable].value = value;
                self.set_state(variable, State::Free);
                self.enter(self.columns + row, place);
            }
            self.basis.iter_mut().for_each(|basic| basic.weight = 1.0);
            self.attempt.troubles += 1;
        }
    }
}
