//! What `write_proof` does with each kind of search.

use std::io::{self, Write};

use clpfd::kernel::{Chain, Context};
use clpfd::prelude::*;
use clpfd::search::{Cancel, Choice};
use fd_checker::{Claim, check};

use super::certified::{self, Files};
use crate::search::models::{build, deliveries, shop};
use crate::search::{pigeons, queens};

#[test]
fn the_proofs_of_earlier_releases_are_accepted() {
    let claim = check(
        include_bytes!("samples/format-1.fzn"),
        &include_bytes!("samples/format-1.proof")[..],
    );
    assert_eq!(claim, Ok(Claim::Optimum(7)));
}

#[test]
fn a_limit_leaves_a_proof_of_the_bound() {
    let (mut store, cost, _) = build(3, |store, below| deliveries(store, below, 14)).unwrap();
    let files = Files::default();
    let best = files.of(store.solve().failure_limit(300)).minimize(&cost).unwrap().unwrap();
    assert!(!best.proven && best.bound > 0);
    assert_eq!(files.claim(), Claim::Bound { bound: best.bound, objective: Some(best.objective) });
}

#[test]
fn a_search_that_is_stopped_at_once_proves_nothing() {
    let ((mut store, _), files, cancel) = (queens(30), Files::default(), Cancel::new());
    cancel.cancel();
    assert_eq!(files.of(store.solve().cancel_by(&cancel)).first(), Err(Error::Limit));
    assert_eq!(files.proof.text().lines().last(), Some("c NOTHING"));
}

#[test]
fn a_store_that_has_failed_is_proven_to_have_no_solution() {
    let (mut store, vars) = queens(8);
    assert_eq!(
        store.post(clpfd! { vars[0] #= 1, vars[1] #= 3, vars[2] #= 5, vars[3] #= 7 }),
        Err(Error::Inconsistent)
    );
    assert_eq!(certified::first(store.solve()), Ok(None));
}

#[test]
fn a_store_that_fails_on_the_bounds_of_a_function_is_written_with_no_solution() {
    let mut store = Store::new();
    let (x, items) = (store.var([0, 9]), store.vars(3, 2..=5));
    assert_eq!(store.post(clpfd! { x #= min(items) }), Err(Error::Inconsistent));
    assert_eq!(certified::first(store.solve()), Ok(None));
}

#[test]
fn a_listing_proves_whether_there_is_a_solution() {
    for (n, count) in [(3, 0), (6, 4)] {
        let (mut store, vars) = queens(n);
        for is_counted in [false, true] {
            let files = Files::default();
            let search = store
                .labeling(&vars)
                .write_model(files.model.clone())
                .write_proof(files.proof.clone());
            assert_eq!(
                if is_counted { search.count() } else { search.all().map(|all| all.len() as u64) },
                Ok(count)
            );
            assert_eq!(
                files.claim(),
                if count > 0 { Claim::Satisfiable } else { Claim::Unsatisfiable }
            );
        }
    }
}

#[test]
fn phases_choices_and_neighbourhoods_are_proven() {
    let (mut store, cost, vars) = build(2, |store, below| shop(store, below, (3, 3, 2))).unwrap();
    let optimum = store.solve().minimize(&cost).unwrap().unwrap().objective;
    let order = Choice::among([
        clpfd! { vars[0] #< vars[3] }.boxed(),
        clpfd! { vars[0] #>= vars[3] }.boxed(),
    ]);
    for kind in 0..3 {
        let (files, search) = (Files::default(), store.labeling(&vars).select(Select::Min));
        let search = match kind {
            0 => search,
            1 => search.lns(5),
            _ => search.then_choose([order.clone()]),
        };
        let best = search
            .write_model(files.model.clone())
            .write_proof(files.proof.clone())
            .minimize(&cost);
        assert_eq!(
            (best.unwrap().unwrap().objective, files.claim()),
            (optimum, Claim::Optimum(optimum))
        );
    }
}

#[test]
fn several_objectives_are_proven_as_the_one_of_their_file() {
    let ((mut store, vars), files) = (queens(6), Files::default());
    let best = files.of(store.solve()).minimize_in_order([vars[2], vars[0]]).unwrap().unwrap();
    assert_eq!((best.objectives, best.proven), (vec![1, 5], true));
    assert_eq!(files.claim(), Claim::Optimum(6 + 5));
}

#[test]
fn an_incremental_store_and_variables_without_bounds_are_proven() {
    let mut store = Store::new();
    let [x, y] = store.array(1..);
    store.set_incremental(true);
    store.post(clpfd! { 7 * x - 5 * y #= 1 }).unwrap();
    assert!(store.solve().first().unwrap().is_some());
    let best = certified::optimum(store.solve().assume(clpfd! { y #> 20 }), term! { x + y }, false);
    assert_eq!(best.unwrap().unwrap().objective, 18 + 25);
}

#[test]
fn a_closure_is_proven_by_its_table_or_is_an_error_that_names_its_line() {
    for (most, is_small) in [(9, true), (9999, false)] {
        let mut store = Store::new();
        let [x, y] = store.array(2..=most);
        let above_square = move |cx: &mut Context| cx.set_min(y, cx.min(x) * cx.min(x) + 1);
        store.stage(&mut |model| model.on(x, Chain::Min, above_square)).unwrap();
        match certified::optimum(store.solve(), term! { x + y }, true) {
            Ok(best) => assert!(is_small && best.unwrap().objective == 11),
            Err(error) => assert!(!is_small && matches!(error, Error::Opaque { .. }), "{error}"),
        }
    }
}

#[test]
fn what_cannot_be_proven_is_an_error() {
    let (mut store, vars) = queens(5);
    let errors = [
        store.solve().write_proof(io::sink()).lazy_constraints(|_| Vec::new()).first().unwrap_err(),
        store.solve().write_proof(io::sink()).core().unwrap_err(),
        store.solve().write_proof(io::sink()).why().unwrap_err(),
        store.solve().write_proof(io::sink()).possible_values(&vars).unwrap_err(),
        store.labeling(&vars).write_proof(io::sink()).part(0, 2).count().unwrap_err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Error::Proof(_))), "{errors:?}");
}

#[test]
fn a_writer_that_fails_ends_the_search() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let message = "cannot write the proof: the writer has no room left";
    let (mut store, _, highest) = pigeons(40);
    let search = store.solve().parameter("relaxation=false").write_proof(Full);
    assert_eq!(search.minimize(highest).unwrap_err().to_string(), message);
    assert_eq!(queens(4).0.solve().write_proof(Full).first().unwrap_err().to_string(), message);
}

#[test]
fn the_checker_holds_no_more_nogoods_than_the_solver() {
    let ((mut store, _, highest), files) = (pigeons(40), Files::default());
    files
        .of(store
            .solve()
            .stress()
            .parameter("relaxation=false")
            .parameter("most_shared=8")
            .failure_limit(2000))
        .minimize(highest)
        .unwrap();
    let count =
        |kind: &str| files.proof.text().lines().filter(|line| line.starts_with(kind)).count();
    let deleted: usize = files
        .proof
        .text()
        .lines()
        .filter(|line| line.starts_with("d "))
        .map(|line| line.split(' ').count() - 1)
        .sum();
    assert!(count("n ") > 1000 && 4 * deleted > 3 * count("n "), "{deleted} of {}", count("n "));
    assert!(matches!(files.claim(), Claim::Bound { .. } | Claim::Optimum(29)));
}
