//! What the automatic search answers at once, and the optima of its kinds of rounds.

use clpfd::prelude::*;
use clpfd::scheduling::{Task, no_overlap};
use proptest::collection::vec;

use super::runner;

pub const M: i64 = 1_000_000_000;

/// The propagations that no model here may take, whatever the width of its domains.
pub const FEW: u64 = 2_000_000;

pub fn optimum(store: &mut Store, cost: impl Into<clpfd::Term>, failures: u64) -> i64 {
    let best = store.solve().failure_limit(failures).minimize(cost).unwrap().unwrap();
    assert!(
        best.proven && store.stats().propagations < FEW && store.stats().solutions < 200,
        "{}",
        store.stats()
    );
    best.objective
}

#[test]
fn a_bound_is_found_across_constraints() {
    let mut store = Store::new();
    let pairs = store.grid(13, 2, 0..=4);
    store.post(clpfd! { all_of(sum(pair) #>= 4 for pair in &pairs) }).unwrap();
    let total = store.define(term! { sum(pairs) }).unwrap();
    let best = store.solve().failure_limit(10_000).minimize(total).unwrap().unwrap();
    assert_eq!((best.objective, best.proven), (52, true));
}

#[test]
fn a_wide_objective_takes_few_solutions() {
    let mut store = Store::new();
    let a = store.var(0..=M);
    assert_eq!(optimum(&mut store, term! { -2 * a }, 100), -2 * M);
}

#[test]
fn unbounded_equations_are_solved() {
    let mut store = Store::new();
    let [a, b] = store.array(..);
    store.post(clpfd! { a + b #= 3_000_000, a - b #= 1_000_000 }).unwrap();
    let solution = store.solve().failure_limit(1000).first().unwrap().unwrap();
    assert_eq!(solution.values(&[a, b]), [2_000_000, 1_000_000]);
}

#[test]
fn a_bad_order_does_not_hold_a_free_search_back() {
    let mut store = Store::new();
    let xs = store.vars(200, 0..200);
    store.post(global_cardinality(&xs, 0..200, &xs)).unwrap();
    let solution = store.labeling(&xs).free().failure_limit(3000).first().unwrap().unwrap();
    assert_eq!(solution.values(&xs[..3]), [196, 2, 1]);
}

#[test]
fn an_optional_task_without_room_is_absent() {
    let mut store = Store::new();
    let ([a, b, c], is_present) = (store.array(0..=5), store.var(0..=1));
    store
        .post(no_overlap([Task::new(a, 3), Task::new(b, 3), Task::new(c, 3).optional(is_present)]))
        .unwrap();
    assert_eq!(store.value(is_present), Some(0));
}

#[test]
fn weighted_sums_get_the_optimum_of_a_plain_search() {
    let rows = vec((vec((-3..=4i64, 0..9usize), 2..5), -3..9i64, 0..4u8), 3..10);
    let outcome = runner(600, 7).run(&(rows, vec(-9..=9i64, 9)), |(rows, weights)| {
        let mut store = Store::new();
        let xs = [store.vars(5, 0..=1), store.vars(4, -1..=3)].concat();
        for (terms, limit, kind) in rows {
            let (total, flag) =
                (term! { sum(c * xs[i] for &(c, i) in &terms) }, xs[terms[0].1 % 5]);
            let _ = match kind {
                0 => store.post(clpfd! { flag #<==> total #<= limit }),
                1 => store.post(clpfd! { max(total, xs[8]) #>= limit - 3 }),
                _ => store.post(clpfd! { total #>= limit - 5 }),
            };
        }
        let cost = term! { sum(w * x for (w, x) in weights.iter().zip(&xs)) };
        let value = |best: Option<Best>| best.map(|best| (best.objective, best.bound));
        let expected = store.labeling(&xs).minimize(&cost).map(value);
        assert_eq!(store.solve().stress().minimize(&cost).map(value), expected);
        assert_eq!(store.solve().stress().threads(2).minimize(&cost).map(value), expected);
        assert_eq!(
            store
                .solve()
                .maximize(term! { -cost })
                .map(value)
                .map(|best| best.map(|(a, b)| (-a, -b))),
            expected
        );
        Ok(())
    });
    outcome.unwrap();
}
