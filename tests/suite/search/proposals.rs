//! The workers that search locally in routes and schedules. They must find good solutions to large models at once, and
//! change no answer on small ones that have constraints which they do not understand.

use clpfd::Term;
use clpfd::global::routes;
use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap};

type Below<'a> = &'a mut dyn FnMut(usize) -> usize;

fn build(
    seed: u64,
    state: impl Fn(&mut Store, Below) -> Result<(Term, Vec<Var>), Error>,
) -> Option<(Store, Term, Vec<Var>)> {
    let (mut store, mut number) = (Store::new(), seed);
    let built = state(&mut store, &mut |limit| {
        number =
            number.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (number >> 33) as usize % limit
    });
    built.ok().map(|(cost, vars)| (store, cost, vars))
}

/// Each operation has up to `options` machines, and the lengths may be 0.
fn shop(
    store: &mut Store,
    below: Below,
    (jobs, steps, options): (usize, usize, usize),
) -> Result<(Term, Vec<Var>), Error> {
    let (mut machines, mut ends, starts) =
        (vec![Vec::new(); steps], Vec::new(), store.grid(jobs, steps, 0..=99_999));
    for job in starts.iter() {
        let (mut end, first) = (term! { 0 }, below(steps));
        for (step, &start) in job.iter().enumerate() {
            let (length, chosen) = (store.var(0..=20), store.vars(1 + below(options), 0..=1));
            let tasks =
                Vec::from_iter(chosen.iter().map(|&own| Task::new(start, below(20)).optional(own)));
            tasks
                .iter()
                .enumerate()
                .for_each(|(option, &task)| machines[(first + step + option) % steps].push(task));
            store.post(alternative(Task::new(start, length), tasks))?;
            store.post(clpfd! { end #<= start })?;
            end = term! { start + length };
        }
        ends.push(end);
    }
    machines.iter().try_for_each(|tasks| store.post(no_overlap(tasks)))?;
    Ok((term! { max(ends) }, starts.iter().flatten().copied().collect()))
}

fn project(store: &mut Store, below: Below, count: usize) -> Result<(Term, Vec<Var>), Error> {
    let (starts, end) = (store.vars(count, 0..=9 * count), store.var(0..=9 * count));
    let lengths = Vec::from_iter((0..count).map(|_| below(9)));
    for (place, (&start, &length)) in starts.iter().zip(&lengths).enumerate() {
        let later = starts.get(place + 1 + below(count)).copied().unwrap_or(end);
        store.post(clpfd! { start + length #<= later, start + length #<= end })?;
    }
    (0..2).try_for_each(|_| {
        store.post(cumulative(&starts, &lengths, Vec::from_iter((0..count).map(|_| below(5))), 6))
    })?;
    Ok((end.into(), starts))
}

fn distances(below: Below, count: usize) -> Vec<Vec<usize>> {
    let places = Vec::from_iter((0..count).map(|_| [below(100), below(100)]));
    places
        .iter()
        .map(|a| places.iter().map(|b| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])).collect())
        .collect()
}

fn tour(store: &mut Store, distances: &[Vec<usize>]) -> Result<(Term, Vec<Var>), Error> {
    let next = store.vars(distances.len(), 0..distances.len());
    store.post(circuit(&next))?;
    Ok((term! { sum(element(distances[i], next[i]) for i in 0..next.len()) }, next))
}

/// Vans with a capacity, and a window for each customer.
fn deliveries(store: &mut Store, below: Below, depot: usize) -> Result<(Term, Vec<Var>), Error> {
    let (distances, next, vans) =
        (distances(below, depot + 1), store.vars(depot, 0..=depot), store.var(1..=depot));
    let (loads, demands) =
        (store.vars(depot + 1, 0..=20), Vec::from_iter((0..depot).map(|_| 1 + below(9))));
    let mut times =
        Vec::from_iter((0..depot).map(|_| below(400)).map(|open| store.var(open..=open + 150)));
    times.push(store.var(0..=999));
    store.post(routes(&next, vans))?;
    store.post(clpfd! {
        all_of(loads[i] + demands[i] #<= element(loads, next[i]) for i in 0..depot),
        all_of(times[i] + element(distances[i], next[i]) #<= element(times, next[i]) for i in 0..depot),
    })?;
    Ok((term! { 50 * vans + sum(element(distances[i], next[i]) for i in 0..depot) }, next))
}

indexical! {
    /// The two are not neighbours, in either order.
    apart(X, Y) +: X in -{val(Y) - 1, val(Y) + 1};
}

#[test]
fn small_models_with_side_constraints_keep_their_optima() {
    let mut proposed = 0;
    for seed in 0..40 {
        let Some((mut store, cost, _)) = build(seed, |store, below| {
            let (cost, vars) = match seed % 4 {
                0 => shop(store, below, (3, 3, 2))?,
                1 => project(store, below, 7)?,
                2 => tour(store, &distances(below, 7))?,
                _ => deliveries(store, below, 5)?,
            };
            for _ in 0..below(3) {
                let [x, y] = [(); 2].map(|()| vars[below(vars.len())]);
                store.post(if below(2) == 0 {
                    apart(x, y)
                } else {
                    clpfd! { x #<= y + 2 }.boxed()
                })?;
            }
            Ok((cost, vars))
        }) else {
            continue;
        };
        let plain = store
            .solve()
            .parameter("routing=false")
            .parameter("scheduling=false")
            .minimize(&cost)
            .unwrap();
        let best = store.solve().stress().seed(seed).minimize(&cost).unwrap();
        assert_eq!(
            best.map(|best| best.objective),
            plain.map(|best| best.objective),
            "seed {seed}"
        );
        proposed += found_by_proposers(&store);
    }
    assert!(proposed > 20, "{proposed}");
}

fn found_by_proposers(store: &Store) -> u64 {
    store
        .workers()
        .iter()
        .filter(|worker| ["routing", "scheduling"].contains(&worker.name))
        .map(|worker| worker.solutions)
        .sum()
}

#[test]
fn large_models_get_a_first_solution_without_a_failure() {
    for kind in 0..4 {
        let (mut store, ..) = build(1, |store, below| match kind {
            0 => shop(store, below, (40, 10, 3)),
            1 => project(store, below, 300),
            2 => tour(store, &distances(below, 200)),
            _ => deliveries(store, below, 60),
        })
        .unwrap();
        assert!(store.solve().failure_limit(1).first().unwrap().is_some());
        assert_eq!(found_by_proposers(&store), 1, "kind {kind}");
    }
}

#[test]
fn a_rule_against_pairs_of_arcs_of_the_best_tour_costs_little() {
    let (mut store, length, next) =
        build(3, |store, below| tour(store, &distances(below, 70))).unwrap();
    let free = store.solve().failure_limit(300).minimize(&length).unwrap().unwrap();
    let taken = free.solution.values(&next);
    for (a, b) in [(0, 1), (2, 3), (4, 5)] {
        // The tour must not escape the rule by turning round.
        let [one, other] =
            [a, b].map(|from| (next[from], taken[from], next[taken[from] as usize], from));
        let [one, other] = [one, other].map(|(x, to, y, from)| clpfd! { x #= to || y #= from });
        store.post(clpfd! { !one || !other }).unwrap();
    }
    let ruled = store.solve().failure_limit(300).minimize(&length).unwrap().unwrap();
    assert!(
        100 * ruled.objective <= 104 * free.objective,
        "{} and {}",
        ruled.objective,
        free.objective
    );
}

#[test]
fn local_search_beats_the_search_without_it_at_the_same_number_of_failures() {
    for kind in 0..3 {
        let (mut store, cost, _) = build(2, |store, below| match kind {
            0 => shop(store, below, (15, 8, 3)),
            1 => project(store, below, 60),
            _ => deliveries(store, below, 40),
        })
        .unwrap();
        let [without, with] = ["false", "true"].map(|switch| {
            let search = store
                .solve()
                .parameter(&format!("routing={switch}"))
                .parameter(&format!("scheduling={switch}"));
            search
                .failure_limit(300)
                .minimize(&cost)
                .ok()
                .flatten()
                .map_or(i64::MAX, |best| best.objective)
        });
        assert!(with < without, "kind {kind}: {with} and {without}");
    }
}
