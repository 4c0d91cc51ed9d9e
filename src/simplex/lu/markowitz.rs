//! Gaussian elimination of the nucleus, the part of a basis that no permutation makes triangular.
//!
//! Each pivot is chosen for little fill-in, by the product of the other entries in its row and in its column
//! (Markowitz, "The elimination form of the inverse and its application to linear programming", 1957), among
//! those that pass a threshold for stability. As Zlatev proposed, only a few short lines are searched.

use super::super::lists::{Lists, Term};
use super::factorize::SMALLEST_PIVOT;

/// The rows and columns that are searched once there is a candidate.
const SEARCHED_LINES: usize = 4;
/// An entry that cancels to less than this is dropped.
const NOISE: f64 = 1e-14;
const NONE: usize = usize::MAX;

/// Rows or columns, in a doubly linked list for each number of entries.
#[derive(Clone, Default)]
struct Buckets {
    heads: Vec<usize>,
    /// By line: the one before it, and the one after it.
    links: Vec<(usize, usize)>,
}

impl Buckets {
    fn reset<T: Copy + Default>(&mut self, lines: &Lists<T>) {
        (self.heads, self.links) = (vec![NONE; lines.len() + 1], vec![(NONE, NONE); lines.len()]);
        (0..lines.len()).for_each(|line| self.insert(line, lines[line].len()));
    }

    fn insert(&mut self, line: usize, count: usize) {
        let next = std::mem::replace(&mut self.heads[count], line);
        self.links[line] = (NONE, next);
        if next != NONE {
            self.links[next].0 = line;
        }
    }

    fn remove(&mut self, line: usize, count: usize) {
        let (previous, next) = self.links[line];
        *(if previous == NONE { &mut self.heads[count] } else { &mut self.links[previous].1 }) =
            next;
        if next != NONE {
            self.links[next].0 = previous;
        }
    }

    fn lines(&self, count: usize) -> impl Iterator<Item = usize> {
        let some = |line: usize| (line != NONE).then_some(line);
        std::iter::successors(some(self.heads[count]), move |&line| some(self.links[line].1))
    }
}

#[derive(Clone, Default)]
pub(super) struct Nucleus {
    /// What is left to eliminate. The rows have only the pattern.
    columns: Lists<Term>,
    rows: Lists<u32>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// By column: the magnitude of its largest entry.
    largest: Vec<f64>,
    /// By row: scratch for its position in the column that is being updated, or [`NONE`].
    positions: Vec<usize>,
    /// Scratch for the rows in which that column has become zero.
    cancelled: Vec<usize>,
    /// What the latest pivot adds to the factors.
    pub l_column: Vec<Term>,
    pub u_row: Vec<Term>,
    pub work: usize,
}

fn largest(terms: &[Term]) -> f64 {
    terms.iter().fold(0.0, |most, term| if term.1.abs() > most { term.1.abs() } else { most })
}

impl Nucleus {
    /// Starts on a square matrix.
    pub fn load(&mut self, columns: impl Iterator<Item = impl Iterator<Item = Term>>) {
        self.columns.clear();
        columns.for_each(|terms| self.columns.add(terms));
        let size = self.columns.len();
        let mut capacities = vec![4; size];
        (0..size).flat_map(|column| &self.columns[column]).for_each(|term| capacities[term.0] += 2);
        self.rows.reset(capacities);
        self.largest.clear();
        for column in 0..size {
            self.columns[column].iter().for_each(|term| self.rows.push(term.0, column as u32));
            self.largest.push(largest(&self.columns[column]));
        }
        self.column_buckets.reset(&self.columns);
        self.row_buckets.reset(&self.rows);
        self.positions.resize(size, NONE);
        self.work += 10 * self.columns.size();
    }

    /// The row and the column of the next pivot, or `None` if nothing but noise is left.
    pub fn choose_pivot(&mut self, threshold: f64) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        let is_stable = |column: usize, value: f64| {
            value.abs() >= SMALLEST_PIVOT && value.abs() >= threshold * self.largest[column]
        };
        for count in 1..=self.columns.len() {
            for column in self.column_buckets.lines(count) {
                for &(row, value) in &self.columns[column] {
                    let fill = (count - 1) * (self.rows[row].len() - 1);
                    if fill < least_fill && is_stable(column, value) {
                        (best, least_fill) = (Some((row, column)), fill);
                    }
                }
                (searched, self.work) = (searched + 1, self.work + 10 + 3 * count);
                if least_fill <= (count - 1).pow(2) || best.is_some() && searched >= SEARCHED_LINES
                {
                    return best;
                }
            }
            for row in self.row_buckets.lines(count) {
                for column in self.rows[row].iter().map(|&column| column as usize) {
                    let terms = &self.columns[column];
                    let fill = (count - 1) * (terms.len() - 1);
                    if fill < least_fill
                        && terms.iter().any(|term| term.0 == row && is_stable(column, term.1))
                    {
                        (best, least_fill) = (Some((row, column)), fill);
                    }
                }
                (searched, self.work) = (searched + 1, self.work + 10 + 8 * count);
                if least_fill <= count * (count - 1) || best.is_some() && searched >= SEARCHED_LINES
                {
                    return best;
                }
            }
        }
        best
    }

    /// Takes out a row and a column, updates the rest, and gives the pivot.
    pub fn eliminate(&mut self, row: usize, column: usize) -> f64 {
        self.column_buckets.remove(column, self.columns[column].len());
        self.row_buckets.remove(row, self.rows[row].len());
        let pivot = self.columns.take(column, |term| term.0 == row).1;
        self.rows.take(row, |&other| other as usize == column);
        self.l_column.clear();
        for &(other, value) in &self.columns[column] {
            self.l_column.push((other, value / pivot));
            self.row_buckets.remove(other, self.rows[other].len());
            self.rows.take(other, |&entry| entry as usize == column);
            self.work += 30 + self.rows[other].len() / 2;
        }
        self.u_row.clear();
        for number in 0..self.rows[row].len() {
            let other = self.rows[row][number] as usize;
            self.column_buckets.remove(other, self.columns[other].len());
            let factor = self.columns.take(other, |term| term.0 == row).1;
            self.u_row.push((other, factor));
            self.update_column(other, factor);
            self.column_buckets.insert(other, self.columns[other].len());
        }
        for &(other, _) in &self.l_column {
            self.row_buckets.insert(other, self.rows[other].len());
        }
        pivot
    }

    /// Subtracts a multiple of the new column of `L`.
    fn update_column(&mut self, column: usize, factor: f64) {
        for (position, term) in self.columns[column].iter().enumerate() {
            self.positions[term.0] = position;
        }
        for &(row, multiplier) in &self.l_column {
            if let Some(term) = self.columns[column].get_mut(self.positions[row]) {
                term.1 -= factor * multiplier;
                self.cancelled.extend((term.1.abs() < NOISE).then_some(row));
            } else {
                self.columns.push(column, (row, -factor * multiplier));
                self.rows.push(row, column as u32);
            }
        }
        self.columns[column].iter().for_each(|term| self.positions[term.0] = NONE);
        while let Some(row) = self.cancelled.pop() {
            self.columns.take(column, |term| term.0 == row);
            self.rows.take(row, |&entry| entry as usize == column);
        }
        self.largest[column] = largest(&self.columns[column]);
        self.work += 40 + 3 * self.columns[column].len() + 4 * self.l_column.len();
    }
}
