use clpfd::prelude::*;
use clpfd::testing::check;

use super::EXTREMES;

fn tally(items: &[i64], value: i64) -> i64 {
    items.iter().map(|&item| i64::from(item == value)).sum()
}

#[test]
fn count_of_a_constant_is_domain_consistent() {
    for n in 0..=4 {
        let domains = [vec![-1..=4], vec![-2..=0; n]].concat();
        check(domains, |x| count(&x[1..], -1, x[0]), |v| tally(&v[1..], -1) == v[0])
            .domain_consistent()
            .widened(..)
            .assert();
    }
}

#[test]
fn count_of_a_variable_is_right() {
    for (values, n) in [(&[-1, 0, 1][..], 0), (&[-1, 0, 1], 3), (&EXTREMES, 2)] {
        let domains = [vec![&[-1, 0, 1, 2, 3][..]], vec![values; n + 1]].concat();
        check(domains, |x| count(&x[2..], x[1], x[0]), |v| tally(&v[2..], v[1]) == v[0])
            .widened(..)
            .assert();
    }
}
