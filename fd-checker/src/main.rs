//! `clpfd-check MODEL PROOF`: prints what a proof shows, or the first step that fails.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const USAGE: &str = "\
Checks a proof that clpfd has written.

Usage: clpfd-check MODEL PROOF

MODEL is the FlatZinc file. PROOF is the proof, or `-` for the standard input.
The status is 0 if the proof holds, and 1 if it does not.";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from));
    let has = |flags: [&str; 2]| arguments.iter().any(|own| flags.map(Path::new).contains(&&**own));
    let (text, status) = match &arguments[..] {
        _ if has(["-h", "--help"]) => (USAGE.to_owned(), 0),
        _ if has(["-V", "--version"]) => (format!("clpfd-check {}", env!("CARGO_PKG_VERSION")), 0),
        [model, proof] => match check(model, proof) {
            Ok(claim) => (format!("proven: {claim}"), 0),
            Err(error) => (format!("error: {error}"), 1),
        },
        _ => (format!("error: give a model and its proof\n\n{USAGE}"), 2),
    };
    // A closed pipe must not change the status.
    let _ = if status == 0 {
        writeln!(io::stdout(), "{text}")
    } else {
        writeln!(io::stderr(), "{text}")
    };
    ExitCode::from(status)
}

fn check(model: &Path, proof: &Path) -> Result<fd_checker::Claim, String> {
    let unreadable = |file: &Path, error| format!("{}: cannot read it: {error}", file.display());
    let text = fs::read(model).map_err(|error| unreadable(model, error))?;
    let steps: Box<dyn Read> = match proof == Path::new("-") {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(proof).map_err(|error| unreadable(proof, error))?),
    };
    fd_checker::check(&text, BufReader::with_capacity(1 << 16, steps)).map_err(|refusal| {
        format!("{}: {refusal}", if refusal.line().is_some() { proof } else { model }.display())
    })
}
