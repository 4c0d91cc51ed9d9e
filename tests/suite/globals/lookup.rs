use clpfd::prelude::*;
use clpfd::testing::check;

use super::{Dice, EXTREMES, SPREAD, solutions};

fn at(items: &[i64], index: i64, value: i64) -> bool {
    items.iter().zip(0..).any(|(&item, position)| (position, item) == (index, value))
}

#[test]
fn element_of_constants_is_domain_consistent() {
    let long = Vec::from_iter((0..150).map(|i| i * i % 67 - 30));
    for items in [&[][..], &[3], &[2, -1, 2, 0, 5], &SPREAD[0], &SPREAD[1], &EXTREMES, &long] {
        let indices = Vec::from_iter(-1..=items.len() as i64);
        let values = [items, &[4, -1]].concat();
        check([indices, values], |x| element(items, x[0], x[1]), |v| at(items, v[0], v[1]))
            .domain_consistent()
            .widened(..)
            .explained()
            .assert();
    }
}

#[test]
fn element_of_variables_is_right() {
    let of = |values: &[i64]| {
        let domains = [&[-1, 0, 1, 2, 3], values, values, values, values];
        check(domains, |x| element(&x[2..], x[0], x[1]), |v| at(&v[2..], v[0], v[1]))
    };
    of(&[-1, 0, 2]).domain_consistent().widened(..).explained().assert();
    for values in [&SPREAD[0][..], &SPREAD[1], &EXTREMES[1..]] {
        of(values).bounds_consistent().explained().assert();
    }
}

#[test]
fn minimum_and_maximum_are_bounds_consistent() {
    for (values, items) in [(&[-2, -1, 0, 1][..], 0..=3), (&SPREAD[0], 2..=2), (&EXTREMES, 2..=2)] {
        for n in items {
            let domains = vec![values; n + 1];
            check(&domains, |x| minimum(&x[1..], x[0]), |v| v[1..].iter().min() == Some(&v[0]))
                .bounds_consistent()
                .widened(..)
                .explained()
                .assert();
            check(&domains, |x| maximum(&x[1..], x[0]), |v| v[1..].iter().max() == Some(&v[0]))
                .bounds_consistent()
                .widened(..)
                .explained()
                .assert();
        }
    }
}

#[test]
fn minimum_and_maximum_explain_a_result_that_falls_in_a_hole() {
    let domains = [[-3, 0, 4, 5], [-4, -2, 1, 4], [-3, -1, 2, 6], [-5, 0, 3, 5]];
    check(domains, |x| minimum(&x[1..], x[0]), |v| v[1..].iter().min() == Some(&v[0]))
        .explained()
        .assert();
    check(domains, |x| maximum(&x[1..], x[0]), |v| v[1..].iter().max() == Some(&v[0]))
        .explained()
        .assert();
}

#[test]
fn table_is_domain_consistent() {
    let dice = &mut Dice(4);
    for (width, count) in [(0, 0), (0, 1), (1, 2), (2, 0), (2, 9), (3, 30), (4, 150), (4, 900)] {
        let rows = Vec::from_iter((0..count).map(|_| dice.rolls(width, -2, 2)));
        let listed = std::collections::BTreeSet::from_iter(rows.clone());
        check(vec![-2..=1; width], |x| table(x, &rows), |v| listed.contains(v))
            .domain_consistent()
            .widened(..)
            .explained()
            .assert();
    }
    for values in [&SPREAD[0][..], &SPREAD[1], &EXTREMES] {
        let mut pick = || values[dice.roll(0, 3) as usize];
        let rows = Vec::from_iter((0..20).map(|_| [pick(), pick(), pick()]));
        check([values; 3], |x| table(x, &rows), |v| rows.iter().any(|row| row == v))
            .domain_consistent()
            .widened(..)
            .explained()
            .assert();
    }
}

#[test]
fn a_dense_table_of_few_columns_is_domain_consistent() {
    let dice = &mut Dice(6);
    for (width, most, count) in [(2, 11, 130), (2, 60, 900), (3, 4, 110), (3, 5, 400)] {
        let rows = Vec::from_iter((0..count).map(|_| dice.rolls(width, -2, most)));
        let listed = std::collections::BTreeSet::from_iter(rows.clone());
        assert!(listed.len() > 64, "a shorter table has another propagator");
        check(vec![[-3, -2, 0, 1, 3, most]; width], |x| table(x, &rows), |v| listed.contains(v))
            .domain_consistent()
            .widened(..)
            .explained()
            .assert();
    }
}

#[test]
fn a_table_of_many_columns_is_domain_consistent() {
    let dice = &mut Dice(5);
    let rows = Vec::from_iter((0..90).map(|_| dice.rolls(9, 0, 1)));
    check(vec![0..=1; 9], |x| table(x, &rows), |v| rows.iter().any(|row| row == v))
        .domain_consistent()
        .explained()
        .assert();
}

#[test]
fn table_is_domain_consistent_with_values_that_are_rare() {
    let related = |v: &[i64]| (v[0] * v[0] + 3 * v[1]) % 5 == v[2];
    let cells = (0..200).flat_map(|a| (0..5).map(move |b| [a, b, (a * a + 3 * b) % 5]));
    let rows = Vec::from_iter(cells);
    // Indexing the table for each assignment would be slow.
    let constraint = std::cell::RefCell::new((Vec::new(), all_different([0])));
    let cached = |x: &[Var]| {
        if constraint.borrow().0 != x {
            *constraint.borrow_mut() = (x.to_vec(), table(x, &rows));
        }
        constraint.borrow().1.clone()
    };
    check([0..200, 0..3, 0..3], cached, related).domain_consistent().explained().assert();
}

#[test]
fn nothing_is_in_an_empty_list_or_table() {
    let mut store = Store::new();
    let [a, b] = store.array(0..=2);
    assert_eq!(solutions(&mut store, &[a, b], element([0; 0], a, b)), 0);
    assert_eq!(solutions(&mut store, &[a, b], table([a, b], [[0; 2]; 0])), 0);
}

#[test]
fn a_table_sees_that_a_variable_is_repeated() {
    let mut store = Store::new();
    let a = store.var(0..=2);
    assert_eq!(store.post(table([a, a], [[0, 1], [2, 0]])), Err(Error::Inconsistent));
}
