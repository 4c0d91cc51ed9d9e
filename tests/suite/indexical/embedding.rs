//! An expansion among the user's Rust: names, ownership, macros and lints.

#![deny(warnings, clippy::pedantic)]

use std::cell::Cell;

use clpfd::VarOrInt;
use clpfd::prelude::*;

use super::after;

indexical! {
    /// `X` is within `K` of some item.
    pub(crate) near(X, Ys: [Var], K: i64) +:
        X in union(min(Y) - c(K)..max(Y) + c(K) for Y in Ys);

    /// `X >= 2 * K`.
    #[inline]
    at_least(X, K) +: X in c(K * 2)..sup;
}

#[test]
fn operands_are_evaluated_once_and_not_moved() -> Result<(), Error> {
    let mut store = Store::new();
    let (xs, calls) = (store.vars(2, 0..=9), Cell::new(0));
    let next = || xs[calls.replace(calls.get() + 1)];
    let squares = Vec::from([0, 1, 4]);
    let square = move |i: i64| squares.get(usize::try_from(i).ok()?).copied();
    let constraint = indexical! { next() in {square(val(next()))} };
    store.post(&constraint)?;
    store.post(constraint)?;
    assert_eq!((calls.get(), square(2)), (2, Some(4)));
    assert_eq!(store.labeling(&xs).count()?, 3);
    Ok(())
}

#[test]
fn an_operand_may_be_any_place_call_or_block() -> Result<(), Error> {
    let mut store = Store::new();
    let pair = (store.var(0..=9), Box::new(store.var(0..=9)));
    let (first, i) = (&pair.0, 2_u8);
    store.post(indexical! {
        *first in c(i + 1)..max(u128::from(i)) + 3,
        *pair.1 in dom({ pair.0 }) + val(-1),
    })?;
    assert_eq!(store.domain(*pair.1).to_string(), "2..4");
    Ok(())
}

#[test]
fn a_constraint_outlives_its_arguments() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, ys) = (store.var(..), vec![store.var([0]), store.var([10])]);
    let (defined, inline) = (near(x, &ys, 1_u8), indexical! { x in -{val(y) for y in &ys} });
    drop(ys);
    let constraints = std::thread::spawn(move || [defined.boxed(), inline.boxed()]).join().unwrap();
    constraints.into_iter().try_for_each(|constraint| store.post(constraint))?;
    assert_eq!(store.domain(x).to_string(), "-1 | 1 | 9 | 11");
    Ok(())
}

#[test]
#[allow(dead_code, non_camel_case_types, clippy::items_after_statements)]
fn the_users_names_and_ours_stay_apart() {
    let constraint = |cx: Var, model: Var| {
        struct Ok;
        struct Vec;
        struct i128;
        fn interval(value: i64) -> i64 {
            value + 1
        }
        let (rules, x1, items2) = (1, 2, [3]);
        indexical! {
            cx in min(model) + c(rules)..interval(c(x1) + sum(c(chains) for chains in items2)),
        }
    };
    assert_eq!(after(.., 0..=9, constraint).unwrap(), "1..6; 0..9");
}

#[test]
fn it_works_in_macros_and_generic_functions() {
    macro_rules! define {
        ($(#[$attribute:meta])* $visibility:vis $name:ident, $gap:expr) => {
            indexical! { $(#[$attribute])* $visibility $name(X, Y) +: X in dom(Y) + $gap + c(2 * $gap) - $gap; }
        };
    }
    define!(#[doc = "Two times three more."] pub(crate) six_more, 1 + 2);
    define!(two_more, 1);
    // Both variables are called `x`.
    macro_rules! below_five {
        ($other:expr) => {{
            let x = 5;
            indexical! { $other in inf..max(x) - 1 }
        }};
    }
    fn above<T: VarOrInt>(x: Var, floor: &T) -> impl Constraint + use<T> {
        indexical! { x in min(floor) + 1..sup }
    }
    assert_eq!(after(.., [0], six_more).unwrap(), "6; 0");
    assert_eq!(after(.., [0], two_more).unwrap(), "2; 0");
    assert_eq!(after(.., [0], |x, _| below_five!(x)).unwrap(), "inf..4; 0");
    assert_eq!(after(.., [0], |x, y| above(x, &y)).unwrap(), "1..sup; 0");
    assert_eq!(after(.., [0], |x, _| above(x, &7_u64)).unwrap(), "8..sup; 0");
    assert_eq!(after(.., [0], |x, _| at_least(x, 2_usize)).unwrap(), "4..sup; 0");
}

#[test]
fn a_failure_names_the_source() {
    let mut store = Store::new();
    let x = store.var(0..=3);
    let mut other = store.clone();
    let (posted, line) = (store.post(indexical! { x in 5..sup }), line!());
    assert_eq!(posted, Err(Error::Inconsistent));
    let origin = store.culprit().unwrap().origin.unwrap();
    assert_eq!((origin.text(), origin.file(), origin.line()), ("x in 5..sup", file!(), line));

    let (posted, line) = (other.post(at_least(x, 5)), line!());
    assert_eq!(posted, Err(Error::Inconsistent));
    let origin = other.culprit().unwrap().origin.unwrap();
    assert_eq!((origin.text(), origin.line()), ("at_least(X, K)", line));
}

#[test]
fn a_variable_of_another_store_is_refused() {
    let stranger = Store::new().var(0..=9);
    assert_eq!(after(.., .., |x, _| near(x, [stranger], 0)), Err(Error::UnknownVar));
    assert_eq!(after(.., .., |_, _| indexical! { stranger in 0..5 }), Err(Error::UnknownVar));
}
