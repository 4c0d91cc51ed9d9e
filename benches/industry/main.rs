//! Public schedules, routes and rosters of real size, with the models of the examples:
//! `cargo bench --bench industry -- FOLDER`.
//!
//! `instances.tsv` says what the folder must hold. Each answer is checked without a solver.

mod case;
mod chart;
#[path = "../../examples/support/fields.rs"]
mod fields;
mod list;
mod rules;
mod run;
mod shop;
#[path = "../support/mod.rs"]
mod support;
#[allow(dead_code, reason = "the examples draw more")]
#[path = "../../examples/support/svg.rs"]
mod svg;
mod table;
#[path = "../../examples/support/terminal.rs"]
mod terminal;
#[path = "../../examples/support/text.rs"]
mod text;

use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use case::Case;
use clap::{Parser, ValueEnum};
use clpfd::prelude::*;
use list::Entry;
use rules::SideRule;
use run::{Budget, Run};
use support::{Outcome, arguments, peak_memory, scratch, source};
use table::Table;

/// Solves public instances, and gives the gaps to their best known costs.
#[derive(Parser)]
#[command(name = "industry")]
struct Options {
    /// It holds a copy of each repository that the list names
    folder: Option<PathBuf>,
    /// The instances, and their best known costs
    #[arg(long, value_name = "FILE", default_value_os_t = source("benches/industry/instances.tsv"))]
    list: PathBuf,
    /// Only the instances whose kind or path has one of these texts
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// For each run, with the building of its model
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// More than one needs `--features parallel`
    #[arg(long, default_value_t = 1)]
    threads: usize,
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Solves each instance again, with side rules in these forms against a few choices of its first answer
    #[arg(long, value_name = "FORM", value_delimiter = ',')]
    rules: Vec<Form>,
    /// Runs CP-SAT too, which needs PyPI's `ortools`
    #[arg(long)]
    cp_sat: bool,
    /// Draws the mean gap over time in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Sets one of the solver's tuned numbers, as `fzn-clpfd` does
    #[arg(long, value_name = "NAME=VALUE")]
    parameter: Vec<String>,
    /// These make the process one run: of the entry at this place, with rules against the answer in
    /// this file.
    #[arg(long, hide = true)]
    entry: Option<usize>,
    #[arg(long, hide = true, requires = "against")]
    form: Option<Form>,
    #[arg(long, hide = true)]
    against: Option<PathBuf>,
}

/// How side rules are stated.
#[derive(Clone, Copy, ValueEnum)]
enum Form {
    Clpfd,
    Indexical,
}

impl Form {
    fn name(self) -> &'static str {
        ["clpfd", "indexical"][self as usize]
    }
}

fn spaced(values: &[i64]) -> String {
    Vec::from_iter(values.iter().map(i64::to_string)).join(" ")
}

/// Solves one case in this process, and prints what [`Run::of`] reads.
fn solve(case: &Case, options: &Options) -> terminal::Outcome {
    let (start, mut store) = (Instant::now(), Store::new());
    let (vars, objective) = case.post(&mut store)?;
    if let (Some(form), Some(file)) = (options.form, &options.against) {
        let good = std::fs::read_to_string(file)?;
        let good = good.split_whitespace().map(str::parse).collect::<Result<Vec<_>, _>>()?;
        for rule in rules::against(case, &good)? {
            store.post(match form {
                Form::Clpfd => rule.as_constraint(&vars),
                Form::Indexical => rule.as_indexical(&vars),
            })?;
        }
    }
    let (objective, limit) =
        (store.define(objective)?, Duration::from_secs(options.seconds.into()));
    let search = options.parameter.iter().fold(store.solve(), |search, own| search.parameter(own));
    #[cfg(feature = "parallel")]
    let search = search.threads(options.threads);
    let report = |found: &Solution| {
        println!("solution {} {}", start.elapsed().as_secs_f64(), found[objective])
    };
    let search = search.seed(options.seed).time_limit(limit.saturating_sub(start.elapsed()));
    match search.on_solution(report).minimize(objective) {
        Err(Error::Limit) => {}
        found => {
            let best = found?.ok_or("clpfd claims that there is no solution")?;
            println!("values {}\nbound {}", spaced(&best.solution.values(&vars)), best.bound);
        }
    }
    Ok(peak_memory().map(|bytes| format!("memory {bytes}")).unwrap_or_default())
}

