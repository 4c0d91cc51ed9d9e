//! Comparisons and sums.

use std::iter::Zip;
use std::vec::IntoIter;

use clpfd::prelude::*;

use super::{PostFn, posts};
use crate::build::arguments::{Constants, Int, Ints};
use crate::build::call::TypedCall;
use fd_reader::Result;
use fd_reader::program::Consistency;

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate {
        "int_eq" => posts!(Int(a), Int(b) => clpfd! { a #= b }),
        "int_ne" => posts!(Int(a), Int(b) => clpfd! { a #!= b }),
        "int_le" => posts!(Int(a), Int(b) => clpfd! { a #<= b }),
        "int_lt" => posts!(Int(a), Int(b) => clpfd! { a #< b }),
        "int_plus" => posts!(Int(a), Int(b), Int(c) => clpfd! { a + b #= c }),
        "int_lin_eq" | "bool_lin_eq" => equation,
        "int_lin_ne" | "bool_lin_ne" => |call| {
            let (terms, total) = weighted_sum(call)?;
            call.post(clpfd! { sum(c * x for (c, x) in terms) #!= total })
        },
        "int_lin_le" | "bool_lin_le" => |call| {
            let (terms, total) = weighted_sum(call)?;
            call.post(clpfd! { sum(c * x for (c, x) in terms) #<= total })
        },
        _ => return None,
    })
}

fn equation(call: &mut TypedCall) -> Result<()> {
    let (terms, total) = weighted_sum(call)?;
    // The propagator of `x #= y + k` is domain consistent already, and cheaper than `domain_sum`.
    let is_offset =
        || terms.len() == 2 && terms.clone().map(|(c, _)| i128::from(c)).product::<i128>() == -1;
    if call.item.consistency == Consistency::Domain && !is_offset() {
        let (weights, vars): (Vec<_>, Vec<_>) = terms.unzip();
        return call.post(domain_sum(weights, vars, total));
    }
    call.post(clpfd! { sum(c * x for (c, x) in terms) #= total })
}

type Terms = Zip<IntoIter<i64>, IntoIter<Var>>;

fn weighted_sum(call: &mut TypedCall) -> Result<(Terms, Scalar)> {
    let (Constants(weights), Ints(vars), Int(total)) = call.arguments()?;
    call.require(weights.len() == vars.len(), "as many coefficients as variables")?;
    Ok((weights.into_iter().zip(vars), total))
}
