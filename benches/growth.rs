//! How time and memory grow with a model, and with threads:
//! `cargo bench --bench growth --features parallel`.

mod support;

use std::process::Command;
use std::time::Instant;

use clpfd::prelude::*;
use support::{Outcome, arguments, median, peak_memory, run};

const ROUNDS: usize = 7;

type Case = (&'static str, fn() -> Outcome<()>);

const CASES: &[Case] = &[
    ("nothing", || Ok(())),
    ("a chain of 10^5", || chain(100_000)),
    ("a chain of 10^6", || chain(1_000_000)),
    ("10^5 domains of 10^2 values, 3 holes each", || holes(100)),
    ("10^5 domains of 10^12 values, 3 holes each", || holes(1_000_000_000_000)),
    ("queens 1000, posting", || queens(&mut Store::new(), 1000).map(drop)),
    ("queens 1000, posting and first fail", first_of_many_queens),
    #[cfg(feature = "parallel")]
    ("queens 14, one thread", || count_queens(1)),
    #[cfg(feature = "parallel")]
    ("queens 14, two threads", || count_queens(2)),
];

fn chain(len: usize) -> Outcome<()> {
    let mut store = Store::new();
    let xs = store.vars(len, 0..=len as i64);
    for pair in xs.windows(2) {
        store.post(clpfd! { pair[0] #<= pair[1] })?;
    }
    solve(store.labeling(&xs).first()?)
}

fn holes(size: i64) -> Outcome<()> {
    let mut store = Store::new();
    let xs = store.vars(100_000, 0..size);
    for &x in &xs {
        store.post(clpfd! { x #!= 1, x #!= size / 2, x #!= size - 2 })?;
    }
    solve(store.labeling(&xs).first()?)
}

fn queens(store: &mut Store, n: usize) -> Outcome<Vec<Var>> {
    let rows = store.vars(n, 1..=n as i64);
    for (column, x) in rows.iter().enumerate() {
        for (i, y) in (1..).zip(&rows[column + 1..]) {
            store.post(clpfd! { x #!= y, x #!= y + i, x + i #!= y })?;
        }
    }
    Ok(rows)
}

fn first_of_many_queens() -> Outcome<()> {
    let mut store = Store::new();
    let rows = queens(&mut store, 1000)?;
    solve(store.labeling(&rows).select(Select::FirstFail).first()?)
}

#[cfg(feature = "parallel")]
fn count_queens(threads: usize) -> Outcome<()> {
    let mut store = Store::new();
    let rows = queens(&mut store, 14)?;
    match store.labeling(&rows).threads(threads).count()? {
        365_596 => Ok(()),
        wrong => Err(format!("queens 14 does not have {wrong} solutions").into()),
    }
}

fn solve(solution: Option<Solution>) -> Outcome<()> {
    solution.map(drop).ok_or("no solution was found".into())
}

fn main() -> Outcome<()> {
    // Each case runs in a process of its own, so that its peak of memory is its own.
    if let [number] = arguments().as_slice() {
        let (case, start) =
            (CASES.get(number.parse::<usize>()?).ok_or("no such case")?, Instant::now());
        case.1()?;
        println!("{} {}", start.elapsed().as_secs_f64(), peak_memory().unwrap_or(0));
        return Ok(());
    }
    // The cases take turns, so that a busy moment falls on all of them.
    let mut figures = vec![(Vec::new(), 0.0); CASES.len()];
    for _ in 0..ROUNDS {
        for (number, (times, bytes)) in figures.iter_mut().enumerate() {
            let mut case = Command::new(std::env::current_exe()?);
            let output = run(case.arg(number.to_string()))?.stdout;
            let (seconds, memory) =
                output.trim().split_once(' ').ok_or("a case gave no figures")?;
            times.push(seconds.parse()?);
            *bytes = memory.parse()?;
        }
    }
    println!("{:<46}{:>9}{:>9}", "case", "seconds", "peak MB");
    for ((name, _), (times, bytes)) in CASES.iter().zip(figures) {
        println!("{name:<46}{:>9.3}{:>9.1}", median(times), bytes / 1e6);
    }
    Ok(())
}
