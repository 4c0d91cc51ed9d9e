//! A list of disequalities in a small store, as a word for each other variable, so that one pass
//! serves them all.
//!
//! Without it, `colouring` takes 1.5 times the instructions, and the race's queens 1.5 to 1.7.

use fd_runtime::__private::SmallSet;
use fd_runtime::{Context, Failure, Var};

/// The offsets of each target as bits modulo 64, so that one rotation gives the values to remove.
#[derive(Clone, Default)]
pub(super) struct Words {
    indices: SmallSet,
    /// By the index of the variable.
    offsets: Vec<u64>,
}

/// The word for `x ≠ y + offset`, for each of the offsets. There is none if the store is too large, or if
/// rotating it could take one value of `x` for another.
pub fn disequality_word(cx: &Context, x: Var, y: Var, offsets: &[i64]) -> Option<u64> {
    let is_near = |&offset: &i64| {
        let distance = |a: i64, b: i64| (i128::from(a) - i128::from(b) - i128::from(offset)).abs();
        distance(cx.max(x), cx.min(y)) < 64 && distance(cx.min(x), cx.max(y)) < 64
    };
    (cx.may_be_small() && cx.is_in_word(x) && offsets.iter().all(is_near))
        .then(|| offsets.iter().fold(0, |word, offset| word | 1 << (offset & 63)))
}

impl Words {
    pub fn of(x: Var, word: u64) -> Box<Self> {
        let mut words = Box::<Self>::default();
        words.add(x, word);
        words
    }

    pub fn add(&mut self, x: Var, word: u64) {
        self.indices.insert(x.index());
        self.offsets.resize(self.offsets.len().max(x.index() + 1), 0);
        self.offsets[x.index()] |= word;
    }

    /// Removes `value` plus its offsets from each target.
    #[inline(always)]
    pub fn remove(&self, cx: &mut Context, value: i64) -> Result<(), Failure> {
        let (open, offsets) = (self.indices & !cx.settled_vars(), self.offsets.as_slice());
        cx.prune_words(open, move |index| offsets[index].rotate_left(value as u32))
    }
}
