//! How late a time limit stops a search: `cargo bench --features parallel --bench limits [NAME]`.
//!
//! Each model is so large that loading it, one run of its global or one conflict takes long. Its
//! first propagation is left to the search. It is stopped after several times, and the table has
//! the worst lateness of each kind of search.

mod support;

use std::time::{Duration, Instant};

use clpfd::global::*;
use clpfd::prelude::*;
use support::{Outcome, arguments};

const LIMITS_IN_MS: [u64; 6] = [1, 20, 70, 200, 600, 1800];

/// A name, the number of variables, their number of values, and a constraint on them.
type Case = (&'static str, usize, usize, fn(&mut Store, &[Var], usize) -> AnyConstraint);

/// A number below `limit` that looks random.
fn scatter(index: usize, limit: usize) -> usize {
    ((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 33) as usize % limit
}

fn scattered(count: usize, limit: usize) -> Vec<usize> {
    (0..count).map(|index| 1 + scatter(index, limit)).collect()
}

const CASES: &[Case] = &[
    ("all_different", 50_000, 200_000, |_, xs, n| {
        all_different(
            xs.iter().map(|&x| Scalar::Var(x)).chain((0..n as i64).map(|v| Scalar::Int(2 * v))),
        )
        .boxed()
    }),
    ("all_different_bounds", 100_000, 100_000, |_, xs, _| all_different_bounds(xs).boxed()),
    ("all_distinct", 5000, 5000, |store, _, n| {
        all_distinct(Vec::from_iter((0..n).map(|i| store.var(0..=i | 1)))).boxed()
    }),
    ("bin_packing", 2000, 500, |store, xs, n| {
        bin_packing(xs, scattered(n, 90), store.vars(500, 0..=200)).boxed()
    }),
    ("circuit", 3000, 3000, |_, xs, _| circuit(xs).boxed()),
    ("cumulative", 50_000, 200_000, |store, xs, n| {
        let fixed = Vec::from_iter((0..n).map(|i| store.var([i])));
        cumulative([xs, &fixed].concat(), vec![2; 2 * n], vec![1; 2 * n], 2).boxed()
    }),
    ("diffn", 600, 100, |store, xs, n| {
        diffn(xs, store.vars(n, 0..100), scattered(n, 6), vec![4; n]).boxed()
    }),
    ("disjunctive", 50_000, 400_000, |_, xs, n| disjunctive(xs, scattered(n, 9)).boxed()),
    ("element", 2000, 500_000, |_, xs, _| {
        let items = scattered(20_000, 500_000);
        all_of(xs.chunks(2).map(|pair| element(&items, pair[0], pair[1]))).boxed()
    }),
    ("global_cardinality", 5000, 2500, |_, xs, n| {
        global_cardinality(xs, 0..n / 2, vec![2; n / 2]).boxed()
    }),
    ("inverse", 5000, 5000, |store, xs, n| inverse(xs, store.vars(n, 0..n)).boxed()),
    ("regular", 20_000, 20, |_, xs, _| {
        regular(xs, 0, (0..20_000).map(|n| (n % 1000, n / 1000, scatter(n, 1000))), [7]).boxed()
    }),
    ("table", 6, 100_000, |_, xs, _| {
        table(xs, (0..500_000).map(|row| (0..6).map(move |at| scatter(6 * row + at, 100_000))))
            .boxed()
    }),
    ("1,000,000 inequalities", 300_000, 10, |_, xs, n| {
        let row = |i: usize| [0, 1, 2].map(|at| xs[scatter(3 * i + at, n)]);
        all_of((0..1_000_000).map(row).map(|[x, y, z]| clpfd! { 2 * x + 3 * y + z #>= 9 })).boxed()
    }),
    ("1,400 rows of 1,000 terms", 3000, 2, |_, xs, n| {
        let term =
            move |i: usize, at: usize| (1 + scatter(i + at, 9), xs[(scatter(i, n) + 3 * at) % n]);
        let row = |i: usize| Vec::from_iter((0..1000).map(|at| term(i, at)));
        all_of((0..1400).map(row).map(|row| clpfd! { sum(c * x for (c, x) in row) #>= 900 }))
            .boxed()
    }),
    ("a tour of 500 cities", 500, 500, |store, xs, n| {
        let legs = store.vars(n, 0..1000);
        let lookup = |i: usize| element((0..n).map(|j| scatter(i * n + j, 1000)), xs[i], legs[i]);
        let lookups = all_of((0..n).map(lookup));
        clpfd! { circuit(xs), lookups, sum(legs) #<= 3000 }.boxed()
    }),
];

fn main() -> Outcome<()> {
    println!("| model | `labeling` | `solve` | `solve`, two threads |\n|---|--:|--:|--:|");
    let is_wanted = |case: &&Case| arguments().first().is_none_or(|name| case.0.contains(name));
    for &(name, n, values, constraint) in CASES.iter().filter(is_wanted) {
        let mut store = Store::new();
        let xs = store.vars(n, 0..values);
        let constraint = constraint(&mut store, &xs, n);
        store.stage(&mut |model| constraint.post(model))?;
        let cost = store.var(..);
        store.stage(&mut |model| clpfd! { cost #= sum(xs) }.post(model))?;
        print!("| {name} |");
        for threads in [0, 1, 2] {
            let mut worst = Duration::ZERO;
            for limit in LIMITS_IN_MS.map(Duration::from_millis) {
                let start = Instant::now();
                let outcome = match threads {
                    0 => store.labeling(&xs).time_limit(limit).minimize(cost),
                    _ => store.solve().threads(threads).time_limit(limit).minimize(cost),
                };
                worst = worst.max(start.elapsed().saturating_sub(limit));
                outcome
                    .map(drop)
                    .or_else(|error| if error == Error::Limit { Ok(()) } else { Err(error) })?;
            }
            print!(" {} ms |", worst.as_millis());
        }
        println!();
    }
    Ok(())
}
