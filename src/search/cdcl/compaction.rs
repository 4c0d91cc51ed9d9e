//! Keeping the log short when one level has very many events.

use fd_runtime::__private::Relation;
use fd_runtime::{Atom, Error, INF, SUP, Var};

use super::clauses::Cause;
use super::solver::Solver;
use crate::parameters::Parameters;
use crate::support::sort::Sort;

pub(super) struct Compaction {
    /// The events of one level after which it is compacted.
    most_events: usize,
    /// What the latest compaction kept, to tell whether the next one makes progress.
    kept: Vec<Atom>,
}

impl Compaction {
    pub fn new(parameters: &Parameters, vars: usize) -> Self {
        Self {
            most_events: parameters.level_events + parameters.level_events_per_var * vars,
            kept: Vec::new(),
        }
    }
}

impl Solver {
    /// Whether the present level has so many events that it should be compacted.
    #[inline]
    pub(super) fn is_level_too_long(&self) -> bool {
        let events =
            || self.kernel.latest_event().index() - self.decision(self.level()).event.index();
        self.level() > 0 && events() > self.compaction.most_events && self.prover.is_none()
    }

    /// Replaces the events of the present level by one for each bound that they moved.
    ///
    /// That bounds the log when propagation creeps, or when a count steps through a wide domain.
    /// The reasons of the events are lost.
    pub(super) fn compact_level(&mut self) -> Result<(), Error> {
        let level = self.level();
        let mut narrowed =
            Vec::from_iter(Self::narrowed_since(&self.kernel, self.decision(level).event));
        narrowed.stable_sort();
        narrowed.dedup();
        let cx = self.kernel.context();
        let bounds = |x: Var| [Atom::at_least(x, cx.min(x)), Atom::at_most(x, cx.max(x))];
        let bounds = narrowed.into_iter().flat_map(|index| bounds(self.vars[index]));
        let mut kept = Vec::from_iter(bounds.filter(|atom| atom.value != INF && atom.value != SUP));
        let (decision, others) =
            self.levels.decided[self.levels.open[level - 1].decision..].split_at(1);
        let is_hole = |atom: &Atom| {
            atom.relation == Relation::NotEqual
                && cx.min(atom.var) < atom.value
                && atom.value < cx.max(atom.var)
        };
        kept.extend(others.iter().map(|fact| fact.atom).filter(is_hole));
        let (decision, has_assumptions) = (decision[0].atom, !others.is_empty());
        if kept == self.compaction.kept || 2 * kept.len() > self.compaction.most_events {
            self.compaction.most_events *= 2;
        }
        self.undo_levels_above(level - 1);
        self.decide(decision)?;
        for &atom in &kept {
            if has_assumptions {
                self.impose(atom)?
            } else {
                self.assert(atom, Cause::Consequence)?
            }
        }
        self.compaction.kept = kept;
        Ok(())
    }
}
