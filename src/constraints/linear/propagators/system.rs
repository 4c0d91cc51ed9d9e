//! One or a few equations over the same variables, propagated together in a small store.
//!
//! Apart, each adds up all its terms again whenever another has moved a bound. Here a move is taken
//! off the slacks of all at once. The bounds are stored only at their fixpoint, so a run that fails
//! stores none.
//!
//! With the propagators of `short` and `long` instead, the race's dense takes 3.6 times the
//! instructions, `blend` 2.1, `alphametic` 1.7, `coins` 1.1 and `margins` 1.0.

use std::array::from_fn;

use fd_runtime::{
    Chain, Context, Error, Failure, Model, Propagator, Reason, State, Status, Var, Watches,
};

use super::explain::explain_equation;
use super::slack::{MOST_PASSES, propagate_weighted_equation};
use crate::constraints::linear::Sum;
use crate::support::bits::ones;

/// The most equations in a system.
const ROWS: usize = 4;

/// A coefficient, in the forms that a run needs.
#[derive(Clone, Copy)]
struct Entry {
    coefficient: i64,
    weight: i64,
    sign: i64,
    /// 2^63 over the weight, rounded up. Multiplying by it is cheap enough to narrow by every row.
    reciprocal: u64,
}

impl Entry {
    fn new(coefficient: i64) -> Self {
        let reciprocal = (1_u64 << 63).div_ceil(coefficient.unsigned_abs());
        Self { coefficient, weight: coefficient.abs(), sign: coefficient.signum(), reciprocal }
    }

    /// `slack / weight`, rounded down, from twice the slack. As the reciprocal is too great by less than 1,
    /// this is exact while `slack * weight` is below 2^62.
    #[inline(always)]
    fn quotient(&self, twice_slack: i64) -> i64 {
        ((u128::from(twice_slack as u64) * u128::from(self.reciprocal)) >> 64) as i64
    }
}

#[derive(Clone, Copy)]
struct Column {
    x: Var,
    /// Scratch: the bounds of `x`, which are ahead of the store's.
    min: i64,
    max: i64,
}

/// Each row is `terms + constant = 0`, on bounds.
#[derive(Clone)]
struct System {
    rows: usize,
    columns: Box<[Column]>,
    /// By column, then by row.
    entries: Vec<Entry>,
    /// For each column, the constants plus the terms before it, as of when those were last fixed.
    constants: Box<[[i64; ROWS]]>,
    /// The columns before this position are fixed.
    first_open: State,
}

/// For each row, its greatest value plus its least, and the greatest minus the least.
struct Spread<const N: usize> {
    middle: [i64; N],
    total: [i64; N],
}

impl<const N: usize> Spread<N> {
    #[inline(always)]
    fn add(&mut self, entries: &[Entry; N], middle: i64, width: i64) {
        self.middle = from_fn(|row| self.middle[row] + entries[row].coefficient * middle);
        self.total = from_fn(|row| self.total[row] + entries[row].weight * width);
    }

    /// Narrows a variable by all the rows, since a branch on which of them can is hard to predict.
    /// Requires that no slack is negative.
    #[inline(always)]
    fn narrow(
        &mut self,
        cx: &Context,
        column: &mut Column,
        entries: &[Entry; N],
    ) -> Result<(), Failure> {
        let (Column { min, max, .. }, word) = (*column, cx.word(column.x));
        let (mut up, mut down) = (max - min, max - min);
        for (row, entry) in entries.iter().enumerate() {
            let middle = self.middle[row] * entry.sign;
            up = up.min(entry.quotient(self.total[row] - middle));
            down = down.min(entry.quotient(self.total[row] + middle));
        }
        let (mut low, mut high) = (max - down, min + up);
        if word != u64::MAX {
            low += i64::from(word.rotate_right(low as u32).trailing_zeros());
            high -= i64::from(word.rotate_left(!high as u32).leading_zeros());
        }
        if low > high {
            return Err(Failure);
        }
        (column.min, column.max) = (low, high);
        self.add(entries, (low - min) + (high - max), (high - max) - (low - min));
        Ok(())
    }

    /// The lesser slack of each row.
    #[inline(always)]
    fn slacks(&self) -> Result<[i64; N], Failure> {
        let slacks: [i64; N] = from_fn(|row| (self.total[row] - self.middle[row].abs()) >> 1);
        if slacks.iter().fold(0, |signs, slack| signs | slack) < 0 {
            Err(Failure)
        } else {
            Ok(slacks)
        }
    }
}

impl System {
    /// A system of one row, which must [be admitted](is_admitted). `first_open` must be 0.
    fn new(terms: &[(i64, Var)], constant: i64, first_open: State) -> Self {
        let columns = terms.iter().map(|&(_, x)| Column { x, min: 0, max: 0 }).collect();
        let constants = vec![[0; ROWS]; terms.len() + 1].into();
        let mut system = Self { rows: 0, columns, entries: Vec::new(), constants, first_open };
        system.push(terms, constant);
        system
    }

    /// Whether there is room for a row, and these terms have the variables of the columns, in their order.
    fn has_room_for(&self, terms: &[(i64, Var)]) -> bool {
        self.rows < ROWS && terms.iter().map(|term| term.1).eq(self.columns.iter().map(|c| c.x))
    }

