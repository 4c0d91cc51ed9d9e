//! The vector that a solve works on, and the solve with one triangular factor.
//!
//! Most solves have few nonzeros, and must not pay for the zeros (Hall and McKinnon,
//! "Hyper-sparsity in the revised simplex method and how to exploit it", 2005). Here a bit for each
//! step marks the nonzeros, which are then visited in order. That takes the place of the usual
//! depth-first search, and serves dense vectors too.

use super::super::lists::{Lists, Term};

/// A smaller result of a solve is taken for rounding noise.
pub(super) const NOISE: f64 = 1e-14;
/// The work for each step from which a solve is faster with all steps marked than with marking them.
const DENSE_WORK: usize = 5;

/// A triangular matrix with a diagonal of ones, by columns or by rows.
#[derive(Clone, Default)]
pub(super) struct Triangle {
    /// By step: the entries off the diagonal.
    pub lines: Lists<Term>,
    /// A bit for each line that a solve has to apply. Most lines are empty, and cost nothing in this way.
    is_active: Vec<u64>,
}

impl Triangle {
    /// Makes each line active that has entries.
    pub fn activate(&mut self) {
        self.is_active.clear();
        self.is_active.resize(self.lines.len().div_ceil(64), 0);
        for step in 0..self.lines.len() {
            self.is_active[step / 64] |= u64::from(!self.lines[step].is_empty()) << (step % 64);
        }
    }

    #[inline]
    pub fn set_active(&mut self, step: usize, is_active: bool) {
        if step / 64 == self.is_active.len() {
            self.is_active.push(0);
        }
        let word = &mut self.is_active[step / 64];
        *word = *word & !(1 << (step % 64)) | u64::from(is_active) << (step % 64);
    }
}

/// A dense vector by step, with a bit set wherever it may not be zero. It is zero between solves.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    pub values: Vec<f64>,
    marks: Vec<u64>,
    /// Whether all steps are marked, so that a solve need not mark any.
    is_dense: bool,
}

/// The steps that are marked in one word.
#[inline]
fn marked(word: usize, mut marks: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let step = (marks != 0).then(|| 64 * word + marks.trailing_zeros() as usize)?;
        marks &= marks - 1;
        Some(step)
    })
}

impl Workspace {
    pub fn resize(&mut self, steps: usize) {
        self.values.resize(steps, 0.0);
        self.marks.resize(steps.div_ceil(64), 0);
    }

    #[inline]
    pub fn add(&mut self, step: usize, value: f64) {
        self.values[step] += value;
        self.marks[step / 64] |= 1 << (step % 64);
    }

    /// Lists the nonzeros by rising step.
    pub fn copy_to(&self, terms: &mut Vec<Term>) {
        terms.clear();
        for (word, &marks) in self.marks.iter().enumerate().filter(|word| *word.1 != 0) {
            let values = marked(word, marks).map(|step| (step, self.values[step]));
            terms.extend(values.filter(|term| term.1.abs() > NOISE));
        }
    }

    /// Makes the vector zero, and lists what `convert` makes of its nonzeros, unless that is noise.
    /// It gives the work.
    #[inline]
    pub fn drain(&mut self, terms: &mut Vec<Term>, convert: impl Fn(usize, f64) -> Term) -> usize {
        terms.clear();
        self.is_dense = false;
        for (word, marks) in self.marks.iter_mut().enumerate().filter(|word| *word.1 != 0) {
            for step in marked(word, std::mem::take(marks)) {
                let term = convert(step, std::mem::take(&mut self.values[step]));
                if term.1.abs() > NOISE {
                    terms.push(term);
                }
            }
        }
        self.marks.len() + 4 * terms.len()
    }

    pub fn clear(&mut self) {
        self.is_dense = false;
        for (word, marks) in self.marks.iter_mut().enumerate().filter(|word| *word.1 != 0) {
            marked(word, std::mem::take(marks)).for_each(|step| self.values[step] = 0.0);
        }
    }

    /// Solves in place, going up or down through the steps. `select` gives the entries of a line
    /// that matter. It gives the work.
    #[inline]
    pub fn solve<'a, const UP: bool, Entries: Iterator<Item = &'a Term>>(
        &mut self,
        triangle: &'a Triangle,
        mut select: impl FnMut(usize, &'a [Term]) -> Entries,
    ) -> usize {
        let words = self.marks.len().min(triangle.is_active.len());
        let (values, marks, mut work) = (&mut self.values[..], &mut self.marks[..], words / 2);
        for number in 0..words {
            let word = if UP { number } else { words - 1 - number };
            if !self.is_dense && work > DENSE_WORK * values.len() {
                marks.fill(u64::MAX);
                marks[marks.len() - 1] >>= 64 * marks.len() - values.len();
                self.is_dense = true;
            }
            let mut unvisited = triangle.is_active[word];
            while marks[word] & unvisited != 0 {
                let pending = marks[word] & unvisited;
                let bit = if UP { pending.trailing_zeros() } else { pending.ilog2() };
                unvisited ^= 1 << bit;
                let step = 64 * word + bit as usize;
                let value = values[step];
                if value.abs() > NOISE && self.is_dense {
                    for &(other, entry) in select(step, &triangle.lines[step]) {
                        values[other] -= value * entry;
                        work += 1;
                    }
                } else if value.abs() > NOISE {
                    for &(other, entry) in select(step, &triangle.lines[step]) {
                        values[other] -= value * entry;
                        marks[other / 64] |= 1 << (other % 64);
                        work += 2;
                    }
                }
                work += 12;
            }
        }
        work
    }
}
