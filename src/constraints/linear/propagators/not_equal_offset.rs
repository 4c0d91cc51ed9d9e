//! `x ≠ y + k`, for several `k` at once, by forward checking.
//!
//! Queens takes 2.5 times the instructions with a general propagator for each disequality.

use fd_runtime::{
    Chain, Context, Error, Failure, Model, Propagator, PropagatorId, Reason, Status, Var, Watches,
};
use smallvec::{SmallVec, smallvec};

use super::disequality_words::{Words, disequality_word};

/// The values that a variable must lose, relative to the value of another.
trait Offsets: Copy + Send + 'static {
    fn remove(self, cx: &mut Context, x: Var, value: i64) -> Result<(), Failure>;

    fn contains(self, offset: i64) -> bool;
}

impl<const N: usize> Offsets for [i64; N] {
    #[inline]
    fn remove(self, cx: &mut Context, x: Var, value: i64) -> Result<(), Failure> {
        cx.prune_each(x, self.map(|offset| value + offset))
    }

    fn contains(self, offset: i64) -> bool {
        self.as_slice().contains(&offset)
    }
}

/// Offsets within 64 of the least, as a bit for each, so that one shift gives the values to remove.
/// Queens takes 23% more instructions without it.
#[derive(Clone, Copy)]
struct Mask {
    least: i64,
    bits: u64,
}

impl Mask {
    fn of(offsets: &[i64]) -> Option<Self> {
        let least = *offsets.iter().min()?;
        let bit = |offset: &i64| 1u64.checked_shl(offset.abs_diff(least).try_into().ok()?);
        let bits = offsets.iter().try_fold(0, |bits, offset| Some(bits | bit(offset)?))?;
        Some(Self { least, bits })
    }
}

impl Offsets for Mask {
    #[inline]
    fn remove(self, cx: &mut Context, x: Var, value: i64) -> Result<(), Failure> {
        cx.prune_window(x, value + self.least, self.bits)
    }

    fn contains(self, offset: i64) -> bool {
        let bit = offset.wrapping_sub(self.least) as u64;
        bit < 64 && self.bits >> bit & 1 != 0
    }
}

/// When `y` is fixed, each target variable loses that value plus its offsets. All disequalities on
/// `y` from one line of source share a list.
#[derive(Clone)]
struct ForwardChecks<O> {
    y: Var,
    targets: SmallVec<[(Var, O); 1]>,
    /// Whether its targets have words, which this list or another on `y` holds.
    has_words: bool,
    /// The words of all the lists on `y`. The list that holds them stands in for the others.
    words: Option<Box<Words>>,
}

impl<O: Offsets> ForwardChecks<O> {
    #[inline(never)]
    fn remove(&self, cx: &mut Context, value: i64) -> Result<(), Failure> {
        for &(x, offsets) in &self.targets {
            if !cx.is_settled(x) {
                offsets.remove(cx, x, value)?;
            }
        }
        Ok(())
    }
}

impl<O: Offsets> Propagator for ForwardChecks<O> {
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
        let is_wiped_out = |&&(x, offsets): &&(Var, O)| {
            reason.intervals(x).all(|(min, max)| (min..=max).all(|v| offsets.contains(v - value)))
        };
        let emptied = || Some(self.targets.iter().find(is_wiped_out)?.0);
        let Some(x) = reason.subject().or_else(emptied) else {
            unreachable!("a target has failed")
        };
        reason.equal(self.y, value);
        reason.domain(x);
    }
}

/// The list on `y` that holds the words, and those.
fn words_on(model: &mut Model, y: Var) -> Option<(PropagatorId, &mut Words)> {
    let (id, list) = model.find(y, |list: &ForwardChecks<Mask>| list.words.is_some())?;
    Some((id, list.words.as_deref_mut()?))
}

/// Whether a list on `y` holds words, so that more of them would share its pass.
pub fn has_disequality_words(model: &mut Model, y: Var) -> bool {
    words_on(model, y).is_some()
}

/// Adds a [word](disequality_word) to the list on `y` that holds the words, and gives that list. If there is
/// none, it makes one with no targets.
pub fn add_disequality_word(
    model: &mut Model,
    x: Var,
    y: Var,
    word: u64,
) -> Result<PropagatorId, Error> {
    if let Some((id, words)) = words_on(model, y) {
        words.add(x, word);
        return Ok(id);
    }
    let mut words = Box::<Words>::default();
    words.add(x, word);
    let targets = SmallVec::new();
    model.add(ForwardChecks::<Mask> { y, targets, has_words: true, words: Some(words) })
}

fn add_forward_check<O: Offsets>(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: O,
    word: Option<u64>,
) -> Result<(), Error> {
    let holder = word.map(|word| add_disequality_word(model, x, y, word)).transpose()?;
    let has_words = holder.is_some();
    let fits =
        |list: &ForwardChecks<O>| list.targets.len() < LONGEST_LIST && list.has_words == has_words;
    if let Some(list) = model.amend(y, fits) {
        list.targets.push((x, offsets));
        return Ok(());
    }
    let id =
        model.add(ForwardChecks { y, targets: smallvec![(x, offsets)], has_words, words: None })?;
    if let Some(holder) = holder {
        model.stand_in(holder, &[id]);
    }
    Ok(())
}

/// The longest list. Limits are polled by the number of runs, so one run must stay short.
const LONGEST_LIST: usize = 128;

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
        return Ok(offsets.remove(model, x, value)?);
    }
    for (x, y, offsets) in directions {
        let word = disequality_word(model, x, y, &offsets);
        match Mask::of(&offsets) {
            Some(mask) if model.max(x).abs_diff(model.min(x)) < 64 => {
                add_forward_check(model, x, y, mask, word)?
            }
            _ => add_forward_check(model, x, y, offsets, word)?,
        }
    }
    Ok(())
}
