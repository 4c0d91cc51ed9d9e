//! The dual simplex method for bounded variables, with the inverse of the basis kept whole.
//!
//! It solves `A x = s`, where the columns `x` and the slacks `s` have bounds. Moving a bound or adding a
//! row leaves the basis dual feasible, so each call goes on from the last. Rows are priced by steepest
//! edge, and the ratio test flips bounds.

use crate::support::sort::Sort;

const NONBASIC: usize = usize::MAX;
/// The lower bound of the slack of an inequality.
const UNBOUNDED: f64 = -1e30;
const FEASIBILITY: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-9;
/// What is smaller than this in the inverse is taken for rounding noise.
const NOISE: f64 = 1e-13;
/// The pivots after which rounding errors are shed by starting again from the slacks.
const LIFETIME: u64 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Optimal,
    /// No solution has a cost below the cutoff.
    Infeasible,
    Unfinished,
}

/// A column or a slack.
#[derive(Clone, Copy)]
struct Variable {
    lower: f64,
    upper: f64,
    value: f64,
    reduced_cost: f64,
    /// Its place in the basis, or [`NONBASIC`].
    place: usize,
}

pub(super) struct Simplex {
    /// The columns, and then the slack of each row.
    variables: Vec<Variable>,
    /// The cost of the first column. The others have next to none.
    weight: f64,
    rows: Vec<Vec<(usize, f64)>>,
    columns: Vec<Vec<(usize, f64)>>,
    basis: Vec<usize>,
    /// By place in the basis, and then by row.
    inverse: Vec<Vec<f64>>,
    /// The square of the length of each row of the inverse.
    norms: Vec<f64>,
    /// The row of the inverse, with a sign, that has shown the latest call to be infeasible.
    ray: Option<(usize, f64)>,
    /// Scratch, by variable: the pivot row.
    alphas: Vec<f64>,
    pub pivots: u64,
    /// About how many multiplications it has made.
    pub operations: u64,
}

/// `target += factor * source`, and how much that adds to the square of its length.
fn add_multiple(target: &mut [f64], factor: f64, source: &[(usize, f64)]) -> f64 {
    let mut growth = 0.0;
    for &(place, entry) in source {
        let (old, new) = (target[place], target[place] + factor * entry);
        target[place] = if new.abs() < NOISE { 0.0 } else { new };
        growth += new * new - old * old;
    }
    growth
}

fn nonzeros(dense: &[f64]) -> Vec<(usize, f64)> {
    dense.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect()
}

impl Simplex {
    /// Minimises `weight` times the first of the columns.
    pub fn new(columns: usize, weight: f64) -> Self {
        let variable =
            Variable { lower: 0.0, upper: 0.0, value: 0.0, reduced_cost: 0.0, place: NONBASIC };
        let (rows, basis, inverse, norms, alphas) = Default::default();
        let (variables, columns) = (vec![variable; columns], vec![Vec::new(); columns]);
        let mut simplex = Self {
            variables,
            weight,
            rows,
            columns,
            basis,
            inverse,
            norms,
            ray: None,
            alphas,
            pivots: 0,
            operations: 0,
        };
        simplex.reset();
        simplex
    }

    /// Makes the slacks the basis.
    fn reset(&mut self) {
        let (columns, rows) = (self.columns.len(), self.rows.len());
        for (number, column) in self.variables[..columns].iter_mut().enumerate() {
            // Small costs that all differ keep the method from cycling among ties.
            let tie_breaker =
                (1.0 + (number as f64 * 0.618_033_988_7).fract()) * 1e-3 / columns as f64;
            (column.reduced_cost, column.place, column.value) =
                (if number == 0 { self.weight } else { tie_breaker }, NONBASIC, 0.0);
        }
        for (row, inverse) in self.inverse.iter_mut().enumerate() {
            inverse.fill(0.0);
            inverse[row] = -1.0;
            self.variables[columns + row] = Variable {
                value: 0.0,
                reduced_cost: 0.0,
                place: row,
                ..self.variables[columns + row]
            };
        }
        (self.basis, self.norms) = ((columns..columns + rows).collect(), vec![1.0; rows]);
        self.operations += (rows * rows) as u64;
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    /// The cost of the present basis, which no solution beats by much.
    pub fn cost(&self) -> f64 {
        self.weight * self.variables[0].value
    }

    #[inline]
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        (self.variables[column].lower, self.variables[column].upper) = (lower, upper);
    }

