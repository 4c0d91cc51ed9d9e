//! Comparisons and sums.

use std::iter::Zip;
use std::vec::IntoIter;

use clpfd::prelude::*;

use super::{Poster, states};
use crate::build::arguments::{Constants, Int, Ints, Set};
use crate::build::statement::Statement;
use crate::problem::Result;
use crate::program::Strength;

pub fn poster(predicate: &str) -> Option<Poster> {
    Some(match predicate {
        "int_eq" => states!(Int(a), Int(b) => clpfd! { a #= b }),
        "int_ne" => states!(Int(a), Int(b) => clpfd! { a #!= b }),
        "int_le" => states!(Int(a), Int(b) => clpfd! { a #<= b }),
        "int_lt" => states!(Int(a), Int(b) => clpfd! { a #< b }),
        "int_plus" => states!(Int(a), Int(b), Int(c) => clpfd! { a + b #= c }),
        "set_in" => states!(Int(a), Set(set) => clpfd! { a in set }),
        "int_lin_eq" | "bool_lin_eq" => equation,
        "int_lin_ne" | "bool_lin_ne" => |statement| {
            let (terms, total) = weighted_sum(statement)?;
            statement.post(clpfd! { sum(c * x for (c, x) in terms) #!= total })
        },
        "int_lin_le" | "bool_lin_le" => |statement| {
            let (terms, total) = weighted_sum(statement)?;
            statement.post(clpfd! { sum(c * x for (c, x) in terms) #<= total })
        },
        _ => return None,
    })
}

fn equation(statement: &mut Statement) -> Result<()> {
    let (terms, total) = weighted_sum(statement)?;
    // `x #= y + k` keeps holes by itself.
    let is_offset =
        || terms.len() == 2 && terms.clone().map(|(c, _)| i128::from(c)).product::<i128>() == -1;
    if statement.call.strength == Strength::Domain && !is_offset() {
        let (weights, vars): (Vec<_>, Vec<_>) = terms.unzip();
        return statement.post(domain_sum(weights, vars, total));
    }
    statement.post(clpfd! { sum(c * x for (c, x) in terms) #= total })
}

type Terms = Zip<IntoIter<i64>, IntoIter<Var>>;

fn weighted_sum(statement: &mut Statement) -> Result<(Terms, Scalar)> {
    let (Constants(weights), Ints(vars), Int(total)) = statement.arguments()?;
    statement.require(weights.len() == vars.len(), "as many coefficients as variables")?;
    Ok((weights.into_iter().zip(vars), total))
}
