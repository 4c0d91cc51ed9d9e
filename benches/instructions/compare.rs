//! Counts the instructions of the race's models, of others and of posting, for the working tree
//! beside a commit: `cargo bench --bench instructions [-- [COMMIT] [MODEL..]]`.
//!
//! The commit is the release unless one is given, and any part of a model's name selects it.
//! The command fails if the answers differ, or if a model loses more than `counted.rs` allows it.

mod program;
#[path = "../support/mod.rs"]
mod support;

use std::process::ExitCode;

use program::{Model, Program};
use support::commits::{commit, release};
use support::{Outcome, arguments, find};

fn main() -> ExitCode {
    let Err(error) = compare(&arguments()) else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

/// The commit to compare with, and the arguments that are left to select models.
fn baseline(arguments: &[String]) -> Outcome<(String, &[String])> {
    if let Some(commit) = arguments.first().and_then(|first| commit(first)) {
        return Ok((commit, &arguments[1..]));
    }
    Ok((release()?, arguments))
}

fn select(mut models: Vec<Model>, filters: &[String]) -> Outcome<Vec<Model>> {
    let names = Vec::from_iter(models.iter().map(|model| model.name.as_str()));
    if let Some(unknown) = filters.iter().find(|&part| !names.iter().any(|n| n.contains(part))) {
        let names = names.join(", ");
        let choices = format!("give a commit first, if any, and then models from {names}");
        return Err(format!("`{unknown}` selects nothing: {choices}").into());
    }
    models
        .retain(|model| filters.is_empty() || filters.iter().any(|part| model.name.contains(part)));
    Ok(models)
}

fn compare(arguments: &[String]) -> Outcome<()> {
    find("valgrind").ok_or("valgrind is not on the PATH, and its callgrind does the counting")?;
    let (commit, filters) = baseline(arguments)?;
    let tree = Program::of_working_tree()?;
    let models = select(tree.models()?, filters)?;
    let other = Program::of_commit(&commit)?;

    println!("{:29}{:>26}{:8}{:>20}", "", "instructions", "", "failures");
    println!(
        "{:<14}{:>7}{:>8}{commit:>13}{:>13}{:>8}{commit:>10}{:>10}",
        "model", "size", "answer", "tree", "ratio", "tree"
    );
    let (mut faults, mut logarithms) = (Vec::new(), 0.0);
    for Model { name: model, size, tolerated_percent } in &models {
        let (old, new) = (other.count(model)?, tree.count(model)?);
        let ratio = new.instructions as f64 / old.instructions as f64;
        println!(
            "{model:<14}{size:>7}{:>8}{:>13}{:>13}{ratio:>8.3}{:>10}{:>10}",
            new.answer, old.instructions, new.instructions, old.failures, new.failures
        );
        logarithms += ratio.ln();
        if new.answer != old.answer {
            faults.push(format!("{model} answers {}, not {}", new.answer, old.answer));
        }
        if new.instructions * 100 > old.instructions * (100 + tolerated_percent) {
            let loss = (ratio - 1.0) * 100.0;
            faults.push(format!("{model} loses {loss:.1}%, which is over {tolerated_percent}%"));
        }
    }
    println!("\nGeometric mean of the ratios: {:.3}", (logarithms / models.len() as f64).exp());
    println!("Profiles: {} and {}", other.folder.display(), tree.folder.display());
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\nerror: ").into()) }
}
