//! The propagators of a store, their chains, and where each came from.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::any::{Any, TypeId};

use super::chains::{Chains, Head, QUEUED};
use super::pool::{Member, Pool};
use super::propagator::{Propagator, Watches};
use crate::base::{Error, Origin};
use crate::domain::{Context, Cost, Task};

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
    source_numbers: BTreeMap<Option<Origin>, u32>,
}

/// The size of a network at a mark.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    propagators: usize,
    links: usize,
}

impl Network {
    /// Stores a propagator. Gives its pool and its position there.
    pub fn store<P: Propagator>(&mut self, id: u32, propagator: P) -> Result<(u16, u32), Error> {
        let number = self.pool_for(TypeId::of::<P>(), || Box::new(Vec::<Member<P>>::new()))?;
        let pool: &mut dyn Any = &mut *self.pools[usize::from(number)];
        let Some(pool) = pool.downcast_mut::<Vec<Member<P>>>() else {
            unreachable!("pools are found by their type")
        };
        pool.push(Member { id, propagator });
        Ok((number, pool.len() as u32 - 1))
    }

    fn pool_for(&mut self, key: TypeId, new: fn() -> Box<dyn Pool>) -> Result<u16, Error> {
        if let Some(&number) = self.pool_of_type.get(&key) {
            return Ok(number);
        }
        if self.pools.len() == usize::from(QUEUED) {
            return Err(Error::InvalidArgument("a store holds at most 65,535 propagator types"));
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
        cx.agenda.tasks.push(Task::new(pool, position, cost, watches.0.len()));
        self.note_origin(id, origin);
        let (pool, member) = if cost == Cost::Constant { (pool, position) } else { (QUEUED, id) };
        for &(x, chain) in &watches.0 {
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
