//! The methods that limit a search, and that ask to be told of its progress.

use std::time::Duration;

use super::Labeling;
use crate::search::progress_line::ProgressLine;
use crate::search::{Best, Cancel, Report, Solution, Tree};

/// # Limits and reports
impl<'a> Labeling<'a> {
    /// Stops the search after this time, within a tenth of a second.
    ///
    /// A stopped search gives [`Error::Limit`](crate::Error::Limit), or the best so far with
    /// `proven == false`.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Stops the search after this many nodes.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.limits.nodes = Some(limit);
        self
    }

    /// Stops the search after this many failures.
    pub fn failure_limit(mut self, limit: u64) -> Self {
        self.limits.failures = Some(limit);
        self
    }

    /// Stops an optimisation once its objective and its bound differ by at most this share of the objective.
    ///
    /// The result is then not `proven`, and [`Store::stopped_by`](crate::Store::stopped_by) says why. Of several
    /// objectives, the search ends at the first that comes so near.
    pub fn gap_limit(mut self, share: f64) -> Self {
        self.limits.gap = Some(share);
        self
    }

    /// Stops the search when `handle` is cancelled.
    pub fn cancel_by(mut self, handle: &Cancel) -> Self {
        self.limits.cancel = Some(handle.clone());
        self
    }

    /// Shows `observe` each solution as it is found; in an optimisation, each improving one.
    pub fn on_solution(mut self, observe: impl FnMut(&Solution) + Send + 'a) -> Self {
        self.callbacks.on_solution = Some(Box::new(observe));
        self
    }

    /// Shows `observe` each better solution of an optimisation, with its objective and the bound so far.
    pub fn on_improvement(mut self, observe: impl FnMut(&Best) + Send + 'a) -> Self {
        self.callbacks.on_improvement = Some(Box::new(observe));
        self
    }

    /// Tells `report` how far the search has come, at most once in each `period`. With a period of
    /// zero, a search that learns reports each better solution and each better bound.
    pub fn on_progress(
        mut self,
        period: Duration,
        report: impl FnMut(&Report) + Send + 'a,
    ) -> Self {
        self.callbacks.on_progress = Some((period, Box::new(report)));
        self
    }

    /// Keeps a line on the standard error up to date with the search's progress, if that is a terminal.
    ///
    /// It takes the place of [`on_progress`](Self::on_progress).
    pub fn show_progress(self) -> Self {
        match ProgressLine::new() {
            Some(mut line) => {
                self.on_progress(ProgressLine::PERIOD, move |report| line.show(report))
            }
            None => self,
        }
    }

    /// Draws the search tree into `tree`.
    pub fn record(mut self, tree: &'a mut Tree) -> Self {
        self.tree = Some(tree);
        self
    }
}
