//! In a plain search of a large store, the lists of precedences run one another. That must change
//! neither the solutions nor the tree.

use std::sync::Arc;

use clpfd::inspect::Profile;
use clpfd::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{runner, tuples};

/// A kind of constraint, the positions of its condition and its two ends, and its gaps.
type Rule = (u8, [usize; 3], [i64; 2]);

fn post(store: &mut Store, xs: &[Var], &(kind, at, [p, q]): &Rule) -> Result<(), Error> {
    let [b, x, y] = at.map(|at| xs[at]);
    match kind {
        0 => store.post(clpfd! { x + p #<= y }),
        1 => store.post(clpfd! { x + p #<= y || y + q #<= x }),
        2 => store.post(clpfd! { b #<==> x + p #<= y }),
        3 => store.post(clpfd! { b #==> x + p #<= y }),
        4 => store.post(clpfd! { b #<==> x + p #<= y, !b #<==> y + q #<= x }),
        5 => store.post(clpfd! { b #!= x + p }),
        6 => store.post(clpfd! { b + x #<= y + q }),
        _ => store.post(clpfd! { b #==> x + p #<= y, !b #==> y + q #<= x }),
    }
}

fn holds(values: &[i64], &(kind, at, [p, q]): &Rule) -> bool {
    let [b, x, y] = at.map(|at| values[at]);
    let (is_on, is_before, is_after) = (b == 1, x + p <= y, y + q <= x);
    match kind {
        0 => is_before,
        1 => is_before || is_after,
        2 => is_on == is_before,
        3 => !is_on || is_before,
        4 => is_on == is_before && is_on != is_after,
        5 => b != x + p,
        6 => b + x <= y + q,
        _ => is_on && is_before || !is_on && is_after,
    }
}

/// The solutions of a search, and its failures.
fn search(store: &mut Store, xs: &[Var]) -> (Vec<Vec<i64>>, u64) {
    let all = store.labeling(xs).all().unwrap();
    (Vec::from_iter(all.iter().map(|solution| solution.values(xs))), store.stats().failures)
}

/// Searches the store as it is, as a large one, with learning, and under an observer, where no list narrows.
fn solutions_every_way(mut store: Store, xs: &[Var]) -> Vec<Vec<i64>> {
    let found = search(&mut store, xs);
    store.vars(128, 0..=0);
    assert_eq!(search(&mut store, xs), found);
    assert_eq!(store.labeling(xs).learn().count(), Ok(found.0.len() as u64));
    store.observe(Arc::new(Profile::new()));
    assert_eq!(search(&mut store, xs), found);
    found.0
}

#[test]
fn an_undone_post_leaves_the_lists_running_one_another() -> Result<(), Error> {
    let mut store = Store::new();
    let xs = store.vars(4, 0..=7);
    store.vars(128, 0..=0);
    let post_all = |store: &mut Store| {
        (0..4).try_for_each(|i| (0..i).try_for_each(|j| post(store, &xs, &(1, [0, i, j], [2, 2]))))
    };
    post_all(&mut store)?;
    let before = (search(&mut store, &xs), store.stats());
    let mark = store.mark();
    post_all(&mut store)?;
    store.undo(mark)?;
    assert_eq!((search(&mut store, &xs), store.stats()), before);
    Ok(())
}

#[test]
fn shared_conditions_holes_and_undone_posts_change_nothing() {
    let time = (0..3_i64, 3..7_i64, 0..20_i64)
        .prop_map(|(min, max, hole)| Vec::from_iter((min..=max).filter(|&value| value != hole)));
    // The first four variables are conditions, and one of them may also be an end.
    let end = prop_oneof![9 => 4..8_usize, 1 => 0..4_usize];
    let rule = (0..10_u8, (0..4_usize, end.clone(), end).prop_map(From::from), [-1..3_i64, 0..3]);
    let problem = (vec(time, 4), vec((rule, 0..12_u8), 2..8));
    let outcome = runner(300, 1).run(&problem, |(times, rules)| {
        let (mut store, mut kept) = (Store::new(), Vec::new());
        let domains = [vec![vec![0, 1]; 4], times].concat();
        let xs = Vec::from_iter(domains.iter().map(|values| store.var(values.clone())));
        for (rule, fate) in rules {
            let mark = (fate < 3).then(|| store.mark());
            let _ = post(&mut store, &xs, &rule);
            match mark.filter(|_| fate < 2) {
                Some(mark) => store.undo(mark).unwrap(),
                None => kept.push(rule),
            }
        }
        let expected = tuples(&domains, |values| kept.iter().all(|rule| holds(values, rule)));
        prop_assert_eq!(solutions_every_way(store, &xs), expected);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_list_that_took_the_place_of_an_undone_one_does_not_run_for_it() -> Result<(), Error> {
    let mut store = Store::new();
    let ([a, b, c, d, e], [p, q]) = (store.array(0..=9), store.array(0..=1));
    store.post(clpfd! { p #==> a #< b })?;
    let mark = store.mark();
    store.post(clpfd! { q #==> b #< c })?;
    store.undo(mark)?;
    store.post(clpfd! { q #==> d #< e })?;
    // The second joins a list of b, whose chains are then counted anew: its min chain has only the first.
    store.post(clpfd! { b #< c, d #< b })?;
    store.post(clpfd! { p #= 1, a #>= 4 })?;
    assert_eq!(store.min(c), 6);
    Ok(())
}

/// Each task has more edges than one list holds, and moves more bounds than one run follows.
#[test]
fn forty_tasks_on_one_machine_swap_only_with_their_neighbours() -> Result<(), Error> {
    let (mut store, mut orders) = (Store::new(), Vec::new());
    let starts = store.vars(40, 0..=39);
    for (a, b) in (0..40).flat_map(|a| (a + 1..40).map(move |b| (a, b))) {
        let is_swapped = store.var(0..=1);
        store.post(clpfd! {
            !is_swapped #<==> starts[a] + 1 #<= starts[b],
            is_swapped #<==> starts[b] + 1 #<= starts[a],
        })?;
        if b > a + 1 || a % 8 != 0 {
            store.post(clpfd! { is_swapped #= 0 })?;
        }
        orders.push(is_swapped);
    }
    assert_eq!(solutions_every_way(store, &[orders, starts].concat()).len(), 1 << 5);
    Ok(())
}

/// One decision moves a bound along a path that is longer than one run follows.
#[test]
fn a_bound_passes_down_a_long_path_of_conditional_edges() -> Result<(), Error> {
    let mut store = Store::new();
    let (starts, is_on) = (store.vars(80, 0..=80), store.vars(79, 0..=1));
    for i in 0..79 {
        store.post(clpfd! { is_on[i] #<==> starts[i] #< starts[i + 1] })?;
    }
    store.post(clpfd! { sum(is_on) #= 79 })?;
    let found = solutions_every_way(store, &starts);
    assert_eq!((found.len(), found[80][79]), (81, 80));
    Ok(())
}
