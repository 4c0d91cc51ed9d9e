//! What becomes of solutions as they are found.

use clpfd::prelude::*;

use super::format::Template;
use super::{Printer, Status};

/// Prints each solution or keeps the latest, and stops the search when it has enough.
pub struct Collector {
    pub template: Template,
    pub printer: Printer,
    pub cancel: Cancel,
    pub wanted: u64,
    pub prints_each: bool,
    pub found: u64,
    /// Of an optimisation, the best.
    pub latest: Option<Solution>,
}

impl Collector {
    pub fn take(&mut self, solution: &Solution) {
        // A search takes a moment to stop.
        if self.found == self.wanted {
            return;
        }
        self.found += 1;
        self.latest = Some(solution.clone());
        if self.prints_each {
            self.print_latest();
        }
        if self.found == self.wanted || self.printer.has_failed() {
            self.cancel.cancel();
        }
    }

    fn print_latest(&mut self) {
        if let Some(solution) = &self.latest {
            self.printer.print(&self.template.filled(solution));
        }
    }

    /// Prints the solution that was held back.
    pub fn flush(&mut self) {
        if !self.prints_each {
            self.print_latest();
        }
    }

    /// The status after a search that has tried everything, or not.
    pub fn status(&self, is_exhausted: bool) -> Status {
        match (self.found, is_exhausted && self.found < self.wanted) {
            (0, true) => Status::Unsatisfiable,
            (0, false) => Status::Unknown,
            (_, true) => Status::Complete,
            (_, false) => Status::Satisfied,
        }
    }
}
