//! A limit is heard within one long piece of work. The tests count steps, and read no clock.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use clpfd::global::*;
use clpfd::kernel::{Chain, Context, Failure, Propagator, Reason, Status, Watches};
use clpfd::prelude::*;
use clpfd::search::Stop;

use super::pigeons;

#[test]
fn a_propagator_of_ones_own_hears_the_limit() {
    let (mut store, cancel) = (Store::new(), Cancel::new());
    let (x, handle) = (store.var(0..=1), cancel.clone());
    let endless = move |cx: &mut Context| {
        handle.cancel();
        loop {
            cx.check_limits(100)?;
        }
    };
    store.on(x, Chain::Val, endless).unwrap();
    assert_eq!(store.labeling([x]).cancel_by(&cancel).first(), Err(Error::Limit));
    assert_eq!((store.stopped_by(), store.status()), (Some(Stop::Cancelled), Ok(())));
}

#[test]
fn one_long_run_of_a_global_is_interrupted() {
    const N: usize = 400;
    let globals: [fn(&mut Store, &[Var]) -> Global; 7] = [
        |_, xs| {
            all_different(
                xs.iter().map(|&x| Scalar::Var(x)).chain((0..N as i64).map(|v| Scalar::Int(2 * v))),
            )
        },
        |store, _| all_distinct(Vec::from_iter((0..N).map(|i| store.var(0..=i | 1)))),
        |_, xs| global_cardinality(xs, 0..N, vec![1; N]),
        |store, xs| {
            let fixed = Vec::from_iter((0..N).map(|i| store.var([2 * i])));
            cumulative([xs, &fixed].concat(), vec![1; 2 * N], vec![1; 2 * N], 3)
        },
        |_, xs| regular(xs, 0, (0..99).map(|from| (from, from, (from + 1) % 99)), 0..99),
        |_, xs| table(&xs[..2], (0..N).map(|row| [row * 1000 % 797, row])),
        |_, xs| element(0..100 * N, xs[0], xs[1]),
    ];
    for (number, global) in globals.into_iter().enumerate() {
        let mut store = Store::new();
        let xs = store.vars(N, 0..3 * N);
        let global = global(&mut store, &xs);
        store.stage(&mut |model| global.post(model)).unwrap();
        store.set_interrupt(Some(Arc::new(|| true)));
        assert_eq!(store.propagate(u64::MAX), Err(Error::Limit), "global {number}");
    }
}

/// `from` implies `to`. It cancels the search when it is asked why, and counts the questions.
#[derive(Clone)]
struct Link {
    from: Var,
    to: Var,
    cancel: Cancel,
    questions: Arc<AtomicU64>,
}

impl Propagator for Link {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.from, Chain::Min);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_min(self.to, cx.min(self.from)).map(|()| Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        self.cancel.cancel();
        self.questions.fetch_add(1, Relaxed);
        reason.at_least(self.from, 1);
        reason.at_most(self.to, 0);
    }
}

#[test]
fn one_long_analysis_is_interrupted() {
    let (mut store, cancel, questions) = (Store::new(), Cancel::new(), Arc::new(AtomicU64::new(0)));
    let (chain, last) = (store.vars(50_000, 0..=1), store.var(0..=2));
    for pair in chain.windows(2) {
        let (cancel, questions) = (cancel.clone(), questions.clone());
        store.add(Link { from: pair[0], to: pair[1], cancel, questions }).unwrap();
    }
    store.post(clpfd! { last #>= chain[0], last #>= 2 * chain[49_999] #==> last #= 0 || chain[49_999] #= 0 }).unwrap();
    store.post(clpfd! { last #>= 2 * chain[49_999] }).unwrap();
    let search = store.labeling(&chain[..1]).order(Order::Down).learn();
    assert_eq!(search.cancel_by(&cancel).first(), Err(Error::Limit));
    assert!((1..2000).contains(&questions.load(Relaxed)), "{questions:?}");
}

/// The search has no limit, and no thread would ever finish it.
#[test]
fn a_panic_on_one_thread_stops_the_others() {
    for learns in [false, true] {
        let calls = AtomicU64::new(0);
        let (mut store, vars, highest) = pigeons(40);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let search = store.labeling(&vars).threads(2).on_solution(|_| {
                calls.fetch_add(1, Relaxed);
                panic!("from the callback");
            });
            if learns { search.free() } else { search }.minimize(highest)
        }));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"from the callback"));
        assert_eq!(calls.load(Relaxed), 1);

        let (mut store, vars, _) = pigeons(29);
        let runs = Arc::new(AtomicU64::new(0));
        let panics_once = move |_: &mut Context| match runs.fetch_add(1, Relaxed) {
            50 => panic!("from the propagator"),
            _ => Ok(()),
        };
        vars.iter().for_each(|&x| store.on(x, Chain::Val, panics_once.clone()).unwrap());
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let search = store.labeling(&vars).threads(2);
            if learns { search.free() } else { search }.first()
        }));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"from the propagator"));
    }
}

#[test]
fn a_decomposition_that_is_too_large_is_refused() {
    const N: usize = 500_000;
    let globals: [fn(&[Var]) -> Global; 5] = [
        |xs| diffn(xs, xs, vec![1; N], vec![1; N]),
        |xs| nvalue(xs, 3),
        |xs| value_precedence(xs, 0..N),
        |xs| sliding_sum(xs, N / 2, 0, 9),
        |xs| global_cardinality(xs, 0..N, vec![1; N]),
    ];
    let mut store = Store::new();
    let xs = store.vars(N, 0..N);
    for global in globals {
        let mark = store.mark();
        let error = store.post(global(&xs)).unwrap_err();
        assert!(
            matches!(error, Error::Capacity(_)) && error.to_string().starts_with("too large: `"),
            "{error}"
        );
        store.undo(mark).unwrap();
    }
}
