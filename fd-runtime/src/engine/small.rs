//! The propagation loop of a small store, which a search turns on.
//!
//! The waiting propagators are a set of bits (`scheduler/ready.rs`), and marks copy the slots
//! (`domain/snapshots.rs`). The pools take turns, and each runs all its members that are waiting.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::pool::Batch;
use super::{Kernel, Mark, Model, Progress};
use crate::base::SmallSet;
use crate::scheduler::{Cost, Registration};

/// Which propagators run together, and which first.
#[derive(Clone, Default)]
pub(super) struct Turns {
    /// By propagator, the place of its batch.
    places: Vec<u8>,
    batches: Vec<Turn>,
    cheap: SmallSet,
    linear: SmallSet,
}

/// The cheap propagators of a pool whose bits share a word, or else a costlier one alone.
#[derive(Clone)]
struct Turn {
    batch: Batch,
    others: SmallSet,
    pool: u16,
    /// The effort of a run, beyond that of a cheap one.
    overhead: u32,
}

impl Turns {
    fn fill(&mut self, registrations: &[Registration]) {
        let of_cost =
            |cost| (0..registrations.len()).filter(|&id| registrations[id].is_of(cost)).collect();
        (self.cheap, self.linear) = (of_cost(Cost::Constant), of_cost(Cost::Linear));
        self.places.clear();
        self.batches.clear();
        for (id, own) in registrations.iter().enumerate() {
            let (is_cheap, word) = (own.is_of(Cost::Constant), id / 64);
            let is_alike =
                |turn: &Turn| is_cheap && (turn.pool, turn.batch.word) == (own.pool, word);
            let place = self.batches.iter().position(is_alike).unwrap_or_else(|| {
                self.batches.push(Turn {
                    batch: Batch { word, ids: 0, positions: [0; 64] },
                    others: !SmallSet::default(),
                    pool: own.pool,
                    overhead: if is_cheap { 0 } else { own.effort() as u32 - 1 },
                });
                self.batches.len() - 1
            });
            let Turn { batch, others, .. } = &mut self.batches[place];
            batch.ids |= 1 << (id % 64);
            batch.positions[id % 64] = own.position as u8;
            others.0[word] = !batch.ids;
            self.places.push(place as u8);
        }
    }
}

impl Kernel {
    /// [`mark`](Self::mark) for the root of a search tree. If the store is small, it propagates and
    /// backtracks in a quicker way until that mark is undone, or anything is added.
    #[doc(hidden)]
    pub fn mark_root(&mut self) -> Mark {
        let mark = self.mark();
        let Model { cx, network, .. } = &mut self.model;
        let vars = cx.var_count();
        if vars.max(cx.scheduler.propagators.len()) > SmallSet::CAPACITY || !cx.can_snapshot() {
            return mark;
        }
        cx.scheduler.small.watchers.resize(vars, Default::default());
        for (index, chains) in network.chains.iter().enumerate().take(vars) {
            for (header, members) in chains.runs() {
                let pool = network.pools.get(usize::from(header.pool()));
                for &member in members {
                    let id = pool.map_or(member, |pool| pool.id(member));
                    cx.scheduler.small.watch(index, header.chains(), id);
                }
            }
        }
        self.turns.fill(&cx.scheduler.propagators);
        cx.enter_small();
        mark
    }

    /// A failure is the id of the propagator that found it.
    #[inline(always)]
    pub(super) fn run_small(&mut self, limit: u64) -> Result<Progress, u32> {
        let (Model { cx, network, .. }, turns) = (&mut self.model, &self.turns);
        // The cheap propagators whose pools have not had their turn in this round.
        let mut waiting = turns.cheap;
        loop {
            let ready = cx.scheduler.small.ready();
            let mut candidates = ready & turns.cheap;
            if !candidates.is_empty() {
                let is_round_over = (ready & waiting).is_empty();
                waiting = select_unpredictable(is_round_over, turns.cheap, waiting);
                candidates = ready & waiting;
            } else if ready.is_empty() {
                cx.scheduler.small.words.iter_mut().for_each(|words| words.settled = words.fixed);
                return Ok(Progress::Fixpoint);
            } else {
                candidates =
                    if (ready & turns.linear).is_empty() { ready } else { ready & turns.linear };
            }
            if self.effort >= limit {
                return Ok(Progress::Paused);
            }
            let turn = &turns.batches[usize::from(turns.places[candidates.first()])];
            waiting = waiting & turn.others;
            let runs = network.pools[usize::from(turn.pool)].run_ready(&turn.batch, cx);
            self.effort += u64::from(runs.count + turn.overhead);
            self.overhead += u64::from(turn.overhead);
            if let Some(id) = runs.failed {
                return Err(id.into());
            }
        }
    }
}
