//! `x + gap #<= y`, of which a schedule has thousands.
//!
//! A reified one is two *conditional precedences*: `holds → x + gap ≤ y`, and `fails → y − gap < x`.
//! Think of each as an edge from `before` to `after`. Every variable has a list of its outgoing
//! edges, which runs when its minimum rises, and one of its incoming edges, for its maximum. A state
//! of the list has a bit for each edge whose condition is true, and one for each that is false. So a
//! move of a bound reads no literal, and makes one comparison for each edge that is not ruled out.
//!
//! The constraints of all lines of source share these lists, and a plain precedence joins a list that
//! is there. So each edge has an *owner*, the propagator of its constraint alone, which takes the blame
//! for a failure and does the narrowing that an observer sees.
//!
//! A list that moves a bound goes on to the list of that bound itself, from a worklist, which spares the kernel's queue.
//!
//! A job shop takes 10% more instructions without the worklist, 5% more with the general propagator for its plain precedences, 15%
//! more for its reified ones, and 18% more if nothing is shared.

use std::hint::select_unpredictable;

use fd_runtime::__private::{Member, Relaxation};
use fd_runtime::{
    Chain, Context, Error, Failure, Literal, Model, Propagator, PropagatorId, Reason, State,
    Status, Var, Watches,
};

use crate::constraints::difference::{explain_precedence, violates_precedence};
use crate::support::bits::ones;

/// The most edges in a list. Bit `i` of its state says that the condition of edge `i` is false, and
/// bit `i + LONGEST_LIST` that it is true.
const LONGEST_LIST: u32 = 32;

/// The most lists that one run goes on to. The kernel queues any more.
const WORKLIST: usize = 16;

