//! What the examples show while they search, and when they end.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::process::ExitCode;
use std::time::Duration;

use clpfd::search::Labeling;

/// What an example has to say, or why it cannot.
pub type Outcome = Result<String, Box<dyn std::error::Error>>;

/// Reports each second of a long search, if someone is watching.
pub fn watched(search: Labeling<'_>) -> Labeling<'_> {
    if !stderr().is_terminal() {
        return search;
    }
    search.on_progress(Duration::from_secs(1), |report| eprintln!("{report}"))
}

pub fn show(outcome: Outcome) -> ExitCode {
    let shown = outcome.and_then(|text| match writeln!(stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    });
    shown
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
