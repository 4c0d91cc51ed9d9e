//! The travelling salesman: the shortest tour that passes each city once.
//!
//! `cargo run --release --example tour -- examples/tour/town.tsp --svg town.svg`

#[cfg(test)]
mod check;
#[path = "../support/fields.rs"]
mod fields;
#[path = "../support/map.rs"]
mod map;
mod model;
#[path = "../support/svg.rs"]
mod svg;
#[path = "../support/terminal.rs"]
mod terminal;
#[cfg(test)]
mod tests;
#[path = "../support/text.rs"]
mod text;
mod tsplib;

use std::f64::consts::TAU;
use std::iter::successors;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use clpfd::prelude::*;
use terminal::{Outcome, show};
use tsplib::{Cities, parse};

const TOWN: &str = include_str!("town.tsp");

/// Finds the shortest tour of some cities.
#[derive(Parser)]
#[command(name = "tour")]
struct Options {
    /// An instance in the format of TSPLIB. By default, a small one
    file: Option<PathBuf>,
    /// How long to look for a shorter tour
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// Draws the tour as a map in this file. Cities without coordinates stand in a circle
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The best solution, and the city after each city in it.
fn solve(cities: &Cities, limit: Duration) -> Result<(Best, Vec<i64>), Error> {
    let mut store = Store::new();
    let (next, length) = model::post(&mut store, cities)?;
    let best = store.solve().time_limit(limit).show_progress().minimize(length)?;
    let best = best.ok_or(Error::Inconsistent)?;
    let next = best.solution.values(&next);
    Ok((best, next))
}

fn run(options: Options) -> Outcome {
    let cities = options.file.map_or_else(|| parse(TOWN), |path| text::read(&path, parse))?;
    let (Best { objective, bound, .. }, next) =
        solve(&cities, Duration::from_secs(options.seconds))?;
    let tour =
        Vec::from_iter(successors(Some(0), |&at| Some(next[at] as usize)).take(next.len() + 1));
    let order = Vec::from_iter(tour.iter().map(|city| (city + 1).to_string())).join(" → ");
    let summary = format!("The tour is {objective} long, and none is below {bound}.");
    svg::save(options.svg.as_deref(), || {
        let on_circle = |city: usize| (TAU * city as f64 / next.len() as f64).sin_cos().into();
        let points = cities.points.unwrap_or_else(|| (0..next.len()).map(on_circle).collect());
        map::map(&summary, &points, &[tour], 1)
    })?;
    Ok(format!("{order}\n{summary}"))
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}
