//! The propagation loop of a small store, which a search turns on.
//!
//! The waiting propagators are a set of bits (`scheduler/ready.rs`), and marks copy the slots
//! (`domain/snapshots.rs`). The pools take turns, and each runs all its members that are waiting.
//! Those on fewer variables go first, and a pool of binary ones goes on to its own fixpoint. So a
//! bound passes down a whole chain of precedences before a sum reads it, which saves the race's
//! partition 40% of its instructions.
//!
//! With it, `domain/words.rs` and `domain/snapshots.rs`, queens, a magic square and a Golomb ruler
//! take about two thirds of their instructions in the general loop. The loop and the copies need
//! each other, so they have one figure.

use alloc::vec::Vec;

use super::pool::Batch;
use super::{Kernel, Mark, Model, Progress};
use crate::base::SmallSet;
use crate::scheduler::{Cost, Registration, Scheduler};

/// Which propagators run together.
#[derive(Clone, Default)]
pub(super) struct Turns {
    /// The batches of cheap propagators: those of one pool whose bits share a word.
    batches: Vec<Batch>,
    cheap: SmallSet,
    linear: SmallSet,
    /// The costlier propagators that have run since all those waiting last had a turn.
    done: SmallSet,
}

impl Turns {
    /// `arities` has the number of chains that each propagator hangs on.
    fn fill(&mut self, registrations: &[Registration], arities: &[u32]) {
        let of_cost =
            |cost| (0..registrations.len()).filter(move |&id| registrations[id].is_of(cost));
        (self.cheap, self.linear) =
            (of_cost(Cost::Constant).collect(), of_cost(Cost::Linear).collect());
        self.batches.clear();
        self.done = SmallSet::default();
        for id in of_cost(Cost::Constant) {
            let own = Batch::of(id, registrations[id]);
            let is_alike = |batch: &Batch| (batch.pool, batch.word) == (own.pool, own.word);
            let place = self.batches.iter().position(is_alike).unwrap_or(self.batches.len());
            if place == self.batches.len() {
                self.batches.push(own.clone());
            }
            let batch = &mut self.batches[place];
            (batch.ids, batch.arity) = (batch.ids | own.ids, batch.arity.max(arities[id]));
            batch.positions[id % 64] = own.positions[id % 64];
        }
        self.batches
            .sort_unstable_by_key(|batch| (batch.arity, batch.word, batch.ids.trailing_zeros()));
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
        let small = &mut cx.scheduler.small;
        let mut arities = [0; SmallSet::CAPACITY];
        small.watchers.resize(vars, Default::default());
        for (index, chains) in network.chains.iter().enumerate().take(vars) {
            for (header, members) in chains.runs() {
                let pool = network.pools.get(usize::from(header.pool()));
                for &member in members {
                    let id = pool.map_or(member, |pool| pool.id(member));
                    arities[id as usize] += 1;
                    small.watch(index, header.chains(), id);
                }
            }
        }
        network.roles.iter().for_each(|&(id, role)| role.apply(id, small));
        small.note_dom_watchers();
        self.turns.fill(&cx.scheduler.propagators, &arities);
        cx.enter_small();
        mark
    }

    /// A failure is the id of the propagator that found it.
    #[inline(always)]
    pub(super) fn run_small(&mut self, limit: u64) -> Result<Progress, u32> {
        loop {
            let Model { cx, network, .. } = &mut self.model;
            for batch in &self.turns.batches {
                while let ready @ 1.. = cx.scheduler.small.ready_in(batch.word) & batch.ids {
                    network.pools[usize::from(batch.pool)].run_ready(batch, ready, cx)?;
                    if batch.arity > 2 || cx.scheduler.effort >= limit {
                        break;
                    }
                }
            }
            let Scheduler { small, effort, .. } = &mut cx.scheduler;
            let ready = small.ready();
            if ready.is_empty() {
                small.words.iter_mut().for_each(|words| words.settled = words.fixed);
                return Ok(Progress::Fixpoint);
            } else if *effort >= limit {
                return Ok(Progress::Paused);
            } else if (ready & self.turns.cheap).is_empty() {
                self.run_costlier(ready)?;
            }
        }
    }

    /// Runs one of the `ready` propagators, none of which is cheap. They take turns, the linear ones first.
    #[inline(never)]
    fn run_costlier(&mut self, ready: SmallSet) -> Result<(), u32> {
        let (Model { cx, network, .. }, turns) = (&mut self.model, &mut self.turns);
        let nonempty = |set: SmallSet| (!set.is_empty()).then_some(set);
        let ready = nonempty(ready & turns.linear).unwrap_or(ready);
        if (ready & !turns.done).is_empty() {
            turns.done = SmallSet::default();
        }
        let id = (ready & !turns.done).first();
        turns.done.insert(id);
        let registration = cx.scheduler.propagators[id];
        cx.scheduler.effort += registration.effort() - 1;
        self.overhead += registration.effort() - 1;
        let batch = Batch::of(id, registration);
        network.pools[usize::from(batch.pool)].run_ready(&batch, batch.ids, cx)
    }
}
