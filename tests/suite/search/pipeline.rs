//! What the pipeline promises: a user's constraint is served as a built-in one is, and the workers
//! can be told apart.

use std::sync::Arc;

use clpfd::inspect::Profile;
use clpfd::kernel::{
    Atom, Chain, Clauses, Context, Failure, Propagator, Relaxation, Status, Watches,
};
use clpfd::prelude::*;

indexical! {
    precedes(X, K, Y) +: X in inf..max(Y) - c(K), Y in min(X) + c(K)..sup;
    /// Each unit costs `A`, and `B` more beyond the first `K`.
    convex(C, X, A, B, K) +:
        C in c(A) * min(X) + c(B) * max(0, min(X) - c(K))..c(A) * max(X) + c(B) * max(0, max(X) - c(K));
}

const WIDE: i64 = 1_000_000_000_000;

#[test]
fn a_cycle_of_indexicals_is_refuted_at_once_also_under_a_disjunction() {
    let mut store = Store::new();
    let [a, b] = store.array(0..=WIDE);
    store.post(precedes(a, 1, b)).unwrap();
    for last in [precedes(b, 1, a), clpfd! { precedes(b, 1, a) || precedes(b, 2, a) }.boxed()] {
        assert_eq!(store.solve().assume(last).failure_limit(10).first(), Ok(None));
        assert!(store.stats().propagations < 1_000_000);
    }
}

/// The optimum, and the failures that its proof took.
fn optimum(build: impl Fn(&mut Store) -> clpfd::Term) -> (i64, u64) {
    let mut store = Store::new();
    let objective = build(&mut store);
    let best = store.solve().failure_limit(50_000).minimize(objective).unwrap().unwrap();
    assert!(best.proven);
    (best.objective, store.stats().failures)
}

