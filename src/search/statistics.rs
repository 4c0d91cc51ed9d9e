//! What a search counts, and how it reports its progress.

use std::fmt;
use std::ops::AddAssign;
use std::time::Duration;

use super::Stop;

/// What a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The nodes of the search tree, its root and its leaves included.
    pub nodes: u64,
    /// The nodes that failed: with learning, the conflicts.
    pub failures: u64,
    /// The runs of propagators.
    pub propagations: u64,
    /// The solutions; of an optimisation, the improving ones.
    pub solutions: u64,
    /// The times that it started again from the root.
    pub restarts: u64,
    /// The nogoods that it learnt.
    pub nogoods: u64,
    /// Those of them that it deleted again, to keep propagation fast.
    pub deleted_nogoods: u64,
    /// The sum of the literal block distances of the nogoods. That of one is the number of decision
    /// levels that it mentions, and the fewer, the more it tends to prune.
    pub total_lbd: u64,
    /// The pivots of the simplex method.
    pub pivots: u64,
}

impl Stats {
    #[inline]
    fn combine(self, other: Self, combine: fn(u64, u64) -> u64) -> Self {
        macro_rules! each {
            ($($count:ident),*) => { Self { $($count: combine(self.$count, other.$count)),* } };
        }
        each!(
            nodes,
            failures,
            propagations,
            solutions,
            restarts,
            nogoods,
            deleted_nogoods,
            total_lbd,
            pivots
        )
    }

    /// What has been added since it was `earlier`.
    pub(super) fn since(self, earlier: Self) -> Self {
        self.combine(earlier, |now, before| now - before)
    }
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        *self = self.combine(other, |own, more| own + more);
    }
}

/// What one worker of a search that learns has spent and found, from
/// [`Store::workers`](crate::Store::workers).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkerStats {
    /// What it is called. Later releases may have other workers.
    pub name: &'static str,
    /// Its work on all threads, in about the runs of a cheap propagator.
    pub effort: u64,
    /// The solutions that it found; of an optimisation, the improving ones.
    pub solutions: u64,
    /// The times that it raised the bound on the objective.
    pub bounds: u64,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { nodes, failures, propagations, .. } = self;
        write!(f, "{nodes} nodes, {failures} failures, {propagations} propagations")
    }
}

/// What a store remembers of its latest search.
#[derive(Clone, Default)]
pub(crate) struct Summary {
    pub workers: Vec<WorkerStats>,
    pub stats: Stats,
    pub stop: Option<Stop>,
}

/// How far a search has come, for [`on_progress`](super::Labeling::on_progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The time since it began.
    pub elapsed: Duration,
    /// Its counts so far.
    pub stats: Stats,
    /// The best value of the objective so far.
    pub objective: Option<i64>,
    /// A value of the objective that no solution beats, if one is known.
    pub bound: Option<i64>,
    /// The [worker](WorkerStats) that found the best solution. A search without learning has no workers.
    pub objective_by: Option<&'static str>,
    /// The worker that proved the bound.
    pub bound_by: Option<&'static str>,
}

impl Report {
    /// The distance between the objective and the bound, as a share of the larger magnitude.
    pub fn gap(&self) -> Option<f64> {
        let (objective, bound) = self.objective.zip(self.bound)?;
        Some(objective.abs_diff(bound) as f64 / objective.abs().max(bound.abs()).max(1) as f64)
    }

    /// The bound with the gap, and the best objective. Each part comes after a comma, if it is known.
    pub(super) fn standing(&self) -> [String; 2] {
        let by = |worker: Option<&str>| worker.map(|name| format!(" ({name})")).unwrap_or_default();
        let bound = self.bound.map(|bound| format!(", bound {bound}{}", by(self.bound_by)));
        let gap = self.gap().map(|gap| format!(", gap {:.1}%", 100.0 * gap));
        let best =
            self.objective.map(|objective| format!(", best {objective}{}", by(self.objective_by)));
        [bound.into_iter().chain(gap).collect(), best.unwrap_or_default()]
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (seconds, stats) = (self.elapsed.as_secs_f64(), self.stats);
        let [bound, best] = self.standing();
        write!(f, "{seconds:.1} s: {} solutions{bound}, {stats}{best}", stats.solutions)
    }
}
