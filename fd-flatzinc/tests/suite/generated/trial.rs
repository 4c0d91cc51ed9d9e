//! Flattens problems with both compilers, and compares all their solutions with brute force.
//!
//! A compiler takes far longer to read its library than to flatten a problem, so many problems share
//! a model. The solver then lists the solutions of each in turn, with the others held fixed.

use super::Problem;
use super::arguments::prelude;
use super::problem::{MOST_POINTS, joined};
use crate::home::{Home, Wasm};
use crate::support::{UNSATISFIABLE, run};

const PROBLEMS_PER_MODEL: usize = 30;

/// A problem without solutions needs a model to itself, so only one in this many may be such.
const PROBLEMS_PER_UNSATISFIABLE: usize = 50;

/// The search for mistakes ends at this many, because each costs several runs of a compiler.
const MOST_MISTAKES: usize = 40;

type Flatten<'a> = &'a mut dyn FnMut(&str) -> Result<String, String>;

pub fn try_problems(problems: &[Problem]) {
    let Some(home) = Home::needing(&["minizinc", "node"]) else { return };
    let Some(mut wasm) = Wasm::start(&home) else { return };
    let (satisfiable, mut unsatisfiable): (Vec<_>, Vec<_>) =
        problems.iter().partition(|problem| !problem.solutions.is_empty());
    // The problems with the most variables are the least likely to be refuted by the compiler.
    unsatisfiable.sort_by_key(|problem| usize::MAX - problem.shown.len());
    unsatisfiable.truncate(problems.len() / PROBLEMS_PER_UNSATISFIABLE);
    let batches = satisfiable.chunks(PROBLEMS_PER_MODEL).chain(unsatisfiable.chunks(1));
    let compilers: [(&str, Flatten); 2] = [
        // Without the flag, 2.6.4 half-reifies some clauses wrongly, whatever the library says.
        ("2.6.4", &mut |model| home.try_flatten("--no-half-reifications", model)),
        ("2.10", &mut |model| wasm.try_flatten(model)),
    ];
    let mut count = 0;
    for (version, flatten) in compilers {
        let mistakes = batches.clone().flat_map(|batch| mistakes(batch, flatten));
        for mistake in mistakes.take(MOST_MISTAKES) {
            println!("MiniZinc {version}: {mistake}");
            count += 1;
        }
    }
    assert_eq!(count, 0, "the problems above go wrong");
}

/// What goes wrong in a batch, each mistake with as few problems as show it.
fn mistakes(batch: &[&Problem], flatten: Flatten) -> Vec<String> {
    let verdicts = match flatten(&model_of(batch)) {
        Ok(flat) => Vec::from_iter((0..batch.len()).map(|turn| check(batch, turn, &flat))),
        Err(error) => vec![Err(error); batch.len()],
    };
    let Some(Err(first)) = verdicts.iter().find(|verdict| verdict.is_err()) else {
        return Vec::new();
    };
    // One problem can spoil all the others, and then the batch is bisected.
    let suspects = match batch.len() {
        1 => Vec::new(),
        length if verdicts.iter().all(Result::is_err) => batch.chunks(length.div_ceil(2)).collect(),
        _ => (0..batch.len()).filter(|&i| verdicts[i].is_err()).map(|i| &batch[i..=i]).collect(),
    };
    let found = Vec::from_iter(suspects.iter().flat_map(|part| mistakes(part, flatten)));
    if found.is_empty() { vec![format!("{first}\n{}", text_of(batch))] } else { found }
}

fn text_of(batch: &[&Problem]) -> String {
    batch.iter().map(|problem| problem.text.as_str()).collect()
}

fn model_of(batch: &[&Problem]) -> String {
    // The array holds a free variable, so that the compiler keeps it even if it fixes all the rest.
    let shown = batch.iter().flat_map(|problem| &problem.shown).map(String::as_str);
    format!(
        "include \"globals.mzn\";\n{}{}array[int] of var int: shown :: add_to_output = [{}];",
        prelude(),
        text_of(batch),
        joined(shown.chain(["let { var 0..1: free } in free"]))
    )
}

/// Lists the solutions of the problem at `turn`, given the FlatZinc of its batch.
fn check(batch: &[&Problem], turn: usize, flat: &str) -> Result<(), String> {
    let problem = batch[turn];
    let Some(declaration) = flat.lines().find(|line| line.contains("output_array(")) else {
        // The compiler has found a contradiction.
        return compare(problem, &list_all("", flat)?);
    };
    let (head, solve) = flat.rsplit_once("solve ").unwrap();
    let (mut names, mut added) = (items(declaration), String::new());
    for (place, other) in batch.iter().enumerate() {
        let names = Vec::from_iter(names.by_ref().take(other.shown.len()));
        if place == turn {
            let (indices, names) = (format!("[1..{}]", names.len()), joined(names));
            added +=
                &format!("array {indices} of var int: own :: output_array({indices}) = [{names}];");
            continue;
        }
        for (name, value) in names.iter().zip(&other.solutions[0]) {
            added += &format!("constraint int_eq({name}, {value});");
        }
    }
    let model = format!("{}{added}solve {solve}", head.replace("output_array(", "mzn_hidden("));
    // The flags follow from the problem, so that they stay the same in a smaller batch.
    let flags = ["", "--no-learning"][problem.text.len() % 2];
    compare(problem, &list_all(flags, &model)?)
}

/// The items of the last array literal in a line.
fn items(line: &str) -> impl Iterator<Item = &str> {
    let items = line.rsplit_once('[').unwrap().1.split_once(']').unwrap().0;
    items.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// The values of `own` in all solutions, sorted.
fn list_all(flags: &str, model: &str) -> Result<Vec<Vec<i64>>, String> {
    let run = run(&format!("-n {} {flags}", 2 * MOST_POINTS), model);
    if !run.err.is_empty() || !(run.out.ends_with("==========\n") || run.out == UNSATISFIABLE) {
        return Err(format!("the solver ends with {:?} and says {:?}", run.code, run.err));
    }
    let lines = run.out.lines().filter(|line| line.starts_with("own = "));
    let mut found =
        Vec::from_iter(lines.map(|line| Vec::from_iter(items(line).map(|x| x.parse().unwrap()))));
    found.sort();
    Ok(found)
}

fn compare(problem: &Problem, found: &[Vec<i64>]) -> Result<(), String> {
    let right = &problem.solutions;
    if found == right {
        return Ok(());
    }
    let wrong = found.iter().find(|point| !right.contains(point));
    let missed = right.iter().find(|point| !found.contains(point));
    Err(format!(
        "{} solutions for {}; wrong: {wrong:?}, missed: {missed:?}",
        found.len(),
        right.len()
    ))
}
