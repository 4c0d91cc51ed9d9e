//! The LU factors of the basis: solves with them, and their update when a column is replaced.
//!
//! The update is that of Forrest and Tomlin ("Updated triangular factors of the basis to maintain sparsity
//! in the product form simplex method", 1972). Both factors are indexed by *step*, the position of a pivot in
//! the order of elimination. An update retires one step and appends a new one, so `U` stays triangular as it
//! is stored. A retired step keeps its entries, which solves skip, so updates are easy to undo.

mod factorize;
mod markowitz;
mod workspace;

use super::lists::{Lists, Term};
use super::matrix::Matrix;
use workspace::{NOISE, Triangle, Workspace};

/// What an update has retired.
#[derive(Clone, Copy)]
struct Update {
    step: usize,
    inverse_pivot: f64,
}

#[derive(Clone, Default)]
pub(super) struct Lu {
    /// The basis is `L` times `U` times the diagonal of the pivots. Each column of `U` is sorted by step.
    l_columns: Triangle,
    l_rows: Triangle,
    u_columns: Triangle,
    u_rows: Triangle,
    inverse_pivots: Vec<f64>,
    /// By step: its row of the matrix, and its place in the basis.
    rows: Vec<usize>,
    places: Vec<usize>,
    step_of_row: Vec<usize>,
    step_of_place: Vec<usize>,
    /// The number of slacks, which are the first steps. In FTRAN no other step depends on them.
    slacks: usize,
    updates: Vec<Update>,
    /// By update: the row eta, which gives the new step as a sum of multiples of older ones.
    etas: Lists<Term>,
    /// For the next update: the entering column before the solve with `U`, and the leaving row after it.
    spike: Vec<Term>,
    eta: Vec<Term>,
    vector: Workspace,
    /// The basis as it was factorized.
    basis: Vec<usize>,
    elimination: factorize::Elimination,
    /// The work that the updates have added to solves since the factorization.
    pub overhead: usize,
    /// The work that the owner has not yet counted.
    pub work: usize,
}

impl Lu {
    pub fn updates(&self) -> usize {
        self.updates.len()
    }

    /// Adds a multiple of a variable's column to the right-hand side of the next FTRAN.
    #[inline]
    pub fn load(&mut self, matrix: &Matrix, variable: usize, factor: f64) {
        matrix.for_variable(variable, |row, value| {
            self.vector.add(self.step_of_row[row], factor * value);
            self.work += 3;
        });
    }

    /// Adds a vector by row to the right-hand side of the next FTRAN.
    pub fn load_terms(&mut self, terms: &[Term]) {
        terms.iter().for_each(|&(row, value)| self.vector.add(self.step_of_row[row], value));
        self.work += 3 * terms.len();
    }

    /// The first half of FTRAN: the solve with `L`, and the row etas.
    fn solve_lower(&mut self) {
        let vector = &mut self.vector;
        self.work += vector.solve::<true, _>(&self.l_columns, |_, line| line.iter());
        for (number, update) in self.updates.iter().enumerate() {
            let terms = self.etas[number].iter();
            let sum: f64 = terms.map(|&(step, entry)| entry * vector.values[step]).sum();
            vector.values[update.step] = 0.0;
            if sum.abs() > NOISE {
                vector.add(self.rows.len() + number, sum);
            }
        }
        let for_etas = self.etas.size() + 6 * self.updates.len();
        (self.work, self.overhead) = (self.work + for_etas, self.overhead + for_etas);
    }

    /// A solve with `U` leaves meaningless values at the retired steps.
    fn clear_retired(&mut self) {
        self.updates.iter().for_each(|update| self.vector.values[update.step] = 0.0);
        self.work += self.updates.len();
    }

    /// FTRAN: the inverse of the basis times what was loaded, by place. An update takes the latest
    /// column that `is_entering`.
    pub fn ftran(&mut self, is_entering: bool, result: &mut Vec<Term>) {
        self.solve_lower();
        if is_entering {
            self.vector.copy_to(&mut self.spike);
        }
        self.work += self.vector.solve::<false, _>(&self.u_columns, |step, line| {
            self.overhead += if step < self.rows.len() { 0 } else { 2 * line.len() };
            line.iter()
        });
        let by_place = |step: usize, value| (self.places[step], value * self.inverse_pivots[step]);
        self.work += self.vector.drain(result, by_place);
    }

