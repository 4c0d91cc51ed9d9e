//! Scales rows, columns and costs towards 1, so that one tolerance fits all.
//!
//! Rows and columns take turns to be divided by the geometric mean of their extreme entries, and at
//! last each row is equilibrated (Tomlin, "On scaling linear programming problems", 1975). The
//! factors are powers of two, so they add no rounding error.

use super::Simplex;

const PASSES: usize = 4;
/// Columns are left as they are if no row has entries further apart than this.
const HARMLESS_SPREAD: f64 = 16.0;
const LARGEST_COLUMN_UNIT: f64 = (1u64 << 20) as f64;
/// The largest scaled cost. With more, the rounding of reduced costs would exceed their tolerance.
const LARGEST_COST: f64 = 1e6;

/// The nearest power of two, or 1 if there is none.
fn power_of_two(value: f64) -> f64 {
    let power = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() >> 52 << 52);
    if power.is_normal() { power } else { 1.0 }
}

/// The least and the greatest of some magnitudes.
#[derive(Clone, Copy)]
struct Extremes(f64, f64);

impl Extremes {
    const NONE: Self = Self(f64::INFINITY, 0.0);

    fn with(self, value: f64) -> Self {
        let (Self(least, most), value) = (self, value.abs());
        Self(if value < least { value } else { least }, if value > most { value } else { most })
    }

    fn mean(self) -> f64 {
        if self.1 > 0.0 { (self.0 * self.1).sqrt() } else { 1.0 }
    }
}

impl Simplex {
    fn row_extremes(&self, row: usize, factor: impl Fn(usize) -> f64) -> Extremes {
        let values = self.matrix.row(row).map(|(column, value)| value * factor(column));
        values.fold(Extremes::NONE, Extremes::with)
    }

    /// Multiplies the entries of a row by the factors of their columns, and equilibrates it.
    pub(super) fn scale_row(&mut self, row: usize, factor: impl Fn(&Self, usize) -> f64) {
        let unit = power_of_two(self.row_extremes(row, |column| factor(self, column)).1);
        let mut matrix = std::mem::take(&mut self.matrix);
        matrix.scale_row(row, |column| factor(self, column) / unit);
        self.matrix = matrix;
        self.variables[self.columns + row].unit *= unit;
    }

    /// Scales the columns, and the rows again. It would spoil the weights of any basis but that of
    /// the slacks.
    pub(super) fn scale_matrix(&mut self) {
        self.work += 2 * self.matrix.nonzeros() as u64;
        let spread = |row: usize| self.row_extremes(row, |_| 1.0);
        if (0..self.rows()).map(spread).all(|row| row.1 <= HARMLESS_SPREAD * row.0) {
            return;
        }
        let mut factors = vec![1.0; self.columns];
        for _ in 0..PASSES {
            let mut extremes = vec![Extremes::NONE; self.columns];
            for row in 0..self.rows() {
                let factor = 1.0 / self.row_extremes(row, |column| factors[column]).mean();
                for (column, value) in self.matrix.row(row) {
                    extremes[column] = extremes[column].with(value * factor);
                }
            }
            for (column, factor) in factors.iter_mut().enumerate() {
                let unit = self.variables[column].unit;
                let wanted = unit / extremes[column].mean();
                *factor = wanted.clamp(1.0 / LARGEST_COLUMN_UNIT, LARGEST_COLUMN_UNIT) / unit;
            }
        }
        for (variable, factor) in self.variables.iter_mut().zip(&mut factors) {
            *factor = power_of_two(*factor);
            variable.unit *= *factor;
        }
        self.matrix.unlink();
        (0..self.rows()).for_each(|row| self.scale_row(row, |_, column| factors[column]));
        self.work += (PASSES * (5 * self.matrix.nonzeros() + 10 * self.variables.len())) as u64;
    }

    /// Chooses the unit of the objective, and sets the costs that the method works with.
    pub(super) fn scale_costs(&mut self) {
        let costs = self.variables.iter().map(|variable| (variable.cost * variable.unit).abs());
        let (mut count, mut exponents, mut most) = (0, 0, 0.0f64);
        for cost in costs.filter(|&cost| cost > 0.0) {
            (count, exponents, most) =
                (count + 1, exponents + (cost.to_bits() >> 52), most.max(cost));
        }
        let typical = exponents.checked_div(count).map_or(1.0, |mean| f64::from_bits(mean << 52));
        self.cost_unit = power_of_two((typical / 8.0).max(most / LARGEST_COST));
        self.remove_perturbation();
    }
}
