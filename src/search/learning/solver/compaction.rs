//! Keeping the log short when one level has very many events.

use fd_runtime::__private::{Atom, Relation, Sort};
use fd_runtime::{Error, INF, SUP, Var};

use super::Solver;
use crate::search::learning::clauses::Cause;

impl Solver {
    /// Whether the present level has so many events that it should be compacted.
    #[inline]
    pub fn is_level_too_long(&self) -> bool {
        let first = self.decisions.last().map(|&place| self.assumed[place].event);
        first.is_some_and(|first| {
            self.kernel.latest_event().index() - first.index() > self.level_events
        })
    }

    /// Replaces the events of the present level by one for each bound that they moved.
    ///
    /// That bounds the log when propagation creeps, or when a count steps through a wide domain.
    /// The reasons of the events are lost. `vars` are all the variables, by index.
    pub fn compact_level(&mut self, vars: &[Var]) -> Result<(), Error> {
        let level = self.level();
        let mut narrowed = Vec::from_iter(self.narrowed_above(level - 1));
        narrowed.arrange();
        narrowed.dedup();
        let cx = self.kernel.context();
        let bounds = |x: Var| [Atom::at_least(x, cx.min(x)), Atom::at_most(x, cx.max(x))];
        let bounds = narrowed.into_iter().flat_map(|index| bounds(vars[index]));
        let mut kept = Vec::from_iter(bounds.filter(|atom| atom.value != INF && atom.value != SUP));
        let (decision, others) = self.assumed[self.decisions[level - 1]..].split_at(1);
        let is_hole = |atom: &Atom| {
            atom.relation == Relation::NotEqual
                && cx.min(atom.var) < atom.value
                && atom.value < cx.max(atom.var)
        };
        kept.extend(others.iter().map(|fact| fact.atom).filter(is_hole));
        let (decision, has_assumptions) = (decision[0].atom, !others.is_empty());
        if kept == self.compacted || 2 * kept.len() > self.level_events {
            self.level_events *= 2;
        }
        self.backjump(level - 1);
        self.decide(decision)?;
        for &atom in &kept {
            if has_assumptions {
                self.assume(atom)?
            } else {
                self.assert(atom, Cause::Consequence)?
            }
        }
        self.compacted = kept;
        Ok(())
    }
}
