//! Each rule alone, and all together, against brute force on random problems.

mod second_stage;

use std::collections::BTreeSet;

use fd_runtime::range::Range;
use fd_runtime::{Error, Var};

use super::{Pinned, presolve};
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::problem::{Domains, Problem};
use crate::support::random::Random;

fn random_store(seed: u64) -> (Store, Vec<Var>) {
    let (mut store, mut random) = (Store::new(), Random::new(seed));
    let (integers, truths) = (store.vars(3, -1..=2), store.vars(4, 0..=1));
    for _ in 0..2 + random.below(4) {
        let [x, y, z] = [(); 3].map(|()| random.pick(&integers));
        let [p, q, r] = [(); 3].map(|()| random.pick(&truths));
        let [a, k] = [(); 2].map(|()| random.below(5) as i64 - 2);
        let mut post =
            |constraint: AnyConstraint| _ = store.stage(&mut |model| constraint.post(model));
        match random.below(12) {
            0 => post(clpfd! { x #= a * y + k }.boxed()),
            1 => post(clpfd! { p #= a * x + k }.boxed()),
            2 => post(clpfd! { p #<==> x + y #<= k, q #<==> x + y #> k }.boxed()),
            3 => post(clpfd! { p #<==> x + a * y #= k }.boxed()),
            4 => post(clpfd! { p #<==> (q || !r) }.boxed()),
            5 => post(clpfd! { p || !q || x #< y }.boxed()),
            6 => post(clpfd! { p #<==> !q }.boxed()),
            7 => post(clpfd! { a * p + q - r #<= x }.boxed()),
            8 => post(clpfd! { z #= max(x, y), p #= max(x, y) }.boxed()),
            9 => post(clpfd! { p #<==> x in {-1, 1} }.boxed()),
            10 => post(clpfd! { p #<==> all_different([x, y, z]) }.boxed()),
            _ => post(clpfd! { p #==> 2 * x + 4 * y #!= k }.boxed()),
        }
    }
    (store, [integers, truths].concat())
}

/// Each solution, by variable. It is `None` if there are too many assignments to try.
fn solutions(problem: &Problem) -> Option<Vec<Vec<i64>>> {
    // A constraint is tested as soon as its last variable has a value.
    let mut by_last = vec![Vec::new(); problem.var_count()];
    for constraint in &problem.constraints {
        let mut last = 0;
        constraint.for_each_var(|x| last = x.index().max(last));
        by_last[last].push(constraint);
    }
    let fits = |last: usize, values: &[i64]| {
        by_last[last].iter().all(|own| own.is_satisfied(values) != Some(false))
    };
    let mut all = vec![vec![1; problem.var_count()]];
    all.retain(|values| fits(0, values));
    for x in problem.vars() {
        (problem.domain(x).size().saturating_mul(all.len() as u64) <= 1 << 16).then_some(())?;
        let with = |values: &[i64], value| {
            [&values[..x.index()], &[value], &values[x.index() + 1..]].concat()
        };
        let longer = all
            .iter()
            .flat_map(|values| problem.domain(x).values().map(|value| with(values, value)));
        all = longer.filter(|values| fits(x.index(), values)).collect();
    }
    Some(all)
}

fn projected(all: &[Vec<i64>], vars: &[Var]) -> BTreeSet<Vec<i64>> {
    all.iter().map(|values| vars.iter().map(|x| values[x.index()]).collect()).collect()
}

/// Gives the number of problems that were changed in a way that `measure` sees.
fn holds_on_random_problems(settings: &[&str], measure: fn(&Problem) -> usize) -> usize {
    let (mut parameters, mut changed) = (Parameters::DEFAULT, 0);
    (parameters.equivalences, parameters.duplicates, parameters.half_reification) =
        (false, false, false);
    let plain = parameters.clone();
    settings.iter().for_each(|name| parameters.set(&format!("{name}=true")).unwrap());
    for seed in 0..400 {
        let (store, vars) = random_store(seed);
        let Some(posted) =
            store.status().ok().map(|()| Problem::read(&store, Domains::Propagated).unwrap())
        else {
            continue;
        };
        let Some(expected) = solutions(&posted) else { continue };
        let pinned = &vars[..seed as usize % 3];
        let run = |parameters| {
            presolve(posted.clone(), Pinned::These(pinned), parameters, store.context())
        };
        match run(&parameters) {
            Err(error) => {
                assert_eq!((error, expected.len()), (Error::Inconsistent, 0), "seed {seed}")
            }
            Ok((problem, postsolve)) => {
                let mut found = solutions(&problem).unwrap();
                found.iter_mut().for_each(|values| postsolve.apply(values));
                assert!(found.iter().all(|values| posted.check(values).is_ok()), "seed {seed}");
                assert_eq!(projected(&found, pinned), projected(&expected, pinned), "seed {seed}");
                let before = if settings.is_empty() {
                    measure(&posted)
                } else {
                    measure(&run(&plain).unwrap().0)
                };
                changed += usize::from(measure(&problem) < before);
            }
        }
    }
    changed
}

#[test]
fn simplification_keeps_the_solutions() {
    assert!(holds_on_random_problems(&[], |problem| problem.constraints.len()) > 50);
}

#[test]
fn equivalences_keep_the_solutions() {
    assert!(holds_on_random_problems(&["equivalences"], |problem| problem.vars().count()) > 50);
}

#[test]
fn merging_duplicates_keeps_the_solutions() {
    assert!(holds_on_random_problems(&["duplicates"], |problem| problem.size() as usize) > 20);
}

#[test]
fn half_reification_keeps_the_solutions() {
    let equivalences =
        |problem: &Problem| problem.constraints.iter().filter(|own| own.is_equivalence()).count();
    assert!(holds_on_random_problems(&["half_reification"], equivalences) > 50);
}

#[test]
fn all_rules_together_keep_the_solutions() {
    let all = ["equivalences", "duplicates", "half_reification"];
    assert!(holds_on_random_problems(&all, |problem| problem.size() as usize) > 50);
}
