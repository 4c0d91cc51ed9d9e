//! The standard output: solutions, the status line and statistics.
//!
//! Any thread may have to end the run: at a limit, or when memory runs out. So the output is one
//! shared state, which always holds the text that must still be printed. Nothing is allocated while
//! it is locked.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use fd_reader::{Diagnostic, Result};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// There may be more or better solutions, or one where none was found.
    Stopped,
    /// All solutions were found, or the best, or that there is none.
    Exhausted,
    /// All solutions of one part were found. The other parts may have some.
    PartExhausted,
    /// An error follows on the standard error.
    Failed,
}

pub struct Printer {
    /// The best solution so far, unless it has been printed.
    held: String,
    has_solution: bool,
    has_status: bool,
    /// After an error in writing, no more is written.
    failure: Option<io::Error>,
}

static PRINTER: Mutex<Printer> = Mutex::new(Printer {
    held: String::new(),
    has_solution: false,
    has_status: false,
    failure: None,
});

pub fn printer() -> MutexGuard<'static, Printer> {
    PRINTER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Printer {
    pub fn print(&mut self, text: &str) {
        if self.failure.is_none() {
            let mut out = io::stdout().lock();
            self.failure = out.write_all(text.as_bytes()).and_then(|()| out.flush()).err();
        }
    }

    /// Takes a solution in the place of the one that it holds.
    pub fn hold(&mut self, solution: String) {
        if !self.has_status {
            (self.held, self.has_solution) = (solution, true);
        }
    }

    /// Forgets the solution that it holds.
    pub fn discard(&mut self) {
        self.held.clear();
    }

    /// Prints the solution that it holds.
    pub fn flush(&mut self) {
        let held = std::mem::take(&mut self.held);
        self.print(&held);
    }

    /// Prints the solution that it holds and the status. Only the first call does, and it says
    /// whether it was that.
    pub fn conclude(&mut self, status: Status) -> bool {
        if std::mem::replace(&mut self.has_status, true) {
            return false;
        }
        self.flush();
        self.print(match (status, self.has_solution) {
            (Status::Failed, _) | (Status::Stopped, true) => "",
            (Status::Stopped, false) => "=====UNKNOWN=====\n",
            (Status::Exhausted, false) => "=====UNSATISFIABLE=====\n",
            (Status::Exhausted | Status::PartExhausted, _) => "==========\n",
        });
        true
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}

pub fn print_statistics(statistics: &[(&str, &dyn Display)]) {
    let lines = statistics.iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n"));
    let text = String::from_iter(lines) + "%%%mzn-stat-end\n";
    printer().print(&text);
}

/// Reports a failed write, except to a closed pipe: that only means the reader has seen enough.
pub fn check_output() -> Result<()> {
    let failure = printer().failure.take();
    match failure.filter(|failure| failure.kind() != ErrorKind::BrokenPipe) {
        Some(failure) => Err(Diagnostic::new(format!("cannot write the output: {failure}"))),
        None => Ok(()),
    }
}
