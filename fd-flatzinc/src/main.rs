//! `fzn-clpfd`: solves a FlatZinc model. See `docs/minizinc.md`.
//!
//! [`read`] makes a [`program`] of the text, [`build`] posts it to a store, and [`solve`] searches
//! that and prints.

mod build;
mod console;
mod install;
mod options;
mod problem;
mod program;
mod read;
mod solve;

use std::io::{self, Read};
use std::path::Path;
use std::process::{self, ExitCode};
use std::time::{Duration, Instant};
use std::{fs, mem, thread};

use clap::Parser;
use clpfd::search::Cancel;

use crate::options::Options;
use crate::problem::{Problem, Result};
use crate::solve::{Printer, Status};

/// The exit status by which shells know an interrupted process.
const INTERRUPTED: i32 = 130;

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.file {
        Some(file) => {
            run(file, &options).map_err(|problem| format!("{}: {problem}", file.display()))
        }
        None => install::install(options.install.flatten()).map_err(|problem| problem.to_string()),
    };
    outcome.map_err(console::error).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(file: &Path, options: &Options) -> Result<()> {
    let (start, cancel) = (Instant::now(), Cancel::new());
    if options.time_limit > 0 {
        cancel_after(Duration::from_millis(options.time_limit), cancel.clone());
    }
    let bytes = load(file).map_err(|error| Problem::new(format!("cannot read it: {error}")))?;
    cancel_on_interrupt(cancel.clone());
    let log = |what: &str| {
        if options.verbose {
            console::log(format_args!("{:.3} s: {what}", start.elapsed().as_secs_f64()));
        }
    };
    let text = read::decode(&bytes)?;
    let program = read::read(&text)?;
    log(&format!(
        "read {} variables and {} constraints",
        program.variables.len(),
        program.constraints.len()
    ));
    let Some(mut instance) = build::build(&program, &cancel)? else {
        let mut printer = Printer::default();
        printer.status(Status::Unknown);
        return printer.finish();
    };
    log("posted them");
    let outcome = solve::solve(&program, &mut instance, options, &cancel, start);
    // Freeing a large model piece by piece would only delay the exit.
    mem::forget((program, instance));
    outcome
}

fn load(file: &Path) -> io::Result<Vec<u8>> {
    if file != Path::new("-") {
        return fs::read(file);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn cancel_after(limit: Duration, cancel: Cancel) {
    thread::spawn(move || {
        thread::sleep(limit);
        cancel.cancel();
    });
}

/// The first signal stops the search. A third ends the process: tools such as `timeout` send two.
fn cancel_on_interrupt(cancel: Cancel) {
    let mut signals = 0;
    let handled = ctrlc::set_handler(move || {
        cancel.cancel();
        signals += 1;
        if signals == 3 {
            process::exit(INTERRUPTED);
        }
    });
    if let Err(error) = handled {
        console::warn(format_args!("Ctrl-C will not print the best solution: {error}"));
    }
}
