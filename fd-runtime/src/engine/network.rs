//! The propagators of a store, their chains, and where each came from.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::any::{Any, TypeId};

use super::chains::{COSTLY, Chains, Head, LINEAR};
use super::pool::{Member, Pool};
use super::propagator::{Propagator, Watches};
use crate::base::{Error, Origin, Var};
use crate::domain::{Context, Cost, Task};

/// How many propagators are looked at for one to amend, which keeps posting linear.
const LOOKBACK: usize = 32;

#[derive(Clone, Default)]
pub(super) struct Network {
    pub pools: Vec<Box<dyn Pool>>,
    pool_of_type: BTreeMap<TypeId, u16>,
    /// By variable; as long as the last watched one needs.
    pub chains: Vec<Chains>,
    /// What was hung on which variable since the first open mark.
    links: Vec<(u32, Head)>,
    /// The first propagator of each stretch that has one origin, and its number in `sources`.
    stretches: Vec<(u32, u32)>,
    sources: Vec<Option<Origin>>,
    /// While the model grows: the first propagator that the latest mark does not keep.
    pub first_unmarked: u32,
    source_numbers: BTreeMap<Option<Origin>, u32>,
}

/// The size of a network at a mark.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub propagators: usize,
    links: usize,
}

impl Network {
    /// Stores a propagator. Gives its pool and its position there.
    pub fn store<P: Propagator>(&mut self, id: u32, propagator: P) -> Result<(u16, u32), Error> {
        let number = self.pool_for(TypeId::of::<P>(), || Box::new(Vec::<Member<P>>::new()))?;
        let pool = self.pool_mut(number);
        pool.push(Member { id, propagator });
        Ok((number, pool.len() as u32 - 1))
    }

    fn pool_mut<P: Propagator>(&mut self, number: u16) -> &mut Vec<Member<P>> {
        let pool: &mut dyn Any = &mut *self.pools[usize::from(number)];
        pool.downcast_mut().unwrap_or_else(|| unreachable!("pools are found by their type"))
    }

    /// One of the latest cheap propagators on `x` that is `wanted`, has this origin, and came after
    /// the latest mark.
    pub fn find<P: Propagator>(
        &mut self,
        x: Var,
        origin: Option<Origin>,
        wanted: impl Fn(&P) -> bool,
    ) -> Option<&mut Member<P>> {
        let number = *self.pool_of_type.get(&TypeId::of::<P>())?;
        let pool: &dyn Any = &*self.pools[usize::from(number)];
        let pool = pool.downcast_ref::<Vec<Member<P>>>()?;
        let position = self.latest_members(x, number).find(|&position| {
            let Member { id, propagator } = &pool[position as usize];
            wanted(propagator) && *id >= self.first_unmarked && self.origin(*id) == origin
        })?;
        self.pool_mut(number).get_mut(position as usize)
    }

    fn pool_for(&mut self, key: TypeId, new: fn() -> Box<dyn Pool>) -> Result<u16, Error> {
        if let Some(&number) = self.pool_of_type.get(&key) {
            return Ok(number);
        }
        if self.pools.len() == usize::from(LINEAR) {
            return Err(Error::InvalidArgument("a store holds at most 65,534 propagator types"));
        }
        self.pools.push(new());
        Ok(*self.pool_of_type.entry(key).or_insert(self.pools.len() as u16 - 1))
    }

    /// Gives the propagator that was just stored its task, and hangs it on its chains.
    pub fn link(
        &mut self,
        cx: &mut Context,
        (pool, position): (u16, u32),
        cost: Cost,
        watches: &Watches,
        origin: Option<Origin>,
    ) {
        let id = cx.agenda.tasks.len() as u32;
        cx.agenda.tasks.push(Task::new(pool, position, cost, watches.vars().count()));
        self.note_origin(id, origin);
        let (pool, member) = match cost {
            Cost::Constant => (pool, position),
            Cost::Linear => (LINEAR, id),
            Cost::Costly => (COSTLY, id),
        };
        for &(x, chain) in &watches.chains {
            // A variable that is fixed now stays so for as long as the propagator exists.
            if cx.is_fixed(x) {
                continue;
            }
            if self.chains.len() <= x.index() {
                self.chains.resize_with(cx.var_count(), Chains::default);
            }
            let head = Head::new(pool, chain as u8);
            self.chains[x.index()].add(head, member);
            cx.set_watched(x.index(), head.chains());
            if cx.depth() > 0 {
                self.links.push((x.index() as u32, head));
            }
        }
    }

    /// The latest members of a pool on `x`: a few from each of its last two runs, which may be the
    /// min and the max chain.
    fn latest_members(&self, x: Var, pool: u16) -> impl Iterator<Item = u32> + '_ {
        let runs = self.chains.get(x.index()).into_iter().flat_map(Chains::runs);
        let runs = runs.filter(|run| run.0.pool() == pool);
        let latest = runs.fold([&[][..]; 2], |[last, _], run| [run.1, last]);
        latest.into_iter().flat_map(|members| members.iter().rev().take(LOOKBACK).copied())
    }

    fn note_origin(&mut self, id: u32, origin: Option<Origin>) {
        if self.stretches.last().is_some_and(|last| self.sources[last.1 as usize] == origin) {
            return;
        }
        let number = *self.source_numbers.entry(origin).or_insert_with(|| {
            self.sources.push(origin);
            self.sources.len() as u32 - 1
        });
        self.stretches.push((id, number));
    }

    pub fn origin(&self, id: u32) -> Option<Origin> {
        let stretch = self.stretches.partition_point(|stretch| stretch.0 <= id) - 1;
        self.sources[self.stretches[stretch].1 as usize]
    }

    pub fn extent(&self, cx: &Context) -> Extent {
        Extent { propagators: cx.agenda.tasks.len(), links: self.links.len() }
    }

    pub fn truncate(&mut self, cx: &mut Context, extent: Extent) {
        for (index, head) in self.links.drain(extent.links..).rev() {
            self.chains[index as usize].remove_last(head);
        }
        for task in cx.agenda.tasks.drain(extent.propagators..) {
            self.pools[usize::from(task.pool)].pop();
        }
        let kept = self.stretches.partition_point(|s| (s.0 as usize) < extent.propagators);
        self.stretches.truncate(kept);
    }
}
