//! Failure-directed search (Vilím, Laborie and Shaw, 2015), among the most active variables.
//!
//! Each branch of a variable has a *rating*: about 0 if it has lately failed at once, and else the
//! higher the less it has narrowed, relative to other decisions at its level. A proof is small if the
//! variables come first whose branches both have low ratings. Ratings alone do far worse than VSIDS,
//! so they only choose among its favourites, and only in the focused mode.

use fd_runtime::__private::{Event, Relation};
use fd_runtime::{Atom, Var};

use super::solver::Solver;
use crate::parameters::Parameters;

#[derive(Default)]
pub(super) struct Ratings {
    /// By variable: for its lower branch and for its upper one.
    of_vars: Vec<[f32; 2]>,
    /// By level: the mean outcome of a decision, and the mean number of its events.
    of_levels: Vec<(f32, f32)>,
    /// The decision whose propagation has yet to be rated, with its level and the event before it.
    pending: Option<(Atom, usize, Event)>,
}

/// How much of a mean over the decisions of a level stays at each one.
const LEVEL_MEMORY: f32 = 0.98;

fn side(atom: Atom) -> usize {
    matches!(atom.relation, Relation::AtLeast | Relation::Equal).into()
}

impl Solver {
    /// Rates the latest decision of this search by how its propagation has ended.
    #[inline]
    pub(super) fn rate_decision(&mut self, has_failed: bool, parameters: &Parameters) {
        let Some((atom, level, before)) = self.ratings.pending.take() else { return };
        let Ratings { of_vars, of_levels, .. } = &mut self.ratings;
        let events = self.kernel.latest_event().0.saturating_sub(before.0) as f32;
        of_levels.resize(of_levels.len().max(level + 1), (1.0, events));
        let (mean, mean_events) = &mut of_levels[level];
        let outcome =
            if has_failed { 0.0 } else { 1.0 + *mean_events / (*mean_events + events + 1.0) };
        *mean = LEVEL_MEMORY * *mean + (1.0 - LEVEL_MEMORY) * outcome;
        *mean_events = LEVEL_MEMORY * *mean_events + (1.0 - LEVEL_MEMORY) * events;
        let rating = &mut of_vars[atom.var.index()][side(atom)];
        *rating += (1.0 - parameters.rating_memory) * (outcome / mean.max(0.01) - *rating);
    }

    /// The open variable with the best ratings and activity, among the first of the heap.
    pub(super) fn best_rated(&mut self, parameters: &Parameters) -> Option<Var> {
        let (first, vsids) = (self.most_active()?, self.vsids.as_ref()?);
        self.ratings.of_vars.resize(self.vars.len(), [1.0; 2]);
        self.counters.effort += parameters.rated_vars as u64 / 4;
        let weight = parameters.rated_activity / vsids.activity(first).max(f64::MIN_POSITIVE);
        let score = |x: Var| {
            let [lower, upper] = self.ratings.of_vars[x.index()];
            (f64::from(lower + upper) - weight * vsids.activity(x), x)
        };
        let favourites = vsids.favourites(parameters.rated_vars).map(|index| self.vars[index]);
        let open = favourites.filter(|&x| !self.kernel.context().is_fixed(x));
        open.map(score).min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// The side of a split that is likelier to fail.
    pub(super) fn rated_branch(&mut self, split: Atom) -> Atom {
        let ratings = self.ratings.of_vars[split.var.index()];
        let atom = if ratings[side(!split)] < ratings[side(split)] { !split } else { split };
        self.ratings.pending = Some((atom, self.level(), self.kernel.latest_event()));
        atom
    }
}
