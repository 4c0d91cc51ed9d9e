//! What a program needs that searches again and again: hints, reports, stored solutions, and its own types.

use clpfd::Term;
use clpfd::global::*;
use clpfd::prelude::*;
use clpfd::scheduling::{Task, no_overlap, within_capacity};
use clpfd::search::Stop;

/// With `is_long` it has more temporaries between its variables.
fn three_vars(is_long: bool) -> (Store, [Var; 3]) {
    let mut store = Store::new();
    let x = store.var(0..=9);
    if is_long {
        store.post(clpfd! { x * x #!= 9 || abs(x - 4) #> 2 }).unwrap();
    }
    let [y, z] = store.array(0..=9);
    store.post(clpfd! { x + y #= z }).unwrap();
    (store, [x, y, z])
}

#[test]
fn a_solution_of_another_store_is_taken_by_the_order_of_the_variables() {
    let ((mut first, old), (mut second, new)) = (three_vars(true), three_vars(false));
    let solution = first.solve().hints(old.iter().zip([2, 6, 8])).first().unwrap().unwrap();
    assert_eq!(solution.values(&old), [2, 6, 8]);
    assert_eq!(
        second.solve().start_from(&solution).first().unwrap().unwrap().values(&new),
        [2, 6, 8]
    );
    assert_eq!(
        second.labeling(&new).start_from(&solution).first().unwrap().unwrap().values(&new),
        [2, 6, 8]
    );
}

#[test]
fn a_stored_best_opens_whole_and_serves_as_hints() {
    let text = include_str!("samples/best-1.json").trim();
    let (best, (mut store, vars)) = (serde_json::from_str::<Best>(text).unwrap(), three_vars(true));
    assert_eq!((best.objective, best.bound, best.proven), (7, 5, false));
    assert_eq!(serde_json::to_string(&best).unwrap(), text);
    let found = store.solve().start_from(&best.solution).first().unwrap().unwrap();
    assert_eq!(found.values(&vars), [4, 3, 7]);
    assert_eq!(
        serde_json::from_str::<Solution>(&serde_json::to_string(&found).unwrap()).unwrap(),
        found
    );
    for (from, to, complaint) in [
        ("{\"version\":1,\"s", "{\"version\":2,\"s", "has the format 2"),
        ("[[1,2]]", "[[1,9]]", "not in order"),
        ("[[1,2]]", "[[2,3],[0,1]]", "not in order"),
        ("[7]", "[]", "no objective"),
    ] {
        let error = serde_json::from_str::<Best>(&text.replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(complaint), "{error}");
    }
}

#[test]
fn improvements_come_with_their_bounds_until_the_gap_is_small() {
    for learns in [false, true] {
        let mut store = Store::new();
        let (xs, highest) = (store.vars(30, 100..200), store.var(100..200));
        store
            .post(
                clpfd! { all_of(xs[i] #!= xs[j] for i in 0..30 for j in 0..i), highest #= max(xs) },
            )
            .unwrap();
        let mut seen = Vec::new();
        let search = if learns { store.labeling(&[]).free() } else { store.labeling(&xs) };
        let search = search
            .hints(xs.iter().zip(110..))
            .gap_limit(0.25)
            .on_improvement(|best| seen.push(best.clone()));
        let best = search.minimize(highest).unwrap().unwrap();
        assert!(!best.proven && 4 * (best.objective - best.bound) <= best.objective);
        assert_eq!((store.stopped_by(), seen[0].objective), (Some(Stop::GapLimit), 139));
        assert!(seen.is_sorted_by(|a, b| a.objective > b.objective && a.bound <= b.bound));
        assert!(seen.iter().all(|own| own.solution[highest] == own.objective && own.bound <= 129));
    }
    let (mut store, [_, _, z]) = three_vars(false);
    assert!(store.solve().gap_limit(0.0).maximize(z).unwrap().unwrap().proven);
    assert!(
        store
            .solve()
            .gap_limit(f64::NAN)
            .maximize(z)
            .unwrap_err()
            .to_string()
            .contains("gap_limit")
    );
}

#[test]
fn a_term_has_its_value_in_a_solution() {
    let (mut store, vars @ [x, y, z]) = three_vars(true);
    let solution = store.solve().hints(vars.iter().zip([2, 0, 2])).first().unwrap().unwrap();
    let mut total = term! { 3 * x };
    total += term! { max(y, z) * z };
    total -= 1;
    let terms = [
        total,
        term! { x - 5 * z },
        term! { element([7, 8], x) },
        term! { if y #= 0 { 4 } else { x / y } },
    ];
    assert_eq!(terms.map(|term| solution.eval(&term)), [Some(9), Some(-8), None, Some(4)]);
    assert_eq!(solution.eval(&term! { x * clpfd::MAX_VALUE }), None);
}

#[test]
fn a_global_takes_terms_and_is_false_where_one_is_undefined() {
    let mut store = Store::new();
    let vars @ [x, y] = store.array(0..=3);
    let (quotient, sum): (Term, Term) = (term! { 6 / x }, term! { x + y });
    let different = all_different([&quotient, &sum]);
    let mut count = |constraint: AnyConstraint| {
        let mark = store.mark();
        let count = store.post(constraint).and_then(|()| store.labeling(&vars).count());
        store.undo(mark).and(count).unwrap()
    };
    // The quotient is undefined four times, and equals the sum at (2, 1) alone.
    assert_eq!((count(different.clone().boxed()), count(clpfd! { !different }.boxed())), (11, 5));
    assert_eq!(count(clpfd! { maximum([x, y], sum) }.boxed()), 7);
}

#[test]
fn a_task_joins_a_resource_when_that_is_posted_again() {
    let mut store = Store::new();
    let starts = store.vars(3, 0..=20);
    let mut tasks = Vec::from_iter(starts[..2].iter().map(|&start| Task::new(start, 4)));
    let mut ends = Vec::new();
    for joining in [None, Some(Task::new(5, 3)), Some(Task::new(starts[2], 1))] {
        tasks.extend(joining);
        store.post(no_overlap(&tasks)).unwrap();
        store.post(within_capacity(&tasks, vec![2; tasks.len()], 3)).unwrap();
        ends.push(
            store
                .solve()
                .minimize(term! { max(starts[0], starts[1]) + 4 + starts[2] })
                .unwrap()
                .unwrap()
                .objective,
        );
    }
    assert_eq!(ends, [8, 12, 12]);
}

#[test]
fn a_search_can_be_sent_to_another_thread() {
    let (mut store, [x, y, z]) = three_vars(false);
    store.rule(clpfd! { x #> y }).unwrap();
    let search = store.labeling(&[]).free();
    let best = std::thread::scope(|scope| scope.spawn(move || search.minimize(z)).join().unwrap());
    assert_eq!(best.unwrap().unwrap().objective, 1);
}
