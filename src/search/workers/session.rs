//! The solver that an incremental store keeps, as a worker. It brings the nogoods of earlier searches, and
//! takes its new ones to later ones.

use fd_runtime::Error;

use super::Worker;
use crate::search::shared::Shared;

#[derive(Default)]
pub(super) struct Session {
    effort: u64,
    /// The cost of the solution that it searches near.
    followed: Option<i64>,
}

impl Worker for Session {
    fn name(&self) -> &'static str {
        "incremental"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        Some(shared.job.parameters().session_share)
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let (job, turn) =
            (shared.job, shared.job.parameters().turn_effort.max(4 * shared.loaded_size()));
        let (Some(memory), mut left) = (&job.strategy.memory, turn) else { return Ok(0.0) };
        if std::mem::replace(&mut self.followed, job.monitor.best_cost()) != self.followed {
            job.monitor.best().iter().try_for_each(|best| memory.follow_solution(best, job))?;
        }
        let found = memory.search(&mut shared.store.lock(), shared.objective(), &mut left, job)?;
        self.effort += turn - left;
        let Some(solution) = found else { return Ok(0.0) };
        shared.offer_posted(&solution).map(|_| job.parameters().solution_gain)
    }

    fn effort(&self) -> u64 {
        self.effort
    }
}