    /// By row: a multiplier, such that the sum of the rows proves the latest result.
    pub fn multipliers(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.rows.len()).map(|row| match self.ray {
            Some((place, sign)) => sign * self.inverse[place][row],
            None => -self.variables[self.columns.len() + row].reduced_cost,
        })
    }

    /// Adds `terms ≤ limit`, or `terms = limit`.
    pub fn add_row(&mut self, terms: Vec<(usize, f64)>, limit: f64, is_equality: bool) {
        let row = self.rows.len();
        self.inverse.iter_mut().for_each(|inverse| inverse.push(0.0));
        let (mut inverse, mut value) = (vec![0.0; row + 1], 0.0);
        for &(column, coefficient) in &terms {
            self.columns[column].push((row, coefficient));
            value += coefficient * self.variables[column].value;
            if let Some(source) = self.inverse.get(self.variables[column].place) {
                inverse
                    .iter_mut()
                    .zip(source)
                    .for_each(|(entry, source)| *entry += coefficient * source);
                self.operations += row as u64;
            }
        }
        inverse[row] = -1.0;
        self.norms.push(inverse.iter().map(|entry| entry * entry).sum());
        self.inverse.push(inverse);
        self.basis.push(self.variables.len());
        self.variables.push(Variable {
            lower: if is_equality { limit } else { UNBOUNDED },
            upper: limit,
            value,
            reduced_cost: 0.0,
            place: row,
        });
        self.rows.push(terms);
        self.operations += 4 * row as u64;
    }

    /// Drops the inequalities that the solution is well inside, if they are many. It says which rows stay.
    pub fn drop_slack_rows(&mut self) -> Vec<bool> {
        let columns = self.columns.len();
        let is_tight =
            |slack: &Variable| slack.place == NONBASIC || slack.value > slack.upper - 1e-6;
        let is_kept = Vec::from_iter(self.variables[columns..].iter().map(is_tight));
        if 4 * is_kept.iter().filter(|&&is_kept| !is_kept).count() < is_kept.len() {
            return vec![true; is_kept.len()];
        }
        fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
            let mut flags = is_kept.iter();
            items.retain(|_| flags.next() == Some(&true));
        }
        let stays_basic = Vec::from_iter(
            self.basis.iter().map(|&variable| variable < columns || is_kept[variable - columns]),
        );
        keep(&mut self.inverse, &stays_basic);
        keep(&mut self.norms, &stays_basic);
        self.inverse.iter_mut().for_each(|inverse| keep(inverse, &is_kept));
        keep(&mut self.rows, &is_kept);
        keep(&mut self.variables, &[&vec![true; columns][..], &is_kept].concat());
        let mut basis = Vec::from_iter(
            (0..self.variables.len())
                .filter(|&variable| self.variables[variable].place != NONBASIC),
        );
        basis.stable_sort_by_key(|&variable| self.variables[variable].place);
        basis
            .iter()
            .enumerate()
            .for_each(|(place, &variable)| self.variables[variable].place = place);
        self.basis = basis;
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, terms) in self.rows.iter().enumerate() {
            terms
                .iter()
                .for_each(|&(column, coefficient)| self.columns[column].push((row, coefficient)));
        }
        self.operations += (is_kept.len() * is_kept.len()) as u64;
        is_kept
    }

    /// By place: the inverse times a sum of multiples of variables' columns.
    fn solve_for(&mut self, multiples: &[(usize, f64)]) -> Vec<f64> {
        let mut sum = vec![0.0; self.rows.len()];
        for &(variable, factor) in multiples {
            match self.columns.get(variable) {
                Some(column) => {
                    column.iter().for_each(|&(row, coefficient)| sum[row] += factor * coefficient)
                }
                None => sum[variable - self.columns.len()] -= factor,
            }
        }
        let sum = nonzeros(&sum);
        self.operations += (2 * (sum.len() + 2) * self.rows.len()) as u64;
        self.inverse
            .iter()
            .map(|inverse| sum.iter().map(|&(row, entry)| inverse[row] * entry).sum())
            .collect()
    }

    /// Moves nonbasic variables to new values. The basic ones follow.
    fn shift(&mut self, mut moves: Vec<(usize, f64)>) {
        if !moves.is_empty() {
            moves.iter_mut().for_each(|(variable, to)| {
                *to -= std::mem::replace(&mut self.variables[*variable].value, *to)
            });
            let changes = self.solve_for(&moves);
            self.basis
                .iter()
                .zip(changes)
                .for_each(|(&basic, change)| self.variables[basic].value -= change);
        }
    }

    /// Puts each nonbasic variable at the bound that its reduced cost favours.
    fn restore_dual_feasibility(&mut self) {
        let target = |(number, variable): (usize, &Variable)| {
            let is_lower = variable.reduced_cost >= 0.0 && variable.lower > UNBOUNDED;
            let bound = if is_lower { variable.lower } else { variable.upper };
            (variable.place == NONBASIC && variable.value != bound).then_some((number, bound))
        };
        self.operations += 4 * self.variables.len() as u64;
        self.shift(self.variables.iter().enumerate().filter_map(target).collect());
    }

    /// Pivots until the optimum, a cost above `cutoff`, the last of its `pivots`, or `end` operations in all.
    // The benchmark of instructions finds it by name.
    #[inline(never)]
    pub fn solve(&mut self, cutoff: f64, pivots: &mut u32, end: u64) -> Status {
        self.ray = None;
        self.restore_dual_feasibility();
        loop {
            let violation = |place: usize| {
                let Variable { lower, upper, value, .. } = self.variables[self.basis[place]];
                let excess = (lower - value).max(value - upper);
                (excess > FEASIBILITY)
                    .then(|| (excess * excess / self.norms[place].max(1e-6), place))
            };
            let Some((_, place)) =
                (0..self.basis.len()).filter_map(violation).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                return Status::Optimal;
            };
            if self.cost() > cutoff {
                return Status::Infeasible;
            }
            let Some(left) = pivots.checked_sub(1).filter(|_| self.operations < end) else {
                return Status::Unfinished;
            };
            (*pivots, self.pivots) = (left, self.pivots + 1);
            match self.pivot(place) {
                Some(true) if !self.pivots.is_multiple_of(LIFETIME) => {}
                Some(_) => {
                    self.reset();
                    self.restore_dual_feasibility();
                }
                None => return Status::Infeasible,
            }
        }
    }

    /// The variable that enters for one that is `excess` beyond its bound, and those that flip to their
    /// other bound. `sign` is 1 if that is its lower one.
    fn ratio_test(&mut self, sign: f64, mut excess: f64) -> Option<(usize, Vec<(usize, f64)>)> {
        let mut candidates = Vec::new();
        for (number, &alpha) in
            self.alphas.iter().enumerate().filter(|entry| entry.1.abs() > SMALLEST_PIVOT)
        {
            let Variable { lower, upper, value, reduced_cost, place } = self.variables[number];
            if place == NONBASIC && lower < upper && (value == lower) == (sign * alpha < 0.0) {
                candidates.push(((reduced_cost / alpha).abs(), number));
            }
        }
        self.operations += 20 * candidates.len() as u64;
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let last = candidates.iter().position(|&(_, number)| {
            excess -= self.alphas[number].abs()
                * (self.variables[number].upper - self.variables[number].lower);
            excess <= FEASIBILITY
        })?;
        // A small pivot is unstable, so a large one before it is better, though it gains less.
        let largest = candidates[..=last]
            .iter()
            .map(|&(_, number)| self.alphas[number].abs())
            .fold(0.0, f64::max);
        let last = candidates[..=last]
            .iter()
            .rposition(|&(_, number)| self.alphas[number].abs() >= 0.01 * largest)?;
        let flip = |&(_, number): &(f64, usize)| {
            let Variable { lower, upper, value, .. } = self.variables[number];
            (number, if value == lower { upper } else { lower })
        };
        Some((candidates[last].1, candidates[..last].iter().map(flip).collect()))
    }

    /// Takes the variable at `place` out of the basis. It says whether the arithmetic was sound, or
    /// `None` if no variable can enter.
    fn pivot(&mut self, place: usize) -> Option<bool> {
        let (leaving, mut source) = (self.basis[place], nonzeros(&self.inverse[place]));
        self.alphas.clear();
        self.alphas.resize(self.variables.len(), 0.0);
        for &(row, entry) in &source {
            self.rows[row]
                .iter()
                .for_each(|&(column, coefficient)| self.alphas[column] += entry * coefficient);
            self.alphas[self.columns.len() + row] = -entry;
            self.operations += 2 * self.rows[row].len() as u64;
        }
        self.operations += 4 * self.variables.len() as u64 + 8 * self.rows.len() as u64;
        let Variable { lower, upper, value, .. } = self.variables[leaving];
        let (sign, bound) = if value < lower { (1.0, lower) } else { (-1.0, upper) };
        let Some((entering, flips)) = self.ratio_test(sign, (value - bound).abs()) else {
            self.ray = Some((place, sign));
            return None;
        };
        let (alpha, column) = (self.alphas[entering], self.solve_for(&[(entering, 1.0)]));
        if (column[place] / alpha - 1.0).abs() > 1e-5 || !column[place].is_normal() {
            return Some(false);
        }
        let dual_step = self.variables[entering].reduced_cost / alpha;
        for (variable, alpha) in
            self.variables.iter_mut().zip(&self.alphas).filter(|entry| entry.0.place == NONBASIC)
        {
            variable.reduced_cost -= dual_step * alpha;
        }
        self.shift(flips);
        let primal_step = (self.variables[leaving].value - bound) / alpha;
        source.iter_mut().for_each(|entry| entry.1 /= column[place]);
        for (other, &entry) in column
            .iter()
            .enumerate()
            .filter(|&(other, entry)| other != place && entry.abs() > NOISE)
        {
            self.variables[self.basis[other]].value -= entry * primal_step;
            self.norms[other] += add_multiple(&mut self.inverse[other], -entry, &source);
            self.operations += 2 * source.len() as u64;
        }
        source.iter().for_each(|&(row, entry)| self.inverse[place][row] = entry);
        self.norms[place] = source.iter().map(|entry| entry.1 * entry.1).sum();
        self.variables[leaving] = Variable {
            value: bound,
            reduced_cost: -dual_step,
            place: NONBASIC,
            ..self.variables[leaving]
        };
        let value = self.variables[entering].value + primal_step;
        self.variables[entering] =
            Variable { value, reduced_cost: 0.0, place, ..self.variables[entering] };
        self.basis[place] = entering;
        Some(true)
    }
}

