//! Counts the instructions that the search that learns takes for each conflict, and the simplex
//! method for each pivot: `cargo bench --bench learning`. It runs itself under callgrind, with the
//! name of a model as its argument.

mod support;

use std::process::Command;

use clpfd::prelude::*;
use clpfd::scheduling::{Task, no_overlap};
use support::{Outcome, arguments, find, run, scratch};

const CONFLICTS: u64 = 3000;

type Build = fn(&mut Store, &mut dyn FnMut(usize) -> usize) -> Result<clpfd::Term, Error>;

const MODELS: [(&str, Build); 4] =
    [("clauses", clauses), ("job-shop", job_shop), ("tour", tour), ("knapsacks", knapsacks)];

fn clauses(store: &mut Store, below: &mut dyn FnMut(usize) -> usize) -> Result<clpfd::Term, Error> {
    let truths = store.vars(250, 0..=1);
    for _ in 0..1100 {
        let literals = [(); 3].map(|()| (truths[below(250)], below(2)));
        store.post(clpfd! { any_of(x #= value for (x, value) in literals) })?;
    }
    Ok(term! { 0 })
}

fn job_shop(
    store: &mut Store,
    below: &mut dyn FnMut(usize) -> usize,
) -> Result<clpfd::Term, Error> {
    let (starts, end, mut machines) =
        (store.grid(15, 15, 0..=9999), store.var(0..=9999), vec![Vec::new(); 15]);
    for job in starts.iter() {
        let mut unused = Vec::from_iter(0..15);
        for (&start, &next) in job.iter().zip(job[1..].iter().chain([&end])) {
            let length = 1 + below(99);
            machines[unused.swap_remove(below(unused.len()))].push(Task::new(start, length));
            store.post(clpfd! { start + length #<= next })?;
        }
    }
    machines.iter().try_for_each(|tasks| store.post(no_overlap(tasks))).map(|()| end.into())
}

fn tour(store: &mut Store, below: &mut dyn FnMut(usize) -> usize) -> Result<clpfd::Term, Error> {
    let (places, next) = ([(); 30].map(|()| [below(999), below(999)]), store.vars(30, 0..30));
    let distances = places.map(|a| places.map(|b| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])));
    store
        .post(circuit(&next))
        .map(|()| term! { sum(element(distances[i], next[i]) for i in 0..30) })
}

fn knapsacks(
    store: &mut Store,
    below: &mut dyn FnMut(usize) -> usize,
) -> Result<clpfd::Term, Error> {
    let (taken, mut numbers) = (store.vars(100, 0..=1), || [(); 100].map(|()| 1 + below(99)));
    for weights in [(); 20].map(|()| numbers()) {
        store.post(clpfd! { sum(weights[i] * taken[i] for i in 0..100) #<= 1500 })?;
    }
    let profits = numbers();
    Ok(term! { -sum(profits[i] * taken[i] for i in 0..100) })
}

/// Callgrind counts only inside this function, which it finds by name.
#[inline(never)]
fn counted_search(store: &mut Store, cost: clpfd::Term, is_relaxed: bool) {
    let others = [
        "routing",
        "scheduling",
        "violations",
        "column_generation",
        "neighbourhoods",
        "orders",
        "cores",
    ];
    let search =
        others.iter().fold(store.solve(), |search, own| search.parameter(&format!("{own}=false")));
    let search =
        search.parameter(&format!("relaxation={is_relaxed}")).parameter("relaxation_share=1");
    std::hint::black_box(search.failure_limit(CONFLICTS).minimize(cost).is_ok());
}

/// The instructions within the functions that match `pattern`, and the conflicts and pivots of the run.
fn count(model: &str, pattern: &str, is_relaxed: bool) -> Outcome<[u64; 3]> {
    let profile = scratch("learning")?.join(format!("{model}.callgrind"));
    let mut valgrind = Command::new("valgrind");
    valgrind.args([
        "--tool=callgrind",
        &format!("--toggle-collect={pattern}"),
        &format!("--callgrind-out-file={}", profile.display()),
    ]);
    let (printed, profile) = (
        run(valgrind.arg(std::env::current_exe()?).args([model, &is_relaxed.to_string()]))?.stdout,
        std::fs::read_to_string(profile)?,
    );
    let total = profile
        .lines()
        .find_map(|line| line.strip_prefix("totals: "))
        .ok_or("callgrind gave no total")?;
    let (conflicts, pivots) = printed.trim().split_once(' ').ok_or("the search gave no counts")?;
    Ok([total.parse()?, conflicts.parse()?, pivots.parse()?])
}

fn main() -> Outcome<()> {
    if let Some((_, build)) =
        MODELS.iter().find(|model| arguments().first().is_some_and(|name| name == model.0))
    {
        let (mut store, mut state) = (Store::new(), 1u64);
        let cost = build(&mut store, &mut |limit| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % limit
        })?;
        counted_search(&mut store, cost, arguments().contains(&"true".to_owned()));
        println!("{} {}", store.stats().failures, store.stats().pivots);
        return Ok(());
    }
    find("valgrind").ok_or("valgrind is not on the PATH, and its callgrind does the counting")?;
    println!(
        "{:12}{:>12}{:>16}{:>12}{:>16}",
        "model", "conflicts", "for each", "pivots", "for each"
    );
    for (model, _) in MODELS {
        let [all, conflicts, _] = count(model, "*::counted_search", false)?;
        let [simplex, _, pivots] = count(model, "*Simplex>::solve", true)?;
        println!(
            "{model:12}{conflicts:>12}{:>16}{pivots:>12}{:>16}",
            all / conflicts.max(1),
            simplex / pivots.max(1)
        );
    }
    Ok(())
}