    /// Requires [room](Self::has_room_for) for the row, and that it [is admitted](is_admitted).
    fn push(&mut self, terms: &[(i64, Var)], constant: i64) {
        for (place, term) in terms.iter().enumerate() {
            self.entries.insert(place * (self.rows + 1) + self.rows, Entry::new(term.0));
        }
        self.constants[0][self.rows] = constant;
        self.rows += 1;
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match self.rows {
            1 => self.propagate_rows::<1>(cx),
            2 => self.propagate_rows::<2>(cx),
            3 => self.propagate_rows::<3>(cx),
            _ => self.propagate_rows::<ROWS>(cx),
        }
    }

    /// It is compiled for each number of rows, which saves three equations 9% of their instructions.
    #[inline(never)]
    fn propagate_rows<const N: usize>(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let entries = &self.entries.as_chunks::<N>().0[..self.columns.len()];
        let before = cx.get(self.first_open) as usize;
        let (mut first, mut constants): (_, [i64; N]) =
            (before, from_fn(|row| self.constants[before][row]));
        while let Some(column) = self.columns.get(first)
            && let Some(value) = cx.value(column.x)
        {
            constants = from_fn(|row| constants[row] + entries[first][row].coefficient * value);
            first += 1;
        }
        if first != before {
            self.constants[first][..N].copy_from_slice(&constants);
            cx.set(self.first_open, first as i64);
        }
        let (columns, entries) = (&mut self.columns[first..], &entries[first..]);
        let mut spread = Spread { middle: constants.map(|constant| 2 * constant), total: [0; N] };
        let mut widest = 0;
        for (column, entries) in columns.iter_mut().zip(entries) {
            (column.min, column.max) = cx.bounds(column.x);
            spread.add(entries, column.min + column.max, column.max - column.min);
            widest = widest.max(entries[0].weight * (column.max - column.min));
        }
        let mut slacks = spread.slacks()?;
        // One row among many is mostly woken in vain. Seeing that here saves such a model a ninth
        // of its instructions.
        if N == 1 && widest <= slacks[0] {
            return Ok(Status::Stable);
        }
        // The columns are visited round and round, until the one that changed last comes up again. A
        // variable's own bounds have no part in the limits on it, so that one needs no second visit.
        let (mut last, mut moved) = (usize::MAX, 0);
        for _ in 0..MOST_PASSES {
            for (place, (column, entries)) in columns.iter_mut().zip(entries).enumerate() {
                if place == last {
                    return store(cx, columns, moved).map(Status::stable_if);
                }
                let lacks =
                    |row: usize| slacks[row] - entries[row].weight * (column.max - column.min);
                if (0..N).fold(0, |signs, row| signs | lacks(row)) < 0 {
                    spread.narrow(cx, column, entries)?;
                    (slacks, last, moved) = (spread.slacks()?, place, moved | 1 << place);
                }
            }
            if moved == 0 {
                return Ok(Status::Stable);
            }
        }
        store(cx, columns, moved).map(|_| Status::Active)
    }
}

/// Stores the bounds of the columns that have `moved`. Says whether they are just those: holes outside a word
/// may move them further.
#[inline(always)]
fn store(cx: &mut Context, columns: &[Column], moved: u64) -> Result<bool, Failure> {
    let mut is_exact = true;
    for place in ones(moved) {
        let Column { x, min, max, .. } = columns[place];
        is_exact &= cx.confine(x, min, max)? == (min, max);
    }
    Ok(is_exact)
}

/// `terms + constant = 0`. Outside a small store it is the general propagator.
#[derive(Clone)]
struct Row {
    terms: Box<[(i64, Var)]>,
    constant: i64,
    /// This equation and the later ones that have joined it, unless it has joined an earlier one.
    system: Option<System>,
}

impl Row {
    #[inline(never)]
    fn propagate_alone(&self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_weighted_equation(&self.terms, self.constant, cx)
    }
}

impl Propagator for Row {
    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|term| watches.add(term.1, Chain::Bounds));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match &mut self.system {
            Some(system) if cx.is_small() => system.propagate(cx),
            _ => self.propagate_alone(cx),
        }
    }

    fn explain(&self, reason: &mut Reason) {
        explain_equation(reason, self.terms.iter().copied(), self.constant);
    }
}

/// Whether an equation is small enough to be a row, so that its reciprocals divide exactly.
pub fn is_admitted(cx: &Context, terms: &[(i64, Var)]) -> bool {
    let (mut total, mut heaviest) = (0_u64, 0);
    for &(coefficient, x) in terms {
        let span = coefficient.unsigned_abs().saturating_mul(cx.max(x).abs_diff(cx.min(x)));
        (total, heaviest) = (total.saturating_add(span), heaviest.max(coefficient.unsigned_abs()));
    }
    total.saturating_mul(heaviest) < 1 << 62
}

/// Adds `form = 0` to a system. Requires distinct variables, and that the form fits 64 bits and
/// [`is_admitted`].
pub fn add_row(model: &mut Model, form: &Sum) -> Result<(), Error> {
    let (terms, constant) = (form.terms.0.as_slice(), form.constant as i64);
    debug_assert!(form.has_distinct_vars(model) && form.fits_64_bits(model));
    let has_room = |row: &Row| row.system.as_ref().is_some_and(|own| own.has_room_for(terms));
    if let Some((_, Row { system: Some(system), .. })) = model.find(terms[0].1, has_room) {
        system.push(terms, constant);
        let id = model.add(Row { terms: terms.into(), constant, system: None })?;
        model.delegate(id, None);
        return Ok(());
    }
    let system = Some(System::new(terms, constant, model.state(0)));
    model.add(Row { terms: terms.into(), constant, system }).map(drop)
}
