//! Connectives. The result of `bool_and` and its kin is the truth of the statement.

use clpfd::prelude::*;

use super::{Poster, states};
use crate::build::arguments::{Bool, Bools, Int};

pub fn poster(predicate: &str) -> Option<Poster> {
    Some(match predicate {
        "bool2int" => states!(Bool(a), Int(b) => clpfd! { a #= b }),
        "bool_eq" => states!(Bool(a), Bool(b) => clpfd! { a #= b }),
        "bool_not" | "bool_xor" | "bool_ne" => states!(Bool(a), Bool(b) => clpfd! { a #!= b }),
        "bool_le" => states!(Bool(a), Bool(b) => clpfd! { a #==> b }),
        "bool_lt" => states!(Bool(a), Bool(b) => clpfd! { !a && b }),
        "bool_and" => states!(Bool(a), Bool(b) => clpfd! { a && b }),
        "bool_or" => states!(Bool(a), Bool(b) => clpfd! { a || b }),
        "array_bool_and" => states!(Bools(bs) => all_of(bs.into_iter().map(|b| clpfd! { b }))),
        "array_bool_or" => states!(Bools(bs) => any_of(bs.into_iter().map(|b| clpfd! { b }))),
        "array_bool_xor" => states!(Bools(bs) => clpfd! { sum(bs) mod 2 #= 1 }),
        "bool_clause" | "clpfd_or" => states!(Bools(positive), Bools(negative) => {
            let signed = |bs: Vec<Var>, sign: bool| bs.into_iter().map(move |b| clpfd! { b #= sign });
            any_of(signed(positive, true).chain(signed(negative, false)))
        }),
        _ => return None,
    })
}
