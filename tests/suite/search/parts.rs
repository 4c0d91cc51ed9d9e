//! The parts of a search are disjoint, complete, and about equal in work.

use clpfd::prelude::*;
use clpfd::range::Auto;

use super::brute_force::{Tweak, for_problems};
use super::queens;

#[test]
fn each_solution_is_in_one_part_however_that_part_is_searched() {
    let tweaks: [Tweak; 3] = [|search| search, |search| search.threads(2), |search| search.learn()];
    for_problems(120, |problem| {
        let mut keys = Vec::from_iter(problem.solutions().iter().map(|row| problem.key(row)));
        keys.sort();
        keys.dedup();
        let (mut store, vars) = problem.store::<Auto>();
        let mut found = Vec::new();
        for (index, tweak) in tweaks.into_iter().enumerate() {
            let all = tweak(problem.search(&mut store, &vars)).part(index, 3).all().unwrap();
            let lazily =
                problem.search(&mut store, &vars).part(index, 3).iter().map(Result::unwrap);
            assert_eq!(lazily.count(), all.len());
            found.extend(all.iter().map(|solution| problem.key(&solution.values(&vars))));
        }
        found.sort();
        assert_eq!(found, keys);
    });
}

#[test]
fn parts_below_the_cut_are_complete_and_even() -> Result<(), Error> {
    let (mut store, q) = queens(11);
    let mut run = |index| Ok((store.labeling(&q).part(index, 4).count()?, store.stats().failures));
    let parts = (0..4).map(&mut run).collect::<Result<Vec<_>, Error>>()?;
    // These must never differ between machines.
    assert_eq!(Vec::from_iter(parts.iter().map(|part| part.0)), [677, 691, 666, 646]);
    assert_eq!(parts.iter().map(|part| part.0).sum::<u64>(), 2680);
    let failures = || parts.iter().map(|part| part.1 as f64);
    assert!(failures().fold(0.0, f64::max) < 1.15 * failures().sum::<f64>() / 4.0, "{parts:?}");
    assert_eq!(store.labeling(&q).learn().part(1, 4).count(), Ok(parts[1].0));
    Ok(())
}

#[test]
fn a_part_that_does_not_exist_and_an_optimisation_are_errors() {
    let (mut store, q) = queens(4);
    for (index, count) in [(0, 0), (3, 3), (0, usize::MAX)] {
        let error = store.labeling(&q).part(index, count).count().unwrap_err();
        assert!(error.to_string().contains("an index below the count"), "{error}");
    }
    let error = store.labeling(&q).part(0, 2).minimize(q[0]).unwrap_err();
    assert_eq!(error.to_string(), "an optimisation cannot be cut into parts");
}
