//! A small store is searched with a scheduler and propagators of its own. Padding it with fixed
//! variables must change neither its solutions nor its tree.

use clpfd::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const VARS: usize = 7;

/// A kind of constraint, the positions of its variables, and its constants.
type Rule = (u8, [usize; 3], [i64; VARS]);

fn post(store: &mut Store, xs: &[Var], (kind, at, k): Rule) -> Result<(), Error> {
    let [x, y, z] = at.map(|at| xs[at]);
    match kind {
        0 => store.post(all_different(&xs[at[0].min(4)..])),
        1 => store.post(clpfd! { x #!= y + k[0], x #!= y + 20 * k[1] }),
        2 => store.post(clpfd! { x #!= y + k[0] }),
        3 => store.post(clpfd! { x #= y + k[0] }),
        4 => store.post(clpfd! { x + y #= z + xs[0] + k[0] }),
        5 => store.post(clpfd! { abs(x - y) + xs[0] #= z + k[0] }),
        6 => store.post(clpfd! { x #< y + 2 #==> all_different(xs[3..]) }),
        7 => store.post(clpfd! { (x - xs[0]) * (x - xs[0]) #<= 3 * (y - z) + 9 }),
        8 => store.post(clpfd! { max(xs[1..]) #>= x + k[0] }),
        _ => store.post(all_distinct([x, y, z])),
    }
}

#[test]
fn padding_changes_nothing() {
    let rule =
        (0..10_u8, [0..VARS, 0..VARS, 0..VARS], std::array::from_fn::<_, VARS, _>(|_| -3..=3_i64));
    let domain = vec(prop_oneof![9 => 0..6_i64, 1 => 60..70_i64], 2..6);
    let origin = prop_oneof![Just(0_i64), -70..70_i64];
    let problem = (origin, 0..122_usize, vec(domain, VARS), vec(rule, 1..6), 0..2_usize);
    let config = Config {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome =
        TestRunner::new(config).run(&problem, |(origin, before, domains, rules, repeats)| {
            let search = |padding: usize| {
                let mut store = Store::new();
                // The variables, and the propagators, straddle the two words of their sets.
                let idle = store.vars(before.min(100), 0..=0);
                let xs =
                    Vec::from_iter(domains.iter().map(|values| {
                        store.var(Vec::from_iter(values.iter().map(|v| v + origin)))
                    }));
                for _ in 0..repeats * idle.len() {
                    store.on(xs[0], clpfd::kernel::Chain::Val, |_| Ok(())).unwrap();
                }
                let _ = rules.iter().try_for_each(|&rule| post(&mut store, &xs, rule));
                store.vars(padding, 0..=0);
                let all = store.labeling(&xs).all().unwrap();
                (
                    Vec::from_iter(all.iter().map(|solution| solution.values(&xs))),
                    store.stats().failures,
                )
            };
            prop_assert_eq!(search(0), search(128));
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn equations_over_the_same_variables_prune_and_explain_together() {
    let rows = [
        [3, -5, 7, 2, -9, 4],
        [8, 3, -2, 0, 5, -7],
        [-4, 6, 1, 9, 3, 2],
        [1, 1, -1, 1, 1, -1],
        [5, 2, 3, -8, 1, 6],
    ];
    let sum_of =
        |row: &[i64; 6], values: &[i64]| row.iter().zip(values).map(|(a, b)| a * b).sum::<i64>();
    for (count, planted) in
        [(2, [0, 1, -1, 1, 0, 1]), (3, [1, 1, 0, -1, 1, 0]), (5, [-1, 0, 1, 1, 1, 0])]
    {
        let (rows, totals) = (&rows[..count], rows.map(|row| sum_of(&row, &planted)));
        let system = |x: &[Var]| {
            let equation = |(row, total): (&[i64; 6], i64)| clpfd! { sum(row[i] * x[i] for i in 0..6) #= total };
            clpfd::all_of(rows.iter().zip(totals).map(equation))
        };
        let holds = |values: &[i64]| {
            rows.iter().zip(totals).all(|(row, total)| sum_of(row, values) == total)
        };
        clpfd::testing::check(vec![-1..=1; 6], system, holds).assert();
    }
}

#[test]
fn a_branch_too_deep_for_copies_loses_no_solution() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, [a, b, c]) = (store.var(1..=5000), store.array(0..=2));
    store.post(clpfd! { all_different([a, b, c]), x + a #<= 5000 })?;
    let search = store.labeling(&[x, a, b, c]).select(Select::AntiFirstFail);
    assert_eq!(search.branching(Branching::Exclude).count()?, 2 * (5000 + 4999 + 4998));
    Ok(())
}
