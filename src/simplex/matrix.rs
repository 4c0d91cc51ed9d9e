//! The constraint matrix by rows and by columns, and PRICE, the product of a sparse vector with it.
//!
//! Each row is partitioned so that the columns which could enter the basis come first, and PRICE reads
//! only those (Hall and McKinnon, "Hyper-sparsity in the revised simplex method and how to exploit it",
//! 2005). Fixed columns are left out as well as basic ones, since deep in a search most columns are fixed.

use super::lists::{Lists, Term};

/// A smaller result of PRICE is taken for rounding noise.
const NOISE: f64 = 1e-14;

#[derive(Clone, Copy, Default)]
struct Entry {
    index: u32,
    /// The position of the same coefficient in the list that crosses this one.
    twin: u32,
    value: f64,
}

impl Entry {
    fn term(&self) -> Term {
        (self.index as usize, self.value)
    }
}

#[derive(Clone, Default)]
pub(super) struct Matrix {
    rows: Lists<Entry>,
    columns: Lists<Entry>,
    /// By row that the columns know of: how many of its entries are in priced columns.
    priced_lengths: Vec<usize>,
    is_priced: Vec<bool>,
    /// By column: scratch, which is zero between calls.
    sums: Vec<f64>,
    /// Scratch, with room for every column and one more.
    touched: Vec<u32>,
}

impl Matrix {
    pub fn new(columns: usize) -> Self {
        let (is_priced, sums) = (vec![false; columns], vec![0.0; columns]);
        let mut matrix = Self { is_priced, sums, touched: vec![0; columns + 1], ..Self::default() };
        matrix.columns.reset(std::iter::repeat_n(0, columns));
        matrix
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.size()
    }

    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Term> + Clone {
        self.rows[row].iter().map(Entry::term)
    }

    pub fn column(&self, column: usize) -> impl ExactSizeIterator<Item = Term> {
        self.columns[column].iter().map(Entry::term)
    }

