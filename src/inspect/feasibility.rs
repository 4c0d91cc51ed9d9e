//! Whether a model has a solution, when nothing is known of how to search it.

use std::time::Duration;

use fd_runtime::{Error, INF, SUP, Var};

use crate::Store;
use crate::search::{Branching, Restarts, Select, Solution};

/// A subset of the constraints can be far harder than the whole model, or propagate without end.
const TIME_LIMIT: Duration = Duration::from_secs(5);

/// How far from its one bound, or from 0, an unbounded variable is searched.
const SEARCH_RADIUS: i64 = 1 << 20;

#[inline]
fn search_bounded(store: &mut Store) -> Result<Option<Solution>, Error> {
    let cx = store.context();
    let vars: Vec<Var> = cx.vars().filter(|&x| cx.is_bounded(x)).collect();
    let search = store.labeling(&vars).select(Select::DomWdeg).branching(Branching::Bisect);
    search.restarts(Restarts::Geometric { first: 100, factor: 2.0 }).time_limit(TIME_LIMIT).first()
}

/// Any solution. It may narrow the store.
#[inline]
pub(super) fn search(store: &mut Store) -> Result<Option<Solution>, Error> {
    match search_bounded(store) {
        Err(Error::Unbounded) => {}
        known => return known,
    }
    // Leaving a constraint out often leaves a variable unbounded, so it is given artificial bounds.
    // A solution within them is a solution, but finding none there proves nothing.
    for x in store.context().vars().collect::<Vec<_>>() {
        let near = match store.context().bounds(x) {
            (INF, SUP) => 0,
            (INF, bound) | (bound, SUP) => bound,
            _ => continue,
        };
        store.tell(x, near - SEARCH_RADIUS..=near + SEARCH_RADIUS).map_err(|_| Error::Unbounded)?;
    }
    search_bounded(store)?.ok_or(Error::Unbounded).map(Some)
}
