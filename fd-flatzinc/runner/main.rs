//! `fzn-instances`: runs a list of MiniZinc instances, and checks or times the answers.

mod answer;
mod check;
mod league;
mod list;
mod proofs;
mod race;
mod switches;
mod tools;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

use crate::tools::Tools;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Solves MiniZinc instances with the fzn-clpfd beside this program.
///
/// Each is flattened with the standard library and with ours. The result must be the listed one,
/// and Gecode must accept the solution.
#[derive(Parser)]
#[command(name = "fzn-instances", version)]
struct Options {
    /// The folder in which the listed paths begin
    folder: PathBuf,

    /// Lines of a model, its data, a result (sat, unsat or optimal) and an optimum; `-` is none
    list: PathBuf,

    /// Only the instances whose model has this in its path
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    only: String,

    /// The time limit of each run
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    limit: u32,

    /// Time fzn-clpfd and fzn-gecode on the same FlatZinc: the best of RUNS each
    #[arg(long, value_name = "RUNS", value_parser = clap::value_parser!(u32).range(1..))]
    race: Option<u32>,

    /// Time the proofs of the instances that close within the limit, with this long for each. Needs the clpfd-check beside this program
    #[arg(long, value_name = "SECONDS", conflicts_with_all = ["race", "solvers"])]
    proofs: Option<u32>,

    /// Solve the instances that close within the limit again with each of these parameters, such as probing=false
    #[arg(long, value_name = "NAME=VALUE", num_args = 1.., conflicts_with_all = ["race", "solvers", "proofs"])]
    switches: Vec<String>,

    #[command(flatten)]
    league: league::Options,
}

fn main() -> ExitCode {
    run(&Options::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(options: &Options) -> Result<()> {
    let mut instances = list::read(&options.list, &options.folder)?;
    instances.retain(|instance| instance.name.contains(&options.only));
    if instances.is_empty() {
        return Err("no instance is listed".into());
    }
    let tools = Tools::new(Duration::from_secs(options.limit.into()))?;
    if !options.league.solvers.is_empty() {
        return league::play(&tools, &instances, &options.league);
    } else if let Some(seconds) = options.proofs {
        return proofs::measure(&tools, &instances, seconds);
    } else if !options.switches.is_empty() {
        return switches::measure(&tools, &instances, &options.switches);
    }
    match options.race {
        Some(runs) => race::race(&tools, &instances, runs),
        None => check::check(&tools, &instances),
    }
}
