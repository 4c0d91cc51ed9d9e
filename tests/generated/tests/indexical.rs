//! The random `indexical!` programs, and the words that their meanings are written in.

#![allow(unused_parens, unused_variables, clippy::all, reason = "random code is not tidy")]

#[path = "../../suite/proofs/certified.rs"]
#[allow(dead_code, reason = "the suite uses more of it")]
mod certified;

use std::cmp::{max, min};

use clpfd::prelude::*;
use clpfd::testing::check;

include!(concat!(env!("OUT_DIR"), "/indexical.rs"));

fn agree(
    program: &str,
    k: [i64; 3],
    constraint: &dyn Fn(&[Var]) -> AnyConstraint,
    meaning: &dyn Fn(&[i64]) -> bool,
) {
    let outcome = check([-3..=3, -2..=2, -1..=2], constraint, meaning)
        .rounds(32)
        .widened(..)
        .explained()
        .run();
    if let Err(counter_example) = outcome {
        panic!("{program}\nwith k = {k:?}\n{counter_example}");
    }
    let points =
        (-3..=3).flat_map(|x| (-2..=2).flat_map(move |y| (-1..=2).map(move |z| [x, y, z])));
    let costs =
        Vec::from_iter(points.filter(|point| meaning(point)).map(|[x, y, z]| 2 * x - 3 * y + z));
    for is_maximized in [false, true] {
        let mut store = Store::new();
        let [x, y, z] = [-3..=3, -2..=2, -1..=2].map(|domain| store.var(domain));
        let _ = store.post(constraint(&[x, y, z]));
        let best =
            certified::optimum(store.solve().stress(), term! { 2 * x - 3 * y + z }, is_maximized);
        let optimum = if is_maximized { costs.iter().max() } else { costs.iter().min() };
        assert_eq!(
            best.map(|best| best.map(|own| own.objective)),
            Ok(optimum.copied()),
            "{program}\nwith k = {k:?}"
        );
    }
}

fn term(value: &dyn Fn() -> Option<i64>) -> Option<i64> {
    value()
}

fn has(n: i64, range: &dyn Fn(i64) -> bool) -> bool {
    range(n)
}

fn is_between(n: i64, min: Option<i64>, max: Option<i64>) -> bool {
    min.zip(max).is_some_and(|(min, max)| min <= n && n <= max)
}

/// A range that is multiplied has its ends within ±100.
fn is_product(n: i64, factor: i64, range: &dyn Fn(i64) -> bool) -> bool {
    match factor {
        0 => n == 0 && (-100..=100).any(range),
        _ => n % factor == 0 && range(n / factor),
    }
}

fn down(a: i64, b: i64) -> Option<i64> {
    (b != 0).then(|| (a as f64 / b as f64).floor() as i64)
}

fn up(a: i64, b: i64) -> Option<i64> {
    (b != 0).then(|| (a as f64 / b as f64).ceil() as i64)
}

fn modulo(a: i64, b: i64) -> Option<i64> {
    Some(a - down(a, b)? * b)
}

fn sum(a: i64, b: i64) -> i64 {
    a + b
}

fn fold(join: fn(i64, i64) -> i64, items: impl Iterator<Item = Option<i64>>) -> Option<i64> {
    items.reduce(|a, b| Some(join(a?, b?)))?
}

/// A function of the user's, which is not monotone and not always defined.
fn gap(a: i64, b: i64) -> Option<i64> {
    (a != b).then(|| a.saturating_sub(b).saturating_abs() - 2)
}
