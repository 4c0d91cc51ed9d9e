//! `clpfd!` finds all solutions, each once, or else says honestly why it cannot.
//!
//! `FD_ROUNDS=10` tries ten times as many domains for each program.

#[path = "../../../suite/proofs/certified.rs"]
#[allow(dead_code, reason = "the suite uses more of it")]
mod certified;
mod meaning;
mod programs;
#[allow(dead_code, reason = "the search uses the rest")]
#[path = "../../../../src/support/random.rs"]
mod random;
mod trial;

use clpfd::MAX_VALUE;

use programs::{Integers, PROGRAMS};
use random::Random;
use trial::{Form, Trial};

/// A small number, or one near an edge or its negation.
fn number(random: &mut Random, edges: &[i64]) -> i64 {
    let small = random.below(9) as i64 - 4;
    if edges.is_empty() || random.chance(0.5) {
        return small;
    }
    (random.pick(edges) + small / 2).min(MAX_VALUE) * random.pick(&[1, -1])
}

fn domain(random: &mut Random, edges: &[i64]) -> Vec<i64> {
    let size = random.pick(&[1, 3, 4, 6]);
    let mut values = Vec::from_iter((0..size).map(|_| number(random, edges)));
    values.sort_unstable();
    values.dedup();
    values
}

/// Tries every program in every form. `unbounded` is the chance that a variable starts so.
fn try_all(edges: &[i64], unbounded: f64, rounds: usize) {
    let read = |name| std::env::var(name).ok().map(|text| text.parse().expect("a number"));
    let random = &mut Random::new(read("FD_SEED").unwrap_or(1));
    let (mut trials, mut telling) = (0, 0);
    for program in PROGRAMS {
        let forms = [Form::Posted, Form::Negated, Form::Reified, Form::Implied, Form::Posted];
        let rounds = rounds * read("FD_ROUNDS").unwrap_or(1) as usize;
        for &form in forms.iter().cycle().take(rounds * forms.len()) {
            let m = number(random, edges);
            let ks = [(); 3].map(|()| number(random, if m.abs() > 99 { edges } else { &[] }));
            let trial = Trial {
                program,
                form,
                integers: Integers { m, n: number(random, &[]) as i8, ks },
                domains: [(); 3].map(|()| domain(random, edges)),
                unbounded: [(); 3].map(|()| random.chance(unbounded)),
                large: !edges.is_empty()
                    || program.text.contains("pow")
                    || program.has_large_literal,
            };
            (trials, telling) = (trials + 1, telling + usize::from(trial.run()));
        }
    }
    println!("{telling} of {trials} trials were searched to the end, and told points apart");
    assert!(4 * telling > trials, "the trials show too little");
}

#[test]
fn small_values() {
    try_all(&[], 0.0, 4);
}

#[test]
fn values_whose_products_are_near_the_limit() {
    try_all(&[1 << 31, 1 << 32, 1_664_511], 0.0, 1);
}

#[test]
fn values_near_the_limit() {
    try_all(&[MAX_VALUE, 1 << 61], 0.0, 1);
}

#[test]
fn unbounded_variables() {
    try_all(&[], 0.5, 1);
}

#[test]
fn unbounded_variables_with_values_near_the_limit() {
    try_all(&[MAX_VALUE, 1 << 31], 0.5, 1);
}
