//! Failure-directed search (Vilím, Laborie and Shaw, 2015), among the most active candidates.
//!
//! Each branch of a candidate has a *rating*: about 0 if it has lately failed at once, and else the
//! higher the less it has narrowed, relative to other decisions at its level. A proof is small if the
//! candidates come first whose branches both have low ratings. Ratings alone do far worse than VSIDS,
//! so they only choose among its favourites, and only in the focused mode.

use fd_runtime::__private::{Event, Relation};
use fd_runtime::Atom;

use super::activities::CandidateId;
use super::solver::Solver;
use crate::parameters::Parameters;

#[derive(Default)]
pub(super) struct Ratings {
    /// By id: for its lower branch and for its upper one.
    of_candidates: Vec<[f32; 2]>,
    /// By level: the mean outcome of a decision, and the mean number of its events.
    of_levels: Vec<(f32, f32)>,
    /// The decision whose propagation has yet to be rated, with its level and the event before it.
    pending: Option<(CandidateId, Atom, usize, Event)>,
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
        let Some((id, atom, level, before)) = self.ratings.pending.take() else { return };
        let Ratings { of_candidates, of_levels, .. } = &mut self.ratings;
        let events = self.kernel.latest_event().0.saturating_sub(before.0) as f32;
        of_levels.resize(of_levels.len().max(level + 1), (1.0, events));
        let (mean, mean_events) = &mut of_levels[level];
        let outcome =
            if has_failed { 0.0 } else { 1.0 + *mean_events / (*mean_events + events + 1.0) };
        *mean = LEVEL_MEMORY * *mean + (1.0 - LEVEL_MEMORY) * outcome;
        *mean_events = LEVEL_MEMORY * *mean_events + (1.0 - LEVEL_MEMORY) * events;
        let rating = &mut of_candidates[id.index()][side(atom)];
        *rating += (1.0 - parameters.rating_memory) * (outcome / mean.max(0.01) - *rating);
    }

    /// The open candidate with the best ratings and activity, among those near the `first` of the heap.
    pub(super) fn best_rated(
        &mut self,
        first: CandidateId,
        parameters: &Parameters,
    ) -> Option<CandidateId> {
        let activities = &self.vsids.as_ref()?.activities;
        self.ratings.of_candidates.resize(activities.len(), [1.0; 2]);
        self.counters.effort += parameters.rated_candidates as u64 / 4;
        let weight = parameters.rated_activity / activities.score(first).max(f64::MIN_POSITIVE);
        let score = |id: CandidateId| {
            let [lower, upper] = self.ratings.of_candidates[id.index()];
            (f64::from(lower + upper) - weight * activities.score(id), id)
        };
        let open = activities
            .favourites(parameters.rated_candidates)
            .filter(|&id| activities.is_open(id, &self.kernel));
        open.map(score).min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// The side of a split that is likelier to fail.
    pub(super) fn rated_branch(&mut self, id: CandidateId, split: Atom) -> Atom {
        let ratings = self.ratings.of_candidates[id.index()];
        let atom = if ratings[side(!split)] < ratings[side(split)] { !split } else { split };
        self.ratings.pending = Some((id, atom, self.level(), self.kernel.latest_event()));
        atom
    }
}
