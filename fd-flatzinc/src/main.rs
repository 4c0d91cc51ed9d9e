//! `fzn-clpfd`: solves a FlatZinc model. See `docs/minizinc.md`.
//!
//! [`fd_reader`] parses the file into a program, [`build`] posts that to a store, and [`solve`]
//! searches the store and prints the solutions.

mod build;
mod console;

mod install;
mod memory;
mod options;

mod solve;

use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, mem};

use clap::Parser;

use crate::options::Options;
use crate::solve::{Status, Stop, printer};
use fd_reader::{Diagnostic, Result};

fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = match &options.file {
        Some(file) => {
            memory::prepare(fd_reader::STACK_SIZE);
            let outcome = stacker::grow(fd_reader::STACK_SIZE, || run(file, &options));
            printer().conclude(Status::Failed);
            outcome.map_err(|error| format!("{}: {error}", file.display()))
        }
        None => install::install(options.install.flatten()).map_err(|error| error.to_string()),
    };
    outcome.map_err(console::error).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(file: &Path, options: &Options) -> Result<()> {
    let (start, stop) = (Instant::now(), Stop::new(options));
    if options.time_limit > 0 {
        stop.after(Duration::from_millis(options.time_limit))?;
    }
    stop.on_interrupt();
    let bytes = load(file).map_err(|error| Diagnostic::new(format!("cannot read it: {error}")))?;
    let log = |what: &str| {
        if options.verbose {
            console::log(format_args!("{:.3} s: {what}", start.elapsed().as_secs_f64()));
        }
    };
    let text = fd_reader::decode(&bytes)?;
    let program = fd_reader::read(&text, |warning| console::warn(warning))?;
    log(&format!(
        "read {} variables and {} constraints",
        program.variables.len(),
        program.constraints.len()
    ));
    let mut instance = build::build(&program, options.proof.is_some())?;
    log("posted them");
    let outcome = solve::solve(&program, &mut instance, options, &stop, start);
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
