//! The precedences at one variable, as a list of edges.
//!
//! Every variable has a list of its outgoing edges, which runs when its minimum rises, and one of its
//! incoming edges, for its maximum. A state of the list has a bit for each edge whose condition is true,
//! and one for each that is false. So a move of a bound reads no literal, and makes one comparison for
//! each edge that is not ruled out.
//!
//! A list that moves a bound goes on to the list of that bound itself, from a worklist. A job shop takes
//! 10% more instructions if the kernel queues each.

use std::hint::select_unpredictable;

use fd_runtime::__private::Member;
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
pub(super) type Entry = (State, u32);

/// Notes in a list that the condition of an edge is true, or false.
#[inline(always)]
pub(super) fn decide(cx: &mut Context, (decided, place): Entry, is_true: bool) {
    cx.set(decided, cx.get(decided) | 1 << (place + LONGEST_LIST * u32::from(is_true)));
}

/// An edge in a list of one of its ends. `y` is the other end.
#[derive(Clone)]
pub(super) struct Edge {
    pub condition: Literal,
    pub y: Var,
    pub gap: i64,
    pub owner: PropagatorId,
}

/// The outgoing edges of `x`, along which its minimum raises other minimums; or its `INCOMING`
/// ones, along which its maximum lowers other maximums.
#[derive(Clone)]
pub(super) struct Edges<const INCOMING: bool> {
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

    pub const CHAIN: Chain = if INCOMING { Chain::Max } else { Chain::Min };

    pub fn with_room(model: &mut Model, x: Var) -> Option<&mut Self> {
        model.find(x, |list: &Self| list.edges.len() < LONGEST_LIST as usize).map(|found| found.1)
    }

    /// Where the next edge at `x` will be.
    pub fn reserve(model: &mut Model, x: Var) -> Result<Entry, Error> {
        if let Some(list) = Self::with_room(model, x) {
            return Ok((list.decided, list.edges.len() as u32));
        }
        let decided = model.state(0);
        let (edges, positions) = Default::default();
        model.add(Self { x, edges, decided, degree: 0, positions, is_indexed: false })?;
        Ok((decided, 0))
    }

    /// Puts an edge in its reserved place. A fixed variable has no list that runs, and needs none.
    pub fn push(model: &mut Model, x: Var, edge: Edge, degree: usize) -> Option<Entry> {
        let list = Self::with_room(model, x)?;
        list.edges.push(edge);
        list.degree += degree;
        Some((list.decided, list.edges.len() as u32 - 1))
    }

    /// Enters the list at `position` in `positions`.
    #[cold]
    fn index(pool: &mut [Member<Self>], position: usize) {
        pool[position].propagator.is_indexed = true;
        let (x, positions) = (pool[position].propagator.x, &mut pool[0].propagator.positions);
        positions.resize(positions.len().max(x.index() + 1), u32::MAX);
        positions[x.index()] = position as u32;
    }

    /// Follows the edges that are not ruled out. `offer` may move a bound itself, and says whether it has.
    #[inline(always)]
    fn follow_edges(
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
}

impl<const INCOMING: bool> Propagator for Edges<INCOMING> {
    const RETIRES: bool = false;
    const SEES_POOL: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Self::CHAIN);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.follow_edges(cx, |_, _, _| false).map(|()| Status::Active)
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
            list.follow_edges(cx, |cx, y, bound| {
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
