//! Generated models that mix arithmetic and globals, and are hard enough for a search under stress
//! to restart and to delete nogoods. They are too large for brute force, so the answers are held
//! against a search that does not learn.

use clpfd::global::*;
use clpfd::prelude::*;
use clpfd::search::Stats;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::runner;

const VARS: usize = 12;
const VALUES: i64 = 6;

/// A kind of constraint, the positions of its variables, and some small numbers.
#[derive(Clone, Debug)]
struct Part(u8, Vec<usize>, [i64; 3]);

impl Part {
    fn any() -> impl Strategy<Value = Self> {
        let places = subsequence(Vec::from_iter(0..VARS), 5).prop_shuffle();
        (0..13u8, places, [1..=3i64, 1..=3, 0..=VALUES - 1])
            .prop_map(|(kind, places, numbers)| Self(kind, places, numbers))
    }

    fn constraint(&self, vars: &[Var]) -> AnyConstraint {
        let (xs, [a, b, k]) = (Vec::from_iter(self.1.iter().map(|&place| vars[place])), self.2);
        let [v, w, x, y, z] = xs[..] else { unreachable!() };
        match self.0 {
            0 => clpfd! { a * v + b * w - x - y #= k + 2 }.boxed(),
            1 => clpfd! { (v + a * w + x) mod 3 #= k % 3 }.boxed(),
            2 => clpfd! { v * w + x #!= y * a + z, abs(v - y) #>= b - 1 }.boxed(),
            3 => clpfd! { v + a #<= w || w + b #<= v, x #= k #<==> y #< z }.boxed(),
            4 => clpfd! { max(v, w) + min(x, y) #= z + a }.boxed(),
            5 => all_different(&xs).boxed(),
            6 => all_distinct(&xs[..4]).boxed(),
            7 => cumulative(&xs, [a, b, 2, 1, 2], [1, 2, b, a, 1], 4).boxed(),
            8 => disjunctive(&xs[..4], [a.min(2), 1, b.min(2), 1]).boxed(),
            9 => element([v, w, x, v, w, x], y, z).boxed(),
            10 => global_cardinality(&xs, [k, (k + a) % VALUES], [1, b.min(2)]).boxed(),
            11 => table(
                &xs[..3],
                (0..80).map(|n| [n % 6, (n * a + k) / 6 % 6, (n * n + n / 7 * b) % 6]),
            )
            .boxed(),
            _ => regular(&xs, 0, (0..18).map(|n| (n % 3, n / 3, (n * a + n / 3) % 3)), [k % 3])
                .boxed(),
        }
    }
}

#[test]
fn restarts_and_deleted_nogoods_keep_every_answer() {
    let total = std::cell::Cell::new(Stats::default());
    let models = (vec(Part::any(), 9..14), vec(-5..=5i64, VARS), 0..1000u64);
    let outcome = runner(120, 5).run(&models, |(parts, weights, seed)| {
        let mut store = Store::new();
        let vars = store.vars(VARS, 0..VALUES);
        parts.iter().for_each(|part| _ = store.post(part.constraint(&vars)));
        let cost = term! { sum(w * x for (w, x) in weights.iter().zip(&vars)) };
        let cost_of = |solution: &Solution| -> i64 {
            weights.iter().zip(&vars).map(|(w, x)| w * solution[x]).sum()
        };
        let Ok(all) = store.labeling(&vars).select(Select::DomWdeg).node_limit(30_000).all() else {
            return Ok(());
        };
        let known = all.iter().min_by_key(|solution| cost_of(solution));

        let mut search = store.solve().stress().seed(seed);
        if let Some(known) = known {
            search = search.check_nogoods(known);
        }
        let best = search.minimize(&cost).unwrap();
        assert_eq!(
            best.as_ref().map(|best| (best.objective, best.proven)),
            known.map(|known| (cost_of(known), true))
        );
        assert!(best.is_none_or(|best| {
            all.iter().any(|own| own.values(&vars) == best.solution.values(&vars))
        }));
        let mut stats = total.get();
        stats += store.stats();
        assert_eq!(store.labeling(&vars).learn().stress().seed(seed).count(), Ok(all.len() as u64));
        stats += store.stats();
        total.set(stats);
        Ok(())
    });
    outcome.unwrap();
    let total = total.get();
    assert!(
        total.restarts > 1000 && total.deleted_nogoods > 10_000 && total.solutions > 1000,
        "{total:?}"
    );
}
