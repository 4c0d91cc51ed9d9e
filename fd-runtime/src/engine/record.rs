//! What has been posted to a store, as plain data beside its propagators.
//!
//! A search that simplifies, saves or checks the model reads it from here. Posting must stay cheap,
//! so the record is a flat list of words. Each constraint appends one [`Entry`], and undoing a mark
//! cuts the list short.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::ops::Range;
use core::ptr;

use super::{Kernel, Model};
use crate::base::{Error, INF, Lineage, Literal, Origin, SUP, Var};
use crate::indexical::Meaning;
use crate::range::{Interval, Open};

/// How many of the latest origins and meanings are looked at before another is added.
const LOOKBACK: usize = 8;

/// This word stands before a number that does not fit one word, and four words follow it.
const WIDE: i32 = i32::MIN;

/// These words are for the infinite bounds, with which most temporaries begin. Other numbers lie
/// between them.
const INF_WORD: i32 = -SUP_WORD;
const SUP_WORD: i32 = i32::MAX;

/// The kinds of entry. Each begins with its origin and its two literals, and goes on as is said
/// here. A list has its length before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The first of some consecutive variables, their number, and a list of intervals to which they
    /// are confined. Its origin means nothing.
    Domain,
    /// A list of literals, of which one is true.
    Clause,
    /// A relation to 0, a constant, and a list of terms that are each a coefficient and a variable.
    Linear,
    /// Variables `x` and `y`, and a list of offsets `k` for which `x ≠ y + k`.
    Disequalities,
    /// A variable, and a list of intervals of which one holds it.
    Member,
    /// A function, its two arguments, a constant that it may use, and its result.
    Function,
    /// The place of its definition among the objects, and a list of variables.
    Global,
    /// The place of its meaning, its operands, and the ids of its first propagator and of the one
    /// after its last.
    Indexical,
    /// The id of a propagator that came with no meaning.
    Opaque,
}

const ENTRIES: [Entry; 9] = {
    use Entry::*;
    [Domain, Clause, Linear, Disequalities, Member, Function, Global, Indexical, Opaque]
};

/// The first word of an entry has its kind in the lowest bits, then this flag, and then the place
/// of its origin.
const IS_REIFIED: i32 = 1 << 4;
const ORIGIN_SHIFT: u32 = 5;

/// The entries of a store, in the order of their posting.
#[derive(Clone, Default)]
pub struct Record {
    words: Vec<i32>,
    /// The origins, the meanings of indexicals and the definitions of globals, which entries name
    /// by their places.
    pub origins: Vec<Option<Origin>>,
    /// See `origins`.
    pub meanings: Vec<&'static Meaning>,
    /// See `origins`.
    pub objects: Vec<Arc<dyn Any + Send + Sync>>,
    /// It is 0 unless something that has no entry may have narrowed a domain. Only the present domains
    /// then tell the truth. Each such change gives it a number that it has never had.
    pub unrecorded: u64,
    unrecorded_changes: u64,
    /// The fewest words that it has had since [`Kernel::take_shortest_record`].
    shortest: usize,
    /// Whether nothing is recorded, as within a constraint that has its entry already.
    pub(super) is_paused: bool,
}

/// The size of a record at a mark.
pub(super) type RecordSize = [usize; 4];

/// The place of an item that is among the latest of a list, or else is added to it.
#[inline]
fn place_of<T: Copy>(list: &mut Vec<T>, item: T, is_same: impl Fn(&T) -> bool) -> usize {
    let start = list.len().saturating_sub(LOOKBACK);
    list[start..].iter().rposition(is_same).map(|place| start + place).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

impl Record {
    fn begin(&mut self, entry: Entry, origin: Option<Origin>, (holds, fails): (Literal, Literal)) {
        let address = |origin: &Option<Origin>| {
            origin.map(|own| (own.text().as_ptr(), own.file().as_ptr(), own.line()))
        };
        let place = place_of(&mut self.origins, origin, |other| address(other) == address(&origin));
        let is_reified = (holds, fails) != (Literal::TRUE, Literal::FALSE);
        self.int((place as i64) << ORIGIN_SHIFT | i64::from(is_reified) << 4 | entry as i64);
        if is_reified {
            self.literal(holds).literal(fails);
        }
    }

    #[inline]
    pub(super) fn note_unrecorded(&mut self) {
        self.unrecorded_changes += 1;
        self.unrecorded = self.unrecorded_changes;
    }

    /// Appends an integer.
    #[inline]
    pub fn int(&mut self, value: impl Into<i128>) -> &mut Self {
        match value.into() {
            value if value.unsigned_abs() < SUP_WORD as u128 => self.words.push(value as i32),
            value => self.wide(value),
        }
        self
    }

    #[cold]
    fn wide(&mut self, value: i128) {
        if value == INF.into() || value == SUP.into() {
            return self.words.push(if value < 0 { INF_WORD } else { SUP_WORD });
        }
        self.words.push(WIDE);
        self.words.extend([96, 64, 32, 0].map(|shift| (value >> shift) as i32));
    }

    /// Appends a length or a place.
    #[inline]
    pub fn count(&mut self, count: usize) -> &mut Self {
        self.int(count as u64)
    }

    /// Appends a variable.
    #[inline]
    pub fn var(&mut self, x: Var) -> &mut Self {
        self.words.push(x.index() as i32);
        self
    }

    /// Appends variables, without their number.
    pub fn vars(&mut self, vars: &[Var]) {
        self.words.extend(vars.iter().map(|x| x.index() as i32));
    }

    /// Appends integers, without their number.
    pub fn ints(&mut self, values: &[i64]) {
        values.iter().for_each(|&value| _ = self.int(value));
    }

    /// Appends a literal.
    pub fn literal(&mut self, literal: Literal) -> &mut Self {
        self.int(2 * literal.var().index() as u64 + u64::from(literal.is_positive()))
    }

    /// Appends the list of the intervals of a set.
    pub fn set(&mut self, set: &Open) {
        self.intervals(set.as_slice());
    }

    #[inline]
    fn intervals(&mut self, intervals: &[Interval]) {
        self.count(intervals.len());
        intervals.iter().for_each(|&(min, max)| _ = self.int(min).int(max));
    }

    fn meaning(&mut self, meaning: &'static Meaning) -> &mut Self {
        let place = place_of(&mut self.meanings, meaning, |&other| ptr::eq(other, meaning));
        self.count(place)
    }

    pub(super) fn size(&self) -> RecordSize {
        [self.words.len(), self.origins.len(), self.meanings.len(), self.objects.len()]
    }

    pub(super) fn truncate(&mut self, [words, origins, meanings, objects]: RecordSize) {
        self.words.truncate(words);
        self.shortest = self.shortest.min(words);
        self.origins.truncate(origins);
        self.meanings.truncate(meanings);
        self.objects.truncate(objects);
    }
}

/// Reads a record.
pub struct Reader<'r> {
    words: core::slice::Iter<'r, i32>,
    lineage: &'r Lineage,
}

