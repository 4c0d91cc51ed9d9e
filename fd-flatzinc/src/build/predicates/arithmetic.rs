//! Non-linear functions, and element constraints.

use std::iter::once;

use clpfd::prelude::*;

use super::globals::counted_from_zero;
use super::{PostFn, posts};
use crate::build::arguments::{Int, Ints};
use crate::build::call::TypedCall;
use clpfd::Scalar;
use fd_reader::Result;
use fd_reader::program::Term;

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate {
        "int_abs" => posts!(Int(a), Int(b) => clpfd! { b #= abs(a) }),
        "int_div" => posts!(Int(a), Int(b), Int(c) => clpfd! { c #= a / b }),
        "int_mod" => posts!(Int(a), Int(b), Int(c) => clpfd! { c #= a % b }),
        "int_min" => posts!(Int(a), Int(b), Int(c) => clpfd! { c #= min(a, b) }),
        "int_max" => posts!(Int(a), Int(b), Int(c) => clpfd! { c #= max(a, b) }),
        "int_times" => product,
        "int_pow" | "int_pow_fixed" => power,
        "array_int_minimum" => posts!(Int(least), Ints(items) => minimum(items, least)),
        "array_int_maximum" => posts!(Int(greatest), Ints(items) => maximum(items, greatest)),
        "array_int_element"
        | "array_bool_element"
        | "array_var_int_element"
        | "array_var_bool_element"
        | "array_var_int_element_nonshifted"
        | "array_var_bool_element_nonshifted" => element_from_one,
        _ => return None,
    })
}

fn product(call: &mut TypedCall) -> Result<()> {
    let (Int(a), Int(b), Int(c)) = call.arguments()?;
    if [a, b, c].map(|x| call.bounds(x)) == [(0, 1); 3] {
        call.post(clpfd! { c #<==> a && b })
    } else {
        call.post(clpfd! { c #= a * b })
    }
}

/// In FlatZinc a negative power is `1 div pow(a, -b)`: undefined for 0, and 0 unless `a` is ±1.
fn power(call: &mut TypedCall) -> Result<()> {
    let (Int(a), Int(b), Int(c)) = call.arguments()?;
    if call.bounds(b).0 >= 0 {
        return call.post(clpfd! { c #= pow(a, b) });
    }
    call.post(clpfd! { b #>= 0 || a #!= 0, c #= pow(a * (b #>= 0 || a in -1..1), abs(b)) })
}

/// FlatZinc counts from 1 and `element` from 0. A dummy first item saves shifting the index.
fn element_from_one(call: &mut TypedCall) -> Result<()> {
    let (Int(index), Ints(items), Int(value)) = call.arguments()?;
    // A proof can define no literal for the global alone, which the reified conjunction below would need.
    if call.is_reified() && call.instance.store.context().is_proving() {
        let index = match index {
            Scalar::Var(x) => x,
            Scalar::Int(own) => call.instance.var(Term::Int(own)),
        };
        let from_zero = counted_from_zero(call, vec![index], 1)?[0];
        return call.post(element(items, from_zero, value));
    }
    let unused = call.instance.var(Term::Int(0));
    let item_is_value = element(once(unused).chain(items), index, value);
    call.post(clpfd! { index #>= 1, item_is_value })
}
