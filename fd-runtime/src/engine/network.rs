//! The propagators of a store, their chains, and where each came from.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::ops::Range;

use super::chains::{COSTLY, Chains, LINEAR, RunHeader};
use super::delegation::Role;
use super::pool::{Member, Pool};
use super::propagator::{Propagator, Watches};
use crate::base::{Chain, Error, Origin, Var};
use crate::domain::Context;
use crate::scheduler::{Cost, Registration};

/// How many propagators are looked at for one to amend, which keeps posting linear.
const LOOKBACK: usize = 32;

#[derive(Default)]
pub(super) struct Network {
    pub pools: Vec<Box<dyn Pool>>,
    /// Ascending.
    pool_of_type: Vec<(TypeId, u16)>,
    /// By variable. It ends after the last one that is watched.
    pub chains: Vec<Chains>,
    /// What was hung on which variable since the first open mark, so that undoing can take it off.
    links: Vec<(u32, RunHeader)>,
    /// For each run of consecutive propagators with one origin: the first id, and the place of the
    /// origin in `origins`.
    origin_runs: Vec<(u32, u32)>,
    origins: Vec<Option<Origin>>,
    /// The first propagator that came after the latest mark. Earlier ones must not be amended,
    /// since undoing would not take that back.
    pub first_unmarked: u32,
    origin_numbers: BTreeMap<Option<Origin>, u32>,
    /// By id, the propagators that work otherwise in a small store.
    pub roles: Vec<(u32, Role)>,
    /// The names that were made at run time, each with the propagators of its constraint.
    pub texts: Vec<(Range<u32>, Arc<str>)>,
}

/// The size of a network at a mark.
#[derive(Clone, Copy)]
pub(super) struct NetworkSize {
    pub propagators: usize,
    links: usize,
    texts: usize,
    roles: usize,
}

impl Network {
    /// A clone, which is incomplete if `goes_on` said no.
    pub fn duplicate(&self, goes_on: &dyn Fn() -> bool) -> Self {
        Self {
            chains: self.chains.iter().take_while(|_| goes_on()).cloned().collect(),
            links: self.links.clone(),
            first_unmarked: self.first_unmarked,
            roles: self.roles.clone(),
            ..self.with_members(&|_| goes_on())
        }
    }

    /// A copy with no chains, and with the propagators whose ids pass a test.
    pub fn with_members(&self, is_kept: &dyn Fn(u32) -> bool) -> Self {
        Self {
            pools: self.pools.iter().map(|pool| pool.duplicate(is_kept)).collect(),
            pool_of_type: self.pool_of_type.clone(),
            origin_runs: self.origin_runs.clone(),
            origins: self.origins.clone(),
            origin_numbers: self.origin_numbers.clone(),
            texts: self.texts.clone(),
            ..Self::default()
        }
    }

    /// Forgets the origins of the propagators from `id` on.
    pub fn truncate_origins(&mut self, id: usize) {
        self.origin_runs.truncate(self.origin_runs.partition_point(|run| (run.0 as usize) < id));
    }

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

    /// One of the latest cheap propagators on `x` that is `wanted`, has this origin if one is
    /// given, and came after the latest mark.
    pub fn find<P: Propagator>(
        &mut self,
        x: Var,
        origin: Option<Option<Origin>>,
        wanted: impl Fn(&P) -> bool,
    ) -> Option<&mut Member<P>> {
        let number = self.pool_of(TypeId::of::<P>()).ok()?;
        let pool: &dyn Any = &*self.pools[usize::from(number)];
        let pool = pool.downcast_ref::<Vec<Member<P>>>()?;
        let position = self.latest_members(x, number).find(|&position| {
            let Member { id, propagator } = &pool[position as usize];
            wanted(propagator)
                && *id >= self.first_unmarked
                && origin.is_none_or(|origin| self.origin(*id) == origin)
        })?;
        self.pool_mut(number).get_mut(position as usize)
    }

