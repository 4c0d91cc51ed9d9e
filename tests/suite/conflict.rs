//! Minimal conflicts.

use clpfd::inspect::{Conflict, conflict, conflict_by};
use clpfd::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn texts(found: Result<Option<Conflict>, Error>) -> (Vec<&'static str>, bool) {
    let found = found.unwrap().unwrap();
    (found.constraints.iter().map(|posting| posting.origin.text()).collect(), found.minimal)
}

#[test]
fn a_named_constraint_counts_as_one() {
    let found = conflict(|store| {
        let [x, y, z] = store.array(0..=9);
        store.post(clpfd! { x #< y, y #< z }.named("ascending"))?;
        store.post(clpfd! { x #> 1, z #< x })
    });
    assert_eq!(texts(found), (vec!["ascending", "z #< x"], true));
}

/// The positions of three variables, and a constant.
type Rule = ([usize; 3], i64);

fn has_solution(rules: &[Rule]) -> bool {
    (0..81).any(|code| {
        let values = [1, 3, 9, 27].map(|unit| code / unit % 3);
        rules.iter().all(|&(at, k)| {
            let [x, y, z] = at.map(|at| values[at]);
            y != 0 && x / y + k < z || x * z == k
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_conflict_has_no_solution_and_each_part_of_it_has(
        rules in vec(([0..4_usize, 0..4, 0..4], -1..=2_i64), 0..14),
    ) {
        let found = conflict(|store| {
            let vars = store.vars(4, 0..=2);
            rules.iter().try_for_each(|&(at, k)| {
                let [x, y, z] = at.map(|at| vars[at]);
                store.post(clpfd! { x / y + k #< z || x * z #= k })
            })
        })?;
        prop_assert_eq!(found.is_none(), has_solution(&rules));
        if let Some(found) = found {
            let core: Vec<Rule> = found.constraints.iter().map(|c| rules[c.number - 1]).collect();
            prop_assert!(found.minimal && !has_solution(&core));
            for i in 0..core.len() {
                prop_assert!(has_solution(&[&core[..i], &core[i + 1..]].concat()));
            }
        }
    }
}

#[test]
fn few_of_many_take_few_trials_and_print_with_their_numbers() -> Result<(), Error> {
    let (mut trials, line) = (0, line!());
    let found = conflict(|store| {
        trials += 1;
        let xs = store.vars(500, 0..=999);
        xs.windows(2).try_for_each(|pair| store.post(clpfd! { pair[0] #<= pair[1] }))?;
        store.post(clpfd! { xs[302] #< xs[300] })
    })?;
    let (link, last) = [line + 4, line + 5].map(|line| format!("({}:{line})", file!())).into();
    let expected = format!(
        "these constraints conflict:\n  pair[0] #<= pair[1] {link}, posting 301\n  \
         pair[0] #<= pair[1] {link}, posting 302\n  xs[302] #< xs[300] {last}"
    );
    assert_eq!(found.unwrap().to_string(), expected);
    assert!(trials < 60, "{trials}");
    Ok(())
}

#[test]
fn every_kind_of_constraint_is_a_suspect_and_errors_may_be_ignored() {
    let found = conflict(|store| {
        let [x, y, z] = store.array(0..=9);
        let _ = store.post(all_different([x, y, z]));
        let _ = store.tell(x, ..2);
        let _ = store.post(indexical! { y in 0..1 });
        let _ = store.post(clpfd! { x #!= 7, z * z #< 4 });
        Ok(())
    });
    assert_eq!(texts(found), (vec!["all_different", "tell", "y in 0..1", "z * z #< 4"], true));
}

#[test]
fn a_constraint_that_is_left_out_leaves_nothing_behind() {
    let found = conflict(|store| {
        let (x, y, z) = (store.var(-3..=3), store.var(0..=0), store.var(5..=9));
        store.post(clpfd! { z #= abs(x), x #= 6 / y, x #= element([8, 9], y) })
    });
    assert_eq!(texts(found).0.len(), 1);
}

#[test]
fn variables_that_lose_their_bounds_are_still_searched() {
    let found = conflict(|store| {
        let (x, cost, profit) = (store.var(1..=9), store.var(..), store.var(0..));
        store.post(clpfd! { cost #= 3 * x, profit #= 100 - cost, cost #< 3 })
    });
    assert_eq!(texts(found), (vec!["cost #= 3 * x", "cost #< 3"], true));
}

#[test]
fn the_domains_alone_may_be_at_fault() -> Result<(), Error> {
    let found = conflict(|store| {
        let x = store.var(0..=9);
        store.post(clpfd! { x #> 3 })?;
        Ok(store.var(0..0))
    })?;
    assert!(found.unwrap().to_string().starts_with("the domains"));
    Ok(())
}

#[test]
fn what_a_limit_leaves_open_is_kept_and_said() {
    let pigeons = |store: &mut Store, quick: bool| {
        let xs = store.vars(12, 0..11);
        store.post(all_different(&xs))?;
        if quick { store.post(clpfd! { sum(&xs[..3]) #= 0 }) } else { Ok(()) }.map(|()| xs)
    };
    let search = |store: &mut Store, xs: Vec<Var>| store.labeling(&xs).node_limit(99).first();
    let found = conflict_by(|store| pigeons(store, true), search);
    assert_eq!(texts(found), (vec!["all_different", "sum(&xs[..3]) #= 0"], false));
    assert_eq!(conflict_by(|store| pigeons(store, false), search), Err(Error::Limit));
}

#[test]
fn an_error_is_no_conflict() {
    let overflow = conflict(|store| {
        let x = store.var(0..);
        store.post(clpfd! { x #> clpfd::MAX_VALUE })
    });
    assert_eq!(overflow, Err(Error::Overflow));
    let far = conflict(|store| {
        let x = store.var(0..);
        store.post(clpfd! { x % 10_000_000 #= 9_999_999 || x #= -1 })
    });
    assert!(matches!(far, Ok(None) | Err(Error::Unbounded)), "{far:?}");
}

#[test]
fn a_builder_that_changes_its_mind_is_refused() {
    let found = conflict(|store| {
        let x = store.var(0..=9);
        store.post(clpfd! { x #> 4 })?;
        if store.min(x) > 4 { store.post(clpfd! { x #< 3 }) } else { Ok(()) }
    });
    assert!(found.unwrap_err().to_string().contains("the same constraints"));
}
