//! Propagators whose work others do in a small store.
//!
//! Each constraint keeps its own propagator, which explains it, takes the blame for it, and runs in
//! any other store. Only the chains of a small store are arranged otherwise. A propagator that
//! gives up its work still runs once as a search begins, and must be able to run at any time, since
//! the store may cease to be small.

use super::Model;
use crate::base::{Chain, SmallSet, Var};
use crate::scheduler::{PropagatorId, ReadySet, woken_by};

/// What becomes of a propagator in a small store.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Its chains wake this other propagator instead, or none.
    Delegated(Option<PropagatorId>),
    /// It makes `view` a function of `root`.
    Link { view: Var, root: Var },
}

#[doc(hidden)]
impl Model {
    /// Says that others do the work of a propagator whenever the store [is
    /// small](crate::Context::is_small). Its chains then wake `to` instead.
    pub fn delegate(&mut self, id: PropagatorId, to: Option<PropagatorId>) {
        self.network.roles.push((id.0, Role::Delegated(to)));
    }

    /// Whether `x` is a temporary, and `link` was added for the constraint that is being posted.
    pub fn is_own_temporary(&self, x: Var, link: PropagatorId) -> bool {
        !self.is_declared(x) && self.network.origin(link.0) == self.origin
    }

    /// Says that propagator `link` makes `view` a function of `root`. If nothing else watches
    /// `view` in a small store, its domain is left as it is until `root` is fixed. Requires that no
    /// search can branch on `view`.
    pub fn make_view(&mut self, link: PropagatorId, view: Var, root: Var) {
        self.network.roles.push((link.0, Role::Link { view, root }));
    }
}

impl Role {
    /// Rearranges the chains of a small store for propagator `id`.
    pub fn apply(self, id: u32, small: &mut ReadySet) {
        let own = SmallSet::from_iter([id as usize]);
        match self {
            Self::Delegated(to) => {
                let to = SmallSet::from_iter(to.map(|to| to.0 as usize));
                let all = small.watchers.as_flattened_mut().iter_mut();
                all.filter(|set| set.contains(id as usize)).for_each(|set| *set = *set & !own | to);
                small.delegated = small.delegated | own;
            }
            Self::Link { view, root } => {
                if woken_by(&small.watchers[view.index()], [true; 2], true) == own {
                    small.watchers[root.index()].iter_mut().for_each(|set| *set = *set & !own);
                    small.watch(root.index(), Chain::Val as u8, id);
                }
            }
        }
    }
}
