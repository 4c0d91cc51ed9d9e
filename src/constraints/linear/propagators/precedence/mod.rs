//! `x + gap #<= y`, of which a schedule has thousands.
//!
//! A reified one is two *conditional precedences*: `holds → x + gap ≤ y`, and `fails → y − gap < x`.
//! Each is an edge from `before` to `after`, in a list at either end and one at its condition (`lists.rs`).
//!
//! The constraints of all lines of source share these lists, and a plain precedence joins a list that
//! is there. So each edge has an *owner*, the propagator of its constraint alone, on whose behalf the
//! lists narrow and fail.
//!
//! With the general propagator, `flow-shop` and the race's job shop take twice the instructions,
//! and `landings` 1.7 times. `rectangles`, whose precedences are in disjunctions of four, takes
//! 0.8.

mod lists;
mod worklist;

use fd_runtime::{
    Chain, Context, Error, Failure, Literal, Model, Propagator, Reason, Status, Var, Watches,
};

use self::lists::{
    Conditional, Edge, add_conditional, add_edge, decide, explain_if_violated, with_room,
};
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
}

/// `holds → x + gap ≤ y`, and `fails → y − gap < x`. It is on no chain, since the lists do its work.
#[derive(Clone)]
struct ReifiedPrecedence {
    x: Var,
    gap: i64,
    y: Var,
    holds: Literal,
    fails: Literal,
}

impl ReifiedPrecedence {
    /// Its edges whose condition is not a constant false, each as `(condition, (before, gap, after))`.
    fn edges(&self) -> impl Iterator<Item = (Literal, (Var, i64, Var))> + use<> {
        let &Self { x, gap, y, holds, fails } = self;
        [(holds, (x, gap, y)), (fails, (y, 1 - gap, x))]
            .into_iter()
            .filter(|edge| edge.0 != Literal::FALSE)
    }
}

impl Propagator for ReifiedPrecedence {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.edges().for_each(|edge| watches.mention(edge.0.var()));
        watches.mention(self.x);
        watches.mention(self.y);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        for (condition, (before, gap, after)) in self.edges() {
            if cx.is_true(condition) {
                propagate_precedence(cx, before, gap, after)?;
            } else if cx.min(before) + gap > cx.max(after) {
                cx.make_true(!condition)?;
            }
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let is_explained =
            self.edges().any(|(condition, edge)| explain_if_violated(reason, condition, edge));
        assert!(is_explained, "one of the edges is violated");
    }
}

/// Moves plain precedences from a chain of `x` to its list there, as far as it has one with room.
fn absorb(model: &mut Model, (x, chain): (Var, Chain)) -> Result<(), Error> {
    while with_room(model, (x, chain)).is_some()
        && let Some((owner, plain)) = model.unhook::<Precedence>(x, chain)
    {
        let y = if chain == Chain::Min { plain.after } else { plain.before };
        let edge = Edge { condition: Literal::TRUE, y, gap: plain.gap.into(), owner };
        let entry = add_edge(model, (x, chain), edge, 1)?;
        decide(model, entry, true);
    }
    Ok(())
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
        absorb(model, (x, Chain::Min))?;
        return absorb(model, (y, Chain::Max));
    }
    // The two edges form a cycle, on which propagation would creep if both conditions were true.
    if holds != !fails {
        model.imply(holds, !fails)?;
    }
    let reified = ReifiedPrecedence { x, gap, y, holds, fails };
    let (edges, owner, mut degree) = (reified.edges(), model.add(reified)?, 1);
    for (condition, (before, gap, after)) in edges {
        if !model.is_true(!condition) {
            let edge = Edge { condition, y: after, gap, owner };
            let (tail, head) = ((before, Chain::Min), (after, Chain::Max));
            let entries = [
                add_edge(model, tail, edge, degree)?,
                add_edge(model, head, Edge { y: before, ..edge }, degree)?,
            ];
            add_conditional(model, Conditional { before, edge, entries })?;
            absorb(model, tail)?;
            absorb(model, head)?;
            degree = 0;
        }
    }
    Ok(())
}
