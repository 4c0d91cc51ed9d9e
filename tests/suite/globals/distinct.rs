use std::collections::BTreeSet;

use clpfd::Scalar;
use clpfd::prelude::*;
use clpfd::testing::check;

use super::{EXTREMES, SPREAD};

fn distinct(values: &[i64]) -> bool {
    BTreeSet::from_iter(values).len() == values.len()
}

#[test]
fn all_different_is_right() {
    for n in 0..=4 {
        check(vec![-2..=1; n], |x| all_different(x), distinct).widened(..).assert();
    }
    for values in SPREAD {
        check([values; 3], |x| all_different(x), distinct).assert();
    }
    check([EXTREMES; 3], |x| all_different(x), distinct).assert();
}

#[test]
fn all_different_takes_long_lists_with_integers() {
    for length in [61, 62, 200] {
        let mixed = |x: &[Var]| {
            let constants = (0..length).map(|i| Scalar::Int(i + i / 2));
            all_different(constants.chain(x.iter().map(|&x| x.into())))
        };
        let free = |&value: &i64| value < 0 || value % 3 == 2;
        check(vec![-1..=5; 3], mixed, |v| distinct(v) && v.iter().all(free)).assert();
    }
}
