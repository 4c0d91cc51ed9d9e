//! A pool: the propagators of one type, stored together, so that one loop runs many of them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::hint::select_unpredictable;

use super::propagator::{Propagator, Status, Watches};
use super::{Clauses, Relaxation};
use crate::base::Failure;
use crate::domain::Context;
use crate::explain::Reason;
use crate::scheduler::{Cost, Registration};

/// Members of one pool, in a small store.
#[derive(Clone)]
pub(super) struct Batch {
    pub pool: u16,
    /// The word of the ready set that has their bits.
    pub word: usize,
    pub ids: u64,
    /// The most chains that a member hangs on.
    pub arity: u32,
    /// By bit, the position in the pool.
    pub positions: [u8; 64],
}

impl Batch {
    #[inline]
    pub fn of(id: usize, Registration { pool, position, .. }: Registration) -> Self {
        Self { arity: 0, pool, word: id / 64, ids: 1 << (id % 64), positions: [position as u8; 64] }
    }
}

pub(super) trait Pool: Any + Send {
    /// Runs those of these members that have not seen a change made at `time`. A failure is the id
    /// of its cause.
    fn run(&mut self, members: &[u32], time: u64, cx: &mut Context) -> Result<(), u32>;
    /// In a small store, runs those members of a batch whose bits are in `ready`.
    fn run_ready(&mut self, batch: &Batch, ready: u64, cx: &mut Context) -> Result<(), u32>;
    /// Gives the id of the member.
    fn explain(&self, member: u32, reason: &mut Reason) -> u32;
    fn clauses(&self, member: u32, cx: &Context, clauses: Clauses) -> bool;
    fn relax(&self, member: u32, relaxation: &mut Relaxation);
    fn degree(&self, member: u32) -> usize;
    fn id(&self, member: u32) -> u32;
    fn watch(&self, member: u32, watches: &mut Watches);
    fn pop(&mut self);
    /// A copy with the members whose ids pass a test.
    fn duplicate(&self, is_kept: &dyn Fn(u32) -> bool) -> Box<dyn Pool>;
}

/// A propagator in its pool.
#[derive(Clone)]
pub struct Member<P> {
    pub(super) id: u32,
    /// The propagator itself.
    pub propagator: P,
}

impl<P: Propagator> Pool for Vec<Member<P>> {
    fn run(&mut self, members: &[u32], time: u64, cx: &mut Context) -> Result<(), u32> {
        let pool = self.as_mut_slice();
        let tracks_time = P::RETIRES || !matches!(P::COST, Cost::Constant);
        // A queued propagator is always run alone. Saying so lets the compiler drop the loop.
        let members = if matches!(P::COST, Cost::Constant) { members } else { &members[..1] };
        for &member in members {
            let id = pool[member as usize].id;
            if tracks_time && cx.scheduler.has_seen(id, time) {
                continue;
            }
            cx.author.member = member;
            let start = cx.scheduler.clock;
            let outcome = match P::SEES_POOL {
                true => P::propagate_in(pool, member as usize, cx),
                false => pool[member as usize].propagator.propagate(cx),
            };
            match outcome {
                Err(Failure) => return Err(id),
                Ok(_) if !tracks_time => {}
                Ok(Status::Entailed) if P::RETIRES => cx.retire(id),
                Ok(Status::Active) => cx.scheduler.note_seen(id, start),
                Ok(_) => cx.scheduler.note_seen(id, cx.scheduler.clock),
            }
        }
        Ok(())
    }

    fn run_ready(&mut self, batch: &Batch, mut ready: u64, cx: &mut Context) -> Result<(), u32> {
        let (pool, word) = (self.as_mut_slice(), batch.word % 2);
        while ready != 0 {
            let (place, rest) = (ready.trailing_zeros() as usize, ready & (ready - 1));
            let others = !(ready ^ rest);
            ready = rest;
            cx.scheduler.effort += 1;
            cx.scheduler.small.words[word].woken &= others;
            match pool[usize::from(batch.positions[place])].propagator.propagate(cx) {
                Err(Failure) => return Err((64 * word + place) as u32),
                Ok(Status::Entailed) if P::RETIRES => {
                    cx.retire((64 * word + place) as u32);
                    cx.scheduler.small.words[word].active &= others;
                }
                Ok(status) if P::RETIRES || !matches!(P::COST, Cost::Constant) => {
                    let kept = select_unpredictable(status == Status::Active, !0, others);
                    cx.scheduler.small.words[word].woken &= kept;
                }
                Ok(_) => {}
            }
        }
        Ok(())
    }

    fn explain(&self, member: u32, reason: &mut Reason) -> u32 {
        let Member { id, propagator } = &self[member as usize];
        propagator.explain(reason);
        *id
    }

    fn clauses(&self, member: u32, cx: &Context, clauses: Clauses) -> bool {
        self[member as usize].propagator.clauses(cx, clauses)
    }

    fn relax(&self, member: u32, relaxation: &mut Relaxation) {
        self[member as usize].propagator.relax(relaxation);
    }

    fn degree(&self, member: u32) -> usize {
        self[member as usize].propagator.degree()
    }

    fn id(&self, member: u32) -> u32 {
        self[member as usize].id
    }

    fn watch(&self, member: u32, watches: &mut Watches) {
        self[member as usize].propagator.watch(watches);
    }

    fn pop(&mut self) {
        Vec::pop(self);
    }

    fn duplicate(&self, is_kept: &dyn Fn(u32) -> bool) -> Box<dyn Pool> {
        // A plain loop takes less time to compile than `Vec::clone` or an iterator.
        let mut copy = Vec::new();
        for member in self {
            if is_kept(member.id) {
                copy.push(member.clone());
            }
        }
        Box::new(copy)
    }
}
