//! When propagators run: order, retiring, and propagation that creeps.

use std::sync::{Arc, Mutex};

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, Kernel, Progress, Propagator, Status, Var, Watches,
};

type Log = Arc<Mutex<String>>;

/// Writes the digit of its cost to a log on each run, and is entailed once `x` is below 5.
#[derive(Clone)]
struct Probe<const COST: usize>(Var, Log);

impl<const COST: usize> Propagator for Probe<COST> {
    const COST: Cost = [Cost::Constant, Cost::Linear, Cost::Costly][COST];

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.0, Chain::Dom);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.1.lock().unwrap().push_str(&COST.to_string());
        Ok(Status::entailed_if(cx.max(self.0) < 5))
    }
}

fn drain(log: &Log) -> String {
    std::mem::take(&mut log.lock().unwrap())
}

fn probed() -> Result<(Kernel, Var, Log), Error> {
    let (mut store, log) = (Kernel::new(), Log::default());
    let x = store.var(0..=9);
    store.add(Probe::<2>(x, log.clone()))?;
    store.add(Probe::<1>(x, log.clone()))?;
    store.add(Probe::<0>(x, log.clone()))?;
    assert_eq!(drain(&log), "210", "each runs when it is added");
    Ok((store, x, log))
}

#[test]
fn cheap_propagators_run_first_and_only_after_a_change() -> Result<(), Error> {
    let (mut store, x, log) = probed()?;
    store.prune(x, 7)?;
    assert_eq!(drain(&log), "012");
    store.prune(x, 7)?;
    assert_eq!(drain(&log), "");
    Ok(())
}

#[test]
fn an_entailed_propagator_retires_until_backtracking() -> Result<(), Error> {
    let (mut store, x, log) = probed()?;
    let mark = store.mark();
    store.tell(x, ..5)?;
    assert_eq!((drain(&log), store.degree(x)), ("012".into(), 0));
    store.prune(x, 1)?;
    assert_eq!(drain(&log), "");
    store.undo(mark)?;
    store.prune(x, 1)?;
    assert_eq!((drain(&log), store.degree(x)), ("012".into(), 3));
    Ok(())
}

/// Makes the minimum of `x` even, and says that this is its fixpoint.
#[derive(Clone)]
struct EvenMin(Var);

impl Propagator for EvenMin {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.0, Chain::Min);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_min(self.0, (cx.min(self.0) + 1) & !1).map(|()| Status::Stable)
    }
}

#[test]
fn a_stable_propagator_still_hears_what_others_make_of_its_changes() -> Result<(), Error> {
    let mut store = Kernel::new();
    let x = store.var(0..=99);
    store.add(EvenMin(x))?;
    store.on(x, Chain::Min, move |cx| cx.set_min(x, (cx.min(x) + 4) / 5 * 5))?;
    store.prune(x, 0)?;
    assert_eq!(store.min(x), 10);
    store.tell(x, 16..)?;
    assert_eq!(store.min(x), 20);
    Ok(())
}

#[test]
fn a_closure_on_the_val_chain_waits_for_the_value() -> Result<(), Error> {
    let mut store = Kernel::new();
    let [x, y] = store.array(1..=3);
    store.on(x, Chain::Val, move |cx| cx.prune(y, cx.min(x)))?;
    store.prune(x, 1)?;
    assert_eq!(store.size(y), 3);
    store.prune(x, 3)?;
    store.on(x, Chain::Val, move |cx| cx.prune(y, cx.min(x) + 1))?;
    assert_eq!(store.value(y), Some(1));
    Ok(())
}

#[test]
fn long_chains_lose_no_member_when_they_grow_and_shrink() -> Result<(), Error> {
    let mut store = Kernel::new();
    let (x, total) = (store.var(0..=9), store.state(0));
    let add = move |cx: &mut Context, n: i64| {
        cx.set(total, cx.get(total) + n);
        Ok(())
    };
    let hang = |store: &mut Kernel| {
        (0..5000).try_for_each(|_| {
            store.on(x, Chain::Val, move |cx| add(cx, 1))?;
            store.on(x, Chain::Val, move |cx| add(cx, 1_000_000))
        })
    };
    let fixed = |mut store: Kernel| store.tell(x, [0]).map(|()| store.context().get(total));
    hang(&mut store)?;
    let mark = store.mark();
    hang(&mut store)?;
    assert_eq!(fixed(store.clone())?, 10_000 * 1_000_001);
    store.undo(mark)?;
    assert_eq!(fixed(store)?, 5000 * 1_000_001);
    Ok(())
}

#[test]
fn propagation_that_creeps_is_left_queued_and_survives_a_mark() -> Result<(), Error> {
    let mut store = Kernel::new();
    let x = store.var(0..=3_000_000);
    store.on(x, Chain::Min, move |cx| cx.set_min(x, cx.min(x) + 1))?;
    let (min, mark) = (store.min(x), store.mark());
    assert_eq!(store.propagate(10), Ok(Progress::Paused));
    store.undo(mark)?;
    assert_eq!((store.min(x), store.progress()), (min, Progress::Paused));
    assert_eq!(store.propagate(u64::MAX), Err(Error::Inconsistent));
    Ok(())
}
