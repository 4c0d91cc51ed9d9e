//! Timing our solver and Gecode on the same FlatZinc.

use std::io::{Write, stdout};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::Result;
use crate::answer::{Answer, Outcome};
use crate::list::Instance;
use crate::tools::{Library, Tools, geometric_mean, timed};

/// An instance that takes Gecode less says more about starting a process than about solving.
const LEAST_COUNTED: Duration = Duration::from_millis(100);

/// Prints a table in Markdown. A time is that of the whole process, by the clock.
pub fn race(tools: &Tools, instances: &[Instance], runs: u32) -> Result<()> {
    let mut out = stdout();
    writeln!(out, "| model | Gecode (s) | clpfd (s) | Gecode ÷ clpfd |\n|---|--:|--:|--:|")?;
    let mut ratios = Vec::new();
    for instance in instances {
        let flat = tools.flatten("gecode", Library::Standard, instance)?;
        let (mut theirs, mut ours) = (tools.limit, tools.limit);
        // The solvers take turns, so that a busy spell of the machine slows both.
        for _ in 0..runs {
            theirs = theirs.min(time(tools, Path::new("fzn-gecode"), &flat, instance)?);
            ours = ours.min(time(tools, &tools.solver, &flat, instance)?);
        }
        let ratio = theirs.div_duration_f64(ours);
        ratios.extend((theirs > LEAST_COUNTED).then_some(ratio));
        let [theirs, ours] = [theirs, ours].map(|time| {
            format!("{}{:.3}", if time == tools.limit { "> " } else { "" }, time.as_secs_f64())
        });
        writeln!(out, "| {} | {theirs} | {ours} | {ratio:.2} |", instance.name)?;
    }
    if !ratios.is_empty() {
        let count = ratios.len();
        let mean = geometric_mean(&ratios);
        writeln!(
            out,
            "\nGeometric mean of the {count} that take Gecode over {LEAST_COUNTED:?}: {mean:.2}"
        )?;
    }
    Ok(())
}

/// The time of one run, which must end as the list says unless it meets the limit.
fn time(tools: &Tools, solver: &Path, flat: &Path, instance: &Instance) -> Result<Duration> {
    // Without learning, both solvers search the same tree.
    let flags = (solver == tools.solver).then_some("--no-learning");
    let (output, seconds) =
        timed(Command::new(solver).args(flags).args(tools.time_limit()).arg(flat))?;
    let time = Duration::from_secs_f64(seconds);
    // FlatZinc gives the objective no fixed name, so its value is left to the check.
    let is_right = match (instance.expected, Answer::of(&output).outcome) {
        (Outcome::Optimal(_), Outcome::Satisfiable) => output.contains("=========="),
        (expected, outcome) => expected == outcome,
    };
    if is_right || time >= tools.limit {
        return Ok(time);
    }
    Err(format!("{} does not give {} on {}", solver.display(), instance.expected, instance.name)
        .into())
}
