//! The LU factors of the basis: solves with them, and their update when a column is replaced.
//!
//! The update is that of Forrest and Tomlin ("Updated triangular factors of the basis to maintain sparsity
//! in the product form simplex method", 1972). Both factors are indexed by *step*, the position of a pivot in
//! the order of elimination. An update retires one step and appends a new one, so `U` stays triangular as it
//! is stored. A retired step keeps its entries and gets an inverse pivot of zero, so updates are easy to undo.

mod factorize;
mod markowitz;
mod workspace;

use super::lists::{Lists, Term};
use super::matrix::Matrix;
use workspace::{NOISE, Workspace};

/// What an update has retired.
#[derive(Clone, Copy)]
struct Update {
    step: usize,
    inverse_pivot: f64,
}

#[derive(Clone, Default)]
pub(super) struct Lu {
    /// The factors without their diagonals. That of `L` is all ones. Each column of `U` is sorted by step.
    l_columns: Lists<Term>,
    l_rows: Lists<Term>,
    u_columns: Lists<Term>,
    u_rows: Lists<Term>,
    inverse_pivots: Vec<f64>,
    /// By step: its row of the matrix, and its place in the basis.
    rows: Vec<usize>,
    places: Vec<usize>,
    step_of_row: Vec<usize>,
    step_of_place: Vec<usize>,
    /// The words of a workspace that hold only the first steps, which are slacks. No other step depends on them.
    slack_words: usize,
    updates: Vec<Update>,
    /// By update: the row eta, which gives the new step as a sum of multiples of older ones.
    etas: Lists<Term>,
    /// For the next update: the entering column before the solve with `U`, and the leaving row after it.
    spike: Vec<Term>,
    eta: Vec<Term>,
    /// Two vectors, since a solve with one factor empties the first into the second.
    first: Workspace,
    second: Workspace,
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
            self.first.add(self.step_of_row[row], factor * value);
            self.work += 3;
        });
    }

    /// Adds a vector by row to the right-hand side of the next FTRAN.
    pub fn load_terms(&mut self, terms: &[Term]) {
        terms.iter().for_each(|&(row, value)| self.first.add(self.step_of_row[row], value));
        self.work += 3 * terms.len();
    }

    /// The first half of FTRAN, from the first workspace to the second: the solve with `L`, and the row etas.
    fn solve_lower(&mut self) {
        let (second, size) = (&mut self.second, self.rows.len());
        self.work += self.first.sweep::<true, _>(
            0..second.words(),
            |_, value| value,
            |step, value| {
                second.add(step, value);
                self.l_columns[step].iter()
            },
        );
        for (number, update) in self.updates.iter().enumerate() {
            let terms = self.etas[number].iter();
            let sum: f64 = terms.map(|&(step, entry)| entry * second.values[step]).sum();
            second.values[update.step] = 0.0;
            if sum.abs() > NOISE {
                second.add(size + number, sum);
            }
        }
        let for_etas = self.etas.size() + 6 * self.updates.len();
        (self.work, self.overhead) = (self.work + for_etas, self.overhead + for_etas);
    }

    /// FTRAN: the inverse of the basis times what was loaded, by place. An update takes the latest column that
    /// `is_entering`.
    pub fn ftran(&mut self, is_entering: bool, result: &mut Vec<Term>) {
        self.solve_lower();
        if is_entering {
            self.second.copy_to(&mut self.spike);
        }
        result.clear();
        self.work += self.second.sweep::<false, _>(
            self.slack_words..self.second.words(),
            |step, value| value * self.inverse_pivots[step],
            |step, value| {
                let column = &self.u_columns[step];
                result.push((self.places[step], value));
                self.overhead += if step < self.rows.len() { 0 } else { 2 * column.len() };
                column.iter()
            },
        );
        self.second.drain(self.slack_words, |step, value| {
            if self.inverse_pivots[step] != 0.0 {
                result.push((self.places[step], value));
            }
        });
        self.work += self.slack_words + result.len();
    }

    /// FTRAN for only the places that are `wanted`, in their order. Most of a large basis is slacks, and this spares
    /// those that are not wanted.
    pub fn ftran_at(&mut self, wanted: &[Term], result: &mut Vec<f64>) {
        self.solve_lower();
        let slacks = 64 * self.slack_words;
        self.work += self.second.sweep::<false, _>(
            self.slack_words..self.second.words(),
            |step, value| value * self.inverse_pivots[step],
            |step, value| {
                self.first.add(step, value);
                self.u_columns[step].iter().rev().take_while(move |term| term.0 >= slacks)
            },
        );
        result.clear();
        result.extend(wanted.iter().map(|&(place, _)| {
            let (step, solved) = (self.step_of_place[place], &self.first.values);
            if step >= slacks {
                return solved[step];
            }
            self.work += 8 + self.u_rows[step].len();
            let terms = self.u_rows[step].iter().map(|&(other, entry)| entry * solved[other]);
            self.second.values[step] - terms.sum::<f64>()
        }));
        self.second.drain(self.slack_words, |_, _| {});
        self.first.drain(self.first.words(), |_, _| {});
        self.work += self.first.words() + 2 * wanted.len();
    }

    /// BTRAN: a vector by place times the inverse of the basis, by row. An update requires that the latest one
    /// was of the unit vector of the place that it changes.
    pub fn btran(&mut self, terms: &[Term], result: &mut Vec<Term>) {
        terms.iter().for_each(|&(place, value)| self.first.add(self.step_of_place[place], value));
        self.eta.clear();
        self.work += self.first.sweep::<true, _>(
            0..self.first.words(),
            |step, value| value * self.inverse_pivots[step],
            |step, value| {
                self.eta.push((step, value));
                self.second.add(step, value);
                self.u_rows[step].iter()
            },
        );
        for number in (0..self.updates.len()).rev() {
            let step = self.rows.len() + number;
            let value = std::mem::take(&mut self.second.values[step]);
            if value.abs() > NOISE {
                let eta = &self.etas[number];
                eta.iter().for_each(|&(step, entry)| self.second.add(step, value * entry));
                self.work += 2 * eta.len();
                self.overhead += 2 * eta.len();
            }
        }
        result.clear();
        self.work += 2 * self.updates.len();
        self.work += self.second.sweep::<false, _>(
            0..self.second.words(),
            |_, value| value,
            |step, value| {
                result.push((self.rows[step], value));
                self.l_rows[step].iter()
            },
        );
    }

    /// Puts the entering column at `place`, where the result of its FTRAN was `pivot`.
    pub fn update(&mut self, place: usize, pivot: f64) {
        let (old, new) = (self.step_of_place[place], self.places.len());
        let inverse_pivot = std::mem::take(&mut self.inverse_pivots[old]);
        self.updates.push(Update { step: old, inverse_pivot });
        self.etas.add(self.eta.iter().map(|&(step, value)| (step, value / inverse_pivot)));
        self.u_columns.add(self.spike.iter().copied().filter(|term| term.0 != old));
        self.u_rows.add([]);
        self.u_columns[new].iter().for_each(|&(step, value)| self.u_rows.push(step, (new, value)));
        self.inverse_pivots.push(inverse_pivot / pivot);
        self.places.push(place);
        self.step_of_place[place] = new;
        self.first.resize(new + 1);
        self.second.resize(new + 1);
        self.work += 2 * self.eta.len() + 12 * self.spike.len();
    }

    /// Undoes all updates if that gives the factors of `basis`, and says whether it did.
    pub fn rewind(&mut self, basis: &[usize]) -> bool {
        if self.basis != basis {
            return false;
        }
        while let Some(Update { step, inverse_pivot }) = self.updates.pop() {
            let last = self.rows.len() + self.updates.len();
            for &(row, _) in &self.u_columns[last] {
                self.u_rows.pop(row);
            }
            self.inverse_pivots[step] = inverse_pivot;
            self.step_of_place[self.places[last]] = step;
            // The room of the spike stays taken, so in the end it pays to factorize again.
            self.overhead += self.u_columns[last].len();
        }
        self.etas.clear();
        self.u_columns.truncate(basis.len());
        self.u_rows.truncate(basis.len());
        self.inverse_pivots.truncate(basis.len());
        self.places.truncate(basis.len());
        true
    }

    /// Notes that the matrix has changed, so that the factors are of no basis any more.
    pub fn forget(&mut self) {
        self.basis = vec![usize::MAX];
    }
}
