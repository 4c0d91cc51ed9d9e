//! Non-linear functions, and looking into arrays.

use std::iter::once;

use clpfd::prelude::*;

use super::{Poster, states};
use crate::build::arguments::{Int, Ints};
use crate::build::statement::Statement;
use crate::problem::Result;
use crate::program::Term;

pub fn poster(predicate: &str) -> Option<Poster> {
    Some(match predicate {
        "int_abs" => states!(Int(a), Int(b) => clpfd! { b #= abs(a) }),
        "int_div" => states!(Int(a), Int(b), Int(c) => clpfd! { c #= a / b }),
        "int_mod" => states!(Int(a), Int(b), Int(c) => clpfd! { c #= a % b }),
        "int_min" => states!(Int(a), Int(b), Int(c) => clpfd! { c #= min(a, b) }),
        "int_max" => states!(Int(a), Int(b), Int(c) => clpfd! { c #= max(a, b) }),
        "int_times" => product,
        "int_pow" | "int_pow_fixed" => power,
        "array_int_minimum" => states!(Int(least), Ints(items) => minimum(items, least)),
        "array_int_maximum" => states!(Int(greatest), Ints(items) => maximum(items, greatest)),
        "array_int_element"
        | "array_bool_element"
        | "array_var_int_element"
        | "array_var_bool_element"
        | "array_var_int_element_nonshifted"
        | "array_var_bool_element_nonshifted" => lookup,
        _ => return None,
    })
}

fn product(statement: &mut Statement) -> Result<()> {
    let (Int(a), Int(b), Int(c)) = statement.arguments()?;
    if [a, b, c].map(|x| statement.bounds(x)) == [(0, 1); 3] {
        statement.post(clpfd! { c #<==> a && b })
    } else {
        statement.post(clpfd! { c #= a * b })
    }
}

/// In FlatZinc a negative power is `1 div pow(a, -b)`: undefined for 0, and 0 unless `a` is ±1.
fn power(statement: &mut Statement) -> Result<()> {
    let (Int(a), Int(b), Int(c)) = statement.arguments()?;
    if statement.bounds(b).0 >= 0 {
        return statement.post(clpfd! { c #= pow(a, b) });
    }
    statement.post(clpfd! { b #>= 0 || a #!= 0, c #= pow(a * (b #>= 0 || a in -1..1), abs(b)) })
}

/// Indices count from 1. An unused first item spares a shifted copy of the index.
fn lookup(statement: &mut Statement) -> Result<()> {
    let (Int(index), Ints(items), Int(value)) = statement.arguments()?;
    let unused = statement.instance.var(Term::Int(0));
    let item_is_value = element(once(unused).chain(items), index, value);
    statement.post(clpfd! { index #>= 1, item_is_value })
}
