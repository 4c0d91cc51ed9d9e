//! A roster of shifts that keeps each person's contract, covers the demand and grants the requests
//! as far as it can.
//!
//! `cargo run --release --example roster -- examples/roster/clinic.txt --svg clinic.svg`

mod check;
#[path = "../support/fields.rs"]
mod fields;
mod instance;
mod model;
mod picture;
#[path = "../support/svg.rs"]
mod svg;
#[path = "../support/terminal.rs"]
mod terminal;
#[cfg(test)]
mod tests;
#[path = "../support/text.rs"]
mod text;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use clpfd::prelude::*;
use instance::{Instance, parse};
use terminal::{Outcome, show};

const CLINIC: &str = include_str!("clinic.txt");

/// Finds the cheapest roster.
#[derive(Parser)]
#[command(name = "roster")]
struct Options {
    /// An instance in Curtois and Qu's format. By default, a small one
    file: Option<PathBuf>,
    /// How long to look for a better roster
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// Draws the roster in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The best solution, and its 0/1 values by person, day and shift.
fn solve(instance: &Instance, limit: Duration) -> Result<(Best, Vec<i64>), Error> {
    let mut store = Store::new();
    let (on, cost) = model::post(&mut store, instance)?;
    let best = store.solve().time_limit(limit).show_progress().minimize(cost)?;
    let best = best.ok_or(Error::Inconsistent)?;
    let values = best.solution.values(&on.concat().concat());
    Ok((best, values))
}

fn run(options: Options) -> Outcome {
    let instance = options.file.map_or_else(|| parse(CLINIC), |path| text::read(&path, parse))?;
    let (best, values) = match solve(&instance, Duration::from_secs(options.seconds)) {
        Err(Error::Inconsistent) => {
            return Err("there is no roster: someone's rules contradict each other".into());
        }
        found => found?,
    };
    // Until it is proven, the objective may count a shift as both under and over its cover.
    let roster = check::roster(&instance, &values)?;
    let summary = format!(
        "The cost is {}, and none is below {}.",
        check::cost(&instance, &roster)?,
        best.bound
    );
    svg::save(options.svg.as_deref(), || picture::picture(&summary, &instance, &roster))?;
    Ok(format!("{}A refused request has a `!`. {summary}", picture::text(&instance, &roster)))
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}
