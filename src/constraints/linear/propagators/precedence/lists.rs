//! The lists in which variables keep their precedences.
//!
//! A variable has a list of its outgoing edges, which runs when its minimum rises, and one of its
//! incoming edges, for its maximum. A state of such a list has a bit for each edge whose condition is true,
//! and one for each that is false. So a move of a bound reads no literal, and makes one comparison for
//! each edge that is not ruled out.
//!
//! The variable of a condition has a list too, with an edge for each of its two values. It sets those bits.

use std::mem::swap;

use fd_runtime::{Chain, Context, Error, Literal, Model, PropagatorId, Reason, State, Var};

use crate::constraints::difference::{explain_precedence, violates_precedence};

/// The most edges in a list. Bit `i` of its state says that the condition of edge `i` is false, and
/// bit `i + LONGEST_LIST` that it is true.
pub(super) const LONGEST_LIST: u32 = 32;

/// Where an edge is: the state of its list, and its position there.
type Entry = (State, u32);

/// Notes in a list that the condition of an edge is true, or false.
#[inline(always)]
pub(super) fn decide(cx: &mut Context, (decided, place): Entry, is_true: bool) {
    cx.set(decided, cx.get(decided) | 1 << (place + LONGEST_LIST * u32::from(is_true)));
}

/// An edge in a list of one of its ends. `y` is the other end.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub condition: Literal,
    pub y: Var,
    pub gap: i64,
    pub owner: PropagatorId,
}

/// The outgoing edges of a variable, on its min chain, or the incoming ones, on its max chain.
#[derive(Clone)]
pub(super) struct Edges {
    pub edges: Vec<Edge>,
    pub decided: State,
    /// Only in the first list of the pool: by variable and chain, the position of their list.
    /// Undoing a post may leave one wrong.
    pub positions: Vec<u32>,
}

/// An edge as its condition has it.
#[derive(Clone, Copy)]
pub(super) struct Conditional {
    pub before: Var,
    /// The outgoing edge of `before`.
    pub edge: Edge,
    /// Where it is in the lists of its two ends.
    pub entries: [Entry; 2],
}

impl Conditional {
    /// The value of its condition's variable that makes it true.
    fn value(&self) -> usize {
        usize::from(self.edge.condition.is_positive())
    }

    #[inline(always)]
    pub fn decide(&self, cx: &mut Context, is_true: bool) {
        decide(cx, self.entries[0], is_true);
        decide(cx, self.entries[1], is_true);
    }
}

/// By the value of a 0/1 variable, the edge that it makes true.
pub(super) type Alternatives = [Option<Conditional>; 2];

#[derive(Clone)]
pub(super) enum Items {
    Edges(Edges),
    /// On the val chain.
    Alternatives(Alternatives),
}

/// The edges on one chain of `x`.
#[derive(Clone)]
pub(super) struct List {
    pub x: Var,
    pub chain: Chain,
    pub items: Items,
    /// The constraints that the list stands for. A reified one has two edges at either end, and
    /// counts once there.
    pub degree: u32,
    /// Whether this list is in [`Edges::positions`].
    pub is_indexed: bool,
}

impl List {
    fn has_room_for_edge(&self) -> bool {
        matches!(&self.items, Items::Edges(own) if own.edges.len() < LONGEST_LIST as usize)
    }

    /// Whether its place for `new` is free, or holds an edge with the same ends.
    fn has_room_for(&self, new: &Conditional) -> bool {
        let Items::Alternatives(both) = &self.items else { return false };
        both[new.value()].is_none_or(|old| (old.before, old.edge.y) == (new.before, new.edge.y))
    }

    /// Explains by the first violated edge that has the subject.
    pub fn explain_by_edge(&self, reason: &mut Reason) {
        let subject = reason.subject();
        let mut explains = |x: Var, edge: &Edge| {
            let (before, after) = if self.chain == Chain::Max { (edge.y, x) } else { (x, edge.y) };
            explain_if_violated(reason, edge.condition, (before, edge.gap, after))
        };
        let is_explained = match &self.items {
            Items::Edges(own) => own.edges.iter().any(|edge| {
                subject.is_none_or(|z| z == edge.y || z == edge.condition.var())
                    && explains(self.x, edge)
            }),
            Items::Alternatives(both) => {
                both.iter().flatten().any(|one| explains(one.before, &one.edge))
            }
        };
        assert!(is_explained, "one of the edges is violated");
    }
}

/// Explains why `condition → before + gap ≤ after` fails, and says whether it does.
#[inline(always)]
pub(super) fn explain_if_violated(
    reason: &mut Reason,
    condition: Literal,
    (before, gap, after): (Var, i64, Var),
) -> bool {
    let is_violated = reason.is_true(condition) && violates_precedence(reason, before, gap, after);
    if is_violated {
        reason.literal(condition);
        explain_precedence(reason, before, gap, after);
    }
    is_violated
}

/// The edges on a chain of `x` that have room for another, and the degree of their list.
pub(super) fn with_room(
    model: &mut Model,
    (x, chain): (Var, Chain),
) -> Option<(&mut Edges, &mut u32)> {
    match model.find(x, |list: &List| list.chain == chain && list.has_room_for_edge())?.1 {
        List { items: Items::Edges(own), degree, .. } => Some((own, degree)),
        _ => None,
    }
}

/// Adds an edge to a list of `x`, for `degree` constraints.
pub(super) fn add_edge(
    model: &mut Model,
    (x, chain): (Var, Chain),
    edge: Edge,
    degree: u32,
) -> Result<Entry, Error> {
    if let Some((own, total)) = with_room(model, (x, chain)) {
        own.edges.push(edge);
        *total += degree;
        return Ok((own.decided, own.edges.len() as u32 - 1));
    }
    let decided = model.state(0);
    let items = Items::Edges(Edges { edges: vec![edge], decided, positions: Vec::new() });
    model.add(List { x, chain, items, degree, is_indexed: false })?;
    Ok((decided, 0))
}

/// Adds an edge to a list of its condition. Of it and one that is parallel, only the longer stays in
/// force: `b ⇔ x + p ≤ y` and `¬b ⇔ y + q ≤ x` make two such pairs.
pub(super) fn add_conditional(model: &mut Model, mut new: Conditional) -> Result<(), Error> {
    let (x, value) = (new.edge.condition.var(), new.value());
    let found = model.find(x, |list: &List| list.has_room_for(&new));
    let Some((id, List { items: Items::Alternatives(both), degree, .. })) = found else {
        let items = Items::Alternatives([0, 1].map(|place| (place == value).then_some(new)));
        let list = List { x, chain: Chain::Val, items, degree: 1, is_indexed: false };
        return model.add(list).map(drop);
    };
    *degree += 1;
    if let Some(old) = &mut both[value] {
        if old.edge.gap < new.edge.gap {
            swap(old, &mut new);
        }
        new.decide(model, false);
    } else {
        both[value] = Some(new);
    }
    // The condition may have been decided since the list ran.
    model.wake(id);
    Ok(())
}
