//! Several threads give the answers of one.

use std::time::Duration;

use clpfd::kernel::Chain;
use clpfd::prelude::*;
use clpfd::range::Auto;

use super::brute_force::{check_enumeration, check_optima, for_problems};
use super::{creeping, pigeons, queens};

#[test]
fn every_option_agrees_with_brute_force() {
    for_problems(150, |problem| {
        check_enumeration::<Auto>(problem, |search| search.threads(3));
        check_optima::<Auto>(problem, |search| search.threads(2));
    });
}

#[test]
fn the_solutions_their_order_and_the_tree_are_those_of_one_thread() -> Result<(), Error> {
    let (mut store, q) = queens(9);
    for branching in [Branching::Step, Branching::Enum, Branching::Bisect] {
        let mut run = |threads| {
            let first = store.labeling(&q).branching(branching).threads(threads).first();
            let all = store.labeling(&q).branching(branching).threads(threads).all();
            (first, all, store.stats().nodes, store.stats().failures)
        };
        let alone = run(1);
        assert_eq!(alone.1.as_ref().map(Vec::len), Ok(352));
        assert!(run(2) == alone && run(0) == alone, "{branching:?}");
    }
    Ok(())
}

#[test]
fn a_propagator_that_prunes_only_at_some_moments_loses_no_solution() -> Result<(), Error> {
    let mut store = Store::new();
    let [a, b, c, d] = store.array(0..=1);
    // With `a` = 0, `b` and `c` are forced to 0. It says so only while `d` is open.
    for x in [a, b, c, d] {
        store.on(x, Chain::Val, move |cx| {
            let last = [a, b, c, d].iter().all(|&x| cx.is_fixed(x));
            let speaks = cx.value(a) == Some(0) && (last || !cx.is_fixed(d));
            if speaks { cx.fix(b, 0).and_then(|()| cx.fix(c, 0)) } else { Ok(()) }
        })?;
    }
    let alone = store.labeling(&[a, b, c, d]).all()?;
    assert_eq!(store.labeling(&[a, b, c, d]).threads(2).all()?, alone);
    assert_eq!(alone.len(), 10);
    Ok(())
}

#[test]
fn limits_stop_every_thread() {
    let moment = Duration::from_millis(10);
    let (mut store, vars, _) = pigeons(29);
    assert_eq!(store.labeling(&vars).threads(2).time_limit(moment).first(), Err(Error::Limit));
    assert_eq!(store.labeling(&vars).threads(2).node_limit(3000).count(), Err(Error::Limit));
    assert!(store.stats().nodes <= 3002);
    let (mut store, vars) = creeping();
    assert_eq!(store.labeling(&vars).threads(2).time_limit(moment).all(), Err(Error::Limit));
}

#[test]
fn the_best_so_far_is_kept() -> Result<(), Error> {
    let (mut store, vars, highest) = pigeons(40);
    let best = store.labeling(&vars).threads(2).node_limit(20_000).minimize(highest)?.unwrap();
    assert_eq!((best.objective, best.proven), (29, false));
    Ok(())
}

#[test]
fn a_first_solution_ends_the_threads_that_have_none() -> Result<(), Error> {
    let (mut store, vars, highest) = pigeons(30);
    let cramped = store.var(0..=1);
    store.post(clpfd! { highest + cramped #< 30 })?;
    let first = store.labeling(&[cramped]).then(&vars).threads(2).first()?;
    assert_eq!(first.unwrap()[cramped], 0);
    Ok(())
}

#[test]
fn an_error_in_one_thread_is_the_result() {
    let mut store = Store::new();
    let (x, _unbounded) = (store.var(0..=999), store.var(..));
    assert_eq!(store.labeling(&[x]).threads(2).count(), Err(Error::Unbounded));
}
