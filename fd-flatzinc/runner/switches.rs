//! Measuring what a technique gains, by switching it off.
//!
//! The measure is effort, which is the same in every run. The clock varies by more than most techniques gain.

use std::io::{Write, stdout};
use std::process::Command;

use crate::Result;
use crate::list::Instance;
use crate::tools::{Library, Tools, geometric_mean, timed};

/// What is added to each time and to each effort, so that the shortest runs do not decide a ratio.
const START_UP: f64 = 0.05;
const START_EFFORT: f64 = 1e6;

/// The effort of all the workers, from the statistics of a run.
fn effort_of(output: &str) -> f64 {
    output.lines().filter_map(|line| line.split_once("Effort=")?.1.parse::<f64>().ok()).sum()
}

/// A run with a setting, relative to the default's.
struct Change<'a> {
    effort: f64,
    time: f64,
    is_open: bool,
    name: &'a str,
}

/// Prints a table in Markdown with a row for each setting. It is over the instances that a free search closes within
/// the limit, and whose search the setting changes. A run that reaches the limit counts as far as it got.
pub fn measure(tools: &Tools, instances: &[Instance], settings: &[String]) -> Result<()> {
    let (limit, mut rows) =
        (tools.limit.as_secs_f64(), Vec::from_iter(settings.iter().map(|_| Vec::new())));
    for instance in instances {
        let flat = tools.flatten("clpfd", Library::Own, instance)?;
        let run = |setting: Option<&String>| {
            let mut solve = Command::new(&tools.solver);
            solve.args(setting.map(|own| format!("--parameter={own}")));
            let (output, seconds) =
                timed(solve.args(["-f", "-s"]).args(tools.time_limit()).arg(&flat))?;
            Result::Ok((effort_of(&output), seconds))
        };
        let plain = run(None)?;
        for (setting, row) in settings.iter().zip(&mut rows).filter(|_| plain.1 < limit) {
            let (effort, seconds) = run(Some(setting))?;
            row.extend((effort != plain.0).then(|| Change {
                effort: (effort + START_EFFORT) / (plain.0 + START_EFFORT),
                time: (seconds + START_UP) / (plain.1 + START_UP),
                is_open: seconds >= limit,
                name: &instance.key,
            }));
        }
    }
    let mut out = stdout();
    writeln!(
        out,
        "| setting | changed | left open | effort | time | the greatest loss |\n|---|--:|--:|--:|--:|---|"
    )?;
    for (setting, row) in settings.iter().zip(&rows) {
        let worst = row.iter().max_by(|a, b| a.effort.total_cmp(&b.effort));
        let worst =
            worst.map_or(String::new(), |own| format!("{:.1}, on {}", own.effort, own.name));
        let [effort, time] = [|own: &Change| own.effort, |own: &Change| own.time]
            .map(|of| geometric_mean(&Vec::from_iter(row.iter().map(of))));
        let (count, open) = (row.len(), row.iter().filter(|own| own.is_open).count());
        writeln!(out, "| `{setting}` | {count} | {open} | {effort:.2} | {time:.2} | {worst} |")?;
    }
    Ok(())
}

#[test]
fn the_effort_is_that_of_all_the_workers() {
    let output = "x = 1;\n%%%mzn-stat: completeEffort=70\n%%%mzn-stat: failures=9\n%%%mzn-stat: coresEffort=5\n";
    assert_eq!(effort_of(output), 75.0);
}
