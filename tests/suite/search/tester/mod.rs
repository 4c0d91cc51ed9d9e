//! Drives the whole pipeline, with random switches, on generated models with a planted solution.
//!
//! Each optimum is held against the planted solution, and against a search that neither learns nor
//! presolves. The problems "at most the optimum" and "below it" must then have a solution and none, and
//! the checker must accept the proofs of the optimum and of that. A failure is shrunk to a small model. `FD_ROUNDS=n` runs `n` times as many, and `FD_SEED` picks others.

mod model;

use std::cell::Cell;

use clpfd::prelude::*;
use clpfd::range::Range;
use proptest::prelude::*;

use super::{from_environment, runner};
use crate::proofs::certified;
use model::{Built, Recipe};

fn hold(recipe: &Recipe, seed: u64, compared: &Cell<u32>) -> Result<(), TestCaseError> {
    let Built { mut store, vars, planted, cost } = recipe.build();
    let mut search = store.solve().stress().seed(seed);
    if seed.is_multiple_of(4) {
        search = search.check_nogoods(&planted);
    } else if seed % 8 == 1 {
        search = search.start_from(&planted);
    }

    let search = search.threads(if seed % 16 == 2 { 2 } else { 1 });
    let best = search.minimize(cost)?.expect("there is a planted solution");
    prop_assert!(best.proven && best.objective <= planted[cost]);
    let plain = store.labeling(&vars).select(Select::DomWdeg).node_limit(20_000).minimize(cost);
    if let Ok(Some(plain)) = plain {
        prop_assert!(
            best.objective == plain.objective || !plain.proven && best.objective < plain.objective
        );
        compared.set(compared.get() + u32::from(plain.proven));
    }
    let optimum = best.objective;
    let search = store.solve().stress().seed(seed).threads(if seed % 16 == 3 { 2 } else { 1 });
    prop_assert_eq!(
        certified::optimum(search, cost, false)?.map(|own| own.objective),
        Some(optimum)
    );
    prop_assert_eq!(
        certified::first(store.solve().seed(seed).assume(clpfd! { cost #< optimum }))?,
        None
    );
    for (limit, has_solution) in [(optimum, true), (optimum - 1, false)] {
        let first =
            store.solve().stress().seed(seed + 1).assume(clpfd! { cost #<= limit }).first()?;
        prop_assert_eq!(first.is_some(), has_solution, "with a cost of at most {}", limit);
    }
    // What drops solutions must be off for a question about all of them.
    let some = &vars[seed as usize % vars.len()..][..1];
    let possible = store.solve().stress().seed(seed).possible_values(some)?;
    let listed = store.labeling(some).learn().stress().seed(seed).failure_limit(2000).all();
    prop_assert!(possible[0].contains(planted[some[0]]));
    prop_assert!(listed.is_err() || listed?.len() as u64 == possible[0].size());
    Ok(())
}

#[test]
fn random_switches_keep_every_answer() {
    let (cases, compared) = (250 * from_environment("FD_ROUNDS", 1), Cell::new(0));
    let mut runner = runner(cases, from_environment("FD_SEED", 0).into());
    let outcome = runner
        .run(&(Recipe::any(), 1..1u64 << 32), |(recipe, seed)| hold(&recipe, seed, &compared));
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(
        2 * compared.get() > cases,
        "only {} optima were proven without learning",
        compared.get()
    );
}

#[test]
fn a_core_whose_nogood_fixes_its_last_term_does_not_end_a_proof() {
    let (recipe, seed) = Recipe::with_a_settled_core();
    hold(&recipe, seed, &Cell::new(0)).unwrap();
}
