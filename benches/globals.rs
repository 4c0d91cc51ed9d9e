//! Each global constraint at two sizes, with and without learning: `cargo bench --bench globals`.
//!
//! It times stating the constraint and finding a first solution, for at most a few seconds.

mod support;

use std::process::Command;
use std::time::{Duration, Instant};

use clpfd::global::*;
use clpfd::prelude::*;
use support::{Outcome, arguments, peak_memory, run};

const LIMIT: Duration = Duration::from_secs(2);

/// A name, the smaller size, and the constraint on `n` variables in `0..n`.
type Case = (&'static str, usize, fn(&mut Store, &[Var], usize) -> Global);

const CASES: &[Case] = &[
    ("all_different", 500, |_, xs, _| all_different(xs)),
    ("all_different_bounds", 100, |_, xs, _| all_different_bounds(xs)),
    ("all_distinct", 50, |_, xs, _| all_distinct(xs)),
    ("all_different_except", 300, |_, xs, n| all_different_except(xs, n - 1)),
    ("bin_packing", 1000, |store, xs, n| bin_packing(xs, vec![1; n], store.vars(20, 0..=n / 20))),
    ("circuit", 100, |_, xs, _| circuit(xs)),
    ("count", 5000, |_, xs, n| count(xs, 1, n / 2)),
    ("cumulative", 100, |_, xs, n| cumulative(xs, vec![2; n], vec![1; n], 3)),
    ("diffn", 20, |store, xs, n| diffn(xs, store.vars(n, 0..=n), vec![2; n], vec![2; n])),
    ("disjunctive", 50, |_, xs, n| disjunctive(xs, vec![1; n])),
    ("domain_sum", 300, |_, xs, n| domain_sum(vec![1; n], xs, n)),
    ("element", 500, |_, xs, _| element(&xs[2..], xs[0], xs[1])),
    ("global_cardinality", 50, |_, xs, n| global_cardinality(xs, 0..n / 2, vec![2; n / 2])),
    ("inverse", 100, |store, xs, n| inverse(xs, store.vars(n, 0..n))),
    ("lex_less", 1000, |store, xs, n| lex_less(xs, store.vars(n, 0..n))),
    ("maximum", 1000, |_, xs, n| maximum(xs, n - 1)),
    ("nvalue", 30, |_, xs, n| nvalue(xs, n / 2)),
    ("regular", 1000, |_, xs, _| {
        regular(
            xs,
            0,
            (0..5).flat_map(|from| (0..3).map(move |step| (from, step, (from + step) % 5))),
            [3],
        )
    }),
    ("routes", 100, |_, xs, _| routes(&xs[1..], 3)),
    ("sliding_sum", 1000, |_, xs, _| sliding_sum(xs, 7, 3, 5)),
    ("subcircuit", 100, |_, xs, _| subcircuit(xs)),
    ("table", 2000, |_, xs, n| table(&xs[..3], (0..n).map(|row| [row, 7 * row % n, row / 3]))),
    ("value_precedence", 1000, |_, xs, _| value_precedence(xs, (0..10).rev())),
];

/// Prints the seconds and the megabytes. A search that was stopped shows how late it ended.
fn measure((_, _, constraint): Case, n: usize, learns: bool) -> Outcome<()> {
    let (start, mut store) = (Instant::now(), Store::new());
    let xs = store.vars(n, 0..n);
    let constraint = constraint(&mut store, &xs, n);
    store.post(constraint)?;
    let (posted, search) = (start.elapsed(), store.labeling(&xs).time_limit(LIMIT));
    let time = match if learns { search.learn() } else { search }.first() {
        Ok(Some(_)) => format!("{:.3} s", start.elapsed().as_secs_f64()),
        Err(Error::Limit) => {
            format!("limit + {} ms", (start.elapsed() - posted - LIMIT).as_millis())
        }
        other => return Err(format!("expected a solution, got {other:?}").into()),
    };
    print!("{time}, {:.0} MB", peak_memory().unwrap_or(0) as f64 / 1e6);
    Ok(())
}

fn main() -> Outcome<()> {
    // Each run has a process of its own, so that its peak of memory is its own.
    if let [number, n, learns] = arguments().as_slice() {
        return measure(
            *CASES.get(number.parse::<usize>()?).ok_or("no such case")?,
            n.parse()?,
            learns.parse()?,
        );
    }
    println!(
        "| constraint | n | at n | at 10 n | n, learning | 10 n, learning |\n|---|--:|--:|--:|--:|--:|"
    );
    for (number, &(name, n, _)) in CASES.iter().enumerate() {
        print!("| `{name}` | {n} |");
        for (n, learns) in [(n, false), (10 * n, false), (n, true), (10 * n, true)] {
            print!(
                " {} |",
                run(Command::new(std::env::current_exe()?).args([
                    number.to_string(),
                    n.to_string(),
                    learns.to_string()
                ]))?
                .stdout
            );
        }
        println!();
    }
    Ok(())
}
