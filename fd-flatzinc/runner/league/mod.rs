//! Scoring solvers against each other, as the MiniZinc Challenge does.

mod chart;
mod score;

use std::fs::{self, File};
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::time::Instant;

use crate::Result;
use crate::answer::{Answer, Outcome};
use crate::check::confirm;
use crate::list::Instance;
use crate::tools::{Library, Tools, output_of};
use score::{Run, Table};

#[derive(clap::Args)]
#[group(id = "league_options")]
pub struct Options {
    /// Score these against each other: each is a solver that MiniZinc knows, with its flags, such
    /// as 'clpfd -f'
    #[arg(long = "league", value_name = "SOLVER", num_args = 1.., conflicts_with = "race")]
    pub solvers: Vec<String>,

    /// Add the league's runs to this file, and do not repeat those that are in it
    #[arg(long, value_name = "FILE", requires = "solvers")]
    results: Option<PathBuf>,

    /// Draw the instances closed over time into this SVG file
    #[arg(long, value_name = "FILE", requires = "solvers")]
    chart: Option<PathBuf>,
}

/// Runs a solver on its own library. Its time leaves out the flattening. Gecode checks our solution.
fn run(tools: &Tools, instance: &Instance, label: &str) -> Result<Run> {
    let mut words = label.split_whitespace();
    let name = words.next().ok_or("a solver has no name")?;
    let mut command = tools.minizinc(name, Library::Own, instance);
    command.args(words).args([
        "--compiler-statistics",
        "--solver-time-limit",
        &tools.limit.as_millis().to_string(),
    ]);
    let start = Instant::now();
    let output = output_of(&mut command)?;
    let statistic = |name: &str| {
        output.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: ")?.strip_prefix(name))
    };
    let flattening = statistic("flatTime=").and_then(|seconds| seconds.parse().ok()).unwrap_or(0.0);
    let seconds = (start.elapsed().as_secs_f64() - flattening).max(0.0);
    let Answer { outcome, solution } = Answer::of(&output);
    if let Some(solution) = solution.filter(|_| name == "clpfd") {
        let verdict = confirm(tools, instance, outcome, &solution)
            .map_or_else(|error| format!("NOT CONFIRMED: {error}"), |()| "confirmed".into());
        writeln!(
            stdout(),
            "{:<70} {outcome:<18} {}",
            instance.key,
            verdict.lines().next().unwrap_or("")
        )?;
    }
    let sign = if statistic("method=") == Some("\"maximize\"") { -1.0 } else { 1.0 };
    let cost = match outcome {
        Outcome::Optimal(objective) | Outcome::Unproven(objective) => Some(sign * objective as f64),
        Outcome::Satisfiable => Some(0.0),
        Outcome::Unsatisfiable => Some(f64::INFINITY),
        Outcome::Unknown => None,
    };
    Ok(Run {
        cost,
        is_closed: !matches!(outcome, Outcome::Unproven(_) | Outcome::Unknown),
        seconds,
    })
}

pub fn play(tools: &Tools, instances: &[Instance], options: &Options) -> Result<()> {
    let mut known = Table::default();
    if let Some(path) = options.results.as_ref().filter(|path| path.exists()) {
        known = Table::parse(&fs::read_to_string(path)?)
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let mut rows = Vec::new();
    for instance in instances {
        let mut row = Vec::new();
        for label in &options.solvers {
            if let Some(run) = known.get(&instance.key, label) {
                row.push(run);
                continue;
            }
            let run = run(tools, instance, label)
                .map_err(|error| format!("`{label}` on {}: {error}", instance.key))?;
            if let Some(path) = &options.results {
                writeln!(
                    File::options().create(true).append(true).open(path)?,
                    "{}\t{label}\t{run}",
                    instance.key
                )?;
            }
            row.push(run);
        }
        rows.push(row);
    }
    write!(stdout(), "{}", score::standings(&options.solvers, &rows))?;
    if let Some(path) = &options.chart {
        fs::write(
            path,
            chart::closed_over_time(&options.solvers, &rows, tools.limit.as_secs_f64()),
        )?;
    }
    match rows.iter().position(|row| score::has_contradiction(row)) {
        Some(place) => {
            Err(format!("the solvers contradict each other on {}", instances[place].key).into())
        }
        None => Ok(()),
    }
}
