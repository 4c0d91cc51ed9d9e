//! Restarts by moving averages of the LBD (Audemard and Simon, 2012; Biere and Fröhlich, 2015).
//!
//! A search in the *focused* mode restarts as soon as its latest nogoods are worse than its usual
//! ones, which suits a proof. It keeps the decisions that it would make again (van der Tak, Ramos
//! and Heule, 2011). In the *stable* mode it restarts only when its caller does, and heads for the
//! target phases, which suits the search for a solution (Oh, 2015).

use super::solver::Solver;
use super::vsids::Vsids;
use crate::parameters::Parameters;
use crate::search::job::Job;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::search) enum Mode {
    #[default]
    Stable,
    Focused,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Averages {
    fast: f64,
    slow: f64,
    /// The nogoods in the averages, and those since the latest restart.
    count: u64,
    since_restart: u64,
}

impl Averages {
    pub fn add(&mut self, lbd: u32, parameters: &Parameters) {
        (self.count, self.since_restart) = (self.count + 1, self.since_restart + 1);
        for (average, window) in
            [(&mut self.fast, parameters.fast_window), (&mut self.slow, parameters.slow_window)]
        {
            *average += (f64::from(lbd) - *average) / self.count.min(window) as f64;
        }
    }
}

impl Solver {
    /// Restarts above the assumptions, if the mode and the latest nogoods ask for that.
    #[inline]
    pub(super) fn restart_if_due(&mut self, job: Job) {
        let (Averages { fast, slow, since_restart, .. }, parameters) =
            (self.averages, job.parameters());
        if self.mode == Mode::Stable
            || since_restart < parameters.least_restart_period
            || fast < parameters.restart_margin * slow
        {
            return;
        }
        self.averages.since_restart = 0;
        self.counters.stats.restarts += 1;
        let mut level = self.assumed.level.max(self.levels.backtrack_level);
        if let Some(Vsids { activities, .. }) = &mut self.vsids
            && let Some(next) = activities.most_active(&self.kernel)
        {
            let next = activities.score(next);
            while level < self.level() && self.activity(self.decision(level + 1).atom) > next {
                level += 1;
            }
        }
        self.backjump(level, job);
    }
}
