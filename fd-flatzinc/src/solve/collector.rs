//! Receives the solutions of a search.

use clpfd::prelude::*;

use super::printer::printer;
use super::template::Template;

/// Passes each solution to the printer, and stops the search when it has enough.
pub struct Collector {
    pub template: Template,
    pub cancel: Cancel,
    pub wanted: u64,
    pub prints_each: bool,
    pub found: u64,
    /// The latest solution, which in an optimisation is the best.
    pub latest: Option<Solution>,
}

impl Collector {
    pub fn take(&mut self, solution: &Solution) {
        // A cancelled search may find a few more solutions before it stops.
        if self.found == self.wanted {
            return;
        }
        self.found += 1;
        self.latest = Some(solution.clone());
        let text = self.template.render(solution);
        let mut printer = printer();
        printer.hold(text);
        if self.prints_each {
            printer.flush();
        }
        if self.found == self.wanted || printer.has_failed() {
            self.cancel.cancel();
        }
    }
}
