//! What nests as deep as the macro allows also compiles, and is right.

use clpfd::prelude::*;

/// `clpfd!` of a core that is wrapped once for each star, and then followed by the rest.
macro_rules! nest {
    ([] $before:tt $after:tt $brackets:tt [$($core:tt)*] $($rest:tt)*) => {
        clpfd! { $($core)* $($rest)* }.boxed()
    };
    ([* $($stars:tt)*] [$($before:tt)*] [$($after:tt)*] flat [$($core:tt)*] $($rest:tt)*) => {
        nest!([$($stars)*] [$($before)*] [$($after)*] flat [$($before)* $($core)* $($after)*] $($rest)*)
    };
    ([* $($stars:tt)*] [$($before:tt)*] [$($after:tt)*] round [$($core:tt)*] $($rest:tt)*) => {
        nest!([$($stars)*] [$($before)*] [$($after)*] round [$($before)* ($($core)* $($after)*)] $($rest)*)
    };
}

macro_rules! deep {
    (15 $($rest:tt)*) => { nest!([* * * * * * * * * * * * * * *] $($rest)*) };
    (21 $($rest:tt)*) => { nest!([* * * * * * * * * * * * * * * * * * * * *] $($rest)*) };
    (63 $($rest:tt)*) => {
        nest!([
            * * * * * * * * * * * * * * * * * * * * * * * * * * * * * * * *
            * * * * * * * * * * * * * * * * * * * * * * * * * * * * * * *
        ] $($rest)*)
    };
}

/// The number of solutions on two variables from −1 to 2, and one that is 0 or 1.
fn count<C: Constraint>(constraint: impl Fn(Var, Var, Var) -> C) -> u64 {
    let mut store = Store::new();
    let ([x, y], b) = (store.array(-1..=2), store.var(0..=1));
    store.post(constraint(x, y, b)).unwrap();
    store.labeling(&[x, y, b]).count().unwrap()
}

#[test]
fn chains_of_operators() {
    assert_eq!(count(|x, _, b| deep!(63 [] [* b] flat [x] #= 2)), 4);
    assert_eq!(count(|x, y, b| deep!(63 [x #< y #==>] [] flat [b])), 26);
    assert_eq!(count(|x, y, b| deep!(63 [] [#<==> x #< y] flat [b])), 16);
}

#[test]
fn connectives_within_connectives() {
    assert_eq!(count(|x, y, b| deep!(21 [b || b || x #< y && 1 &&] [] round [b])), 16);
}

#[test]
fn sums_within_products() {
    let k = 1;
    assert_eq!(count(|x, y, b| deep!(21 [x + y + b + {x} + {y} + {b} + k *] [] round [0] #= 0)), 5);
}

#[test]
fn generators_within_generators() {
    assert_eq!(count(|x, y, _| deep!(15 [sum] [for _ in 0..1] round [x] #= y)), 8);
}
