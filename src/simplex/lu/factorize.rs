//! Factorizes a basis: first its singletons, which need no arithmetic, and then the nucleus that is left.
//!
//! The stages are those of Suhl and Suhl, "Computing sparse LU factorizations for large-scale linear
//! programming bases" (1990). Until the last stage, `L` is indexed by row and `U` by place.

use super::super::lists::{Lists, Term};
use super::super::matrix::Matrix;
use super::Lu;
use super::markowitz::Nucleus;

/// A column with no larger entry left depends on the others.
pub(super) const SMALLEST_PIVOT: f64 = 1e-11;
/// The step of a row or a place that has no pivot yet.
const OPEN: usize = usize::MAX;

/// The memory of a factorization, which is kept for the next one.
#[derive(Clone, Default)]
pub(super) struct Elimination {
    /// The basis by place and by row, without its slacks.
    columns: Lists<Term>,
    rows: Lists<Term>,
    nucleus: Nucleus,
}

impl Lu {
    /// Factorizes the columns of the variables in `basis`, with pivots of at least `threshold`
    /// times the largest entry of their column. If the basis is singular, the factors are of no
    /// use, and it gives pairs of a place and a row whose slack should go there.
    pub fn factorize(
        &mut self,
        matrix: &Matrix,
        basis: Vec<usize>,
        threshold: f64,
    ) -> Vec<(usize, usize)> {
        let (size, mut elimination) = (basis.len(), std::mem::take(&mut self.elimination));
        self.basis = basis;
        self.clear(size);
        self.eliminate_slacks(matrix, &mut elimination);
        self.slacks = self.rows.len();
        let Elimination { columns, rows, nucleus } = &mut elimination;
        self.eliminate_singletons(columns, rows);
        self.work += 60 * size + 30 * columns.size();

        let open = |steps: &[usize]| Vec::from_iter((0..size).filter(|&at| steps[at] == OPEN));
        let (open_places, open_rows) = (open(&self.step_of_place), open(&self.step_of_row));
        let mut numbers = vec![OPEN; size];
        open_rows.iter().enumerate().for_each(|(number, &row)| numbers[row] = number);
        nucleus.load(open_places.iter().map(|&place| {
            let terms = columns[place].iter().map(|&(row, value)| (numbers[row], value));
            terms.filter(|term| term.0 != OPEN)
        }));
        while let Some((row, column)) = nucleus.choose_pivot(threshold) {
            let pivot = nucleus.eliminate(row, column);
            self.l_columns
                .lines
                .add(nucleus.l_column.iter().map(|term| (open_rows[term.0], term.1)));
            self.u_rows.lines.add(nucleus.u_row.iter().map(|term| (open_places[term.0], term.1)));
            self.add_step(open_rows[row], open_places[column], pivot);
        }
        self.work += std::mem::take(&mut nucleus.work);
        self.elimination = elimination;

        if self.rows.len() < size {
            self.forget();
            return open(&self.step_of_place).into_iter().zip(open(&self.step_of_row)).collect();
        }
        self.l_columns.lines.map(|(row, value)| (self.step_of_row[row], value));
        self.u_rows.lines.map(|(place, value)| {
            let step = self.step_of_place[place];
            (step, value * self.inverse_pivots[step])
        });
        self.l_rows.lines.transpose(&self.l_columns.lines);
        self.u_columns.lines.transpose(&self.u_rows.lines);
        for triangle in
            [&mut self.l_columns, &mut self.l_rows, &mut self.u_columns, &mut self.u_rows]
        {
            triangle.activate();
        }
        self.work += 8 * (self.l_rows.lines.size() + self.u_rows.lines.size());
        Vec::new()
    }

    fn clear(&mut self, size: usize) {
        for lists in [&mut self.l_columns.lines, &mut self.u_rows.lines, &mut self.etas] {
            lists.clear();
        }
        for steps in [&mut self.step_of_row, &mut self.step_of_place] {
            steps.clear();
            steps.resize(size, OPEN);
        }
        self.inverse_pivots.clear();
        self.rows.clear();
        self.places.clear();
        self.updates.clear();
        self.vector.resize(size);
        self.overhead = 0;
    }

    fn add_step(&mut self, row: usize, place: usize, pivot: f64) {
        (self.step_of_row[row], self.step_of_place[place]) = (self.rows.len(), self.rows.len());
        self.rows.push(row);
        self.places.push(place);
        self.inverse_pivots.push(1.0 / pivot);
    }

    /// Copies the basis and pivots on its slacks. As they come first, a repair never takes one out.
    fn eliminate_slacks(&mut self, matrix: &Matrix, elimination: &mut Elimination) {
        let Elimination { columns, rows, .. } = elimination;
        columns.clear();
        for &variable in &self.basis {
            match matrix.row_of_slack(variable) {
                Some(_) => columns.add([]),
                None => columns.add(matrix.column(variable)),
            }
        }
        rows.transpose(columns);
        for place in 0..self.basis.len() {
            if let Some(row) = matrix.row_of_slack(self.basis[place]) {
                self.l_columns.lines.add([]);
                self.u_rows.lines.add(rows[row].iter().copied());
                self.add_step(row, place, 1.0);
            }
        }
    }

    /// Pivots on the columns with one entry left, and then on such rows, which make no new such columns.
    fn eliminate_singletons(&mut self, columns: &Lists<Term>, rows: &Lists<Term>) {
        for (by_column, lines, crossing) in [(true, columns, rows), (false, rows, columns)] {
            let (own_steps, crossing_steps) = self.steps(by_column);
            let count = |line: usize| match own_steps[line] {
                OPEN => lines[line].iter().filter(|term| crossing_steps[term.0] == OPEN).count(),
                _ => 0,
            };
            let mut counts = Vec::from_iter((0..lines.len()).map(count));
            let mut singletons = Vec::from_iter((0..lines.len()).filter(|&line| counts[line] == 1));
            let mut rest = Vec::new();
            while let Some(line) = singletons.pop() {
                let (own_steps, crossing_steps) = self.steps(by_column);
                let entry = lines[line].iter().find(|term| crossing_steps[term.0] == OPEN);
                let Some(&(other, pivot)) = entry.filter(|term| term.1.abs() >= SMALLEST_PIVOT)
                else {
                    continue;
                };
                let is_left = |term: &&Term| term.0 != line && own_steps[term.0] == OPEN;
                rest.extend(crossing[other].iter().filter(is_left));
                for &(line, _) in &rest {
                    counts[line] -= 1;
                    singletons.extend((counts[line] == 1).then_some(line));
                }
                if by_column {
                    self.l_columns.lines.add([]);
                    self.u_rows.lines.add(rest.drain(..));
                    self.add_step(other, line, pivot);
                } else {
                    self.l_columns
                        .lines
                        .add(rest.drain(..).map(|(row, value)| (row, value / pivot)));
                    self.u_rows.lines.add([]);
                    self.add_step(line, other, pivot);
                }
            }
        }
    }

    /// The steps of the places and of the rows, or the other way round.
    fn steps(&self, places_first: bool) -> (&[usize], &[usize]) {
        let (places, rows) = (&self.step_of_place, &self.step_of_row);
        if places_first { (places, rows) } else { (rows, places) }
    }
}
