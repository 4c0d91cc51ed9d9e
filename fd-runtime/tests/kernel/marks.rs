//! What a mark restores.

use fd_runtime::range::{Auto, Bits, Closed, Open, Range};
use fd_runtime::{Chain, Error, Kernel};

fn undoing_removes_what_came_since<R: Range>() -> Result<(), Error> {
    let mut store = Kernel::with_range::<R>();
    let x = store.var(0..=999);
    let before = format!("{store:?}");
    let mark = store.mark();
    let y = store.var([1, 500, 900]);
    store.set_name(y, "y");
    store.on(x, Chain::Val, move |cx| cx.prune(y, cx.min(x)))?;
    store.on(y, Chain::Max, move |cx| cx.set_max(x, cx.max(y)))?;
    store.prune(x, 7)?;
    store.undo(mark)?;
    assert_eq!((format!("{store:?}"), store.knows(y), store.degree(x)), (before, false, 0));

    // The next variable takes its place, and nothing else of it.
    let z = store.var(0..=600);
    store.prune(z, 600)?;
    store.tell(x, [500])?;
    assert_eq!((store.size(z), store.name(z), store.knows(y)), (600, None, false));
    Ok(())
}

#[test]
fn undoing_removes_variables_and_propagators_on_every_range() -> Result<(), Error> {
    undoing_removes_what_came_since::<Auto>()?;
    undoing_removes_what_came_since::<Open>()?;
    undoing_removes_what_came_since::<Closed>()?;
    undoing_removes_what_came_since::<Bits>()
}

#[test]
fn a_mark_is_used_up_with_all_later_ones() -> Result<(), Error> {
    let mut store = Kernel::new();
    let x = store.var(0..=9);
    let marks = [0, 1, 2].map(|value| {
        let mark = store.mark();
        store.prune(x, value).unwrap();
        mark
    });
    store.undo(marks[1])?;
    store.mark();
    store.mark();
    assert_eq!(store.undo(marks[1]), Err(Error::UnknownMark));
    assert_eq!(store.undo(marks[2]), Err(Error::UnknownMark));
    assert_eq!(store.min(x), 1);
    store.undo(marks[0])?;
    store.backtrack();
    assert_eq!(store.min(x), 0);
    Ok(())
}

#[test]
fn the_mark_of_another_store_is_refused() {
    let (mut one, mut other) = (Kernel::new(), Kernel::new());
    let marks = [one.mark(), other.mark()];
    assert_eq!(one.undo(marks[1]), Err(Error::UnknownMark));
    assert_eq!(one.undo(marks[0]), Ok(()));
}

#[test]
fn states_follow_the_marks() -> Result<(), Error> {
    let mut store = Kernel::new();
    let set = |store: &mut Kernel, state, value| {
        store.narrow(|cx| {
            cx.set(state, value);
            Ok(())
        })
    };
    let old = store.state(1);
    let outer = store.mark();
    let young = store.state(10);
    set(&mut store, old, 2)?;
    set(&mut store, young, 20)?;
    for value in [3, 4] {
        let inner = store.mark();
        set(&mut store, old, value)?;
        set(&mut store, young, 10 * value)?;
        store.undo(inner)?;
        assert_eq!([old, young].map(|state| store.context().get(state)), [2, 20]);
    }
    store.undo(outer)?;
    assert_eq!(store.context().get(old), 1);
    Ok(())
}

#[test]
fn a_failed_store_stays_failed_until_a_mark_from_before() -> Result<(), Error> {
    let mut store = Kernel::new();
    let [x, y] = store.array(0..=9);
    let sound = store.mark();
    store.tell(y, [3])?;
    assert_eq!(store.tell(x, 10..), Err(Error::Inconsistent));
    assert_eq!(store.value(y), None);
    let failed = store.mark();
    assert_eq!(store.prune(y, 0), Err(Error::Inconsistent));
    store.undo(failed)?;
    assert_eq!(store.clone().propagate(1), Err(Error::Inconsistent));
    store.undo(sound)?;
    store.prune(y, 0)?;
    assert_eq!((store.size(x), store.size(y)), (10, 9));
    Ok(())
}

#[test]
fn a_clone_goes_its_own_way_on_another_thread() -> Result<(), Error> {
    let mut store = Kernel::new();
    let [x, y] = store.array(0..=9);
    store.on(x, Chain::Min, move |cx| cx.set_min(y, cx.min(x)))?;
    let mut clone = store.clone();
    let thread = std::thread::spawn(move || clone.tell(x, 7..).map(|()| clone.min(y)));
    assert_eq!((thread.join().unwrap()?, store.min(y)), (7, 0));
    Ok(())
}

#[test]
fn holes_and_states_made_under_one_mark_are_restored_by_the_next() -> Result<(), Error> {
    let mut store = Kernel::new();
    let x = store.var(0..=200);
    store.mark();
    store.prune(x, 100)?;
    let state = store.state(1);

    let inner = store.mark();
    store.prune(x, 101)?;
    store.narrow(|cx| {
        cx.set(state, 2);
        Ok(())
    })?;
    store.undo(inner)?;
    assert_eq!(store.domain(x).to_string(), "0..99 | 101..200");
    assert_eq!(store.context().get(state), 1);
    Ok(())
}
