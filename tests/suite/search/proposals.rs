//! The workers that search locally in routes and schedules. They must find good solutions to large
//! models at once, and change no answer on small ones that have constraints which they do not
//! understand.

use clpfd::prelude::*;

use super::models::{build, deliveries, distances, project, shop, tour};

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

#[test]
fn deadlines_and_pairwise_disjunctions_are_read_as_a_shop() {
    let (mut store, cost, _) = build(4, |store, below| {
        let (starts, lengths) =
            (store.grid(20, 8, 0..=9999), Vec::from_iter((0..160).map(|_| 1 + below(30))));
        let (all, firsts) = (
            Vec::from_iter(starts.iter().flatten().copied()),
            Vec::from_iter((0..20).map(|_| below(8))),
        );
        let machine = |task: usize| (firsts[task / 8] + task) % 8;
        for (a, b) in (0..160).flat_map(|b| (0..b).map(move |a| (a, b))) {
            if machine(a) == machine(b) {
                store.post(
                    clpfd! { all[a] + lengths[a] #<= all[b] || all[b] + lengths[b] #<= all[a] },
                )?;
            } else if a + 1 == b && b % 8 > 0 {
                store.post(clpfd! { all[a] + lengths[a] #<= all[b] })?;
            }
        }
        store.post(clpfd! { all[7] #<= 200, all[15] #<= 220 })?;
        Ok((term! { max(all[task] + lengths[task] for task in 0..160) }, all))
    })
    .unwrap();
    let best = store.solve().failure_limit(300).minimize(&cost).unwrap().unwrap();
    assert!(found_by_proposers(&store) > 0);
    let plain = store.solve().parameter("scheduling=false").failure_limit(300).minimize(&cost);
    assert!(plain.ok().flatten().is_none_or(|plain| best.objective <= plain.objective));
}
