use clpfd::prelude::*;
use clpfd::testing::check;

use super::{EXTREMES, SPREAD};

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
            .assert();
    }
}

#[test]
fn element_of_variables_is_right() {
    let of = |values: &[i64]| {
        let domains = [&[-1, 0, 1, 2, 3], values, values, values, values];
        check(domains, |x| element(&x[2..], x[0], x[1]), |v| at(&v[2..], v[0], v[1]))
    };
    of(&[-1, 0, 2]).domain_consistent().widened(..).assert();
    for values in [&SPREAD[0][..], &SPREAD[1], &EXTREMES[1..]] {
        of(values).bounds_consistent().assert();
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
                .assert();
            check(&domains, |x| maximum(&x[1..], x[0]), |v| v[1..].iter().max() == Some(&v[0]))
                .bounds_consistent()
                .widened(..)
                .assert();
        }
    }
}
