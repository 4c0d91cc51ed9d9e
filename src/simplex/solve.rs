//! The loop of the method: when to pivot, when to factorize, and when a result can be believed.

use super::pivot::Outcome;
use super::{Simplex, Status};

/// The most updates of the factors, however cheap they are.
const MOST_UPDATES: usize = 2000;
/// Factors that are inaccurate after fewer updates than this were so from the start.
const FEW_UPDATES: usize = 10;
/// The pivots, and the distance that variables have moved, after which a result is computed anew.
const TRUSTED_PIVOTS: usize = 100;
const TRUSTED_DRIFT: f64 = 1e6;
/// How often the true costs are brought back before an optimum for slightly different ones is accepted.
const MOST_ROUNDS: u32 = 8;
/// How often fresh factors may fail before the method gives up.
const MOST_TROUBLES: u32 = 100;
/// The dual infeasibility that the first phase may leave to shifting.
const SHIFTED_INFEASIBILITY: f64 = 1e-5;

/// What has happened since the program last changed. Each count has a limit, so that the method ends.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    iterations: usize,
    /// The pivots since the solution was computed anew.
    unchecked_pivots: usize,
    pub degenerate_pivots: u32,
    /// How often the true costs were brought back.
    pub rounds: u32,
    pub troubles: u32,
    /// Whether an infeasible variable is being ignored, for lack of a pivot.
    has_set_aside: bool,
}

impl Simplex {
    /// Pivots until there is a result, the objective exceeds `cutoff`, or this call has done
    /// `work_limit` units of [`work`](Self::work). It overshoots by at most one pivot or
    /// factorization, and always makes progress.
    // The benchmark of instructions finds it by name.
    #[inline(never)]
    pub fn solve(&mut self, cutoff: f64, work_limit: u64) -> Status {
        let end = self.work.saturating_add(work_limit);
        self.prepare();
        loop {
            let status = self.iterate(cutoff / self.cost_unit);
            self.collect_work();
            if let Some(status) = status {
                self.attempt = Attempt::default();
                self.needs_restart = status == Status::Failed;
                return status;
            } else if self.work >= end {
                return Status::Limit;
            }
        }
    }

    pub(super) fn collect_work(&mut self) {
        let parts = [&mut self.lu.work, &mut self.pricing.work, &mut self.ratio_test.work];
        self.work += parts.map(std::mem::take).iter().sum::<usize>() as u64;
    }

    /// Catches up with what the caller has changed.
    fn prepare(&mut self) {
        self.ray.clear();
        let is_cold = self.has_new_rows
            && self.basis.iter().all(|basic| self.matrix.row_of_slack(basic.variable).is_some());
        if is_cold {
            self.scale_matrix();
            self.scale_costs();
        }
        if self.needs_restart || !self.changed.is_empty() {
            self.attempt = Attempt::default();
        }
        self.ensure_factors();
        if self.needs_restart || !self.changed.is_empty() && !self.follow_bounds() {
            self.changed.drain(..).for_each(|column| self.variables[column].has_changed = false);
            self.restart();
        }
        (self.has_new_rows, self.needs_restart) = (false, false);
    }

    fn iterate(&mut self, cutoff: f64) -> Option<Status> {
        self.attempt.iterations += 1;
        if self.attempt.troubles > MOST_TROUBLES
            || self.attempt.iterations > 10_000 + 100 * self.variables.len()
            || !self.objective.is_finite()
        {
            self.reset_basis();
            return Some(Status::Failed);
        }
        if !self.is_phase_one && self.objective > cutoff {
            return self.confirm(Status::Cutoff);
        }
        // The factors are renewed when their updates have cost as much as that does.
        if self.lu.overhead as u64 > self.renewal_work || self.lu.updates() >= MOST_UPDATES {
            self.renew();
            return None;
        }
        let Some(place) = self.pricing.choose(&self.basis) else {
            return if self.is_phase_one {
                self.end_phase_one()
            } else {
                self.confirm(Status::Optimal)
            };
        };
        if !self.accept_leaving(place) {
            return None;
        }
        match self.pivot(place) {
            Outcome::Done => {
                self.pivots += 1;
                self.attempt.unchecked_pivots += 1;
            }
            Outcome::Infeasible => return Some(Status::Infeasible),
            Outcome::Inaccurate if self.lu.updates() > 0 => {
                if self.lu.updates() < FEW_UPDATES {
                    self.tighten_threshold();
                }
                self.renew();
            }
            Outcome::Inaccurate => {
                // Other pivots may mend this variable, or lead to a basis in which it has a pivot.
                (self.basis[place].lower, self.basis[place].upper) = (f64::MIN, f64::MAX);
                self.attempt.has_set_aside = true;
                self.attempt.troubles += 1;
            }
        }
        None
    }

    /// Factorizes the basis and computes its solution anew.
    fn renew(&mut self) {
        let before = self.work;
        self.factorize();
        self.refresh();
        self.collect_work();
        self.renewal_work = self.work - before;
        (self.attempt.unchecked_pivots, self.attempt.has_set_aside) = (0, false);
    }

    /// Renews the solution if it is in doubt, and says whether it did.
    fn renew_if_in_doubt(&mut self) -> bool {
        if self.attempt.has_set_aside || self.attempt.unchecked_pivots > TRUSTED_PIVOTS {
            self.renew();
        } else if self.drift > TRUSTED_DRIFT {
            self.compute_primals();
        } else {
            return false;
        }
        true
    }

    /// Goes on with the true costs if they differ and may still be tried, and says whether it does.
    fn start_round(&mut self) -> bool {
        let starts = self.is_perturbed && self.attempt.rounds < MOST_ROUNDS;
        if starts {
            self.attempt.rounds += 1;
            self.remove_perturbation();
            self.restart();
        }
        starts
    }

    /// Gives the `status` if it rests on accurate numbers and the true costs, or else provides those.
    fn confirm(&mut self, status: Status) -> Option<Status> {
        (!self.renew_if_in_doubt() && !self.start_round()).then_some(status)
    }

    fn end_phase_one(&mut self) -> Option<Status> {
        if self.renew_if_in_doubt() {
            return None;
        }
        self.is_phase_one = false;
        let infeasible = self.settle_all();
        let is_slight =
            |&variable: &usize| self.reduced_costs[variable].abs() < SHIFTED_INFEASIBILITY;
        if infeasible.iter().all(is_slight) {
            self.shift_costs(&infeasible);
            self.compute_primals();
        } else if !self.start_round() {
            // Even with the true costs the bounds that were used do not hold the objective.
            if self.far.is_infinite() {
                return Some(Status::Failed);
            }
            (self.far, self.attempt.rounds) = (f64::INFINITY, 0);
            self.restart();
        }
        None
    }
}
