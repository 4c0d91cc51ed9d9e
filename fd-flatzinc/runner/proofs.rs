//! Timing the writing and the checking of proofs.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::io::{Write, stdout};
use std::process::Command;

use crate::Result;
use crate::list::Instance;
use crate::tools::{Library, Tools, geometric_mean, timed};

/// Prints a table in Markdown of the instances that a free search closes within the limit. With a proof, each
/// has so many `seconds`. It is an error if the checker refuses one.
pub fn measure(tools: &Tools, instances: &[Instance], seconds: u32) -> Result<()> {
    let (mut out, checker) =
        (stdout(), tools.solver.with_file_name(format!("clpfd-check{EXE_SUFFIX}")));
    writeln!(
        out,
        "| model | search (s) | with a proof (s) | checking (s) | MB | proven |\n|---|--:|--:|--:|--:|---|"
    )?;
    let proof = tools.scratch("instance.proof");
    let (mut closed, mut writing, mut checking) = (0, Vec::new(), Vec::new());
    for instance in instances {
        let flat = tools.flatten("clpfd", Library::Own, instance)?;
        let (_, plain) =
            timed(Command::new(&tools.solver).arg("-f").args(tools.time_limit()).arg(&flat))?;
        if plain >= tools.limit.as_secs_f64() {
            continue;
        }
        let mut solve = Command::new(&tools.solver);
        let (_, written) = timed(
            solve.args(["-f", "-t", &format!("{seconds}000"), "--proof"]).args([&proof, &flat]),
        )?;
        let (claim, checked) = timed(Command::new(&checker).args([&flat, &proof]))
            .map_err(|error| format!("{}: {error}", instance.key))?;
        let (claim, size) =
            (claim.trim().trim_start_matches("proven: "), fs::metadata(&proof)?.len() as f64 / 1e6);
        writeln!(
            out,
            "| {} | {plain:.2} | {written:.2} | {checked:.2} | {size:.1} | {claim} |",
            instance.name
        )?;
        closed += 1;
        if written < seconds.into() {
            writing.push(written / plain);
            checking.push(checked / plain);
        }
    }
    writeln!(out, "\n{} of {closed} are closed with a proof.", writing.len())?;
    let [writing, checking] = [writing, checking].map(|ratios| geometric_mean(&ratios));
    Ok(writeln!(
        out,
        "Geometric means over the search without one: {writing:.2} to write it, {checking:.2} to check it"
    )?)
}
