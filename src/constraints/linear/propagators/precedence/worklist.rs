//! How the lists propagate.
//!
//! A list that moves a bound goes on to the list of that bound itself, from a worklist. One that
//! refutes a condition runs the list of that condition at once, which finds failures sooner. The
//! race's job shop takes 1.3 times the instructions if the kernel queues the conditions. If it
//! queues the bounds too, `landings` takes 1.5 and `flow-shop` 1.1.

use std::hint::select_unpredictable;

use fd_runtime::__private::Member;
use fd_runtime::{Chain, Context, Failure, Propagator, Reason, Status, Var, Watches};

use super::lists::{Alternatives, Conditional, Edge, Edges, Items, LONGEST_LIST, List};
use crate::support::bits::ones;

/// The most lists that one run goes on to. The kernel queues any more.
const CAPACITY: usize = 32;

/// The place of a list in [`Edges::positions`].
#[inline(always)]
fn key(x: Var, chain: Chain) -> usize {
    4 * x.index() + (chain as usize >> 1 & 3)
}

/// What mirrors the bounds of `chain` by an exclusive or, so that an edge always raises them.
#[inline(always)]
fn mirror(chain: Chain) -> i64 {
    -i64::from(chain == Chain::Max)
}

/// The minimum or the maximum of `x`, without a branch.
#[inline(always)]
fn bound(cx: &Context, x: Var, is_min: bool) -> i64 {
    let (min, max) = cx.bounds(x);
    select_unpredictable(is_min, min, max)
}

struct Worklist<'p> {
    /// The lists that a run may go on to.
    pool: &'p [Member<List>],
    positions: &'p [u32],
    waiting: [Option<&'p List>; CAPACITY],
    len: usize,
}

impl<'p> Worklist<'p> {
    #[inline(always)]
    fn of(pool: &'p [Member<List>]) -> Self {
        let positions = match pool.first().map(|first| &first.propagator.items) {
            Some(Items::Edges(first)) => first.positions.as_slice(),
            _ => &[],
        };
        Self { pool, positions, waiting: [None; CAPACITY], len: 0 }
    }

    /// Runs a list, and those of `pool` that it leads to.
    fn run(
        mut list: &'p List,
        pool: &'p [Member<List>],
        cx: &mut Context,
    ) -> Result<Status, Failure> {
        let (mut this, mut done) = (Self::of(pool), 0);
        loop {
            match &list.items {
                Items::Edges(edges) => this.follow(cx, list, edges)?,
                Items::Alternatives(both) => this.switch(cx, list.x, both)?,
            }
            let Some(&Some(next)) = this.waiting.get(done) else {
                cx.add_runs(done as u64);
                return Ok(Status::Active);
            };
            (list, done) = (next, done + 1);
        }
    }

