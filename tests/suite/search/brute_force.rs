//! Every option of the search, in random mixtures, against brute force.

use std::collections::BTreeSet;

use clpfd::prelude::*;
use clpfd::range::{Auto, Bits, Closed, Open, Range};
use clpfd::search::Labeling;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::problem::Problem;

/// A last touch to each search.
pub type Tweak = fn(Labeling<'_>) -> Labeling<'_>;

pub fn for_problems(cases: u32, check: impl Fn(&Problem)) {
    let rng_seed = RngSeed::Fixed(cases.into());
    let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&Problem::any(), |problem| {
        check(&problem);
        Ok(())
    });
    outcome.unwrap();
}

pub fn check_enumeration<R: Range>(problem: &Problem, tweak: Tweak) {
    let keys: BTreeSet<_> = problem.solutions().iter().map(|row| problem.key(row)).collect();
    let (mut store, vars) = problem.store::<R>();
    let key = |solution: &Solution| problem.key(&solution.values(&vars));
    let before = format!("{store:?}");

    let all = tweak(problem.search(&mut store, &vars)).all().unwrap();
    assert_eq!(all.iter().map(key).collect::<BTreeSet<_>>(), keys);
    assert_eq!(all.len(), keys.len(), "a solution is repeated");
    assert_eq!(tweak(problem.search(&mut store, &vars)).count(), Ok(keys.len() as u64));
    let first = tweak(problem.search(&mut store, &vars)).first().unwrap();
    assert!(first.map_or(keys.is_empty(), |first| keys.contains(&key(&first))));
    assert_eq!(format!("{store:?}"), before);
}

pub fn check_optima<R: Range>(problem: &Problem, tweak: Tweak) {
    let (mut store, vars) = problem.store::<R>();
    let cost = store.var(..);
    let _ = store.post(clpfd! { cost #= 3 * vars[0] - 2 * vars[1] + vars[2] * vars[3] - 20 });
    let cost_of = |row: &Vec<i64>| 3 * row[0] - 2 * row[1] + row[2] * row[3] - 20;
    let solutions = problem.solutions();
    for sign in [1, -1] {
        let mut seen = Vec::new();
        let search = tweak(problem.search(&mut store, &vars));
        let search = search.on_solution(|solution| seen.push(solution[cost]));
        let best = if sign > 0 { search.minimize(cost) } else { search.maximize(cost) }.unwrap();

        let optimum = solutions.iter().map(cost_of).min_by_key(|cost| sign * cost);
        assert_eq!(best.as_ref().map(|best| best.objective), optimum);
        assert!(seen.is_sorted_by(|a, b| sign * a > sign * b) && seen.last() == optimum.as_ref());
        if let Some(best) = best {
            let row = best.solution.values(&vars);
            assert!(best.proven && solutions.contains(&row) && cost_of(&row) == best.objective);
        }
    }
}

#[test]
fn each_assignment_of_the_listed_variables_is_found_once() {
    for_problems(600, |problem| check_enumeration::<Auto>(problem, |search| search));
}

#[test]
fn an_optimum_is_over_all_completions() {
    for_problems(601, |problem| check_optima::<Auto>(problem, |search| search));
}

#[test]
fn the_other_ranges_agree() {
    fn check<R: Range>(problem: &Problem) {
        check_enumeration::<R>(problem, |search| search);
        check_optima::<R>(problem, |search| search);
    }

    for_problems(60, |problem| {
        check::<Open>(problem);
        check::<Closed>(problem);
        check::<Bits>(problem);
    });
}

#[test]
fn one_seed_gives_one_run_however_it_is_asked_for() {
    for_problems(200, |problem| {
        let (mut store, vars) = problem.store::<Auto>();
        let all = problem.search(&mut store, &vars).all();
        let stats = store.stats();
        assert_eq!(problem.search(&mut store, &vars).iter().collect::<Result<Vec<_>, _>>(), all);
        assert_eq!(store.stats(), stats);
    });
}

#[test]
fn a_choice_leaves_no_trace_on_the_next_search() {
    let mut store = Store::new();
    let (x, y) = (store.var(-1..=0), store.var(3..=4));
    let mut run = || {
        let choice = Choice::among([clpfd! { (1 + x + y) mod 3 #!= 0 }.boxed()]);
        (store.labeling(&[]).then_choose([choice]).count(), store.stats())
    };
    assert_eq!(run(), run());
}

#[test]
fn a_search_is_finished_exactly_when_its_limit_allows_all_its_nodes() {
    for_problems(201, |problem| {
        let (mut store, vars) = problem.store::<Auto>();
        let count = problem.search(&mut store, &vars).count();
        let nodes = store.stats().nodes;
        assert_eq!(problem.search(&mut store, &vars).node_limit(nodes).count(), count);
        let short = problem.search(&mut store, &vars).node_limit(nodes - 1).count();
        assert_eq!((short, store.stats().nodes), (Err(Error::Limit), nodes - 1));

        problem.search(&mut store, &vars).maximize(vars[0]).unwrap();
        let (limit, mut last) = (store.stats().nodes - 1, None);
        let search = problem.search(&mut store, &vars).node_limit(limit);
        let best = search.on_solution(|solution| last = Some(solution.clone())).maximize(vars[0]);
        let best = best.map(|best| best.map(|best| (best.solution, best.proven)));
        assert_eq!(best, last.map(|last| Some((last, false))).ok_or(Error::Limit));
    });
}
