//! Propagators whose work others do in a small store.
//!
//! Each constraint keeps its own propagator, which explains it, takes the blame for it, and runs in any other
//! store. Only the chains of a small store are arranged otherwise. A propagator that gives up its work still runs
//! once as a search begins, and must be able to run at any time, since the store may cease to be small.

use super::Model;
use crate::base::{Chain, SmallSet, Var};
use crate::scheduler::{PropagatorId, ReadySet};

/// What becomes of a propagator in a small store.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// Its chains wake this other propagator instead.
    ReplacedBy(u32),
    /// Others do its work from their own chains.
    Redundant,
    /// It makes the temporary at index `view` a function of the variable at index `root`.
    View { view: usize, root: usize },
}

#[doc(hidden)]
impl Model {
    /// Lets `stand_in` do the work of the `replaced` propagators whenever the store [is small](crate::Context::is_small).
    /// It is then woken in their place.
    pub fn stand_in(&mut self, stand_in: PropagatorId, replaced: &[PropagatorId]) {
        self.network.roles.extend(replaced.iter().map(|id| (id.0, Role::ReplacedBy(stand_in.0))));
    }

    /// Says that in a small store, others do all the work of a propagator.
    pub fn make_redundant(&mut self, id: PropagatorId) {
        self.network.roles.push((id.0, Role::Redundant));
    }

    /// Whether `x` is a temporary, and `link` was added for the constraint that is being posted.
    pub fn is_own_temporary(&self, x: Var, link: PropagatorId) -> bool {
        !self.is_declared(x) && self.network.origin(link.0) == self.origin
    }

    /// Says that propagator `link` makes `view` a function of `root`. If nothing else watches `view` in a small
    /// store, its domain is left as it is until `root` is fixed. Requires that no search can branch on `view`.
    pub fn make_view(&mut self, link: PropagatorId, view: Var, root: Var) {
        self.network.roles.push((link.0, Role::View { view: view.index(), root: root.index() }));
    }
}

/// The propagators that no change wakes.
pub(super) fn replaced(roles: &[(u32, Role)]) -> SmallSet {
    let is_replaced = |entry: &&(u32, Role)| !matches!(entry.1, Role::View { .. });
    roles.iter().filter(is_replaced).map(|entry| entry.0 as usize).collect()
}

/// Hangs a propagator, or those that stand in for it, on these `chains` of the variable at `index`.
pub(super) fn watch(
    roles: &[(u32, Role)],
    small: &mut ReadySet,
    index: usize,
    chains: u8,
    id: u32,
) {
    if !small.replaced.contains(id as usize) {
        return small.watch(index, chains, id);
    }
    for &(own, role) in roles {
        if let Role::ReplacedBy(stand_in) = role
            && own == id
        {
            small.watch(index, chains, stand_in);
        }
    }
}

/// Moves the link of each view that nothing else watches to the val chain of its root.
pub(super) fn defer_views(roles: &[(u32, Role)], small: &mut ReadySet) {
    for &(link, role) in roles {
        if let Role::View { view, root } = role
            && small.is_sole_watcher(view, link)
        {
            small.unwatch(root, link);
            small.watch(root, Chain::Val as u8, link);
        }
    }
}
