//! The flexible job shop: each job takes its steps in order, and each step chooses one of several
//! machines.
//!
//! `cargo run --release --example flexible_job_shop -- examples/flexible_job_shop/workshop.fjs`

#[path = "../support/fields.rs"]
mod fields;
#[path = "../support/gantt.rs"]
mod gantt;
mod model;
#[path = "../support/schedule.rs"]
mod schedule;
mod shop;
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
use model::Model;
use schedule::Bar;
use shop::{Shop, parse};
use terminal::{Outcome, show};

const WORKSHOP: &str = include_str!("workshop.fjs");

/// Finds the shortest schedule of a flexible job shop.
#[derive(Parser)]
#[command(name = "flexible_job_shop")]
struct Options {
    /// An instance in Brandimarte's format. By default, a small one
    file: Option<PathBuf>,
    /// How long to look for a better schedule
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// Draws the schedule as a Gantt chart in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The best solution, and what each machine does in it.
fn solve(shop: &Shop, limit: Duration) -> Result<(Best, Vec<Vec<Bar>>), Error> {
    let mut store = Store::new();
    let Model { options, makespan } = model::post(&mut store, shop)?;
    let best = store
        .solve()
        .time_limit(limit)
        .show_progress()
        .minimize(makespan)?
        .ok_or(Error::Inconsistent)?;
    let value = |scalar| match scalar {
        Scalar::Var(x) => best.solution[x],
        Scalar::Int(value) => value,
    };
    let mut rows = vec![Vec::new(); shop.machines];
    for (job, machine, task) in options.into_iter().filter(|own| value(own.2.presence) == 1) {
        rows[machine].push((best.solution[task.start], value(task.length), job));
    }
    Ok((best, rows))
}

fn run(options: Options) -> Outcome {
    let shop = options.file.map_or_else(|| parse(WORKSHOP), |path| text::read(&path, parse))?;
    let (Best { objective, bound, .. }, rows) = solve(&shop, Duration::from_secs(options.seconds))?;
    let rows = Vec::from_iter((1..).map(|number| format!("machine {number}")).zip(rows));
    let summary = format!("The makespan is {objective}, and none is below {bound}.");
    svg::save(options.svg.as_deref(), || schedule::picture(&summary, &rows, objective))?;
    Ok(format!("{}\nEach letter is a job. {summary}", schedule::text(&rows, objective)))
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}

#[test]
fn the_workshop_gets_a_schedule_that_a_plain_search_cannot_beat() {
    let shop = parse(WORKSHOP).unwrap();
    let (best, mut rows) = solve(&shop, Duration::MAX).unwrap();
    assert_eq!(rows.iter().map(Vec::len).sum::<usize>(), 13);
    for row in &mut rows {
        row.sort_unstable();
        assert!(row.is_sorted_by(|a, b| a.0 + a.1 <= b.0));
    }
    let mut store = Store::new();
    let Model { makespan, .. } = model::post(&mut store, &shop).unwrap();
    let _ = store.post(clpfd! { makespan #< best.objective });
    assert!(best.proven && store.labeling([makespan]).first() == Ok(None));
}

#[test]
fn a_bad_file_names_its_line() {
    for (text, message) in [
        ("1 2\n1 1 3 5", "line 2: expected a machine"),
        ("1 2\n2 1 1 5", "line 2: it ends"),
        ("2 2\n1 1 1 5", "line 1: it announces"),
    ] {
        assert!(parse(text).unwrap_err().starts_with(message));
    }
}
