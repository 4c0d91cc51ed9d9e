//! Models whose constraints are a user's own indexicals, each beside its twin in `clpfd!`:
//! `cargo bench --bench twins`.
//!
//! Each time is for stating and solving the model. It is the median over five instances, of which
//! each is run three times.

use std::time::Instant;

use clpfd::Term;
use clpfd::prelude::*;

indexical! {
    precedes(X, K, Y) +: X in inf..max(Y) - c(K), Y in min(X) + c(K)..sup;

    convex(C, X, A, B, K) +:
        C in c(A) * min(X) + c(B) * max(0, min(X) - c(K))..c(A) * max(X) + c(B) * max(0, max(X) - c(K));

    total(Xs: [Var], T) +:
        T in sum(min(X) for X in Xs)..sum(max(X) for X in Xs),
        for i in 0..Xs.len() {
            Xs[i] in min(T) - sum(max(Xs[j]) for j in 0..Xs.len() if j != i)..max(T) - sum(min(Xs[j]) for j in 0..Xs.len() if j != i)
        };
}

/// Gives seeded numbers below its argument.
type Below<'a> = &'a mut dyn FnMut(i64) -> i64;

/// States a model, with indexicals or without, and gives its objective.
type Build = fn(&mut Store, bool, Below) -> Result<Term, Error>;

fn before(is_own: bool, x: Var, gap: i64, y: Var) -> AnyConstraint {
    if is_own { precedes(x, gap, y) } else { clpfd! { x + gap #<= y }.boxed() }
}

fn cycle(store: &mut Store, is_own: bool, _: Below) -> Result<Term, Error> {
    let [a, b] = store.array(0..=1_000_000_000_000i64);
    store
        .post(before(is_own, a, 1, b))
        .and_then(|()| store.post(before(is_own, b, 1, a)))
        .map(|()| term! { 0 })
}

fn convex_costs(store: &mut Store, is_own: bool, below: Below) -> Result<Term, Error> {
    let (amounts, costs) = (store.vars(40, 0..=50), store.vars(40, 0..=5000));
    for (&x, &cost) in amounts.iter().zip(&costs) {
        let [a, b, k] = [5 + below(20), 5 + below(20), 5 + below(20)];
        store.post(if is_own {
            convex(cost, x, a, b, k)
        } else {
            clpfd! { cost #= a * x + b * max(0, x - k) }.boxed()
        })?;
    }
    for _ in 0..10 {
        let weights = [(); 40].map(|()| (below(30) - 20).max(0));
        store.post(clpfd! { sum(weights[i] * amounts[i] for i in 0..40) #>= 600 })?;
    }
    Ok(term! { sum(costs) })
}

fn long_sum(store: &mut Store, is_own: bool, below: Below) -> Result<Term, Error> {
    let (xs, wanted) = (store.vars(1000, 0..=9), 4000 + below(1000));
    store
        .post(if is_own { total(&xs, wanted) } else { clpfd! { sum(xs) #= wanted }.boxed() })
        .map(|()| term! { 0 })
}

fn job_shop(store: &mut Store, is_own: bool, below: Below) -> Result<Term, Error> {
    let (starts, end, mut machines) =
        (store.grid(10, 10, 0..=9999), store.var(0..=9999), vec![Vec::new(); 10]);
    for job in starts.iter() {
        let mut unused = Vec::from_iter(0..10);
        for (&start, &next) in job.iter().zip(job[1..].iter().chain([&end])) {
            let (length, machine) = (
                1 + below(99),
                &mut machines[unused.swap_remove(below(unused.len() as i64) as usize)],
            );
            store.post(before(is_own, start, length, next))?;
            for &(other, its_length) in &*machine {
                let (first, second) = (
                    before(is_own, start, length, other),
                    before(is_own, other, its_length, start),
                );
                store.post(clpfd! { first || second })?;
            }
            machine.push((start, length));
        }
    }
    Ok(end.into())
}

/// The optimum, and the least time of three runs.
fn solve(build: Build, is_own: bool, seed: u64) -> Result<(Option<i64>, f64), Error> {
    let mut result = (None, f64::MAX);
    for _ in 0..3 {
        let (start, mut store, mut state) = (Instant::now(), Store::new(), seed);
        let objective = build(&mut store, is_own, &mut |limit| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as i64 % limit
        })?;
        let best = store.solve().minimize(objective)?;
        result = (best.map(|best| best.objective), result.1.min(start.elapsed().as_secs_f64()));
    }
    Ok(result)
}

fn main() -> Result<(), Error> {
    let models: [(&str, Build); 4] = [
        ("cycle", cycle),
        ("convex costs", convex_costs),
        ("long sum", long_sum),
        ("job shop", job_shop),
    ];
    println!(
        "{:14}{:>12}{:>16}{:>8}{:>8}",
        "model", "clpfd! (ms)", "indexical (ms)", "ratio", "worst"
    );
    for (name, build) in models {
        let mut columns = [const { Vec::new() }; 3];
        for seed in 1..=5 {
            let (twin, own) = (solve(build, false, seed)?, solve(build, true, seed)?);
            assert_eq!(twin.0, own.0, "the answers for {name} differ");
            columns
                .iter_mut()
                .zip([1e3 * twin.1, 1e3 * own.1, own.1 / twin.1])
                .for_each(|(column, value)| column.push(value));
        }
        columns.iter_mut().for_each(|column| column.sort_by(f64::total_cmp));
        println!(
            "{name:14}{:>12.1}{:>16.1}{:>8.2}{:>8.2}",
            columns[0][2], columns[1][2], columns[2][2], columns[2][4]
        );
    }
    Ok(())
}