#[cfg(test)]
mod tests {
    use super::{Simplex, Status};
    use crate::support::random::Random;

    /// The least `x` of a corner of the polygon `a·x + b·y ≤ c`, by trying each two of its sides.
    fn least_corner(sides: &[[f64; 3]]) -> Option<f64> {
        let pairs = sides.iter().flat_map(|one| sides.iter().map(move |other| (one, other)));
        let corners = pairs.map(|([a, b, c], [d, e, f])| {
            [c * e - b * f, a * f - c * d].map(|own| own / (a * e - b * d))
        });
        let is_inside = |&[x, y]: &[f64; 2]| {
            x.is_finite() && sides.iter().all(|[a, b, c]| a * x + b * y <= c + 1e-9)
        };
        corners.filter(is_inside).map(|corner| corner[0]).reduce(f64::min)
    }

    #[test]
    fn the_optimum_is_the_best_corner_after_each_new_row() {
        let (mut random, mut infeasible) = (Random::new(1), 0);
        for _ in 0..300 {
            let mut simplex = Simplex::new(2, 1.0);
            (0..2).for_each(|column| simplex.set_bounds(column, -5.0, 5.0));
            let mut sides =
                vec![[1.0, 0.0, 5.0], [-1.0, 0.0, 5.0], [0.0, 1.0, 5.0], [0.0, -1.0, 5.0]];
            for _ in 0..5 {
                let side @ [a, b, c] = [(); 3].map(|()| random.below(9) as f64 - 4.0);
                sides.push(side);
                simplex.add_row(vec![(0, a), (1, b)], c, false);
                let status = simplex.solve(f64::MAX, &mut 100, u64::MAX);
                let Some(least) = least_corner(&sides) else {
                    assert!(status == Status::Infeasible, "{sides:?}");
                    infeasible += 1;
                    break;
                };
                assert!(
                    status == Status::Optimal && (simplex.cost() - least).abs() < 0.02,
                    "{sides:?}"
                );
            }
        }
        assert!((30..270).contains(&infeasible));
    }
}
