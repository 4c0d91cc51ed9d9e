//! Measuring what a technique gains, by switching it off.

use std::io::{Write, stdout};
use std::process::Command;

use crate::Result;
use crate::list::Instance;
use crate::tools::{Library, Tools, geometric_mean, timed};

/// The seconds that are added to each time, so that the start of a process does not decide a ratio.
const SHIFT: f64 = 0.05;

/// Prints a table in Markdown with a row for each setting, over the instances that a free search closes within
/// the limit. A run that reaches the limit counts as that long.
pub fn measure(tools: &Tools, instances: &[Instance], settings: &[String]) -> Result<()> {
    let (limit, mut rows) = (tools.limit.as_secs_f64(), vec![Vec::new(); settings.len()]);
    for instance in instances {
        let flat = tools.flatten("clpfd", Library::Own, instance)?;
        let seconds = |setting: Option<&String>| {
            let mut solve = Command::new(&tools.solver);
            solve.args(setting.map(|own| format!("--parameter={own}")));
            timed(solve.arg("-f").args(tools.time_limit()).arg(&flat)).map(|run| run.1.min(limit))
        };
        let plain = seconds(None)?;
        for (setting, row) in settings.iter().zip(&mut rows).filter(|_| plain < limit) {
            let changed = seconds(Some(setting))?;
            row.push(((changed + SHIFT) / (plain + SHIFT), changed == limit, &instance.name));
        }
    }
    let mut out = stdout();
    writeln!(
        out,
        "| setting | time ÷ the default's | left open | the worst | on |\n|---|--:|--:|--:|---|"
    )?;
    for (setting, row) in settings.iter().zip(&rows) {
        let worst = row.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let (worst, _, name) = worst.ok_or("no instance closes within the limit")?;
        let mean = geometric_mean(&Vec::from_iter(row.iter().map(|run| run.0)));
        let (open, count) = (row.iter().filter(|run| run.1).count(), row.len());
        writeln!(out, "| `{setting}` | {mean:.2} | {open} of {count} | {worst:.1} | {name} |")?;
    }
    Ok(())
}
