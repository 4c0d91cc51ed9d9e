//! Branch and bound, with and without restarts and neighbourhoods.

use clpfd::prelude::*;
use clpfd::{MAX_VALUE, MIN_VALUE};

#[test]
fn each_improvement_is_shown_and_restarts_come_on_request() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(0..=5);
    for restarts in [0, 6] {
        let mut seen = Vec::new();
        let search = store.labeling(&[x]).on_solution(|solution| seen.push(solution[x]));
        let search = if restarts > 0 { search.restart_on_solution() } else { search };
        let best = search.maximize(x)?.unwrap();
        assert_eq!((best.objective, best.proven, store.stats().restarts), (5, true, restarts));
        assert_eq!(seen, [0, 1, 2, 3, 4, 5]);
    }
    Ok(())
}

#[test]
fn an_unlisted_objective_goes_straight_to_the_extreme_values() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(MIN_VALUE..=MAX_VALUE);
    assert_eq!(store.labeling(&[]).minimize(x)?.unwrap().objective, MIN_VALUE);
    assert_eq!(store.labeling(&[]).maximize(x)?.unwrap().objective, MAX_VALUE);
    assert_eq!(store.stats().solutions, 1);
    Ok(())
}

#[test]
fn neighbourhoods_beat_a_plain_search_on_a_large_problem() -> Result<(), Error> {
    let mut store = Store::new();
    let (places, cost) = (store.vars(25, 0..25), store.var(0..));
    store.post(clpfd! {
        all_different(places),
        cost #= sum(abs(places[i] - (7 * i + 11) % 25) for i in 0..25),
    })?;
    let plain = store.labeling(&places).node_limit(5000).minimize(cost)?.unwrap();
    let nearby = store.labeling(&places).node_limit(5000).lns(10).minimize(cost)?.unwrap();
    assert!(2 * nearby.objective < plain.objective, "{} and {}", nearby.objective, plain.objective);
    Ok(())
}
