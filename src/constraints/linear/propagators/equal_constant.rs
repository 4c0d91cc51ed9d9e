//! `b #<==> x #= k`, woken only when `k` leaves or `x` is fixed.
//!
//! With the general propagator, reified, the race's magic series takes 4.7 times the instructions,
//! `bins` 1.3 and `roster` 1.1. That one would not see holes either.

use fd_runtime::{
    Atom, Chain, Clauses, Context, Error, Failure, Literal, MIN_VALUE, Model, Propagator, Reason,
    State, Status, Var, Watches,
};
use smallvec::{SmallVec, smallvec};

use crate::support::bits::ones;

/// Decides the literals of `x = k` from the domain of `x`, for the `k` in `first..first + 64`. One
/// read of the domain serves them all.
#[derive(Clone)]
struct FromVariable {
    x: Var,
    first: i64,
    /// A bit for each value that has literals.
    present: u64,
    /// The bits of `present` whose values were in the domain at the last run.
    open: State,
    /// For each value in `present`, ascending: its `holds` and `fails`.
    literals: SmallVec<[(Literal, Literal); 1]>,
}

impl FromVariable {
    /// The place in `literals` for the lowest bit of `bits`, which is one of `present`.
    #[inline]
    fn rank(&self, bits: u64) -> usize {
        // The values most often have no gaps, and many processors are slow to count bits.
        match self.present & self.present.wrapping_add(1) {
            0 => bits.trailing_zeros() as usize,
            _ => (self.present & !bits & (bits - 1)).count_ones() as usize,
        }
    }
}

impl Propagator for FromVariable {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Dom);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let open = cx.get(self.open) as u64;
        if open == 0 {
            return Ok(Status::Active);
        }
        let left = open & cx.window(self.x, self.first);
        if left != open {
            cx.set(self.open, left as i64);
            let mut gone = open ^ left;
            while gone != 0 {
                cx.make_true(!self.literals[self.rank(gone)].0)?;
                gone &= gone - 1;
            }
        }
        if left != 0 && cx.is_fixed(self.x) {
            cx.make_true(!self.literals[self.rank(left)].1)?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let subject = reason.subject();
        for (bit, &(holds, fails)) in ones(self.present).zip(&self.literals) {
            let equality = FromLiterals { x: self.x, value: self.first + bit as i64, holds, fails };
            let is_involved = subject.is_none_or(|b| b == holds.var() || b == fails.var());
            if is_involved && equality.explain_if_violated(reason) {
                return;
            }
        }
        unreachable!("one of the equalities is violated");
    }

    /// The clauses of [`FromLiterals`] work in both directions.
    fn clauses(&self, _: &Context, _: Clauses) -> bool {
        true
    }
}

/// The other direction: narrows `x` when a literal of `x = value` becomes true.
#[derive(Clone)]
struct FromLiterals {
    x: Var,
    value: i64,
    holds: Literal,
    fails: Literal,
}

impl FromLiterals {
    fn explain_if_violated(&self, reason: &mut Reason) -> bool {
        let Self { x, value, holds, fails } = *self;
        if reason.is_true(holds) && !reason.contains(x, value) {
            reason.literal(holds);
            reason.not_equal(x, value);
        } else if reason.is_true(fails) && reason.value(x) == Some(value) {
            reason.literal(fails);
            reason.equal(x, value);
        } else {
            return false;
        }
        true
    }
}

impl Propagator for FromLiterals {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.literals(self.holds, self.fails);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if cx.is_true(self.fails) {
            cx.prune(self.x, self.value)?;
        }
        if cx.is_true(self.holds) {
            cx.fix(self.x, self.value)?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let is_violated = self.explain_if_violated(reason);
        debug_assert!(is_violated);
    }

    fn clauses(&self, _: &Context, clauses: Clauses) -> bool {
        let equality = Atom::equal(self.x, self.value);
        clauses(&[(!self.holds).into(), equality]);
        clauses(&[(!self.fails).into(), !equality]);
        true
    }
}

/// Makes `x` equal `value` if `holds` is true, and differ from it if `fails` is.
pub fn add_equal_constant(
    model: &mut Model,
    x: Var,
    value: i64,
    (holds, fails): (Literal, Literal),
) -> Result<(), Error> {
    if !model.contains(x, value) {
        return Ok(model.make_true(!holds)?);
    }
    model.add(FromLiterals { x, value, holds, fails })?;
    let first = (value & !63).max(MIN_VALUE);
    let bit = 1u64 << (value - first);
    let has_room = |group: &FromVariable| group.first == first && group.present & bit == 0;
    if let Some(group) = model.amend(x, has_room) {
        group.literals.insert((group.present & (bit - 1)).count_ones() as usize, (holds, fails));
        group.present |= bit;
        let open = group.open;
        let now_open = model.get(open) | bit as i64;
        model.set(open, now_open);
        return Ok(());
    }
    let (open, literals) = (model.state(bit as i64), smallvec![(holds, fails)]);
    model.add(FromVariable { x, first, present: bit, open, literals }).map(drop)
}