    #[inline(always)]
    fn list(&self, x: Var, chain: Chain) -> Option<&'p List> {
        let list = &self.pool.get(*self.positions.get(key(x, chain))? as usize)?.propagator;
        (list.x.index() == x.index() && list.chain == chain).then_some(list)
    }

    /// Follows the edges of a list that are not ruled out.
    #[inline(always)]
    fn follow(
        &mut self,
        cx: &mut Context,
        list: &List,
        Edges { edges, decided, .. }: &Edges,
    ) -> Result<(), Failure> {
        let (chain, decided) = (list.chain, cx.get(*decided) as u64);
        let mirror = mirror(chain);
        let start = bound(cx, list.x, mirror == 0) ^ mirror;
        // A true edge is compared with the bound that it moves, and an undecided one with the other.
        let reads_min = decided >> LONGEST_LIST ^ mirror as u64;
        for place in ones(!decided & ((1 << edges.len()) - 1)) {
            let edge = &edges[place];
            let reached = start + edge.gap;
            if reached <= bound(cx, edge.y, reads_min >> place & 1 != 0) ^ mirror {
                continue;
            }
            if reached > bound(cx, edge.y, mirror != 0) ^ mirror {
                self.refute(cx, edge)?;
            } else {
                self.move_bound(cx, edge, edge.y, chain, reached ^ mirror)?;
            }
        }
        Ok(())
    }

    /// Moves a bound of `x`, an end of `edge`, to a value between its bounds.
    #[inline(always)]
    fn move_bound(
        &mut self,
        cx: &mut Context,
        edge: &Edge,
        x: Var,
        chain: Chain,
        bound: i64,
    ) -> Result<(), Failure> {
        if let Some(next) = self.list(x, chain)
            && let Some(room) = self.waiting.get_mut(self.len)
            && cx.move_bound_quietly(x, chain, bound)
        {
            (*room, self.len) = (Some(next), self.len + 1);
            return Ok(());
        }
        cx.narrow_for(edge.owner, |cx| {
            if chain == Chain::Min { cx.set_min(x, bound) } else { cx.set_max(x, bound) }
        })
    }

    /// Makes the condition of a violated edge false.
    #[inline(never)]
    fn refute(&mut self, cx: &mut Context, edge: &Edge) -> Result<(), Failure> {
        if let Some(List { x, items: Items::Alternatives(both), .. }) =
            self.list(edge.condition.var(), Chain::Val)
            && cx.make_true_quietly(!edge.condition)
        {
            cx.add_runs(1);
            return self.switch(cx, *x, both);
        }
        cx.narrow_for(edge.owner, |cx| cx.make_true(!edge.condition))
    }

    /// Rules out the edge of the value that `x` lost, and follows the other.
    #[inline(always)]
    fn switch(&mut self, cx: &mut Context, x: Var, both: &Alternatives) -> Result<(), Failure> {
        let Some(value) = cx.value(x).map(|value| usize::from(value == 1)) else { return Ok(()) };
        if let Some(other) = &both[1 - value] {
            other.decide(cx, false);
        }
        let Some(chosen @ &Conditional { before, ref edge, .. }) = both[value].as_ref() else {
            return Ok(());
        };
        chosen.decide(cx, true);
        let ((least, most), (min, max)) = (cx.bounds(before), cx.bounds(edge.y));
        if least + edge.gap > max {
            return cx.narrow_for(edge.owner, |cx| cx.set_min(edge.y, least + edge.gap));
        }
        if least + edge.gap > min {
            self.move_bound(cx, edge, edge.y, Chain::Min, least + edge.gap)?;
        }
        if max - edge.gap < most {
            self.move_bound(cx, edge, before, Chain::Max, max - edge.gap)?;
        }
        Ok(())
    }
}

/// Enters the list at `position` in [`Edges::positions`], unless an older one on its chain is there.
/// Undoing a post removes the newer list, and the older must still be found then.
#[cold]
fn index(pool: &mut [Member<List>], position: usize) {
    let list = &mut pool[position].propagator;
    list.is_indexed = true;
    let (x, chain) = (list.x, list.chain);
    if Worklist::of(&pool[..position]).list(x, chain).is_none()
        && let Items::Edges(Edges { positions, .. }) = &mut pool[0].propagator.items
    {
        let key = key(x, chain);
        positions.resize(positions.len().max(key + 1), u32::MAX);
        positions[key] = position as u32;
    }
}

impl Propagator for List {
    const RETIRES: bool = false;
    const SEES_POOL: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, self.chain);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        Worklist::run(self, &[], cx)
    }

    #[inline(always)]
    fn propagate_in(
        pool: &mut [Member<Self>],
        position: usize,
        cx: &mut Context,
    ) -> Result<Status, Failure> {
        // The log must name the author of each narrowing, so no list runs another.
        if cx.is_logging() {
            return pool[position].propagator.propagate(cx);
        }
        if !pool[position].propagator.is_indexed {
            index(pool, position);
        }
        Worklist::run(&pool[position].propagator, pool, cx)
    }

    fn degree(&self) -> usize {
        self.degree as usize
    }

    fn explain(&self, reason: &mut Reason) {
        self.explain_by_edge(reason);
    }
}
