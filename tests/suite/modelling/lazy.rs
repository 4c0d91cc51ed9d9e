//! Lazy constraints, held against the same constraints posted.

use clpfd::global::*;
use clpfd::prelude::*;
use clpfd::search::Solve;

/// A constraint for each cycle of a permutation, unless it has only one.
fn subtours(next: &[Var], solution: &Solution, form: u64) -> Vec<AnyConstraint> {
    let (mut is_seen, mut cycles) = (vec![false; next.len()], Vec::new());
    for first in 0..next.len() {
        let onward =
            std::iter::successors(Some(first), |&city| Some(solution[next[city]] as usize));
        cycles.push(Vec::from_iter(
            onward.take_while(|&city| !std::mem::replace(&mut is_seen[city], true)),
        ));
    }
    let cut = |cycle: &Vec<usize>| match form % 3 {
        0 => clpfd! { sum((next[i] in cycle) for &i in cycle) #< cycle.len() }.boxed(),
        1 => clpfd! { sum((next[i] #= j) for &i in cycle for &j in cycle) #< cycle.len() }.boxed(),
        _ => clpfd! { any_of(next[i] #!= solution[next[i]] for &i in cycle) }.boxed(),
    };
    cycles.iter().filter(|cycle| (1..next.len()).contains(&cycle.len())).map(cut).collect()
}

#[test]
fn a_tour_with_lazy_subtours_has_the_optimum_of_circuit() {
    for seed in 0..36u64 {
        let (mut store, count) = (Store::new(), 6 + seed as usize % 4);
        let next = store.vars(count, 0..count);
        let distance = |i: usize, j: usize| {
            ((i + 3) * (j + 5) * (seed as usize + 7) + i / 3 * 31) % 37
                + 40 * (i / 3).abs_diff(j / 3)
        };
        let length =
            term! { sum(element(distance(i, j) for j in 0..count, next[i]) for i in 0..count) };
        store.post(all_different(&next)).unwrap();
        let expected = store.solve().assume(circuit(&next)).minimize(&length).unwrap().unwrap();
        let mut shown = Vec::new();
        let search = store.solve().seed(seed).threads(1 + usize::from(seed % 4 == 1));
        let search =
            if seed % 2 == 0 { search.stress().check_nogoods(&expected.solution) } else { search };
        let search = search.lazy_constraints(|solution| subtours(&next, solution, seed));
        let best = search
            .on_solution(|solution| shown.push(solution.clone()))
            .minimize(&length)
            .unwrap()
            .unwrap();
        assert_eq!((best.objective, best.proven), (expected.objective, true), "seed {seed}");
        assert!(shown.iter().all(|solution| subtours(&next, solution, 0).is_empty()));
        // The lazy constraints are gone with their search.
        assert!(store.solve().assume(clpfd! { next[0] #= 0 }).first().unwrap().is_some());
    }
}

/// Nearly every cheap assignment has subtours, so only a search that repairs them comes near the optimum soon.
#[test]
fn a_short_search_with_lazy_subtours_finds_a_short_tour() {
    // A grid of 5 by 8 has a tour in steps of 10, and none that is shorter.
    let place = |i: usize| (17 * i % 40 / 8, 17 * i % 8);
    let distance = |i: usize, j: usize| {
        10 * (place(i).0.abs_diff(place(j).0) + place(i).1.abs_diff(place(j).1))
    };
    let mut store = Store::new();
    let next = store.vars(40, 0..40);
    store.post(clpfd! { all_different(next), all_of(next[i] #!= i for i in 0..40) }).unwrap();
    let length = term! { sum(element(distance(i, j) for j in 0..40, next[i]) for i in 0..40) };
    let search = store.solve().failure_limit(2000);
    let best = search.lazy_constraints(|solution| subtours(&next, solution, 0)).minimize(length);
    let objective = best.unwrap().unwrap().objective;
    assert!((400..=480).contains(&objective), "{objective}");
}

fn with_odd_sum<'s>(store: &'s mut Store, [x, y]: [Var; 2]) -> Solve<'s> {
    store.solve().lazy_constraints(move |solution| {
        let (a, b) = (solution[x], solution[y]);
        Vec::from_iter(((a + b) % 2 == 0).then(|| clpfd! { x #!= a || y #!= b }.boxed()))
    })
}

#[test]
fn every_question_obeys_the_lazy_constraints() {
    let mut store = Store::new();
    store.set_incremental(true);
    let vars @ [x, y] = store.array(0..=4);
    let values =
        with_odd_sum(&mut store, vars).assume(clpfd! { y #= 2 }).possible_values(&[x]).unwrap();
    assert_eq!(values[0].to_string(), "1 | 3");
    assert_eq!(with_odd_sum(&mut store, vars).assume(clpfd! { x #= y }).first(), Ok(None));
    let search =
        with_odd_sum(&mut store, vars).assume(clpfd! { x #> 0 }).assume(clpfd! { x + y #= 4 });
    assert_eq!(search.core(), Ok(Some(vec![1])));
    let best = with_odd_sum(&mut store, vars).minimize_in_order([x, y]).unwrap().unwrap();
    assert_eq!(best.objectives, [0, 1]);
}

#[test]
fn a_constraint_that_was_given_once_holds_though_the_callback_forgets_it() {
    let mut store = Store::new();
    let x = store.var(0..=99);
    let mut news = Some(clpfd! { x #>= 40 }.boxed());
    let search = store.solve().hint(x, 3).lazy_constraints(|_| Vec::from_iter(news.take()));
    assert_eq!(search.minimize(x).unwrap().unwrap().objective, 40);
}

#[test]
fn constraints_that_do_not_refuse_the_solution_are_an_error() {
    let mut store = Store::new();
    let x = store.var(0..=9);
    let outcome = store.solve().lazy_constraints(|_| vec![clpfd! { x #>= 0 }.boxed()]).first();
    assert!(
        outcome.unwrap_err().to_string().contains("only constraints that the solution satisfies")
    );
    let foreign = Store::new().var(0..=1);
    let outcome = store.solve().lazy_constraints(|_| vec![clpfd! { foreign }.boxed()]).first();
    assert_eq!(outcome, Err(Error::UnknownVar));
}
