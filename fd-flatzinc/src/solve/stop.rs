//! Stops a run at the time limit or on a signal.

use std::time::Duration;
use std::{process, thread};

use clpfd::search::Cancel;

use super::printer::{Status, check_output, printer};
use crate::console;
use crate::options::Options;
use fd_reader::{Diagnostic, Result};

/// The exit status by which shells know an interrupted process.
const INTERRUPTED: i32 = 130;

/// How long the main thread has to print the result itself, and then to print the statistics.
const GRACE: Duration = Duration::from_millis(40);
const GRACE_FOR_STATISTICS: Duration = Duration::from_secs(2);
/// The same for the conclusion of a proof, without which that is of no use.
const GRACE_FOR_PROOF: Duration = Duration::from_secs(30);

/// A handle by which another thread stops the run.
///
/// A search polls [`cancel`](Self::cancel). Reading and posting poll nothing, and may wait on a
/// pipe. So if the main thread does not answer soon, the other one prints the best solution so far
/// and ends the process.
#[derive(Clone)]
pub struct Stop {
    pub cancel: Cancel,
    /// How long the main thread has for what follows the result.
    grace: Duration,
}

impl Stop {
    pub fn new(options: &Options) -> Self {
        let grace = match options {
            Options { proof: Some(_), .. } => GRACE_FOR_PROOF,
            Options { statistics: true, .. } => GRACE_FOR_STATISTICS,
            _ => Duration::ZERO,
        };
        Self { cancel: Cancel::new(), grace }
    }

    pub fn after(&self, limit: Duration) -> Result<()> {
        let stop = self.clone();
        let timer = thread::Builder::new().spawn(move || {
            thread::sleep(limit);
            stop.now();
        });
        timer.map(drop).map_err(|error| Diagnostic::new(format!("cannot start a timer: {error}")))
    }

    /// The first signal stops the run. A third ends the process: tools such as `timeout` send two.
    pub fn on_interrupt(&self) {
        let (stop, mut signals) = (self.clone(), 0);
        let handled = ctrlc::set_handler(move || {
            signals += 1;
            if signals == 3 {
                process::exit(INTERRUPTED);
            }
            // The handler returns at once, so that it hears the third signal even if the output is blocked.
            stop.cancel.cancel();
            let _ = stop.after(Duration::ZERO);
        });
        if let Err(error) = handled {
            console::warn(format_args!("Ctrl-C will not print the best solution: {error}"));
        }
    }

    fn now(&self) {
        self.cancel.cancel();
        thread::sleep(GRACE);
        if printer().conclude(Status::Stopped) {
            thread::sleep(self.grace);
            process::exit(check_output().map_err(console::error).map_or(1, |()| 0));
        }
    }
}
