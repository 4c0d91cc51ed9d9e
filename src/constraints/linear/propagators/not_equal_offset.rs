//! `x ≠ y + k`, for several `k` at once, by forward checking.
//!
//! With a general propagator for each disequality, `colouring` takes 2.2 times the instructions,
//! `latin-pairs` 1.1 and `radio` 0.9.

use fd_runtime::{Chain, Context, Error, Failure, Model, Propagator, Reason, Status, Var, Watches};
use smallvec::{SmallVec, smallvec};

use super::disequality_words::{Words, disequality_word};

/// The longest list. Limits are polled by the number of runs, so one run must stay short.
const LONGEST_LIST: usize = 128;

/// When `y` is fixed, each target variable loses that value plus its offsets. All disequalities on
/// `y` from one line of source share a list.
#[derive(Clone)]
struct ForwardChecks<const N: usize> {
    y: Var,
    targets: SmallVec<[(Var, [i64; N]); 1]>,
    /// All the targets again, for a small store. An `all_different` may have added others.
    words: Option<Box<Words>>,
}

impl<const N: usize> ForwardChecks<N> {
    #[inline(never)]
    fn remove(&self, cx: &mut Context, value: i64) -> Result<(), Failure> {
        for &(x, offsets) in &self.targets {
            if !cx.is_settled(x) {
                cx.prune_each(x, offsets.map(|offset| value + offset))?;
            }
        }
        Ok(())
    }
}

impl<const N: usize> Propagator for ForwardChecks<N> {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.y, Chain::Val);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match (cx.value(self.y), &self.words) {
            (Some(value), Some(words)) if cx.is_small() => words.remove(cx, value)?,
            (Some(value), _) => self.remove(cx, value)?,
            (None, _) => {}
        }
        Ok(Status::Active)
    }

    fn degree(&self) -> usize {
        self.targets.len()
    }

    fn explain(&self, reason: &mut Reason) {
        let value = reason.min(self.y);
        let is_wiped_out = |&&(x, offsets): &&(Var, [i64; N])| {
            reason
                .intervals(x)
                .all(|(min, max)| (min..=max).all(|v| offsets.contains(&(v - value))))
        };
        let emptied = || Some(self.targets.iter().find(is_wiped_out)?.0);
        let Some(x) = reason.subject().or_else(emptied) else {
            unreachable!("a target has failed")
        };
        reason.equal(self.y, value);
        reason.domain(x);
    }
}

fn words_on(model: &mut Model, y: Var) -> Option<&mut Words> {
    model.find(y, |list: &ForwardChecks<1>| list.words.is_some())?.1.words.as_deref_mut()
}

/// Whether a list on `y` holds words, so that more of them would share its pass.
pub fn has_disequality_words(model: &mut Model, y: Var) -> bool {
    words_on(model, y).is_some()
}

/// Adds a [word](disequality_word) that serves only in a small store. If no list on `y` holds
/// words, it makes one with no targets.
pub fn add_disequality_word(model: &mut Model, x: Var, y: Var, word: u64) -> Result<(), Error> {
    if let Some(words) = words_on(model, y) {
        words.add(x, word);
        return Ok(());
    }
    let words = Some(Words::of(x, word));
    model.add(ForwardChecks::<1> { y, targets: SmallVec::new(), words }).map(drop)
}

/// Makes `x` differ from `y` plus each offset. The variables have been checked, and the offsets are values.
pub fn add_not_equal_offsets<const N: usize>(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: [i64; N],
) -> Result<(), Error> {
    let directions = [(x, y, offsets), (y, x, offsets.map(|offset| -offset))];
    if let Some(&(x, y, offsets)) = directions.iter().find(|direction| model.is_fixed(direction.1))
    {
        let value = model.min(y);
        return Ok(model.prune_each(x, offsets.map(|offset| value + offset))?);
    }
    for (x, y, offsets) in directions {
        let word = disequality_word(model, x, y, &offsets);
        let fits = |list: &ForwardChecks<N>| {
            list.targets.len() < LONGEST_LIST && list.words.is_some() == word.is_some()
        };
        if let Some(list) = model.amend(y, fits) {
            list.targets.push((x, offsets));
            if let Some((words, word)) = list.words.as_mut().zip(word) {
                words.add(x, word);
            }
        } else {
            let words = word.map(|word| Words::of(x, word));
            model.add(ForwardChecks { y, targets: smallvec![(x, offsets)], words })?;
        }
    }
    Ok(())
}