    /// FTRAN for only the places that are `wanted`, in their order. Most of a large basis is
    /// slacks, and this spares those that are not wanted.
    pub fn ftran_at(&mut self, wanted: &[Term], result: &mut Vec<f64>) {
        self.solve_lower();
        let slacks = self.slacks;
        self.work += self.vector.solve::<false, _>(&self.u_columns, |_, line| {
            line.iter().rev().take_while(move |term| term.0 >= slacks)
        });
        self.clear_retired();
        let values = &self.vector.values;
        result.clear();
        result.extend(wanted.iter().map(|&(place, _)| {
            let step = self.step_of_place[place];
            if step >= slacks {
                return values[step] * self.inverse_pivots[step];
            }
            let line = &self.u_rows.lines[step];
            self.work += 8 + line.len();
            values[step] - line.iter().map(|&(other, entry)| entry * values[other]).sum::<f64>()
        }));
        self.vector.clear();
        self.work += 3 * wanted.len();
    }

    /// BTRAN: a vector by place times the inverse of the basis, by row. An update requires that the
    /// latest one was of the unit vector of the place that it changes.
    pub fn btran(&mut self, terms: &[Term], result: &mut Vec<Term>) {
        for &(place, value) in terms {
            let step = self.step_of_place[place];
            self.vector.add(step, value * self.inverse_pivots[step]);
        }
        self.work += self.vector.solve::<true, _>(&self.u_rows, |_, line| line.iter());
        self.clear_retired();
        self.vector.copy_to(&mut self.eta);
        for number in (0..self.updates.len()).rev() {
            let value = std::mem::take(&mut self.vector.values[self.rows.len() + number]);
            if value.abs() > NOISE {
                let eta = &self.etas[number];
                eta.iter().for_each(|&(step, entry)| self.vector.add(step, value * entry));
                self.work += 2 * eta.len();
                self.overhead += 2 * eta.len();
            }
        }
        self.work += 3 * self.eta.len() + self.updates.len();
        self.work += self.vector.solve::<false, _>(&self.l_rows, |_, line| line.iter());
        // The steps that updates have added have no row, and are zero by now.
        let by_row = |step: usize, value| (self.rows.get(step).copied().unwrap_or(0), value);
        self.work += self.vector.drain(result, by_row);
    }

    /// Puts the entering column at `place`, where the result of its FTRAN was `pivot`.
    pub fn update(&mut self, place: usize, pivot: f64) {
        let (old, new) = (self.step_of_place[place], self.places.len());
        let inverse_pivot = std::mem::take(&mut self.inverse_pivots[old]);
        self.updates.push(Update { step: old, inverse_pivot });
        self.etas.add(self.eta.iter().map(|&(step, value)| (step, value / inverse_pivot)));
        let inverse_pivot = inverse_pivot / pivot;
        let spike = self.spike.iter().filter(|term| term.0 != old);
        self.u_columns.lines.add(spike.map(|&(step, value)| (step, value * inverse_pivot)));
        self.u_rows.lines.add([]);
        for &(step, value) in &self.u_columns.lines[new] {
            self.u_rows.lines.push(step, (new, value));
            self.u_rows.set_active(step, true);
        }
        for triangle in [&mut self.u_columns, &mut self.u_rows] {
            triangle.set_active(old, false);
            triangle.set_active(new, true);
        }
        self.inverse_pivots.push(inverse_pivot);
        self.places.push(place);
        self.step_of_place[place] = new;
        self.vector.resize(new + 1);
        self.work += 2 * self.eta.len() + 15 * self.spike.len();
    }

    /// Undoes all updates if that gives the factors of `basis`, and says whether it did.
    pub fn rewind(&mut self, basis: &[usize]) -> bool {
        if self.basis != basis {
            return false;
        }
        while let Some(Update { step, inverse_pivot }) = self.updates.pop() {
            let last = self.rows.len() + self.updates.len();
            for &(row, _) in &self.u_columns.lines[last] {
                self.u_rows.lines.pop(row);
            }
            self.inverse_pivots[step] = inverse_pivot;
            self.step_of_place[self.places[last]] = step;
        }
        // The room of the spikes stays taken, so in the end it pays to factorize again.
        self.overhead = self.u_columns.lines.size();
        self.etas.clear();
        for triangle in [&mut self.u_columns, &mut self.u_rows] {
            triangle.lines.truncate(basis.len());
            triangle.activate();
        }
        self.vector.resize(basis.len());
        self.inverse_pivots.truncate(basis.len());
        self.places.truncate(basis.len());
        true
    }

    /// Notes that the matrix has changed, so that the factors are of no basis any more.
    pub fn forget(&mut self) {
        self.basis = vec![usize::MAX];
    }
}
