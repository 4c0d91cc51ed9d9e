//! Search that learns: against brute force, and what it gains.

use std::collections::BTreeSet;
use std::sync::Arc;

use clpfd::inspect::{Profile, Trace, Tree};
use clpfd::kernel::{Chain, Context, Failure, Propagator, Reason, Status, Watches};
use clpfd::prelude::*;
use clpfd::range::{Auto, Bits, Closed, Open, Range};
use clpfd::search::Stop;

use super::brute_force::{Tweak, check_enumeration, check_optima, for_problems};
use super::problem::Problem;
use super::{pigeons, queens};

/// The last two race a search without learning at every conflict.
const LEARNING: [Tweak; 5] = [
    |search| search.learn(),
    |search| search.learn().stress(),
    |search| search.free().stress(),
    |search| search.learn().stress().parameter("always_race=true").parameter("race_period=1"),
    |search| search.free().stress().parameter("always_race=true").parameter("race_period=1"),
];

fn check<R: Range>(problem: &Problem) {
    for tweak in LEARNING {
        check_enumeration::<R>(problem, tweak);
        check_optima::<R>(problem, tweak);
    }
}

#[test]
fn every_option_keeps_its_solutions_and_optima() {
    for_problems(302, check::<Auto>);
}

#[test]
fn the_other_ranges_agree() {
    for_problems(32, |problem| {
        check::<Open>(problem);
        check::<Closed>(problem);
        check::<Bits>(problem);
    });
}

#[test]
fn a_static_order_lists_the_solutions_in_the_same_order() {
    let (mut store, q) = queens(8);
    let all = store.labeling(&q).all().unwrap();
    assert_eq!(all.len(), 92);
    assert_eq!(store.labeling(&q).learn().all().unwrap(), all);
    assert_eq!(
        store.labeling(&q).learn().stress().iter().collect::<Result<Vec<_>, _>>().unwrap(),
        all
    );
    assert_eq!(store.labeling(&q[..2]).learn().count(), store.labeling(&q[..2]).count());
}

#[test]
fn nogoods_that_prune_nothing_are_given_up() {
    let (mut store, q) = queens(11);
    let all = store.labeling(&q).all().unwrap();
    let plain = store.stats();
    assert_eq!(store.labeling(&q).learn().all().unwrap(), all);
    // Learning alone has fewer failures than a plain search. These include those of the race.
    assert!(store.stats().failures > plain.failures && store.stats().solutions == plain.solutions);
    let (mut store, q) = queens(22);
    assert_eq!(store.labeling(&q).learn().first(), store.labeling(&q).first());
}

