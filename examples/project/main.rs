//! A project: jobs that wait for each other, and share resources of limited capacity.
//!
//! `cargo run --release --example project -- examples/project/shed.sm --svg shed.svg`

#[cfg(test)]
mod check;
#[path = "../support/fields.rs"]
mod fields;
#[path = "../support/gantt.rs"]
mod gantt;
mod model;
mod psplib;
#[path = "../support/schedule.rs"]
mod schedule;
#[path = "../support/svg.rs"]
mod svg;
#[path = "../support/terminal.rs"]
mod terminal;
#[path = "../support/text.rs"]
mod text;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use clpfd::prelude::*;
use psplib::{Project, parse};
use schedule::Row;
use terminal::{Outcome, show};

const SHED: &str = include_str!("shed.sm");

/// Finds the shortest schedule of a project.
#[derive(Parser)]
#[command(name = "project")]
struct Options {
    /// An instance in the single-mode format of PSPLIB. By default, a small one
    file: Option<PathBuf>,
    /// How long to look for a better schedule
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// Draws the schedule as a Gantt chart in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The best solution, and the start of each job in it.
fn solve(project: &Project, limit: Duration) -> Result<(Best, Vec<i64>), Error> {
    let mut store = Store::new();
    let (starts, end) = model::post(&mut store, project)?;
    let best = store.solve().time_limit(limit).show_progress().minimize(end)?;
    let best = best.ok_or(Error::Inconsistent)?;
    let starts = best.solution.values(&starts);
    Ok((best, starts))
}

/// Each job goes into the first row that is free when it starts.
fn rows(project: &Project, starts: &[i64]) -> Vec<Row> {
    let bars = project.jobs.iter().zip(starts).zip(0..);
    let mut bars =
        Vec::from_iter(bars.map(|((job, &start), number)| (start, job.duration, number)));
    bars.sort_unstable();
    let mut rows = Vec::<Row>::new();
    for bar in bars.into_iter().filter(|bar| bar.1 > 0) {
        match rows.iter_mut().find(|row| row.1.last().is_some_and(|last| last.0 + last.1 <= bar.0))
        {
            Some(row) => row.1.push(bar),
            None => rows.push((String::new(), vec![bar])),
        }
    }
    rows
}

fn run(options: Options) -> Outcome {
    let project = options.file.map_or_else(|| parse(SHED), |path| text::read(&path, parse))?;
    let (Best { objective, bound, .. }, starts) =
        match solve(&project, Duration::from_secs(options.seconds)) {
            Err(Error::Inconsistent) => {
                return Err("there is no schedule: the precedences make a cycle".into());
            }
            found => found?,
        };
    let rows = rows(&project, &starts);
    let summary = format!("The makespan is {objective}, and none is below {bound}.");
    svg::save(options.svg.as_deref(), || schedule::picture(&summary, &rows, objective))?;
    Ok(format!("{}\nEach letter is a job. {summary}", schedule::text(&rows, objective)))
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}

#[test]
fn the_shed_takes_16() {
    // Jobs 2, 3, 5 and 6 need too many people to overlap, and jobs 6 and 7 share the ladder.
    let project = parse(SHED).unwrap();
    let (best, mut starts) = solve(&project, Duration::MAX).unwrap();
    assert_eq!((best.objective, check::makespan(&project, &starts)), (4 + 3 + 2 + 4 + 3, Ok(16)));
    let picture = schedule::picture("a & b", &rows(&project, &starts), 16);
    assert!(picture.contains("a &amp; b") && picture.matches("<rect").count() == 1 + 6);
    starts[2] = starts[1];
    assert!(check::makespan(&project, &starts).unwrap_err().contains("overloaded"));
}

#[test]
fn a_bad_file_names_its_line_and_the_cause() {
    for (old, new, message) in [
        ("6   7", "6   9", "line 10: expected a successor, a whole number from 1 to 8"),
        ("2       3    1", "2       4    1", "line 22: expected the demand for resource 1"),
        ("   4        1", "   4        3", "line 9: expected the mode or the number of modes"),
        ("  8      1     0       0    0\n", "", "line 15: 7 jobs have durations, and 8"),
        ("RESOURCEAVAILABILITIES", "", "it has no section `RESOURCEAVAILABILITIES:`"),
    ] {
        let error = parse(&SHED.replace(old, new)).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
