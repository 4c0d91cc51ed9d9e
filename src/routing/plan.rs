//! The variables of a routing problem, and the tours in a solution.

use std::iter::successors;

use fd_runtime::Var;

use crate::Term;
use crate::search::Solution;

/// The variables of a posted [`Routing`](super::Routing), for objectives and for constraints of your own.
///
/// [`first`](Self::first) and [`next`](Self::next) decide the tours: each set of tours is one
/// assignment of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// By van: its first visit. If van `v` is unused, that is the number of visits plus `v`.
    pub first: Vec<Var>,
    /// By visit: the visit after it. After the last of van `v` comes the number of visits plus `v`,
    /// and a visit that is left out has itself.
    pub next: Vec<Var>,
    /// By visit: 1 if it is made, and 0 if it is left out.
    pub presence: Vec<Var>,
    /// By visit: the van that makes it, or the number of vans if it is left out.
    pub van: Vec<Var>,
    /// By visit: when its service begins. A van may wait anywhere, so the tours do not fix this.
    pub time: Vec<Var>,
    /// By van: when it leaves.
    pub departure: Vec<Var>,
    /// By van: when it ends its tour.
    pub arrival: Vec<Var>,
    /// The distance that all the vans drive. An unused van drives none.
    pub length: Term,
    /// The number of vans that make a visit.
    pub vans_used: Term,
}

impl Plan {
    /// By van: its visits, in their order. The tour of an unused van is empty.
    ///
    /// Like indexing a solution, it panics if that is of another store.
    #[track_caller]
    pub fn tours(&self, solution: &Solution) -> Vec<Vec<usize>> {
        let (firsts, next) = (solution.values(&self.first), solution.values(&self.next));
        let visit = |node: i64| Some(node as usize).filter(|&node| node < next.len());
        let tour = |first| successors(visit(first), |&at| visit(next[at])).collect();
        firsts.into_iter().map(tour).collect()
    }
}
