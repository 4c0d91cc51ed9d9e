//! Once warm, propagating and backtracking on small domains allocate nothing, and listing does not grow.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use clpfd::prelude::*;
use clpfd::range::{Auto, Bits, Range};

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
    /// The bytes that this thread holds.
    static HELD: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: each call goes to the system's allocator unchanged, so this keeps every promise that it
// keeps. Each counter is a constant `Cell` with no destructor: using it never allocates or unwinds.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        HELD.set(HELD.get() + layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = ALLOCATIONS.get();
    (work(), ALLOCATIONS.get() - before)
}

/// A magic square of order 3, with some more kinds of propagator that change nothing.
fn square<R: Range>() -> (Store<R>, [Var; 9]) {
    let mut store = Store::default();
    let cells @ [a, b, c, d, e, f, g, h, i] = store.array(1..=9);
    let rules = clpfd! {
        all_different(cells),
        a + b + c #= 15, d + e + f #= 15, sum(&cells[6..]) #= 15,
        a + d + g #= 15, b + e + h #= 15, c + f + i #= 15, a + e + i #= 15, c + e + g #= 15,
        a #< e #<==> i #> e, a * i #< 25, b #!= h, b #!= h + 1,
    };
    store.post(rules).unwrap();
    store.post(indexical! { d in -{val(f)} }).unwrap();
    (store, cells)
}

fn count<R>(store: &mut Store<R>, vars: &[Var]) -> u64 {
    let Some((&x, rest)) = vars.split_first() else { return 1 };
    let branch = |value| {
        let mark = store.mark();
        let holds = store.tell(x, value..=value).is_ok();
        let solutions = if holds { count(store, rest) } else { 0 };
        store.undo(mark).unwrap();
        solutions
    };
    (1..=9).map(branch).sum()
}

#[test]
fn a_warm_store_allocates_nothing() {
    fn check<R: Range>() {
        let ((mut store, cells), built) = allocations(square::<R>);
        assert!(built > 0, "the allocator counts");
        count(&mut store, &cells);
        assert_eq!(allocations(|| count(&mut store, &cells)), (8, 0));
    }

    check::<Auto>();
    check::<Bits>();
}

#[test]
fn a_search_allocates_no_more_for_more_nodes() {
    let (mut store, cells) = square::<Auto>();
    let copies = store.var(0..1000);
    for select in [Select::Leftmost, Select::DomWdeg] {
        let mut search = |nodes| {
            allocations(|| {
                store.labeling(&[copies]).then(&cells).select(select).node_limit(nodes).count()
            })
        };
        assert_eq!(search(10_000).0, Err(Error::Limit));
        assert_eq!(search(10_000), search(1000));
    }
}

#[test]
fn listing_with_learning_holds_no_more_for_more_solutions() {
    let mut store = Store::new();
    let xs = store.vars(9, 1..=9);
    store.post(clpfd! { all_different(xs), xs[7] + xs[8] #!= xs[0] + 3 }).unwrap();
    let mut solutions = store.labeling(&xs).learn().iter();
    let mut held_after = |count| {
        assert_eq!(solutions.by_ref().take(count).flatten().count(), count);
        HELD.get()
    };
    let (early, late) = (held_after(50_000), held_after(200_000));
    assert!(late - early < 100_000, "{early} bytes grew to {late}");
}
