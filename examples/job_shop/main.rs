//! The job shop: each job takes its steps in order, and a machine does one step at a time.
//!
//! `cargo run --release --example job_shop -- examples/job_shop/ft06.txt`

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
#[cfg(test)]
mod tests;
#[path = "../support/text.rs"]
mod text;

use std::fs::File;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use clpfd::prelude::*;
use shop::{Shop, parse};
use terminal::{Outcome, show};

const FT06: &str = include_str!("ft06.txt");

/// Finds the shortest schedule of a job shop.
#[derive(Parser)]
#[command(name = "job_shop")]
struct Options {
    /// The numbers of jobs and machines, then a line of (machine, duration) pairs for each job, or
    /// Taillard's tables of times and machines. By default, the instance ft06
    file: Option<PathBuf>,
    /// How long to look for a better schedule
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// Draws the schedule as a Gantt chart in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Writes the model to NAME.fzn, and a proof of the result to NAME.proof, for `clpfd-check`
    #[arg(long, value_name = "NAME")]
    proof: Option<PathBuf>,
}

struct Schedule {
    starts: Vec<i64>,
    end: i64,
    proven: bool,
}

/// `files` are for the model and the proof.
fn solve(shop: &Shop, limit: Duration, files: Option<[File; 2]>) -> Result<Schedule, Error> {
    let mut store = Store::new();
    let (starts, end) = model::post(&mut store, shop)?;
    let mut search = store.solve().time_limit(limit).show_progress();
    if let Some([model, proof]) = files {
        search = search.write_model(model).write_proof(proof);
    }
    let found = match search.minimize(end) {
        // Starting each step as early as it can gives a schedule, however short the time was.
        Err(Error::Limit) => {
            store.labeling(&starts).select(Select::Min).first()?.map(|first| (first, false))
        }
        found => found?.map(|best| (best.solution, best.proven)),
    };
    let (best, proven) = found.ok_or(Error::Inconsistent)?;
    Ok(Schedule { starts: best.values(&starts), end: best[end], proven })
}

fn run(options: Options) -> Outcome {
    let shop = options.file.map_or_else(|| parse(FT06), |path| text::read(&path, parse))?;
    let create = |name: PathBuf, kind| {
        let path = name.with_extension(kind);
        File::create(&path).map_err(|error| format!("cannot write {}: {error}", path.display()))
    };
    let files = match options.proof {
        Some(name) => Some([create(name.clone(), "fzn")?, create(name, "proof")?]),
        None => None,
    };
    let Schedule { starts, end, proven } =
        solve(&shop, Duration::from_secs(options.seconds), files)?;
    let mut rows = Vec::from_iter((0..shop.machines).map(|m| (format!("machine {m}"), Vec::new())));
    for (step, start) in shop.steps.iter().zip(starts) {
        rows[step.machine].1.push((start, step.duration, step.job));
    }
    let verdict = if proven { "the least possible" } else { "the best found in the time" };
    let summary = format!("The makespan is {end}, {verdict}.");
    svg::save(options.svg.as_deref(), || schedule::picture(&summary, &rows, end))?;
    Ok(format!("{}\nEach letter is a job. {summary}", schedule::text(&rows, end)))
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}
