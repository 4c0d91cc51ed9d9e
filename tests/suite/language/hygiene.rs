//! Expansions need no name of the user's, and raise no lint.

#![no_implicit_prelude]
#![deny(unused, unused_qualifications, unused_results, trivial_casts, unreachable_code)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use ::clpfd::global::{all_different, count, table};
use ::clpfd::{Store, Var, clpfd};
use ::std::iter::Iterator as _;

#[allow(dead_code, non_camel_case_types, non_snake_case, reason = "they are only in the way")]
mod decoys {
    pub struct Vec;
    pub struct Ok;
    pub struct Some;
    pub struct None;
    pub struct Result;
    pub struct Form;
    pub struct i128;
    pub mod core {}
    pub mod std {}
    pub mod expansion {}
}

#[allow(unused_imports, clippy::wildcard_imports, reason = "they are only in the way")]
use decoys::*;

struct Task {
    start: Var,
    length: u8,
}

const fn abz(n: u8) -> u8 {
    n
}

#[test]
fn every_kind_of_operand() {
    let mut store = Store::new();
    let (vars, flag) = (store.vars(3, 0..=4), store.var(0..=1));
    let (first, slice, task) = (&vars[0], &vars[1..], Task { start: vars[1], length: 1 });
    let (allowed, rows, weights) = ([0, 1, 2], [[0, 1], [1, 2]], [1u8, 2, 3]);
    let below = clpfd! { *first #< task.start };
    let posted = store.post(clpfd! {
        below, (below) + (flag) #>= 1, &below || { flag }, true,
        *first + first #<= { task.length + 1 } * 2, vars[2] #!= task.length as usize,
        (task.length + 1) as usize #<= -(-vars[2]), abs(first - vars[2]) #!= abz(1),
        first in allowed, first in { 0, 1, { task.length } } | inf..-1 & -(2..sup) + 1,
        sum(w * x for (w, x) in weights.iter().zip(&vars) if *w > 0) #> 0,
        sum(weights[i] * vars[i] / 2 for i in 0..vars.len()) #>= sum(1 for x in slice if let 0..9 = x.index()),
        sum(slice) + sum(&vars) + sum(vars.iter()) + sum([]) #> max(first, 1, flag, 2, 3),
        element([first, 3], flag) #<= count(slice, 2) + 3, flag #<==> pow(first, 2) mod 2 #= 1,
        all_different(vars), all_different(&vars), all_different(slice), all_different([]),
        all_different([first + 9, 1]), all_different(x + 1 for x in slice),
        count(&[first, 7], 7, flag + 1) || table([first, task.start], rows),
    });
    ::std::assert!(posted.is_ok());
    let solution = store.labeling(&vars).first().unwrap().unwrap();
    ::std::assert_eq!(solution.values(&vars), [0, 1, 2]);
}
