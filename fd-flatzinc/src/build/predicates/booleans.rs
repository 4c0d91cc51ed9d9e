//! Connectives. The last argument of `bool_and` and its kin is handled as that of a reified call.

use clpfd::prelude::*;

use super::{PostFn, posts};
use crate::build::arguments::{Bool, Bools, Int};

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate {
        "bool2int" => posts!(Bool(a), Int(b) => clpfd! { a #= b }),
        "bool_eq" => posts!(Bool(a), Bool(b) => clpfd! { a #= b }),
        "bool_not" | "bool_xor" | "bool_ne" => posts!(Bool(a), Bool(b) => clpfd! { a #!= b }),
        "bool_le" => posts!(Bool(a), Bool(b) => clpfd! { a #==> b }),
        "bool_lt" => posts!(Bool(a), Bool(b) => clpfd! { !a && b }),
        "bool_and" => posts!(Bool(a), Bool(b) => clpfd! { a && b }),
        "bool_or" => posts!(Bool(a), Bool(b) => clpfd! { a || b }),
        "array_bool_and" => posts!(Bools(bs) => all_of(bs.into_iter().map(|b| clpfd! { b }))),
        "array_bool_or" => posts!(Bools(bs) => any_of(bs.into_iter().map(|b| clpfd! { b }))),
        "array_bool_xor" => posts!(Bools(bs) => clpfd! { sum(bs) % 2 #= 1 }),
        "bool_clause" | "clpfd_or" => posts!(Bools(positive), Bools(negative) => {
            let signed = |bs: Vec<Var>, sign: bool| bs.into_iter().map(move |b| clpfd! { b #= sign });
            any_of(signed(positive, true).chain(signed(negative, false)))
        }),
        _ => return None,
    })
}
