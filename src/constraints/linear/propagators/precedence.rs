//! `x + gap #<= y`, of which a schedule has thousands.
//!
//! A reified one is two *conditional precedences*: `holds → x + gap ≤ y`, and `fails → y − gap < x`.
//! Each is an edge from `before` to `after`, in a list at either end (`edges.rs`).
//!
//! The constraints of all lines of source share these lists, and a plain precedence joins a list that
//! is there. So each edge has an *owner*, the propagator of its constraint alone, which takes the blame
//! for a failure and does the narrowing that an observer sees.
//!
//! A job shop takes 5% more instructions with the general propagator for its plain precedences, 15%
//! more for its reified ones, and 18% more if nothing is shared.

use fd_runtime::__private::Relaxation;
use fd_runtime::{
    Chain, Context, Error, Failure, Literal, Model, Propagator, PropagatorId, Reason, Status, Var,
    Watches,
};

use super::edges::{Edge, Edges, Entry, decide};
use crate::constraints::difference::explain_precedence;

/// `before + gap ≤ after`. The gap has 32 bits, so that the whole takes 24 bytes in its pool.
#[derive(Clone)]
struct Precedence {
    before: Var,
    gap: i32,
    after: Var,
}

#[inline(always)]
fn propagate_precedence(
    cx: &mut Context,
    before: Var,
    gap: i64,
    after: Var,
) -> Result<(), Failure> {
    cx.set_min(after, cx.min(before) + gap)?;
    cx.set_max(before, cx.max(after) - gap)
}

impl Propagator for Precedence {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.before, Chain::Min);
        watches.add(self.after, Chain::Max);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        propagate_precedence(cx, self.before, self.gap.into(), self.after).map(|()| Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        explain_precedence(reason, self.before, self.gap.into(), self.after);
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        relaxation.at_most([(1, self.before), (-1, self.after)], self.gap.into());
    }
}

/// If `condition` is true, `before + gap ≤ after`. It runs when the condition is decided, and
/// notes that in the edge's two lists.
#[derive(Clone)]
struct ConditionalPrecedence {
    condition: Literal,
    before: Var,
    gap: i64,
    after: Var,
    entries: [Entry; 2],
    /// Whether another has the same condition and ends, and at least this gap. Its entries then say that it is false.
    is_subsumed: bool,
}

impl ConditionalPrecedence {
    /// Adds it. Of it and one that is parallel, only the longer stays in force: `b ⇔ x + p ≤ y` and
    /// `¬b ⇔ y + q ≤ x` make two such pairs.
    fn add(mut self, model: &mut Model) -> Result<PropagatorId, Error> {
        let key = |own: &Self| (own.condition, own.before, own.after, own.is_subsumed);
        let parallel = model.find(self.condition.var(), |other: &Self| key(other) == key(&self));
        if let Some(shorter) =
            parallel.map(|(_, other)| if other.gap < self.gap { other } else { &mut self })
        {
            shorter.is_subsumed = true;
            for entry in shorter.entries {
                decide(model, entry, false);
            }
        }
        model.add(self)
    }
}

impl Propagator for ConditionalPrecedence {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.condition.var(), Chain::Val);
        watches.mention(self.before);
        watches.mention(self.after);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if self.is_subsumed {
            return Ok(Status::Active);
        }
        let Some(is_true) = cx.truth(self.condition) else {
            if cx.min(self.before) + self.gap > cx.max(self.after) {
                cx.make_true(!self.condition)?;
            }
            return Ok(Status::Active);
        };
        for entry in self.entries {
            decide(cx, entry, is_true);
        }
        if is_true {
            propagate_precedence(cx, self.before, self.gap, self.after)?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        reason.literal(self.condition);
        explain_precedence(reason, self.before, self.gap, self.after);
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        relaxation.provided(self.condition, |rows| {
            rows.at_most([(1, self.before), (-1, self.after)], self.gap)
        });
    }
}

/// Moves plain precedences from the chain of `x` to its list, as far as it has one with room.
fn absorb<const INCOMING: bool>(model: &mut Model, x: Var) {
    while Edges::<INCOMING>::with_room(model, x).is_some()
        && let Some((owner, plain)) = model.unhook::<Precedence>(x, Edges::<INCOMING>::CHAIN)
    {
        let y = if INCOMING { plain.before } else { plain.after };
        let edge = Edge { condition: Literal::TRUE, y, gap: plain.gap.into(), owner };
        let Some(entry) = Edges::<INCOMING>::push(model, x, edge, 1) else {
            unreachable!("the list has room")
        };
        decide(model, entry, true);
    }
}

/// Makes `x + gap ≤ y` if `holds` is true, and the opposite if `fails` is. Requires that
/// `x + gap − y` fits 64 bits.
pub fn add_precedence(
    model: &mut Model,
    (x, gap, y): (Var, i64, Var),
    (holds, fails): (Literal, Literal),
) -> Result<(), Error> {
    debug_assert!(gap.abs() <= 1 << 61 && model.is_bounded(x) && model.is_bounded(y));
    if let (Ok(gap), Literal::TRUE, Literal::FALSE) = (i32::try_from(gap), holds, fails) {
        model.add(Precedence { before: x, gap, after: y })?;
        absorb::<false>(model, x);
        absorb::<true>(model, y);
        return Ok(());
    }
    // The two edges form a cycle, on which propagation would creep if both conditions were true.
    if holds != !fails {
        model.imply(holds, !fails)?;
    }
    let mut degree = 1;
    for (condition, before, gap, after) in [(holds, x, gap, y), (fails, y, 1 - gap, x)] {
        if !model.is_true(!condition) {
            let entries =
                [Edges::<false>::reserve(model, before)?, Edges::<true>::reserve(model, after)?];
            let owner = ConditionalPrecedence {
                condition,
                before,
                gap,
                after,
                entries,
                is_subsumed: false,
            }
            .add(model)?;
            Edges::<false>::push(model, before, Edge { condition, y: after, gap, owner }, degree);
            Edges::<true>::push(model, after, Edge { condition, y: before, gap, owner }, degree);
            absorb::<false>(model, before);
            absorb::<true>(model, after);
            degree = 0;
        }
    }
    Ok(())
}
