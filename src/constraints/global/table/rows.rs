//! The rows of a table that are still possible, as a reversible sparse bit set.

use fd_runtime::{Context, Failure, Model, States};

use super::supports::Support;
use crate::constraints::global::support::SparseSet;

/// A word of a support: its position and its bits.
pub(super) type Residue = (u32, u64);

#[derive(Clone)]
pub(super) struct Rows {
    words: States,
    /// The positions of the words that are not 0.
    occupied: SparseSet<u32>,
    /// Scratch: the union of some supports. Only its words at occupied positions are meaningful.
    mask: Vec<u64>,
}

impl Rows {
    #[inline]
    pub fn new(model: &mut Model, count: usize) -> Self {
        let word = |rows: usize| (u64::MAX >> (64 - (count - rows).min(64))) as i64;
        let words = model.states((0..count).step_by(64).map(word));
        let occupied = SparseSet::new(model, 0..words.len() as u32);
        Self { words, occupied, mask: vec![0; words.len()] }
    }

    /// Keeps the rows that are in one of the supports if `inside`, and else those that are in none.
    #[inline]
    pub fn keep<'a>(
        &mut self,
        cx: &mut Context,
        supports: impl Iterator<Item = &'a Support>,
        inside: bool,
    ) -> Result<(), Failure> {
        let (mask, occupied) = (&mut self.mask[..], self.occupied.get(cx));
        occupied.iter().for_each(|&position| mask[position as usize] = 0);
        for support in supports {
            match support {
                Support::Dense(words) if 4 * occupied.len() > words.len() => {
                    mask.iter_mut().zip(words).for_each(|(mask, word)| *mask |= word);
                }
                Support::Dense(words) => {
                    occupied.iter().for_each(|&at| mask[at as usize] |= words[at as usize]);
                }
                Support::Sparse(words) => {
                    words.iter().for_each(|&(at, word)| mask[at as usize] |= word);
                }
            }
        }
        let flip = if inside { 0 } else { u64::MAX };
        self.occupied.retain(cx, |cx, position| {
            let state = self.words.at(position as usize);
            let kept = cx.get(state) & (mask[position as usize] ^ flip) as i64;
            if kept != cx.get(state) {
                cx.set(state, kept);
            }
            kept != 0
        });
        if self.occupied.len(cx) == 0 { Err(Failure) } else { Ok(()) }
    }

    #[inline]
    pub fn meets(&self, cx: &Context, (position, bits): Residue) -> bool {
        cx.get(self.words.at(position as usize)) as u64 & bits != 0
    }

    /// A word of the support that has a row left.
    #[inline]
    pub fn residue(&self, cx: &Context, support: &Support) -> Option<Residue> {
        let meets = |&word: &Residue| self.meets(cx, word);
        match support {
            Support::Dense(words) => {
                self.occupied.get(cx).iter().map(|&at| (at, words[at as usize])).find(meets)
            }
            Support::Sparse(words) => words.iter().copied().find(meets),
        }
    }
}