#[test]
fn a_free_search_keeps_to_the_choices_of_a_closure() {
    let mut store = Store::new();
    let x = store.var(0..=9);
    let only_zero = move |cx: &Context, made| {
        (made == 0 && cx.min(x) > 0).then(|| Choice::among([clpfd! { x #= 0 }]))
    };
    for tweak in LEARNING {
        let best = tweak(store.labeling([x]).then_choose_by(only_zero)).maximize(x);
        assert_eq!(best.unwrap().unwrap().objective, 0);
    }
}

#[test]
fn one_seed_gives_one_run() {
    let (mut store, _) = queens(30);
    let mut run = |seed| (store.solve().seed(seed).first().unwrap(), store.stats());
    assert_eq!(run(3), run(3));
    assert_ne!(run(3), run(4));
}

/// Forty free variables come before a contradiction among others that takes search to see.
fn thrashing(differ: impl Fn(&mut Store, Var, Var)) -> (Store, Vec<Var>) {
    let mut store = Store::new();
    let (mut vars, pigeons) = (store.vars(40, 0..=1), store.vars(4, 1..=3));
    for (i, &x) in pigeons.iter().enumerate() {
        pigeons[..i].iter().for_each(|&y| differ(&mut store, x, y));
    }
    vars.extend(pigeons);
    (store, vars)
}

/// `x ≠ y`, by hand. It says that it reads only what it watches if `IS_LOCAL`.
#[derive(Clone)]
struct Differ<const IS_LOCAL: bool>(Var, Var);

impl<const IS_LOCAL: bool> Propagator for Differ<IS_LOCAL> {
    const READS_ONLY_WATCHED: bool = IS_LOCAL;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.0, self.1], Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        for (x, y) in [(self.0, self.1), (self.1, self.0)] {
            cx.value(x).map_or(Ok(()), |value| cx.prune(y, value))?;
        }
        Ok(Status::Active)
    }
}

/// The same with a reason, which is wrong unless it `IS_WHOLE`.
#[derive(Clone)]
struct Explained<const IS_WHOLE: bool>(Differ<false>);

impl<const IS_WHOLE: bool> Propagator for Explained<IS_WHOLE> {
    fn watch(&self, watches: &mut Watches) {
        self.0.watch(watches);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.0.propagate(cx)
    }

    fn explain(&self, reason: &mut Reason) {
        reason.equal(self.0.0, reason.min(self.0.0));
        if IS_WHOLE {
            reason.equal(self.0.1, reason.min(self.0.1));
        }
    }
}

#[test]
fn reasons_spare_the_search_its_irrelevant_decisions() {
    type Post = fn(&mut Store, Var, Var);
    let posts: [(Post, bool); 4] = [
        (|store, x, y| store.post(clpfd! { x #!= y }).unwrap(), false),
        (|store, x, y| store.post(indexical! { x in -{val(y)}, y in -{val(x)} }).unwrap(), false),
        (|store, x, y| store.add(Explained::<true>(Differ(x, y))).unwrap(), false),
        (|store, x, y| store.add(Differ::<true>(x, y)).unwrap(), true),
    ];
    for (post, is_weak) in posts {
        let (mut store, vars) = thrashing(post);
        assert_eq!(store.labeling(&vars).failure_limit(1000).first(), Err(Error::Limit));
        assert_eq!(store.labeling(&vars).learn().failure_limit(20).first(), Ok(None));
        let profile = Arc::new(Profile::new());
        store.observe(profile.clone());
        assert_eq!(store.solve().failure_limit(20).first(), Ok(None));
        let row = profile.rows().into_iter().max_by_key(|row| row.reasons).unwrap();
        assert!(row.reasons > 0 && row.weak_reasons == if is_weak { row.reasons } else { 0 });
        assert!(profile.to_string().contains("weak"));
    }
}

/// Queens, with its rows kept apart by `differ`.
fn queens_by(n: usize, differ: impl Fn(&mut Store, Var, Var)) -> (Store, Vec<Var>) {
    let mut store = Store::new();
    let q = store.vars(n, 1..=n as i64);
    for (i, &x) in q.iter().enumerate() {
        for (apart, &y) in (1..).zip(&q[i + 1..]) {
            differ(&mut store, x, y);
            store.post(clpfd! { x #!= y + apart, x + apart #!= y }).unwrap();
        }
    }
    (store, q)
}

#[test]
fn a_propagator_that_knows_nothing_of_learning_stays_right() {
    let posts: [fn(&mut Store, Var, Var); 2] = [
        |store, x, y| store.add(Differ::<false>(x, y)).unwrap(),
        // Each closure reads a variable that it does not watch.
        |store, x, y| {
            let check = move |cx: &mut Context| match cx.is_fixed(x) && cx.value(x) == cx.value(y) {
                true => Err(Failure),
                false => Ok(()),
            };
            store.on(x, Chain::Val, check).and(store.on(y, Chain::Val, check)).unwrap();
        },
    ];
    for post in posts {
        let (mut store, q) = queens_by(7, post);
        let cost = store.var(..);
        store.post(clpfd! { cost #= sum(i * q[i] for i in 0..7) }).unwrap();
        let optimum = store.labeling(&q).minimize(cost).unwrap().unwrap().objective;
        for tweak in LEARNING {
            assert_eq!(tweak(store.labeling(&q)).count(), Ok(40));
            assert_eq!(
                tweak(store.labeling(&q)).minimize(cost).unwrap().unwrap().objective,
                optimum
            );
        }
    }
}

#[test]
fn right_reasons_pass_the_check_against_each_solution() {
    let (mut store, q) =
        queens_by(7, |store, x, y| store.add(Explained::<true>(Differ(x, y))).unwrap());
    for known in store.labeling(&q).all().unwrap() {
        assert_eq!(store.labeling(&q).learn().check_nogoods(&known).count(), Ok(40));
        assert!(store.solve().check_nogoods(&known).maximize(q[3]).unwrap().unwrap().proven);
    }
}

#[test]
#[should_panic(expected = "Explained<false>")]
fn the_check_against_a_solution_names_a_wrong_reason() {
    let (mut store, q) =
        queens_by(7, |store, x, y| store.add(Explained::<false>(Differ(x, y))).unwrap());
    for known in store.labeling(&q).all().unwrap() {
        store.labeling(&q).learn().check_nogoods(&known).count().unwrap();
    }
}

#[test]
fn a_trace_shows_the_nogoods_and_a_tree_the_backjumps() {
    let mut store = Store::new();
    let vars @ [a, free, x, y] = store.array(0..=1);
    vars.into_iter().zip(["a", "free", "x", "y"]).for_each(|(x, name)| store.set_name(x, name));
    store.post(clpfd! { a || x || y, a || x || !y }).unwrap();
    let (trace, mut tree) = (Arc::new(Trace::new(Vec::new())), Tree::default());
    store.observe(trace.clone());
    let first = store.labeling(&vars).learn().record(&mut tree).first().unwrap().unwrap();
    assert_eq!(first.values(&[a, free, x]), [0, 0, 1]);
    let trace = String::from_utf8(trace.take()).unwrap();
    assert!(trace.contains("learnt a ≤ 0 → x ≥ 1\n"), "{trace}");
    assert!(tree.to_string().contains("n1 -> n4 [label=\" x > 0\"]"), "{tree}");
}

#[test]
fn wide_domains_cost_no_more() {
    const UNIT: i64 = 100_000_000_000;
    let mut store = Store::new();
    let (starts, end) = (store.vars(5, 0..=20 * UNIT), store.var(0..=20 * UNIT));
    let length = |task: usize| (task as i64 + 1) * UNIT + 7;
    for a in 0..5 {
        store.post(clpfd! { starts[a] + length(a) #<= end, starts[a] in -(1..UNIT / 2) }).unwrap();
        for b in 0..a {
            store.post(clpfd! { starts[a] + length(a) #<= starts[b] || starts[b] + length(b) #<= starts[a] }).unwrap();
        }
    }
    let best = store.solve().failure_limit(5000).minimize(end).unwrap().unwrap();
    assert_eq!((best.objective, best.proven), (15 * UNIT + 35, true));

    let mut store = Store::new();
    let (a, twice) = (store.var(0..=1_000_000_000), store.var(..));
    store.post(clpfd! { twice #= 2 * a }).unwrap();
    assert_eq!(store.solve().maximize(twice).unwrap().unwrap().objective, 2_000_000_000);
    assert!(store.stats().solutions < 100);
}

#[test]
fn unbounded_variables_get_an_answer_or_are_named() {
    let mut store = Store::new();
    let [x, y] = store.array(1..);
    store.post(clpfd! { x * x #= 13 * y * y + 1 }).unwrap();
    let solution = store.solve().first().unwrap().unwrap();
    assert_eq!(solution[x].pow(2), 13 * solution[y].pow(2) + 1);
    let best = store.solve().minimize(x).unwrap().unwrap();
    assert_eq!((best.objective, best.proven), (649, true));

    let mut store = Store::new();
    let (small, profit) = (store.var(0..=9), store.var(..));
    store.set_name(profit, "profit");
    store.post(clpfd! { profit #> small }).unwrap();
    let error = store.solve().maximize(profit).unwrap_err();
    assert!(matches!(error, Error::NoBound(named) if named.var() == profit));
    assert!(error.to_string().contains("profit"));
    assert_eq!(store.stopped_by(), Some(Stop::Unbounded(profit)));
}

#[test]
fn limits_stop_it_and_leave_the_store_as_it_was() {
    let (mut store, _, highest) = pigeons(40);
    let before = format!("{store:?}");
    let best = store.solve().failure_limit(300).minimize(highest).unwrap().unwrap();
    assert_eq!((best.proven, store.stats().failures), (false, 300));
    assert_eq!(store.stopped_by(), Some(Stop::FailureLimit));
    assert_eq!(format!("{store:?}"), before);

    // Without the meaning of the indexical this cycle creeps: at the root, or in the log.
    for last in [0, 1] {
        let mut store = Store::new();
        let (off, [x, y]) = (store.var(0..=last), store.array(0..=1 << 60));
        let below = indexical! { y in inf..max(x) - 1, x in min(y) + 1..sup };
        store.post(clpfd! { x #< y, off || below }).unwrap();
        let (cancel, mut reports) = (Cancel::new(), 0);
        let search = store.solve().parameter("lowering=false").cancel_by(&cancel).on_progress(
            std::time::Duration::ZERO,
            |_| {
                reports += 1;
                if reports == 200 {
                    cancel.cancel();
                }
            },
        );
        assert_eq!(search.first(), Err(Error::Limit));
    }
}

#[test]
fn threads_agree_on_the_optimum() {
    let (mut store, q) = queens(9);
    let cost = store.var(..);
    store.post(clpfd! { cost #= sum(i * i * q[i] for i in 0..9) }).unwrap();
    let mut optimum = |threads| {
        let best = store.solve().threads(threads).minimize(cost).unwrap().unwrap();
        (best.objective, best.proven)
    };
    let optima = BTreeSet::from([optimum(1), optimum(2), optimum(3)]);
    let expected = store.labeling(&q).minimize(cost).unwrap().unwrap().objective;
    assert_eq!(optima, BTreeSet::from([(expected, true)]));
    assert!(store.solve().threads(2).first().unwrap().is_some());
    assert_eq!(queens(3).0.solve().threads(2).first(), Ok(None));
}

#[test]
fn an_enumeration_keeps_to_its_variable() {
    // Once `x = 0` has failed, `y` has the smaller lower bound. An enumeration must still try `x = 1` next.
    let mut store = Store::new();
    let ([x, y], [a, b]) = (store.array(0..=3), store.array(0..=1));
    store
        .post(clpfd! { x #= 0 #==> a #= 1 && b #= 1, a #!= b || x #> 0, x + y #>= 3 || x + y #< 0 })
        .unwrap();
    let mut first = |learns: bool| {
        let search = store.labeling([x, y]).select(Select::Min).branching(Branching::Enum);
        if learns { search.learn() } else { search }.first().unwrap().unwrap().values(&[x, y])
    };
    assert_eq!([first(false), first(true)], [[1, 2]; 2]);
}
