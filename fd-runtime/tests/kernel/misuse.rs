//! Mistakes are errors that say what they are.

use fd_runtime::range::{Bits, Closed};
use fd_runtime::{Chain, Context, Error, Kernel, MAX_VALUE, MIN_VALUE, Progress, Var};

fn assert_unknown(store: &Kernel, x: Var) {
    assert_eq!(store.clone().tell(x, 0..), Err(Error::UnknownVar));
    assert_eq!(store.clone().prune(x, 0), Err(Error::UnknownVar));
    assert_eq!(store.clone().on(x, Chain::Dom, |_| Ok(())), Err(Error::UnknownVar));
}

#[test]
fn a_variable_of_a_store_that_was_built_alike_is_unknown() {
    let (mut one, mut other) = (Kernel::new(), Kernel::new());
    one.var(0..=9);
    assert_unknown(&one, other.var(0..=9));
}

#[test]
fn an_undone_variable_is_unknown_though_another_has_its_place() {
    let mut store = Kernel::new();
    store.mark();
    let undone = store.var(0..=9);
    store.backtrack();
    assert_unknown(&store, undone);
    assert_eq!(store.var(0..=9).index(), undone.index());
    assert_unknown(&store, undone);
}

#[test]
fn clones_share_only_the_variables_from_before() {
    let mut store = Kernel::new();
    let shared = store.var(0..=9);
    let mut clone = store.clone();
    let (ours, theirs) = (store.var(0..=9), clone.var(0..=9));
    assert!(clone.knows(shared));
    assert_unknown(&store, theirs);
    assert_unknown(&clone, ours);
}

#[test]
#[should_panic = "belongs to another store"]
fn reading_a_foreign_variable_panics() {
    Kernel::new().value(Kernel::new().var(0..=9));
}

#[test]
fn a_bad_domain_fails_the_store_with_the_first_error() {
    let mut store = Kernel::new();
    store.mark();
    let x = store.var(0..0);
    store.var(0..i64::MAX);
    assert_eq!(store.prune(x, 1), Err(Error::Inconsistent));
    store.backtrack();
    let y = store.var(0..i64::MAX);
    assert_eq!(store.prune(y, 1), Err(Error::Overflow));
}

#[test]
fn a_range_never_drops_a_hole() {
    let mut store = Kernel::with_range::<Bits>();
    let x = store.var(0..);
    assert!(matches!(store.prune(x, 1 << 40), Err(Error::Capacity(_))));
}

#[test]
fn beyond_the_values_is_an_overflow_unless_the_range_is_closed() {
    let beyond = |mut store: Kernel| {
        let x = store.var(..);
        store.tell(x, MAX_VALUE..).and_then(|()| store.prune(x, MAX_VALUE))
    };
    assert_eq!(beyond(Kernel::new()), Err(Error::Overflow));
    assert_eq!(beyond(Kernel::with_range::<Closed>()), Err(Error::Inconsistent));

    let mut store = Kernel::with_range::<Closed>();
    let x = store.var(..);
    assert_eq!((store.min(x), store.max(x)), (MIN_VALUE, MAX_VALUE));
}

#[test]
fn a_propagator_may_abort_with_an_error_of_its_own() {
    const ERROR: Error = Error::InvalidArgument("no such tariff");
    let mut store = Kernel::new();
    let x = store.var(0..=9);
    store.on(x, Chain::Val, |cx| Err(cx.abort(ERROR))).unwrap();
    store.mark();
    assert_eq!(store.tell(x, [1]), Err(ERROR));
    store.backtrack();
    assert_eq!(store.tell(x, [10]), Err(Error::Inconsistent));
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "belongs to another store")]
fn narrowing_an_unwatched_variable_of_another_store_panics_in_a_debug_build() {
    let (mut store, mut other) = (Kernel::new(), Kernel::new());
    let (x, stranger) = (store.var(0..=9), other.var(0..=9));
    let _ = store.on(x, Chain::Dom, move |cx| cx.set_min(stranger, 3));
}

#[test]
fn a_bound_that_comes_after_an_overflow_refutes_it() -> Result<(), Error> {
    let beyond = |cx: &mut Context, x, sign: i64| match sign {
        1 => cx.set_min(x, MAX_VALUE + 1),
        _ => cx.set_max(x, -MAX_VALUE - 1),
    };
    let within = |cx: &mut Context, x, sign: i64| match sign {
        1 => cx.set_max(x, MAX_VALUE),
        _ => cx.set_min(x, -MAX_VALUE),
    };
    for (sign, has_hole) in [(1, false), (1, true), (-1, false), (-1, true)] {
        let mut store = Kernel::new();
        let [_, x] = store.array(..);
        if has_hole {
            store.prune(x, 0)?;
        }
        store.narrow(|cx| beyond(cx, x, sign))?;
        for is_bounded in [true, false] {
            let mark = store.mark();
            let _ = store
                .narrow(|cx| if is_bounded { within(cx, x, sign) } else { beyond(cx, x, -sign) });
            assert_eq!(store.propagate(1000), Err(Error::Inconsistent));
            assert_eq!(store.culprit().unwrap().var, Some(x));
            store.undo(mark)?;
        }
        store.narrow(|cx| within(cx, x, -sign))?;
        assert_eq!(store.propagate(1000), Err(Error::Overflow));
    }
    Ok(())
}

#[test]
fn an_overflow_waits_for_the_fixpoint_which_may_be_a_failure() {
    let mut store = Kernel::new();
    let (trigger, huge, x) = (store.var(0..=1), store.var(0..), store.var(0..=99));
    store.on(trigger, Chain::Val, move |cx| cx.set_min(huge, MAX_VALUE + 1)).unwrap();
    let creep = move |cx: &mut Context| cx.set_min(x, cx.min(x) + cx.min(trigger));
    store.on(trigger, Chain::Val, creep).unwrap();
    store.on(x, Chain::Min, creep).unwrap();
    store.narrow(|cx| cx.fix(trigger, 1)).unwrap();
    assert_eq!(store.propagate(5), Ok(Progress::Paused));
    assert_eq!(store.propagate(u64::MAX), Err(Error::Inconsistent));
}

#[test]
fn the_suspects_include_the_variable_of_a_closure() {
    let mut store = Kernel::new();
    let [x, y] = store.array(0..=9);
    store.on(x, Chain::Val, move |cx| cx.set_min(y, 10)).unwrap();
    assert_eq!(store.tell(x, [1]), Err(Error::Inconsistent));
    assert_eq!(store.suspects(), [x, y]);
}
