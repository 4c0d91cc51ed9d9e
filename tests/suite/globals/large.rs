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
