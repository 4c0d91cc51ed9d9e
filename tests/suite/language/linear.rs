//! Linear forms.

use clpfd::prelude::*;
use clpfd::testing::check;
use clpfd::{MAX_VALUE, MIN_VALUE};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn the_six_comparisons() {
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3; { x #= y + z } == x == y + z; .bounds_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3; { x #!= y - z } == x != y - z; .widened(..));
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3; { 2 * x #< 3 * y - z } == 2 * x < 3 * y - z; .bounds_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3; { x + 1 #=< y, x #<= 2 * y } == x < y && x <= 2 * y);
    agrees!(x in -3..=3, y in -3..=3; { -x #> y } == -x > y; .domain_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3; { 4 * x #>= 6 * y + 1 } == 4 * x > 6 * y; .bounds_consistent());
}

#[test]
fn one_variable() {
    agrees!(x in -3..=3; { 2 * x #= 4 } == x == 2; .widened(..));
    agrees!(x in -3..=3; { 3 * x #!= 1 } == 3 * x != 1);
    agrees!(x in -3..=3; { -2 * x #< 3 } == -2 * x < 3; .widened(..));
    agrees!(x in 0..=1; { 5 * x #<= 3 || x #> 1 } == x == 0);
    agrees!(x in [MIN_VALUE, 0, MAX_VALUE]; { x #>= MAX_VALUE || x #= MIN_VALUE } == x != 0);
}

#[test]
fn an_offset_keeps_holes() {
    agrees!(x in -4..=4, y in -4..=4; { x #= y + 2 } == x == y + 2; .domain_consistent().widened(..));
    agrees!(x in [0, 70, 71, 9000], y in [-1, 69, 71, 8999]; { x - 1 #= y } == x - 1 == y; .domain_consistent());
}

#[test]
fn fused_disequalities() {
    let i = 2usize;
    agrees!(x in 0..=5, y in 0..=5; { x #!= y, x #!= y + i, x + i #!= y } == x != y && (x - y).abs() != 2; .widened(..));
    agrees!(x in 0..=3, y in 0..=3, z in 0..=2; { x #!= y, x #!= y + z, x + z #!= y } == x != y && (x - y).abs() != z);
}

#[test]
fn sums_beyond_128_bits() {
    let (big, edge) = (MAX_VALUE, [MIN_VALUE, -1, 0, MAX_VALUE - 1, MAX_VALUE]);
    let form = |x: i64, y: i64, z: i64| i128::from(big) * i128::from(x - y) + i128::from(z);
    agrees!(x in edge, y in edge, z in edge; { big * x + z #= big * y } == form(x, y, z) == 0);
    agrees!(x in edge, y in edge, z in edge; { big * x + z #< big * y } == form(x, y, z) < 0);

    let mut store = Store::new();
    let xs = store.vars(40, MAX_VALUE - 1..=MAX_VALUE);
    let weight = |i: usize| if i < 20 { big - i as i64 % 2 } else { i as i64 % 2 - big };
    store
        .post(clpfd! { sum(weight(i) * xs[i] for i in 0..40) #>= 10 * big + 10 * { big - 1 } })
        .unwrap();
    assert!(xs.iter().all(|&x| store.value(x).is_some()));
}

#[test]
fn long_sums() {
    let weights = [3, -2, 1, 1, -1, 4, 1];
    let total =
        |values: &[i64]| values.iter().zip(weights).map(|(value, w)| value * w).sum::<i64>();
    check(
        vec![-1..=1; 7],
        |x| clpfd! { sum(weights[i] * x[i] for i in 0..7) #= 2 },
        |v| total(v) == 2,
    )
    .assert();
    check(
        vec![0..=1; 13],
        |x| clpfd! { sum(&x[1..]) #= 3 + x[0] },
        |v| v[1..].iter().sum::<i64>() == 3 + v[0],
    )
    .bounds_consistent()
    .assert();
    check(
        vec![0..=1; 13],
        |x| clpfd! { sum(i * x[i] for i in 0..13) #< 20 },
        |v| (0..).zip(v).map(|(i, value)| i * value).sum::<i64>() < 20,
    )
    .bounds_consistent()
    .assert();
}

type Row = (Vec<(i64, usize)>, u8, i64);

fn holds((terms, relation, constant): &Row, values: &[i64]) -> bool {
    let sum: i64 = terms.iter().map(|&(factor, x)| factor * values[x]).sum();
    [sum == *constant, sum != *constant, sum <= *constant, sum > *constant][usize::from(*relation)]
}

fn post(store: &mut Store, xs: &[Var], (terms, relation, k): &Row) -> Result<(), Error> {
    match (terms.as_slice(), relation) {
        (&[(a, x), (b, y), (c, z)], 0) => {
            store.post(clpfd! { a * xs[x] + b * xs[y] + c * xs[z] #= k })
        }
        (&[(a, x), (b, y)], 1) => store.post(clpfd! { a * xs[x] #!= k - b * xs[y] }),
        (_, 0) => store.post(clpfd! { sum(a * xs[*x] for (a, x) in terms) #= k }),
        (_, 1) => store.post(clpfd! { sum(a * xs[*x] for (a, x) in terms) #!= k }),
        (_, 2) => store.post(clpfd! { sum(a * xs[*x] for (a, x) in terms) #<= k }),
        _ => store.post(clpfd! { sum(a * xs[*x] for (a, x) in terms) #> k }),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn linear_models_have_the_solutions_of_brute_force(
        domains in vec(vec(-4..=4i64, 1..6), 4),
        rows in vec((vec((-3..=3i64, 0..4usize), 0..6), 0..4u8, -6..=6i64), 1..4),
    ) {
        let mut store = Store::new();
        let xs: Vec<Var> = domains.iter().map(|domain| store.var(domain)).collect();
        let mut expected = vec![vec![]];
        for &x in &xs {
            let longer = |row: Vec<i64>| store.values(x).map(move |v| [&row[..], &[v]].concat());
            expected = expected.into_iter().flat_map(longer).collect();
        }
        expected.retain(|values| rows.iter().all(|row| holds(row, values)));
        for row in &rows {
            prop_assert!(matches!(post(&mut store, &xs, row), Ok(()) | Err(Error::Inconsistent)));
        }
        let found: Vec<_> = store.labeling(&xs).all().unwrap().iter().map(|s| s.values(&xs)).collect();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn parallel_conditional_precedences_keep_the_longer_gap() {
    for [p, q] in [[2, 1], [0, 0], [-2, 1], [1, -3]] {
        let both =
            |v: &[Var]| clpfd! { v[2] #<==> v[0] + p #<= v[1], !v[2] #<==> v[1] + q #<= v[0] };
        let holds =
            |v: &[i64]| (v[2] == 1) == (v[0] + p <= v[1]) && (v[2] == 0) == (v[1] + q <= v[0]);
        clpfd::testing::check([-2..=2, -2..=2, 0..=1], both, holds).assert();
    }
}
