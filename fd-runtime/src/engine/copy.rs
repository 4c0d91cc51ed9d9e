//! The copies of a store in which a search works.

use alloc::vec::Vec;

use super::chains::Chains;
use super::{Kernel, Model};
use crate::base::{Error, Lineage, Var};
use crate::range::{Open, Range};
use crate::scheduler::Registration;

impl Kernel {
    /// Becomes a clone of `other`. If that one's search reaches a limit meanwhile, this store can
    /// only be dropped.
    #[doc(hidden)]
    pub fn copy_from(&mut self, other: &Self) -> Result<(), Error> {
        let cx = other.context();
        cx.poll(usize::MAX)?;
        *self = other.duplicate(&|| cx.poll(64).is_ok());
        cx.poll(0)
    }

    /// Becomes a store with the range, the names and the observer of `other`, and with only those
    /// of its propagators whose ids are `kept`, which ascend.
    ///
    /// Its variables are those of `lineage`, with these `domains`. One that has no domain is not
    /// used, and is fixed.
    #[doc(hidden)]
    pub fn rebuild_from(
        &mut self,
        other: &Self,
        kept: &[u32],
        lineage: &Lineage,
        domains: &[Option<Open>],
    ) -> Result<(), Error> {
        let (old, has_propagators) = (&other.model, !kept.is_empty());
        *self = Self::default();
        self.model = Model::new(old.cx.without_vars(has_propagators));
        let (model, vars) = (&mut self.model, (1..domains.len()).map(|index| lineage.var(index)));
        (model.names, model.declared) = (old.names.clone(), old.declared.clone());
        // A propagator that is kept has seen the domains of the old store, so it must be woken for
        // any difference.
        let is_old = |x: Var| has_propagators && other.knows(x);
        for x in vars.clone() {
            let present =
                domains[x.index()].as_ref().filter(|_| is_old(x)).map(|_| old.cx.domain(x));
            match present.as_ref().or(domains[x.index()].as_ref()) {
                Some(domain) => {
                    old.cx.poll(8 * domain.intervals().count())?;
                    model.cx.push_var(domain, old.is_declared(x))?
                }
                None => model.cx.push_interval(0, 0),
            };
        }
        model.cx.lineage = lineage.clone();
        if has_propagators {
            model.keep_propagators(old, kept)?;
            for x in vars.filter(|&x| is_old(x)) {
                domains[x.index()].iter().try_for_each(|domain| model.cx.tell(x, domain))?;
            }
        }
        model.set_observer(old.observer.clone());
        Ok(())
    }
}

impl Model {
    /// Copies some propagators with their ids, their chains and the work that is waiting for them.
    fn keep_propagators(&mut self, old: &Self, kept: &[u32]) -> Result<(), Error> {
        let registrations = &old.cx.scheduler.propagators[..=kept[kept.len() - 1] as usize];
        let mut is_kept = Vec::from_iter(registrations.iter().map(|_| false));
        kept.iter().for_each(|&id| is_kept[id as usize] = !old.cx.scheduler.is_retired(id));
        let is_kept = |id: u32| is_kept.get(id as usize) == Some(&true);
        self.network = old.network.with_members(&is_kept);
        self.network.truncate_origins(registrations.len());
        self.network.texts.clear();
        let mut lengths = Vec::from_iter(old.network.pools.iter().map(|_| 0));
        for (id, registration) in (0..).zip(registrations) {
            let length = &mut lengths[usize::from(registration.pool)];
            let moved =
                is_kept(id).then(|| registration.moved_to(core::mem::replace(length, *length + 1)));
            self.cx.scheduler.propagators.push(moved.unwrap_or(Registration::ABSENT));
        }
        self.network.chains.resize_with(self.cx.var_count(), Chains::default);
        for (index, chains) in old.network.chains.iter().enumerate().take(old.cx.var_count()) {
            old.cx.poll(16)?;
            self.network.chains[index] = chains.filter_map(|header, member| {
                let Some(pool) = old.network.pools.get(usize::from(header.pool())) else {
                    return is_kept(member).then_some(member);
                };
                let id = pool.id(member);
                is_kept(id).then(|| self.cx.scheduler.propagators[id as usize].position)
            });
            self.network.chains[index].note_watched(&mut self.cx, index);
        }
        self.cx.resume(old.cx.pending_work().only_for(&is_kept));
        Ok(())
    }
}
