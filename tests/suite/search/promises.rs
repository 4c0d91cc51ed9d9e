//! What holds of every search.

use std::panic::{AssertUnwindSafe, catch_unwind};

use clpfd::prelude::*;

use super::queens;

#[test]
fn a_search_that_is_dropped_early_leaves_the_store_as_it_was() -> Result<(), Error> {
    let (mut store, q) = queens(8);
    let (before, degree) = (format!("{store:?}"), store.degree(q[0]));
    let choice = Choice::between(clpfd! { q[0] * q[1] #> 9 }, clpfd! { q[0] #> 0 });
    for taken in [0, 1, 50] {
        let search = store.labeling(&[]).then_choose([choice.clone()]).then(&q);
        assert_eq!(search.iter().take(taken).count(), taken);
        assert_eq!(store.stats().solutions, taken as u64, "the iterator is lazy");
        assert_eq!((format!("{store:?}"), store.degree(q[0])), (before.clone(), degree));
    }
    assert_eq!(store.labeling(&q).count()?, 92);
    Ok(())
}

#[test]
fn so_does_one_whose_closure_panics() {
    let (mut store, q) = queens(6);
    let search = store.labeling(&q).on_solution(|_| panic!("enough"));
    assert!(catch_unwind(AssertUnwindSafe(|| search.count())).is_err());
    assert_eq!(store.labeling(&q).count(), Ok(4));
}

#[test]
fn a_search_keeps_the_marks_of_its_user() -> Result<(), Error> {
    let (mut store, q) = queens(8);
    let mark = store.mark();
    store.post(clpfd! { q[0] #= 1 })?;
    assert_eq!(store.labeling(&q).count()?, 4);
    store.undo(mark)?;
    assert_eq!(store.labeling(&q).count()?, 92);
    Ok(())
}

#[test]
fn a_failed_store_has_no_solution_or_repeats_its_error() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(0..=9);
    let mark = store.mark();
    let _ = store.post(clpfd! { x #> 9 });
    assert_eq!(store.labeling(&[x]).first(), Ok(None));
    assert_eq!(store.labeling(&[]).count(), Ok(0));
    assert_eq!(store.labeling(&[x]).minimize(x), Ok(None));
    assert_eq!(store.status(), Err(Error::Inconsistent));
    store.undo(mark)?;

    let _ = store.post(clpfd! { x #< u64::MAX });
    assert_eq!(store.labeling(&[x]).count(), Err(Error::Overflow));
    assert_eq!(store.labeling(&[x]).maximize(x), Err(Error::Overflow));
    assert_eq!(store.labeling(&[x]).iter().collect::<Vec<_>>(), [Err(Error::Overflow)]);
    Ok(())
}

#[test]
fn unlisted_variables_are_completed_by_search() -> Result<(), Error> {
    let mut store = Store::new();
    let (holes, pigeons) = (store.var(1..=5), store.vars(4, 1..=5));
    store.post(clpfd! { all_different(pigeons), max(pigeons) #<= holes })?;
    let all = store.labeling(&[holes]).all()?;
    assert_eq!(all.iter().map(|solution| solution[holes]).collect::<Vec<_>>(), [4, 5]);
    assert_eq!(all[0].values(&pigeons), [1, 2, 3, 4]);
    assert_eq!(Store::new().labeling(&[]).count()?, 1);
    Ok(())
}

#[test]
fn branching_on_an_unbounded_variable_is_an_error() -> Result<(), Error> {
    let mut store = Store::new();
    let (free, x) = (store.var(0..), store.var(0..=2));
    assert_eq!(store.labeling(&[free]).first(), Err(Error::Unbounded));
    assert_eq!(store.labeling(&[x]).count(), Err(Error::Unbounded));
    assert_eq!(store.labeling(&[x]).maximize(free), Err(Error::Unbounded));

    store.post(clpfd! { x #= 0 #==> free #= 5, x #> 0 #==> free #< 2 })?;
    assert_eq!(store.labeling(&[x, free]).count()?, 5);
    assert_eq!(store.labeling(&[]).maximize(free)?.unwrap().objective, 5);
    Ok(())
}

#[test]
fn an_overflow_in_a_branch_is_never_no_solution() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, square) = (store.var([2, 1 << 40]), store.var(..));
    store.post(clpfd! { square #= x * x })?;
    let squares = store.labeling(&[x]).iter().map(|solution| Ok(solution?[square]));
    assert_eq!(squares.collect::<Vec<_>>(), [Ok(4), Err(Error::Overflow)]);
    assert_eq!(store.labeling(&[x]).maximize(x), Err(Error::Overflow));
    assert_eq!(store.labeling(&[x]).minimize(x)?.unwrap().objective, 2);
    Ok(())
}

#[test]
fn foreign_and_undone_variables_are_reported() {
    let mut store = Store::new();
    let (x, foreign) = (store.var(0..=1), Store::new().var(0..=1));
    store.mark();
    let undone = store.var(0..=1);
    store.backtrack();
    for bad in [foreign, undone] {
        assert_eq!(store.labeling(&[x, bad]).first(), Err(Error::UnknownVar));
        assert_eq!(store.labeling(&[x]).then(&[bad]).count(), Err(Error::UnknownVar));
        assert_eq!(store.labeling(&[x]).minimize(bad), Err(Error::UnknownVar));
        let choice = Choice::between(clpfd! { x #= 5 }, clpfd! { bad #= 0 });
        assert_eq!(store.labeling(&[]).then_choose([choice]).count(), Err(Error::UnknownVar));
    }
    assert_eq!(store.labeling(&[x]).count(), Ok(2));
}

#[test]
fn solutions_can_be_asked_without_a_panic_and_kept_in_a_set() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(1..=2);
    let solutions = store.labeling(&[x]).all()?;
    assert_eq!([x, store.var(0..=1)].map(|x| solutions[1].get(x)), [Some(2), None]);
    let twice = solutions.iter().chain(&solutions);
    assert_eq!(std::collections::HashSet::<_>::from_iter(twice).len(), 2);
    Ok(())
}

#[test]
#[should_panic = "was not in the store"]
fn a_solution_has_no_value_for_a_foreign_variable() {
    let (mut store, q) = queens(4);
    let _ = store.labeling(&q).first().unwrap().unwrap()[Store::new().var(0..=1)];
}

#[test]
fn a_search_100_000_levels_deep_needs_little_stack() {
    let solve = || {
        let mut store = Store::new();
        let (listed, unlisted) = (store.vars(100_000, 0..=1), store.vars(100_000, 0..=1));
        let first = store.labeling(&listed).order(Order::Down).first().unwrap().unwrap();
        (first[listed[99_999]], first[unlisted[99_999]], store.stats().nodes)
    };
    let thread = std::thread::Builder::new().stack_size(1 << 18).spawn(solve).unwrap();
    assert_eq!(thread.join().unwrap(), (1, 0, 200_001));
}

#[test]
fn the_counts_add_up() -> Result<(), Error> {
    let (mut store, q) = queens(8);
    let mut seen = 0;
    store.labeling(&q).on_solution(|_| seen += 1).count()?;
    let stats = store.stats();
    assert_eq!((seen, stats.solutions, stats.restarts), (92, 92, 0));
    assert_eq!(stats.nodes, 2 * (stats.solutions + stats.failures) - 1);
    assert!(stats.propagations > stats.nodes);
    Ok(())
}
