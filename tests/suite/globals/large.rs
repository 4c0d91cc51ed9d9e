//! Inputs that a quadratic table, or a recursion, would not survive.

use clpfd::prelude::*;

const N: i64 = 20_000;

#[test]
fn a_table_of_many_rows_and_values() {
    let mut store = Store::new();
    let [a, b, c] = store.array(..);
    let rows = (0..100_000i64).map(|i| [3 * i, i * 7919 % 100_003 * 1000, i % 2]);
    store.post(table([a, b, c], rows)).unwrap();
    assert_eq!(store.size(b), 100_000);
    store.tell(c, [1]).unwrap();
    assert_eq!((store.size(a), store.size(b)), (50_000, 50_000));
    store.tell(a, [21]).unwrap();
    assert_eq!(store.value(b), Some(7 * 7919 * 1000));
}

#[test]
fn an_element_of_many_constants() {
    let mut store = Store::new();
    let [index, value] = store.array(..);
    store.post(element((0..100_000i64).map(|i| i * 7919 % 100_003 * 2), index, value)).unwrap();
    store.tell(value, ..100_000).unwrap();
    assert_eq!(store.size(index), store.size(value));
    store.tell(index, [3]).unwrap();
    assert_eq!(store.value(value), Some(6 * 7919));
}

#[test]
fn long_lists_of_distinct_values() {
    let mut store = Store::new();
    let xs = Vec::from_iter((0..N).map(|i| store.var(i..=i + 1)));
    store.post(all_different_bounds(&xs)).unwrap();
    store.post(all_distinct(&xs)).unwrap();
    let free = store.vars(N as usize, ..);
    store.post(all_distinct(&free)).unwrap();
    let mut store = Store::new();
    let ring = Vec::from_iter((0..N).map(|i| store.var([i, (i + 1) % N])));
    let last = store.var(0..=N);
    store.post(all_distinct([&ring[..], &[last]].concat())).unwrap();
    assert_eq!(store.value(last), Some(N));
}

#[test]
fn a_long_circuit() {
    let mut store = Store::new();
    let n = N / 4;
    let next = Vec::from_iter((0..n).map(|i| store.var([(i + 1) % n, (i + n - 1) % n])));
    store.post(circuit(&next)).unwrap();
    assert_eq!(store.labeling(&next).count(), Ok(2));
}

#[test]
fn long_words() {
    let mut store = Store::new();
    let (word, other) = (store.vars(N as usize, ..), store.vars(N as usize, 0..=1));
    store.post(regular(&word, 0, [(0, 0, 0), (0, 1, 1), (1, 1, 1)], [0, 1])).unwrap();
    store.post(lex_less_equal(&word, &other)).unwrap();
    let ones = store.var(..);
    store.post(global_cardinality(&other, [1], [ones])).unwrap();
    store.tell(word[0], [1]).unwrap();
    assert_eq!(store.value(ones), Some(N));
}

#[test]
fn many_tasks() {
    let mut store = Store::new();
    let starts = Vec::from_iter((0..N).map(|i| store.var(0..=2 * i)));
    let twos = vec![2; N as usize];
    store.post(cumulative(&starts, &twos, &twos, 1000)).unwrap();
    let late = store.var(0..);
    let packed = [store.vars(N as usize - 1, 0..=2 * N - 4), vec![late]].concat();
    store.post(disjunctive(packed, &twos)).unwrap();
    assert_eq!(store.min(late), 2 * N - 2);
}

/// Its removals are trailed as bits, among other narrowings that save their slots.
#[test]
fn a_long_all_different_is_restored_by_backtracking() {
    let (n, mut state) = (300, 1u64);
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let mut store = Store::new();
    let xs = Vec::from_iter((0..n as i64).map(|i| store.var(i % 7..=70 + i * i % 400)));
    store.post(all_different(&xs)).unwrap();
    let domains = |store: &Store| Vec::from_iter(xs.iter().map(|&x| store.domain(x)));
    let mut marks = Vec::new();
    for _ in 0..400 {
        if below(3) == 0
            && let Some((mark, before)) = marks.pop()
        {
            store.undo(mark).unwrap();
            assert_eq!(domains(&store), before);
        }
        if below(2) == 0 {
            marks.push((store.mark(), domains(&store)));
        }
        let (x, y) = (xs[below(n)], xs[below(n)]);
        let value = [store.min(x), store.max(x), 30 + below(40) as i64][below(3)];
        if marks.is_empty() || !store.contains(x, value) || store.size(y) < 9 || x == y {
            continue;
        }
        let size = store.size(y) - u64::from(store.contains(y, value));
        store.tell(x, [value]).unwrap();
        assert_eq!((store.size(y), store.contains(y, value)), (size, false));
        let low = store.min(y) + below(2) as i64;
        store.prune(y, low).unwrap();
    }
}

#[test]
fn a_very_long_all_different_under_learning_in_any_order() {
    let mut store = Store::new();
    let xs = Vec::from_iter((0..1600).map(|i| store.var(i / 2..=i + 3)));
    store.post(all_different(&xs)).unwrap();
    let mut swapped = xs.clone();
    swapped[..1000].rotate_right(1);
    for order in [&xs, &swapped] {
        let plain = store.labeling(order).first().unwrap().unwrap();
        assert_eq!(store.labeling(order).learn().first(), Ok(Some(plain)));
    }
}

#[test]
fn a_long_maximum_and_a_long_word_have_all_their_solutions() {
    for learns in [false, true] {
        let count = |store: &mut Store, xs: &[Var]| match learns {
            true => store.labeling(xs).learn().count(),
            false => store.labeling(xs).count(),
        };
        // Only five of the items can be positive, and one of those must be 2 or 3.
        let mut store = Store::new();
        let xs = Vec::from_iter((0..300).map(|i| store.var(0..=if i % 70 == 9 { 4 } else { 0 })));
        let greatest = store.var(2..=3);
        store.post(maximum(&xs, greatest)).unwrap();
        assert_eq!(count(&mut store, &xs), Ok(4u64.pow(5) - 2u64.pow(5)));

        // The words with exactly one 1, decided from the middle outwards.
        let mut store = Store::new();
        let mut word = store.vars(300, 0..=1);
        store.post(regular(&word, 0, [(0, 0, 0), (0, 1, 1), (1, 0, 1)], [1])).unwrap();
        word[..150].reverse();
        assert_eq!(count(&mut store, &word), Ok(300));
        store.tell(word[200], [1]).unwrap();
        assert!(word.iter().all(|&x| store.value(x).is_some()));
    }
}

#[test]
fn a_long_strict_chain_is_finished_by_the_search() {
    let mut store = Store::new();
    let xs = store.vars(N as usize, 1..=N + 1);
    for pair in xs.windows(2) {
        store.stage(&mut |model| clpfd! { pair[0] #< pair[1] }.post(model)).unwrap();
        store.propagate(16).unwrap();
    }
    let last = store.labeling(&xs).order(Order::Down).first().unwrap().unwrap();
    assert_eq!(last.values(&xs), Vec::from_iter(2..=N + 1));
    assert!(store.stats().propagations < 50 * N as u64, "{}", store.stats());
}