    pub fn unhook<P: Propagator>(
        &mut self,
        cx: &mut Context,
        x: Var,
        chain: Chain,
    ) -> Option<&Member<P>> {
        let number = self.pool_of(TypeId::of::<P>()).ok()?;
        let chains = self.chains.get_mut(x.index())?;
        let position = chains.remove_last(RunHeader::new(number, chain as u8))?;
        chains.note_watched(cx, x.index());
        self.pool_mut(number).get(position as usize)
    }

    /// The pool of a type, or else the place for it in `pool_of_type`.
    fn pool_of(&self, key: TypeId) -> Result<u16, usize> {
        self.pool_of_type
            .binary_search_by_key(&key, |entry| entry.0)
            .map(|at| self.pool_of_type[at].1)
    }

    fn pool_for(&mut self, key: TypeId, new: fn() -> Box<dyn Pool>) -> Result<u16, Error> {
        let place = match self.pool_of(key) {
            Ok(number) => return Ok(number),
            Err(place) => place,
        };
        if self.pools.len() == usize::from(LINEAR) {
            return Err(Error::InvalidArgument("a store holds at most 65,534 propagator types"));
        }
        let number = self.pools.len() as u16;
        self.pools.push(new());
        self.pool_of_type.insert(place, (key, number));
        Ok(number)
    }

    /// Gives the propagator that was just stored its registration, and hangs it on its chains.
    pub fn link(
        &mut self,
        cx: &mut Context,
        (pool, position): (u16, u32),
        cost: Cost,
        watches: &Watches,
        origin: Option<Origin>,
    ) {
        let id = cx.scheduler.propagators.len() as u32;
        cx.scheduler.propagators.push(Registration::new(
            pool,
            position,
            cost,
            watches.vars().count(),
        ));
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
            let header = RunHeader::new(pool, chain as u8);
            self.chains[x.index()].add(header, member);
            cx.set_watched(x.index(), header.chains());
            if cx.depth() > 0 {
                self.links.push((x.index() as u32, header));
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

    /// Takes the retired propagators off their chains, for good.
    pub fn unlink_retired(&mut self, cx: &mut Context) -> Result<(), Error> {
        for (index, chains) in self.chains.iter_mut().enumerate().take(cx.var_count()) {
            *chains = chains.filter_map(|header, member| {
                let pool = self.pools.get(usize::from(header.pool()));
                (!cx.scheduler.is_retired(pool.map_or(member, |pool| pool.id(member))))
                    .then_some(member)
            });
            chains.note_watched(cx, index);
            cx.poll(64)?;
        }
        Ok(())
    }

    fn note_origin(&mut self, id: u32, origin: Option<Origin>) {
        if self.origin_runs.last().is_some_and(|last| self.origins[last.1 as usize] == origin) {
            return;
        }
        let number = *self.origin_numbers.entry(origin).or_insert_with(|| {
            self.origins.push(origin);
            self.origins.len() as u32 - 1
        });
        self.origin_runs.push((id, number));
    }

    pub fn origin(&self, id: u32) -> Option<Origin> {
        let run = self.origin_runs.partition_point(|run| run.0 <= id) - 1;
        self.origins[self.origin_runs[run].1 as usize]
    }

    pub fn size(&self, cx: &Context) -> NetworkSize {
        NetworkSize {
            propagators: cx.scheduler.propagators.len(),
            links: self.links.len(),
            texts: self.texts.len(),
            roles: self.roles.len(),
        }
    }

    pub fn truncate(&mut self, cx: &mut Context, size: NetworkSize) {
        for (index, header) in self.links.drain(size.links..).rev() {
            let chains = &mut self.chains[index as usize];
            chains.remove_last(header);
            chains.note_watched(cx, index as usize);
        }
        for registration in cx.scheduler.propagators.drain(size.propagators..) {
            self.pools[usize::from(registration.pool)].pop();
        }
        self.truncate_origins(size.propagators);
        self.texts.truncate(size.texts);
        self.roles.truncate(size.roles);
    }
}
