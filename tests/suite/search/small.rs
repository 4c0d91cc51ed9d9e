//! A small store is searched with a scheduler and propagators of its own. Padding it with fixed
//! variables must change neither its solutions nor its tree.

use clpfd::prelude::*;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::Index;

use super::{runner, tuples};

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
        9 => store.post(clpfd! { x * x + k[0] * y * y #= z * z + k[1] * xs[0] + k[2] }),
        10 => store.post(clpfd! { x + k[0] #<= y || y + k[1] #<= x, y + k[2] #<= z }),
        _ => store.post(all_distinct([x, y, z])),
    }
}

#[test]
fn padding_changes_nothing() {
    let rule =
        (0..12_u8, [0..VARS, 0..VARS, 0..VARS], std::array::from_fn::<_, VARS, _>(|_| -3..=3_i64));
    let domain = vec(prop_oneof![9 => 0..6_i64, 1 => 60..70_i64], 2..6);
    let origin = prop_oneof![Just(0_i64), -70..70_i64];
    let problem = (origin, 0..122_usize, vec(domain, VARS), vec(rule, 1..6), 0..2_usize);
    let outcome = runner(700, 1).run(&problem, |(origin, before, domains, rules, repeats)| {
        let search = |padding: usize| {
            let mut store = Store::new();
            // The variables, and the propagators, straddle the two words of their sets.
            let idle = store.vars(before.min(100), 0..=0);
            let xs = Vec::from_iter(
                domains
                    .iter()
                    .map(|values| store.var(Vec::from_iter(values.iter().map(|v| v + origin)))),
            );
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

/// Coefficients that are nearly multiples of one another show a quotient that is off by one.
#[test]
fn equations_that_propagate_together_keep_their_tree_at_any_scale() {
    let row = vec((prop_oneof![-2..0_i64, 1..3_i64], -1..=1_i64), 6);
    let problem = (vec(row, 2..6), prop_oneof![2..54_u32, 27..34_u32], vec(0..4_i64, 6));
    let outcome = runner(200, 1).run(&problem, |(rows, scale, planted)| {
        let weights =
            |row: &Vec<(i64, i64)>| Vec::from_iter(row.iter().map(|(k, rest)| (k << scale) + rest));
        let rows = Vec::from_iter(rows.iter().map(weights));
        let form = |row: &[i64], v: &[i64]| (0..6).map(|i| row[i] * v[i]).sum::<i64>();
        let domains = vec![vec![0, 1, 2, 3]; 6];
        // A mark keeps an equation apart from the earlier ones.
        let [together, apart] = [false, true].map(|is_marked| {
            search_with(0, &domains, |store, xs| {
                rows.iter().try_for_each(|row| {
                    let _ = is_marked.then(|| store.mark());
                    store.post(clpfd! { sum(row[i] * xs[i] for i in 0..6) #= form(row, &planted) })
                })
            })
        });
        let holds = |v: &[i64]| rows.iter().all(|row| form(row, v) == form(row, &planted));
        prop_assert_eq!(&together.0, &tuples(&domains, holds));
        prop_assert_eq!(together, apart);
        Ok(())
    });
    outcome.unwrap();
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

/// The solutions and the failures of a search, in a store that is small unless it has `padding`.
fn search_with(
    padding: usize,
    domains: &[Vec<i64>],
    post: impl Fn(&mut Store, &[Var]) -> Result<(), Error>,
) -> (Vec<Vec<i64>>, u64) {
    let mut store = Store::new();
    let xs = Vec::from_iter(domains.iter().map(|values| store.var(values.clone())));
    let _ = post(&mut store, &xs);
    store.vars(padding, 0..=0);
    let all = store.labeling(&xs).all().unwrap();
    (Vec::from_iter(all.iter().map(|solution| solution.values(&xs))), store.stats().failures)
}

#[test]
fn equations_over_squares_keep_their_solutions_and_their_tree() {
    let values = prop_oneof![12 => 0..12_i64, 1 => 100..104_i64, 1 => -2..0_i64];
    let domain = btree_set(values, 2..9).prop_map(Vec::from_iter);
    let problem = (vec(domain, 4), vec(-3..=3_i64, 4), vec(any::<Index>(), 4), any::<bool>());
    let outcome = runner(500, 1).run(&problem, |(domains, k, planted, shares)| {
        let form =
            |v: &[i64]| k[0] * v[0] * v[0] + k[1] * v[1] * v[1] + k[2] * v[2] * v[2] + k[3] * v[3];
        let total =
            form(&Vec::from_iter(planted.iter().zip(&domains).map(|(at, values)| *at.get(values))));
        let post = |store: &mut Store, x: &[Var]| {
            let a = store.define(term! { x[0] * x[0] })?;
            let b = store.define(term! { x[1] * x[1] })?;
            store.post(
                clpfd! { k[0] * a + k[1] * b + k[2] * (x[2] * x[2]) + k[3] * x[3] #= total },
            )?;
            // A square may have a hole, and serve a second equation.
            store.post(clpfd! { a #!= 9 })?;
            if shares { store.post(clpfd! { a - b #= x[3] }) } else { Ok(()) }
        };
        let holds = |v: &[i64]| {
            form(v) == total && v[0] != 3 && (!shares || v[0] * v[0] - v[1] * v[1] == v[3])
        };
        let found = search_with(0, &domains, post);
        prop_assert_eq!(&found.0, &tuples(&domains, holds));
        prop_assert_eq!(found, search_with(128, &domains, post));
        Ok(())
    });
    outcome.unwrap();
    let triple = |x: &[Var]| {
        let x = x.to_vec();
        clpfd! { x[0] * x[0] + 2 * (x[1] * x[1]) #= x[2] * x[2] + x[3] }
    };
    let holds = |v: &[i64]| v[0] * v[0] + 2 * v[1] * v[1] == v[2] * v[2] + v[3];
    clpfd::testing::check(vec![0..=4; 4], triple, holds).assert();
}

#[test]
fn squares_that_creep_for_longer_than_one_run_reach_their_fixpoint() -> Result<(), Error> {
    let mut store = Store::new();
    let (a, [b, c]) = (store.var([101, 103]), store.array(1..=6000));
    store.post(clpfd! { a * a + b * b #= c * c })?;
    let all = store.labeling(&[a, b, c]).all()?;
    let values = Vec::from_iter(all.iter().map(|solution| solution.values(&[a, b, c])));
    assert_eq!(values, [[101, 5100, 5101], [103, 5304, 5305]]);
    Ok(())
}
