//! Chooses the column to branch on, by reliability branching (Achterberg, Koch and Martin, 2005).
//!
//! The *pseudo-cost* of a column is how much the bound has risen, on average, for each unit that a
//! branch has moved it. Until that has been seen often enough, both branches are tried for a few
//! pivots.

use super::lp::{Lp, TOLERANCE};
use crate::parameters::Parameters;
use crate::simplex::Status;
use crate::support::sort::Sort;

/// A column is made at most the floor of a value, or at least its ceiling.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub column: usize,
    pub value: f64,
    pub is_up: bool,
}

impl Branch {
    pub fn distance(self) -> f64 {
        (if self.is_up { self.value.ceil() - self.value } else { self.value - self.value.floor() })
            .max(TOLERANCE)
    }
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u32,
}

#[derive(Default)]
pub(super) struct PseudoCosts {
    /// By column and then by direction, and for all the columns together.
    means: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The work of the simplex method that has gone into trying branches.
    trial_work: u64,
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        Self { means: vec![Default::default(); columns], ..Self::default() }
    }

    pub fn record(&mut self, branch: Branch, rise: f64) {
        for means in [&mut self.means[branch.column], &mut self.overall] {
            let mean = &mut means[usize::from(branch.is_up)];
            (mean.sum, mean.count) = (mean.sum + rise.max(0.0) / branch.distance(), mean.count + 1);
        }
    }

    fn rise(&self, branch: Branch) -> f64 {
        let [own, overall] =
            [self.means[branch.column], self.overall].map(|means| means[usize::from(branch.is_up)]);
        let mean = if own.count > 0 { own } else { overall };
        branch.distance() * if mean.count > 0 { mean.sum / f64::from(mean.count) } else { 1.0 }
    }

    /// The cheaper branch of the best of some fractional columns, each of which comes with a
    /// weight. Requires an optimum, and some columns.
    pub fn choose(
        &mut self,
        lp: &mut Lp,
        columns: &[(usize, f64)],
        may_try: bool,
        parameters: &Parameters,
    ) -> Branch {
        let score = |[down, up]: [f64; 2]| down.max(1e-6) * up.max(1e-6);
        let estimate = |&(column, weight): &(usize, f64)| {
            let branches =
                [false, true].map(|is_up| Branch { column, value: lp.point[column], is_up });
            (branches, branches.map(|branch| self.rise(branch)), weight)
        };
        let mut candidates = Vec::from_iter(columns.iter().map(estimate));
        candidates.stable_sort_by(|a, b| (score(b.1) * b.2).total_cmp(&(score(a.1) * a.2)));
        let (mut basis, mut best, mut patience, cost) =
            (None, None, parameters.branch_lookahead, lp.simplex.objective());
        let trial = parameters.trial_pivots * (lp.simplex.work / lp.simplex.pivots.max(1));
        for (branches, mut rises, weight) in candidates {
            let is_reliable = self.means[branches[0].column]
                .iter()
                .all(|mean| mean.count >= parameters.reliable_trials);
            if may_try
                && !is_reliable
                && (self.trial_work as f64) < parameters.trial_share * lp.simplex.work as f64
            {
                let (basis, before) =
                    (basis.get_or_insert_with(|| lp.simplex.basis()), lp.simplex.work);
                rises = branches.map(|branch @ Branch { column, value, is_up }| {
                    let (min, max) = (lp.bounds[column].0 as f64, lp.bounds[column].1 as f64);
                    lp.simplex.set_bounds(
                        column,
                        if is_up { value.ceil() } else { min },
                        if is_up { max } else { value.floor() },
                    );
                    let is_refuted = matches!(
                        lp.simplex.solve(lp.cutoff, trial),
                        Status::Cutoff | Status::Infeasible
                    );
                    let rise = if is_refuted {
                        lp.cutoff.min(cost + 1.0 + cost.abs())
                    } else {
                        lp.simplex.objective()
                    } - cost;
                    lp.simplex.set_bounds(column, min, max);
                    lp.simplex.set_basis(basis);
                    self.record(branch, rise);
                    rise
                });
                (self.trial_work, lp.status) =
                    (self.trial_work + lp.simplex.work - before, Status::Limit);
            }
            if best.is_none_or(|(most, _)| score(rises) * weight > most) {
                (best, patience) = (
                    Some((
                        score(rises) * weight,
                        branches[usize::from(rises[1] <= parameters.upward_bias * rises[0])],
                    )),
                    parameters.branch_lookahead,
                );
            } else if patience <= 1 {
                break;
            } else {
                patience -= 1;
            }
        }
        best.expect("there is a candidate").1
    }
}