/// Makes all the runs of one entry, which is at this place in the list.
fn compare<'e>(
    table: &mut Table<'e>,
    (place, entry): (usize, &'e Entry),
    case: &Case,
    options: &Options,
) -> Outcome<()> {
    let ours = |more: &[&std::ffi::OsStr]| {
        Run::of(
            Command::new(std::env::current_exe()?)
                .args(arguments())
                .arg(format!("--entry={place}"))
                .args(more),
        )
    };
    let budget =
        Budget { seconds: options.seconds.into(), threads: options.threads, seed: options.seed };
    let theirs = |rules: &[SideRule]| {
        let (model, data) = case.for_peer();
        Run::of_cp_sat(model, &data, &format!("{rules:?}"), budget, options.threads == 1)
    };
    let plain = ours(&[])?;
    let good = plain.values.clone();
    table.add(entry, case, "clpfd".to_owned(), plain, &[])?;
    if options.cp_sat {
        table.add(entry, case, "CP-SAT".to_owned(), theirs(&[])?, &[])?;
    }
    if good.is_empty() || options.rules.is_empty() {
        return Ok(());
    }
    let file = scratch("industry")?.join(format!("answer-{}.txt", std::process::id()));
    std::fs::write(&file, spaced(&good))?;
    let rules = rules::against(case, &good)?;
    for form in &options.rules {
        let run =
            ours(&["--form".as_ref(), form.name().as_ref(), "--against".as_ref(), file.as_ref()])?;
        table.add(entry, case, format!("rules by {}!", form.name()), run, &rules)?;
    }
    std::fs::remove_file(file)?;
    if options.cp_sat {
        table.add(entry, case, "CP-SAT with rules".to_owned(), theirs(&rules)?, &rules)?;
    }
    Ok(())
}

fn run(options: &Options) -> terminal::Outcome {
    let Some(folder) = &options.folder else {
        return Ok(
            "give the folder of the instances: cargo bench --bench industry -- FOLDER".to_owned()
        );
    };
    if options.threads != 1 && !cfg!(feature = "parallel") {
        return Err("`--threads` needs `cargo bench --features parallel`".into());
    }
    let entries = text::read(&options.list, list::parse)?;
    if let Some(place) = options.entry {
        return solve(&entries.get(place).ok_or("the list has changed")?.read(folder)?, options);
    }
    let is_wanted = |entry: &Entry| {
        options.only.is_empty()
            || options
                .only
                .iter()
                .any(|text| entry.kind.contains(text) || entry.path.contains(text))
    };
    let wanted = Vec::from_iter(entries.iter().enumerate().filter(|own| is_wanted(own.1)));
    if wanted.is_empty() {
        return Err("no instance of the list matches".into());
    }
    // A file that is missing should not come to light after an hour.
    let cases = wanted.iter().map(|own| own.1.read(folder)).collect::<Result<Vec<_>, _>>()?;
    println!("{:36} best known       cost      gap      bound    first   memory", "");
    let mut table = Table::default();
    for (entry, case) in wanted.into_iter().zip(cases) {
        compare(&mut table, entry, &case, options)?;
    }
    let (kinds, solvers) =
        (table.distinct(|row| row.0.kind.as_str()), table.distinct(|row| row.1.clone()));
    let mut summary = format!("\n{:16}", "mean gap");
    summary.extend(solvers.iter().map(|solver| format!("{solver:>21}")));
    for kind in &kinds {
        summary += &format!("\n{kind:16}");
        let gaps = solvers.iter().map(|solver| table.mean_gap(kind, solver, f64::INFINITY));
        summary.extend(
            gaps.map(|gap| gap.map_or(format!("{:>21}", "-"), |gap| format!("{gap:20.2}%"))),
        );
    }
    let mean_gap = |kind: &str, solver: &str, seconds| table.mean_gap(kind, solver, seconds);
    svg::save(options.chart.as_deref(), || {
        chart::gap_over_time(&kinds, &solvers, options.seconds.into(), mean_gap)
    })?;
    Ok(summary)
}

fn main() -> ExitCode {
    terminal::show(run(&Options::parse_from(
        ["industry".to_owned()].into_iter().chain(arguments()),
    )))
}