impl Reader<'_> {
    /// A reader of the words at these positions from its own, which must begin and end entries.
    pub fn within(self, positions: Range<usize>) -> Self {
        Self { words: self.words.as_slice()[positions].iter(), ..self }
    }

    /// Begins the next entry. Gives its kind, the place of its origin, and its two literals.
    pub fn entry(&mut self) -> Option<(Entry, usize, (Literal, Literal))> {
        let head = (self.words.len() > 0).then(|| self.count())?;
        let literals = match head as i32 & IS_REIFIED {
            0 => (Literal::TRUE, Literal::FALSE),
            _ => (self.literal(), self.literal()),
        };
        Some((ENTRIES[head % 16], head >> ORIGIN_SHIFT, literals))
    }

    fn word(&mut self) -> i32 {
        *self.words.next().expect("an entry is whole")
    }

    /// Reads an integer.
    pub fn int(&mut self) -> i128 {
        match self.word() {
            WIDE => (0..4).fold(0, |high, _| high << 32 | i128::from(self.word() as u32)),
            INF_WORD => INF.into(),
            SUP_WORD => SUP.into(),
            value => value.into(),
        }
    }

    /// Reads a length or a place.
    pub fn count(&mut self) -> usize {
        self.int() as usize
    }

    /// Reads a variable.
    pub fn var(&mut self) -> Var {
        self.lineage.var(self.word() as u32 as usize)
    }

    /// Reads a literal.
    pub fn literal(&mut self) -> Literal {
        let number = self.count();
        Literal::new(self.lineage.var(number / 2), number % 2 == 1)
    }
}

impl Model {
    /// Records a constraint, which `holds` implies and whose negation `fails` does. `write` appends
    /// the rest of its entry.
    #[doc(hidden)]
    #[inline]
    pub fn record(
        &mut self,
        entry: Entry,
        literals: (Literal, Literal),
        write: impl FnOnce(&mut Record),
    ) {
        if !self.record.is_paused {
            self.record.begin(entry, self.origin, literals);
            write(&mut self.record);
        }
    }

    /// Records nothing of what `post` adds and narrows, which must follow from what is recorded.
    #[doc(hidden)]
    #[inline]
    pub fn unrecorded<T>(&mut self, post: impl FnOnce(&mut Self) -> T) -> T {
        let was_paused = core::mem::replace(&mut self.record.is_paused, true);
        let result = post(self);
        self.record.is_paused = was_paused;
        result
    }

    /// Begins the entry of an indexical, and gives the record for its operands.
    /// [`end_indexical`](Self::end_indexical) must follow.
    pub(crate) fn begin_indexical(
        &mut self,
        literals: (Literal, Literal),
        meaning: &'static Meaning,
    ) -> Option<&mut Record> {
        self.record(Entry::Indexical, literals, |record| _ = record.meaning(meaning));
        (!self.record.is_paused).then_some(&mut self.record)
    }

    /// Adds the propagators of the indexical whose entry has been begun, and ends that with their ids.
    pub(crate) fn end_indexical(
        &mut self,
        post: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let first = self.propagator_count();
        let (result, end) = (self.unrecorded(post), self.propagator_count());
        if !self.record.is_paused {
            self.record.int(first).int(end);
        }
        result
    }

    /// Records that `count` variables from `first` on lie in these intervals.
    pub(super) fn record_domain(&mut self, first: usize, count: usize, intervals: &[Interval]) {
        if !self.record.is_paused {
            self.record
                .count(Entry::Domain as usize)
                .count(first)
                .count(count)
                .intervals(intervals);
        }
    }
}

#[doc(hidden)]
impl Kernel {
    /// The position at which the next entry begins.
    pub fn record_len(&self) -> usize {
        self.model.record.words.len()
    }

    /// The least [`record_len`](Self::record_len) since the last call. What lay before that is as it was.
    pub fn take_shortest_record(&mut self) -> usize {
        let len = self.record_len();
        core::mem::replace(&mut self.model.record.shortest, len)
    }

    /// What has been posted, and a reader of its entries.
    pub fn record(&self) -> (&Record, Reader<'_>) {
        (
            &self.model.record,
            Reader { words: self.model.record.words.iter(), lineage: self.lineage() },
        )
    }
}
