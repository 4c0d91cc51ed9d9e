//! `x ≠ y + k`, for several `k` at once, by forward checking.
//!
//! Queens takes 2.5 times the instructions with a general propagator for each disequality.

use fd_runtime::__private::SmallSet;
use fd_runtime::{Chain, Context, Error, Failure, Model, Propagator, Reason, Status, Var, Watches};
use smallvec::{SmallVec, smallvec};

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
    /// The same again for a small store, if every target allows it.
    words: Option<Box<Words>>,
}

/// The offsets of each target as bits modulo 64, so that one rotation gives the values to remove.
#[derive(Clone, Default)]
struct Words {
    indices: SmallSet,
    /// By the index of the variable.
    offsets: Vec<u64>,
}

impl Words {
    /// The word for a target, unless its rotation could take one value of `x` for another.
    fn word(cx: &Context, x: Var, y: Var, offsets: &[i64]) -> Option<u64> {
        let is_near = |&offset: &i64| {
            let distance =
                |a: i64, b: i64| (i128::from(a) - i128::from(b) - i128::from(offset)).abs();
            distance(cx.max(x), cx.min(y)) < 64 && distance(cx.min(x), cx.max(y)) < 64
        };
        (cx.vars().len() < SmallSet::CAPACITY && cx.is_in_word(x) && offsets.iter().all(is_near))
            .then(|| offsets.iter().fold(0, |word, offset| word | 1 << (offset & 63)))
    }

    fn with(mut self: Box<Self>, x: Var, word: u64) -> Box<Self> {
        self.indices.insert(x.index());
        self.offsets.resize(self.offsets.len().max(x.index() + 1), 0);
        self.offsets[x.index()] |= word;
        self
    }
}

impl<O: Offsets> ForwardChecks<O> {
    fn push(&mut self, x: Var, offsets: O, word: Option<u64>) {
        self.targets.push((x, offsets));
        self.words = self.words.take().zip(word).map(|(words, word)| words.with(x, word));
    }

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
            (Some(value), Some(words)) if cx.is_small() => {
                let open = words.indices & !cx.settled_vars();
                let offsets = words.offsets.as_slice();
                cx.prune_words(open, move |index| offsets[index].rotate_left(value as u32))?;
            }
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

fn add_forward_check<O: Offsets>(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: O,
    word: Option<u64>,
) -> Result<(), Error> {
    if let Some(list) = model.amend(y, |list: &ForwardChecks<O>| list.targets.len() < LONGEST_LIST)
    {
        list.push(x, offsets, word);
        return Ok(());
    }
    let words = word.map(|word| Box::<Words>::default().with(x, word));
    model.add(ForwardChecks { y, targets: smallvec![(x, offsets)], words }).map(drop)
}

/// The longest list. Limits are polled by the number of runs, so one run must stay short.
const LONGEST_LIST: usize = 128;

/// Makes `x` differ from `y` plus each offset. The offsets are values.
pub fn add_not_equal_offsets<const N: usize>(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: [i64; N],
) -> Result<(), Error> {
    let (x, y) = (model.var(x)?, model.var(y)?);
    let directions = [(x, y, offsets), (y, x, offsets.map(|offset| -offset))];
    if let Some(&(x, y, offsets)) = directions.iter().find(|direction| model.is_fixed(direction.1))
    {
        let value = model.min(y);
        return Ok(offsets.remove(model, x, value)?);
    }
    for (x, y, offsets) in directions {
        let word = Words::word(model, x, y, &offsets);
        match Mask::of(&offsets) {
            Some(mask) if N > 1 && model.max(x).abs_diff(model.min(x)) < 64 => {
                add_forward_check(model, x, y, mask, word)?
            }
            _ => add_forward_check(model, x, y, offsets, word)?,
        }
    }
    Ok(())
}
