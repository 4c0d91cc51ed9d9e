//! Constraints from one line of source, which share lists on their variables.

use clpfd::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TIMES: usize = 3;
const SWITCHES: usize = 4;

/// A kind, two times, two switches and a gap.
type Rule = (u8, [usize; 2], [usize; 2], i64);

fn holds(&(kind, [a, b], [p, q], gap): &Rule, values: &[i64]) -> bool {
    let [p, q] = [p, q].map(|switch| values[TIMES + switch] == 1);
    let precedes = values[a] + gap <= values[b];
    [p == precedes, !p || precedes, p || !precedes, !p || q, !p || !q, values[a] != values[b] + gap]
        [usize::from(kind)]
}

fn post(store: &mut Store, vars: &[Var], &(kind, [a, b], [p, q], gap): &Rule) {
    let [a, b, p, q] = [a, b, TIMES + p, TIMES + q].map(|place| vars[place]);
    let posted = match kind {
        0 => store.post(clpfd! { p #<==> a + gap #<= b }),
        1 => store.post(clpfd! { p #==> a + gap #<= b }),
        2 => store.post(clpfd! { p #<== a + gap #<= b }),
        3 => store.post(clpfd! { p #==> q }),
        4 => store.post(clpfd! { !p || !q }),
        _ => store.post(clpfd! { a #!= b + gap }),
    };
    assert!(matches!(posted, Ok(()) | Err(Error::Inconsistent)));
}

fn brute_force(rules: &[Rule]) -> Vec<Vec<i64>> {
    let row = |code: i64| {
        let times = (0..TIMES).map(|place| (code >> SWITCHES >> (2 * place) & 3) - 1);
        Vec::from_iter(times.chain((0..SWITCHES).map(|place| code >> place & 1)))
    };
    let rows = (0..1 << (2 * TIMES + SWITCHES)).map(row);
    rows.filter(|values| rules.iter().all(|rule| holds(rule, values))).collect()
}

#[track_caller]
fn assert_agrees(store: &mut Store, vars: &[Var], rules: &[Rule]) {
    let mut expected = brute_force(rules);
    expected.sort();
    for order in [vars.to_vec(), vars.iter().rev().copied().collect()] {
        let solutions = store.labeling(&order).all().unwrap();
        let mut found = Vec::from_iter(solutions.iter().map(|solution| solution.values(vars)));
        found.sort();
        assert_eq!(found, expected);
    }
}

fn rule() -> impl Strategy<Value = Rule> {
    (0..6u8, [0..TIMES, 0..TIMES], [0..SWITCHES, 0..SWITCHES], -2..=2i64)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn lists_grow_and_shrink_with_marks(
        [first, undone, last] in [vec(rule(), 0..5), vec(rule(), 0..4), vec(rule(), 0..4)],
        // Enough of one rule to fill a list, or nearly.
        (filler, copies) in (rule(), prop_oneof![0..3usize, 29..34usize, 126..130usize]),
    ) {
        let mut store = Store::new();
        let vars = [store.vars(TIMES, -1..=2), store.vars(SWITCHES, 0..=1)].concat();
        std::iter::repeat_n(&filler, copies).chain(&first).for_each(|r| post(&mut store, &vars, r));
        let first = [vec![filler; copies.min(1)], first].concat();
        let mark = store.mark();
        undone.iter().for_each(|rule| post(&mut store, &vars, rule));
        assert_agrees(&mut store, &vars, &[first.clone(), undone].concat());
        store.undo(mark).unwrap();
        last.iter().for_each(|rule| post(&mut store, &vars, rule));
        assert_agrees(&mut store, &vars, &[first, last].concat());
    }
}

#[test]
fn an_equation_wakes_the_others_that_watch_its_variables() {
    agrees!(x in -2..=3, y in [-2, 0, 1, 3], z in -3..=3, w in 0..=3; { z #= x - y, w #= x + y, w * w #> z } == z == x - y && w == x + y && w * w > z);
    agrees!(x in [0, 2, 3, 6], y in [0, 1, 4, 5, 9, 30, 36]; { y #= x * x } == y == x * x; .bounds_consistent());
}

#[test]
fn a_reified_difference_prunes_bounds_both_ways() {
    agrees!(b in 0..=1, x in -3..=3, y in -3..=3; { b #<==> x + 2 #<= y } == (b == 1) == (x + 2 <= y); .bounds_consistent());
    agrees!(b in 0..=1, x in -3..=3, y in -3..=3; { b #==> x #> y } == b == 0 || x > y; .bounds_consistent());
    agrees!(b in 0..=1, y in -1..=2; { b #<==> b #< y } == (b == 1) == (b < y));
}
