//! The vector that a solve works on, and the solve with one triangular factor.
//!
//! Most solves have few nonzeros, and must not pay for the zeros (Hall and McKinnon, "Hyper-sparsity in the revised
//! simplex method and how to exploit it", 2005). Here a bit for each step marks the nonzeros, which are then visited
//! in order. That takes the place of the usual depth-first search, and serves dense vectors too.

use std::ops::Range;

use super::super::lists::Term;

/// A smaller result of a solve is taken for rounding noise.
pub(super) const NOISE: f64 = 1e-14;

/// A dense vector by step, with a bit set wherever it may not be zero. It is zero between solves.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    pub values: Vec<f64>,
    marks: Vec<u64>,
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

    /// The number of words of marks. Each stands for 64 steps.
    pub fn words(&self) -> usize {
        self.marks.len()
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

    /// Makes the first `words` zero, and gives `record` each nonzero that they had.
    #[inline]
    pub fn drain(&mut self, words: usize, mut record: impl FnMut(usize, f64)) {
        for (word, marks) in self.marks[..words].iter_mut().enumerate().filter(|word| *word.1 != 0)
        {
            for step in marked(word, std::mem::take(marks)) {
                let value = std::mem::take(&mut self.values[step]);
                if value.abs() > NOISE {
                    record(step, value);
                }
            }
        }
    }

    /// Solves with a triangular matrix, going up or down through some `words`, which end up zero. `finish` turns what
    /// has gathered at a step into the result there. `record` gets each nonzero of the result, and gives the entries
    /// by which it changes later steps. It gives the work.
    #[inline]
    pub fn sweep<'a, const UP: bool, Entries: Iterator<Item = &'a Term>>(
        &mut self,
        words: Range<usize>,
        finish: impl Fn(usize, f64) -> f64,
        mut record: impl FnMut(usize, f64) -> Entries,
    ) -> usize {
        let (values, marks) = (&mut self.values[..], &mut self.marks[..]);
        let (mut work, mut words) = (words.len() / 2, words);
        loop {
            let is_marked = |marks: &u64| *marks != 0;
            let mut rest = marks[words.clone()].iter();
            let found = if UP { rest.position(is_marked) } else { rest.rposition(is_marked) };
            let Some(word) = found.map(|offset| words.start + offset) else { return work };
            words = if UP { word + 1..words.end } else { words.start..word };
            while marks[word] != 0 {
                let bit = if UP { marks[word].trailing_zeros() } else { marks[word].ilog2() };
                marks[word] ^= 1 << bit;
                let step = 64 * word + bit as usize;
                let value = finish(step, std::mem::take(&mut values[step]));
                if value.abs() > NOISE {
                    for &(other, entry) in record(step, value) {
                        values[other] -= value * entry;
                        marks[other / 64] |= 1 << (other % 64);
                        work += 2;
                    }
                    work += 12;
                }
            }
        }
    }
}