    pub fn row_of_slack(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.columns.len())
    }

    /// Gives `visit` each nonzero of a variable, which is a column or the slack of a row.
    #[inline]
    pub fn for_variable(&self, variable: usize, mut visit: impl FnMut(usize, f64)) {
        match self.row_of_slack(variable) {
            Some(row) => visit(row, 1.0),
            None => self.column(variable).for_each(|(row, value)| visit(row, value)),
        }
    }

    /// Adds a row and merges its repeated columns. The columns have it after [`link`](Self::link).
    pub fn add_row(&mut self, terms: &[Term]) {
        terms.iter().for_each(|&(column, value)| self.sums[column] += value);
        self.rows.add(terms.iter().filter_map(|&(column, _)| {
            let value = std::mem::take(&mut self.sums[column]);
            (value != 0.0).then_some(Entry { index: column as u32, twin: 0, value })
        }));
    }

    /// Multiplies each coefficient of a row by the factor for its column. Requires that it is not linked.
    pub fn scale_row(&mut self, row: usize, factor: impl Fn(usize) -> f64) {
        self.rows[row].iter_mut().for_each(|entry| entry.value *= factor(entry.index as usize));
    }

    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        let old = std::mem::take(&mut self.rows);
        for row in (0..old.len()).filter(|&row| is_kept[row]) {
            self.rows.add(old[row].iter().copied());
        }
        self.unlink();
    }

    /// Makes the columns forget all rows.
    pub fn unlink(&mut self) {
        self.priced_lengths.clear();
    }

    pub fn is_linked(&self) -> bool {
        self.priced_lengths.len() == self.rows.len() && !self.priced_lengths.is_empty()
    }

    /// Partitions the rows that the columns do not have yet and enters them there. It gives the work.
    pub fn link(&mut self) -> usize {
        let mut work = 0;
        if self.priced_lengths.is_empty() {
            let mut counts = vec![0; self.columns.len()];
            (0..self.rows.len()).flat_map(|row| self.row(row)).for_each(|term| counts[term.0] += 1);
            work += counts.len();
            self.columns.reset(counts);
        }
        for row in self.priced_lengths.len()..self.rows.len() {
            let (entries, mut priced) = (&mut self.rows[row], 0);
            for position in 0..entries.len() {
                if self.is_priced[entries[position].index as usize] {
                    entries.swap(priced, position);
                    priced += 1;
                }
            }
            for (position, entry) in entries.iter_mut().enumerate() {
                let (column, value) = entry.term();
                entry.twin = self.columns[column].len() as u32;
                self.columns
                    .push(column, Entry { index: row as u32, twin: position as u32, value });
            }
            self.priced_lengths.push(priced);
            work += 12 * entries.len();
        }
        work
    }

    /// Says whether PRICE is to compute a variable, and gives the work. It always computes the slacks.
    #[inline]
    pub fn set_priced(&mut self, variable: usize, is_priced: bool) -> usize {
        if self.is_priced.get(variable).is_none_or(|&was_priced| was_priced == is_priced) {
            return 0;
        }
        self.is_priced[variable] = is_priced;
        for number in 0..self.columns[variable].len() {
            let Entry { index: row, twin: position, .. } = self.columns[variable][number];
            let length = &mut self.priced_lengths[row as usize];
            let border = if is_priced { *length } else { *length - 1 };
            *length = border + usize::from(is_priced);
            let entries = &mut self.rows[row as usize];
            let other = entries[border];
            entries.swap(border, position as usize);
            self.columns[other.index as usize][other.twin as usize].twin = position;
            self.columns[variable][number].twin = border as u32;
        }
        12 * self.columns[variable].len()
    }

    /// The sum of the rows by their `multipliers`, in the priced columns and the slacks. It gives the work.
    pub fn price(&mut self, multipliers: &[Term], sum: &mut Vec<Term>) -> usize {
        let (sums, touched, mut count) = (&mut self.sums[..], &mut self.touched[..], 0);
        let priced = |row: usize| &self.rows[row][..self.priced_lengths[row]];
        let products: usize = multipliers.iter().map(|term| self.priced_lengths[term.0]).sum();
        // The loops that list nonzeros write first and count afterwards, as a branch would be mispredicted.
        if products < sums.len() {
            for &(row, multiplier) in multipliers {
                for entry in priced(row) {
                    let sum = &mut sums[entry.index as usize];
                    touched[count] = entry.index;
                    count += usize::from(*sum == 0.0);
                    *sum += multiplier * entry.value;
                }
            }
        } else {
            for &(row, multiplier) in multipliers {
                for entry in priced(row) {
                    sums[entry.index as usize] += multiplier * entry.value;
                }
            }
            for (column, &sum) in sums.iter().enumerate() {
                touched[count] = column as u32;
                count += usize::from(sum != 0.0);
            }
        }
        sum.resize(count, (0, 0.0));
        let mut kept = 0;
        for &column in &touched[..count] {
            let value = std::mem::take(&mut sums[column as usize]);
            sum[kept] = (column as usize, value);
            kept += usize::from(value.abs() > NOISE);
        }
        sum.truncate(kept);
        sum.extend(multipliers.iter().map(|&(row, multiplier)| (sums.len() + row, multiplier)));
        products + products.min(sums.len()) + 2 * count + 10 * multipliers.len()
    }

    /// The sum of the rows by their `multipliers`, in all columns and the slacks.
    pub fn combine(&mut self, multipliers: &[Term]) -> Vec<Term> {
        let mut sum = Vec::new();
        for &(row, multiplier) in multipliers {
            for (column, value) in self.rows[row].iter().map(Entry::term) {
                sum.extend((self.sums[column] == 0.0).then_some((column, 0.0)));
                self.sums[column] += multiplier * value;
            }
        }
        sum.iter_mut().for_each(|term| term.1 = std::mem::take(&mut self.sums[term.0]));
        sum.extend(multipliers.iter().map(|&(row, value)| (self.sums.len() + row, value)));
        sum
    }
}
