//! The predicates over sets. All their sets are constants: set variables never get this far.

use std::cmp::Ordering;

use clpfd::prelude::*;
use clpfd::range::{IntoDomain, Open, Range};
use clpfd::{INF, SUP};

use super::{PostFn, posts};
use crate::build::arguments::{Int, Set, Sets};
use crate::build::call::TypedCall;
use fd_reader::Result;

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate {
        "set_in" => posts!(Int(a), Set(set) => clpfd! { a in set }),
        "set_card" => cardinality,
        "set_eq" => posts!(Set(a), Set(b) => truth(a == b)),
        "set_ne" => posts!(Set(a), Set(b) => truth(a != b)),
        "set_subset" => posts!(Set(a), Set(b) => truth(a.intersection(&b)? == a)),
        "set_superset" => posts!(Set(a), Set(b) => truth(a.intersection(&b)? == b)),
        "set_le" => posts!(Set(a), Set(b) => truth(compare(&a, &b)?.is_le())),
        "set_lt" => posts!(Set(a), Set(b) => truth(compare(&a, &b)?.is_lt())),
        "set_union" => posts!(Set(a), Set(b), Set(c) => truth(a.union(&b)? == c)),
        "set_intersect" => posts!(Set(a), Set(b), Set(c) => truth(a.intersection(&b)? == c)),
        "set_diff" => posts!(Set(a), Set(b), Set(c) => truth(difference(&a, &b)? == c)),
        "set_symdiff" => {
            posts!(Set(a), Set(b), Set(c) => truth(symmetric_difference(&a, &b)? == c))
        }
        "array_set_element" | "array_var_set_element" | "array_var_set_element_nonshifted" => {
            posts!(Int(index), Sets(items), Set(value) => {
                let matches = (1..).zip(items).filter(|(_, item)| *item == value);
                let places = Vec::<i64>::from_iter(matches.map(|(place, _)| place)).to_domain()?;
                clpfd! { index in places }
            })
        }
        _ => return None,
    })
}

/// The constraint that always holds, or never.
fn truth(holds: bool) -> impl Constraint {
    clpfd! { holds #= 1 }
}

fn cardinality(call: &mut TypedCall) -> Result<()> {
    let (Set(set), Int(size)) = call.arguments()?;
    call.require(set.intervals().all(|(min, max)| min != INF && max != SUP), "a finite set")?;
    let members: i64 = set.intervals().map(|(min, max)| max - min + 1).sum();
    call.post(clpfd! { size #= members })
}

fn difference(a: &Open, b: &Open) -> Result<Open> {
    Ok(a.intersection(&b.complement()?)?)
}

fn symmetric_difference(a: &Open, b: &Open) -> Result<Open> {
    difference(&a.union(b)?, &a.intersection(b)?)
}

/// FlatZinc's order of sets: lexicographic, on their sorted lists of members.
fn compare(a: &Open, b: &Open) -> Result<Ordering> {
    let Some((first, _)) = symmetric_difference(a, b)?.intervals().next() else {
        return Ok(Ordering::Equal);
    };
    // The lists agree below `first`. The set that has it is the lesser, unless the other ends there.
    let is_in_a = a.intervals().any(|(min, max)| (min..=max).contains(&first));
    let other_goes_on = if is_in_a { b } else { a }.intervals().any(|(_, max)| max > first);
    Ok(if is_in_a == other_goes_on { Ordering::Less } else { Ordering::Greater })
}
