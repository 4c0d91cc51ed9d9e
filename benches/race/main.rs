//! Races this library against Gecode and GNU Prolog: `cargo bench --bench race [-- MODEL..]`.
//!
//! Every run is a process of its own, timed from outside, and the solvers take turns. A ratio is the
//! median of those within each round, since the speed of a machine drifts from one round to the next.

mod models;
mod peers;
#[path = "../support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use clpfd::Store;
use models::{MODELS, Model};
use peers::{Attempt, Solver};
use support::{Outcome, arguments, median};

/// A model gets at least this many rounds, and more until this time has passed.
const ROUNDS: usize = 5;
const LEAST_TIME: Duration = Duration::from_secs(20);

fn main() -> Outcome<()> {
    match arguments().as_slice() {
        [flag, name] if flag == "--solve" => solve(model(name)?),
        [] => race(&Vec::from_iter(MODELS)),
        names => race(&names.iter().map(|name| model(name)).collect::<Outcome<Vec<_>>>()?),
    }
}

fn model(name: &str) -> Outcome<&'static Model> {
    let names = Vec::from_iter(MODELS.iter().map(|model| model.name)).join(", ");
    let found = MODELS.iter().find(|model| model.name == name);
    Ok(found.ok_or(format!("there is no model {name}: choose from {names}"))?)
}

fn solve(model: &Model) -> Outcome<()> {
    let mut store = Store::new();
    let answer = (model.solve)(&mut store, model.size)?;
    println!("{answer} {}", store.stats().failures);
    Ok(())
}

fn race(models: &[&Model]) -> Outcome<()> {
    let (solvers, mut ratios) = (Solver::all()?, Vec::new());
    println!(
        "{:<14}{:<12}{:>9}{:>11}{:>8}{:>8}",
        "model", "solver", "seconds", "failures", "MB", "ratio"
    );
    for model in models {
        let mut attempts = Vec::from_iter(solvers.iter().map(|_| Vec::new()));
        let start = Instant::now();
        while attempts[0].len() < ROUNDS || start.elapsed() < LEAST_TIME {
            for (solver, attempts) in solvers.iter().zip(&mut attempts) {
                let attempt = solver.attempt(model.name)?;
                if attempt.answer != model.answer {
                    let (solver, wrong) = (solver.name, attempt.answer);
                    return Err(format!("{solver} gave {wrong} for {}", model.name).into());
                }
                attempts.push(attempt);
            }
        }
        let ratio = |own: &[Attempt]| {
            median(own.iter().zip(&attempts[0]).map(|(a, b)| a.seconds / b.seconds).collect())
        };
        for (solver, attempts) in solvers.iter().zip(&attempts) {
            let seconds = median(attempts.iter().map(|attempt| attempt.seconds).collect());
            let shown =
                |number: Option<u64>| number.map_or("-".into(), |number| number.to_string());
            let failures = shown(attempts[0].failures);
            let memory = shown(attempts[0].kilobytes.map(|kilobytes| kilobytes.div_ceil(1024)));
            let (model, solver, ratio) = (model.name, solver.name, ratio(attempts));
            println!("{model:<14}{solver:<12}{seconds:>9.3}{failures:>11}{memory:>8}{ratio:>8.2}");
        }
        ratios.extend(attempts[1..].iter().map(|peer| ratio(peer)).reduce(f64::min));
    }
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("\nAgainst the faster peer: geometric mean {mean:.2}, least {least:.2}");
    }
    Ok(())
}