/// Where an edge is: the state of its list, and its position there.
type Entry = (State, u32);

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
            for (decided, place) in shorter.entries {
                let bits = model.get(decided) | 1 << place;
                model.set(decided, bits);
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
        for (decided, place) in self.entries {
            cx.set(decided, cx.get(decided) | 1 << (place + LONGEST_LIST * u32::from(is_true)));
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

/// An edge in a list of one of its ends. `y` is the other end.
#[derive(Clone)]
struct Edge {
    condition: Literal,
    y: Var,
    gap: i64,
    owner: PropagatorId,
}

/// The outgoing edges of `x`, along which its minimum raises other minimums; or its `INCOMING`
/// ones, along which its maximum lowers other maximums.
#[derive(Clone)]
struct Edges<const INCOMING: bool> {
    x: Var,
    edges: Vec<Edge>,
    decided: State,
    /// The constraints that the list stands for. A reified one has two edges at `x`, and counts once.
    degree: usize,
    /// In the first list of the pool: by variable, the position of its list. Undoing a post may leave one wrong.
    positions: Vec<u32>,
    /// Whether this list is in `positions`.
    is_indexed: bool,
}

impl<const INCOMING: bool> Edges<INCOMING> {
    /// The bound of a variable that the edges move, and the other.
    #[inline(always)]
    fn bounds(cx: &Context, x: Var) -> (i64, i64) {
        if INCOMING { (cx.max(x), cx.min(x)) } else { cx.bounds(x) }
    }

    /// Whether `bound` lies beyond `other`, in the direction in which the edges move bounds.
    #[inline(always)]
    fn passes(bound: i64, other: i64) -> bool {
        if INCOMING { bound < other } else { bound > other }
    }

    const CHAIN: Chain = if INCOMING { Chain::Max } else { Chain::Min };

    fn with_room(model: &mut Model, x: Var) -> Option<&mut Self> {
        model.find(x, |list: &Self| list.edges.len() < LONGEST_LIST as usize).map(|found| found.1)
    }

    /// Where the next edge at `x` will be.
    fn reserve(model: &mut Model, x: Var) -> Result<Entry, Error> {
        if let Some(list) = Self::with_room(model, x) {
            return Ok((list.decided, list.edges.len() as u32));
        }
        let decided = model.state(0);
        model
            .add(Self {
                x,
                edges: Vec::new(),
                decided,
                degree: 0,
                positions: Vec::new(),
                is_indexed: false,
            })
            .map(|_| (decided, 0))
    }

    /// Puts an edge in its reserved place. A fixed variable has no list that runs, and needs none.
    fn push(model: &mut Model, x: Var, edge: Edge, degree: usize) -> Option<Entry> {
        let list = Self::with_room(model, x)?;
        list.edges.push(edge);
        list.degree += degree;
        Some((list.decided, list.edges.len() as u32 - 1))
    }

    #[cold]
    fn index(pool: &mut [Member<Self>], position: usize) {
        pool[position].propagator.is_indexed = true;
        let (x, positions) = (pool[position].propagator.x, &mut pool[0].propagator.positions);
        positions.resize(positions.len().max(x.index() + 1), u32::MAX);
        positions[x.index()] = position as u32;
    }

    /// Follows the edges that are not ruled out. `offer` may move a bound itself, and says whether it has.
    #[inline(always)]
    fn relax_edges(
        &self,
        cx: &mut Context,
        mut offer: impl FnMut(&mut Context, Var, i64) -> bool,
    ) -> Result<(), Failure> {
        let (start, decided) = (Self::bounds(cx, self.x).0, cx.get(self.decided) as u64);
        let edges = self.edges.as_slice();
        for place in ones(!decided & ((1 << edges.len()) - 1)) {
            let edge = &edges[place];
            let bound = if INCOMING { start - edge.gap } else { start + edge.gap };
            let (near, far) = Self::bounds(cx, edge.y);
            let is_true = decided >> LONGEST_LIST >> place & 1 != 0;
            if !Self::passes(bound, select_unpredictable(is_true, near, far))
                || !Self::passes(bound, far) && offer(cx, edge.y, bound)
            {
                continue;
            }
            if cx.is_observed() {
                cx.wake(edge.owner);
                continue;
            }
            let narrowed = match (Self::passes(bound, far), INCOMING) {
                (true, _) => cx.make_true(!edge.condition),
                (false, true) => cx.set_max(edge.y, bound),
                (false, false) => cx.set_min(edge.y, bound),
            };
            narrowed.map_err(|Failure| cx.blame(edge.owner))?;
        }
        Ok(())
    }

    /// Moves plain precedences from the chain of `x` to its list, as far as it has one with room.
    fn absorb(model: &mut Model, x: Var) {
        while Self::with_room(model, x).is_some()
            && let Some((owner, plain)) = model.unhook::<Precedence>(x, Self::CHAIN)
        {
            let y = if INCOMING { plain.before } else { plain.after };
            let edge = Edge { condition: Literal::TRUE, y, gap: plain.gap.into(), owner };
            let Some((decided, place)) = Self::push(model, x, edge, 1) else {
                unreachable!("the list has room")
            };
            let bits = model.get(decided) | 1 << (place + LONGEST_LIST);
            model.set(decided, bits);
        }
    }
}

impl<const INCOMING: bool> Propagator for Edges<INCOMING> {
    const RETIRES: bool = false;
    const SEES_POOL: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Self::CHAIN);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.relax_edges(cx, |_, _, _| false).map(|()| Status::Active)
    }

    #[inline(always)]
    fn propagate_in(
        pool: &mut [Member<Self>],
        position: usize,
        cx: &mut Context,
    ) -> Result<Status, Failure> {
        if !pool[position].propagator.is_indexed {
            Self::index(pool, position);
        }
        let (pool, positions) = (&*pool, pool[0].propagator.positions.as_slice());
        let mut list = &pool[position].propagator;
        let (mut worklist, mut done, mut len) = ([None; WORKLIST], 0, 0);
        loop {
            list.relax_edges(cx, |cx, y, bound| {
                let next = positions.get(y.index()).and_then(|&at| pool.get(at as usize));
                let Some(next) =
                    next.filter(|next| next.propagator.x.index() == y.index() && len < WORKLIST)
                else {
                    return false;
                };
                worklist[len] = Some(&next.propagator);
                let has_moved = cx.move_bound_quietly(y, Self::CHAIN, bound);
                len += usize::from(has_moved);
                has_moved
            })?;
            let Some(next) = worklist[..len].get(done).copied().flatten() else {
                cx.add_runs(len as u64);
                return Ok(Status::Active);
            };
            (list, done) = (next, done + 1);
        }
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn explain(&self, reason: &mut Reason) {
        let subject = reason.subject();
        for &Edge { condition, y, gap, .. } in &self.edges {
            let (before, after) = if INCOMING { (y, self.x) } else { (self.x, y) };
            if subject.is_none_or(|subject| subject == y || subject == condition.var())
                && reason.is_true(condition)
                && violates_precedence(reason, before, gap, after)
            {
                reason.literal(condition);
                return explain_precedence(reason, before, gap, after);
            }
        }
        unreachable!("one of the edges is violated");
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
        Edges::<false>::absorb(model, x);
        Edges::<true>::absorb(model, y);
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
            Edges::<false>::absorb(model, before);
            Edges::<true>::absorb(model, after);
            degree = 0;
        }
    }
    Ok(())
}
