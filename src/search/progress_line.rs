//! A line of progress on a terminal.

use std::io::{IsTerminal, Write, stderr};
use std::time::Duration;

use super::Report;

/// The line is cut here, since one that wraps cannot be rewritten.
const WIDTH: usize = 79;

/// Rewrites its line at each report, and wipes it when it is dropped.
pub(super) struct ProgressLine {
    is_shown: bool,
}

impl ProgressLine {
    pub const PERIOD: Duration = Duration::from_millis(100);

    pub fn new() -> Option<Self> {
        stderr().is_terminal().then_some(Self { is_shown: false })
    }

    pub fn show(&mut self, report: &Report) {
        let (seconds, failures) = (report.elapsed.as_secs_f64(), report.stats.failures);
        let [bound, best] = report.standing();
        let line = format!("{seconds:.1} s{best}{bound}, {failures} failures");
        // A terminal that has gone away is no reason to stop a search.
        self.is_shown = write!(stderr(), "\r{line:WIDTH$.WIDTH$}").is_ok();
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.is_shown {
            let _ = write!(stderr(), "\r{:WIDTH$}\r", "");
        }
    }
}