#[test]
fn convex_costs_as_indexicals_are_proven_as_their_twins_are() {
    let [twin, own] = [false, true].map(|is_own| {
        optimum(|store| {
            let (amounts, costs) = (store.vars(16, 0..=40), store.vars(16, 0..=2000));
            for (i, (&x, &cost)) in (0..).zip(amounts.iter().zip(&costs)) {
                let (a, b, k) = (3 + i * 7 % 11, 2 + i * 5 % 9, 5 + i * 3 % 13);
                let twin = clpfd! { cost #= a * x + b * max(0, x - k) };
                store.post(if is_own { convex(cost, x, a, b, k) } else { twin.boxed() }).unwrap();
            }
            store.post(clpfd! { all_of(sum((1 + (i * 3 + row * 7) % 5) * amounts[i] for i in 0..16) #>= 400 + 9 * row for row in 0..4) }).unwrap();
            term! { sum(costs) }
        })
    });
    assert!(own.0 == twin.0 && own.1 <= 3 * twin.1 + 100, "{own:?} and {twin:?}");
}

#[test]
fn a_job_shop_of_indexicals_is_proven_as_its_twin_is() {
    let length = |job: usize, step: usize| 1 + (job * job * 7 + step * 11 + job * step) as i64 % 19;
    let [twin, own] = [false, true].map(|is_own| {
        optimum(|store| {
            let (starts, end) = (store.grid(6, 6, 0..=500), store.var(0..=500));
            let before = |x: Var, k: i64, y: Var| {
                if is_own { precedes(x, k, y) } else { clpfd! { x + k #<= y }.boxed() }
            };
            for (job, step) in (0..36).map(|n| (n / 6, n % 6)) {
                store
                    .post(before(
                        starts[job][step],
                        length(job, step),
                        *starts[job].get(step + 1).unwrap_or(&end),
                    ))
                    .unwrap();
                for other in 0..job {
                    let theirs = (step + job + 6 - other) % 6;
                    let first = before(starts[job][step], length(job, step), starts[other][theirs]);
                    let second =
                        before(starts[other][theirs], length(other, theirs), starts[job][step]);
                    store.post(clpfd! { first || second }).unwrap();
                }
            }
            end.into()
        })
    });
    assert!(own.0 == twin.0 && own.1 <= 3 * twin.1, "{own:?} and {twin:?}");
}

/// `x < y`. It gives its row, or else its clauses.
#[derive(Clone)]
struct Less {
    vars: [Var; 2],
    has_clauses: bool,
}

impl Propagator for Less {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, y] = self.vars;
        cx.set_max(x, cx.max(y) - 1)
            .and_then(|()| cx.set_min(y, cx.min(x) + 1))
            .map(|()| Status::Active)
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        relaxation.at_most([(1, self.vars[0]), (-1, self.vars[1])], -1);
    }

    fn clauses(&self, cx: &Context, add: Clauses) -> bool {
        let [x, y] = self.vars;
        if self.has_clauses {
            cx.values(x).for_each(|value| {
                add(&[Atom::at_most(x, value - 1), Atom::at_least(y, value + 1)])
            });
        }
        self.has_clauses
    }
}

#[test]
fn the_rows_of_a_handwritten_propagator_end_a_cycle() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=WIDE);
    [[x, y], [y, x]]
        .into_iter()
        .for_each(|vars| store.add(Less { vars, has_clauses: false }).unwrap());
    assert_eq!(store.solve().failure_limit(10).first(), Ok(None));
}

#[test]
fn the_clauses_of_a_handwritten_propagator_take_its_place() {
    let [plain, with_clauses] = [false, true].map(|has_clauses| {
        let mut store = Store::new();
        let vars = store.vars(4, 0..=9);
        vars.windows(2)
            .for_each(|pair| store.add(Less { vars: [pair[0], pair[1]], has_clauses }).unwrap());
        assert_eq!(store.labeling(&vars).learn().count(), Ok(210));
        store.stats().propagations
    });
    assert!(plain > 200 && with_clauses < 10, "{plain} and {with_clauses}");
}

/// Covers rows with columns that have costs. Each worker has something to do in it.
fn covering() -> (Store, clpfd::Term) {
    let mut store = Store::new();
    let taken = store.vars(40, 0..=1);
    store.post(clpfd! { all_of(any_of(taken[(row * 7 + k * k * (row / 40 + 2)) % 40] for k in 0..4) for row in 0..120) }).unwrap();
    (store, term! { sum((3 + i * i % 7) * taken[i] for i in 0..40) })
}

#[test]
fn each_solution_and_bound_is_credited_to_a_worker() {
    let ((mut store, cost), mut reports) = (covering(), Vec::new());
    let best = store
        .solve()
        .on_progress(std::time::Duration::ZERO, |report| reports.push(*report))
        .minimize(cost)
        .unwrap()
        .unwrap();
    let last = reports.last().unwrap();
    assert_eq!((last.objective, last.bound), (Some(best.objective), Some(best.objective)));
    assert!(
        last.to_string().ends_with(&format!(
            "best {} ({})",
            best.objective,
            last.objective_by.unwrap()
        )),
        "{last}"
    );
    reports.dedup_by_key(|report| report.objective);
    for worker in store.workers() {
        let reported =
            reports.iter().filter(|report| report.objective_by == Some(worker.name)).count();
        assert!(worker.effort > 0 && worker.solutions == reported as u64, "{worker:?}");
    }
    assert_eq!(
        store.workers().iter().map(|worker| worker.solutions).sum::<u64>(),
        store.stats().solutions
    );
    assert!(store.workers().len() >= 4 && store.stats().pivots > 0, "{:?}", store.workers());
}

#[test]
fn an_observer_does_not_change_the_search() {
    let [plain, observed] = [false, true].map(|is_observed| {
        let (mut store, cost) = covering();
        if is_observed {
            store.observe(Arc::new(Profile::new()));
        }
        (store.solve().minimize(cost).unwrap(), store.stats().nodes, store.stats().failures)
    });
    assert_eq!(plain, observed);
}

#[test]
#[should_panic(expected = "the search found a solution that breaks")]
fn a_solution_that_the_posted_model_refuses_is_never_shown() {
    /// It claims to be no more than its clauses, and gives none.
    #[derive(Clone)]
    struct Boastful(Less);
    impl Propagator for Boastful {
        fn watch(&self, watches: &mut Watches) {
            self.0.watch(watches);
        }

        fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
            self.0.propagate(cx)
        }

        fn clauses(&self, _: &Context, _: Clauses) -> bool {
            true
        }
    }
    let mut store = Store::new();
    let vars = store.array(0..=9);
    store.add(Boastful(Less { vars, has_clauses: false })).unwrap();
    let _ = store.solve().maximize(term! { vars[0] - vars[1] });
}
