//! Vans leave a depot and serve each customer within a time window, by the shortest routes.
//!
//! `cargo run --release --example vehicle_routing -- examples/vehicle_routing/village.txt --svg village.svg`

#[cfg(test)]
mod check;
#[path = "../support/fields.rs"]
mod fields;
mod instance;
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

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, value_parser};
use clpfd::prelude::*;
use instance::{Instance, parse};
use terminal::{Outcome, show};

const VILLAGE: &str = include_str!("village.txt");

/// Finds the shortest routes for some vans.
#[derive(Parser)]
#[command(name = "vehicle_routing")]
struct Options {
    /// An instance in Solomon's format, or in Li and Lim's with pickups and deliveries. By default,
    /// a small one
    file: Option<PathBuf>,
    /// How long to look for shorter routes
    #[arg(long, default_value_t = 10)]
    seconds: u64,
    /// The most vans to use. By default, as many as the file has
    #[arg(long, value_parser = value_parser!(u16).range(1..=5000))]
    vans: Option<u16>,
    /// Lets a customer be left out, at the cost of this distance
    #[arg(long)]
    penalty: Option<u32>,
    /// Draws the routes as a map in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// The best solution, and the places of the customers of each van that it uses.
fn solve(
    instance: &Instance,
    penalty: Option<i64>,
    limit: Duration,
) -> Result<(Best, Vec<Vec<usize>>), Error> {
    let mut store = Store::new();
    let (plan, cost) = model::post(&mut store, instance, penalty)?;
    let best = store.solve().time_limit(limit).show_progress().minimize(cost)?;
    let best = best.ok_or(Error::Inconsistent)?;
    let used = plan.tours(&best.solution).into_iter().filter(|tour| !tour.is_empty());
    Ok((best, used.map(|tour| tour.iter().map(|visit| visit + 1).collect()).collect()))
}

fn run(options: Options) -> Outcome {
    let mut instance =
        options.file.map_or_else(|| parse(VILLAGE), |path| text::read(&path, parse))?;
    instance.vans = options.vans.map_or(instance.vans, usize::from);
    let penalty = options.penalty.map(|penalty| instance.scale * i64::from(penalty));
    let (best, tours) = match solve(&instance, penalty, Duration::from_secs(options.seconds)) {
        Err(Error::Inconsistent) => return Err("the vans cannot serve all the customers".into()),
        found => found?,
    };
    let [cost, bound] = [best.objective, best.bound].map(|own| own as f64 / instance.scale as f64);
    let (vans, served, customers) = (tours.len(), tours.concat().len(), instance.places.len() - 1);
    let summary = format!(
        "{vans} vans serve {served} of {customers} customers at a cost of {cost}, and none is below {bound}."
    );
    svg::save(options.svg.as_deref(), || {
        let points = Vec::from_iter(instance.places.iter().map(|place| place.point));
        let rounds = Vec::from_iter(tours.iter().map(|tour| [&[0], &tour[..], &[0]].concat()));
        map::map(&summary, &points, &rounds, 0)
    })?;
    let line = |(van, tour): (u32, &Vec<usize>)| {
        format!("van {van}: {}\n", Vec::from_iter(tour.iter().map(usize::to_string)).join(" → "))
    };
    Ok(String::from_iter((1..).zip(&tours).map(line)) + &summary)
}

fn main() -> ExitCode {
    show(run(Options::parse()))
}
