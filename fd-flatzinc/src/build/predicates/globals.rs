//! The global constraints that our MiniZinc library keeps whole.

use clpfd::prelude::*;
use clpfd::range::Range;

use super::{Poster, states};
use crate::build::arguments::{Constant, Constants, Int, Ints, Set};
use crate::build::statement::Statement;
use crate::problem::Result;
use crate::program::{Strength, Term};

pub fn poster(predicate: &str) -> Option<Poster> {
    Some(match predicate.strip_prefix("clpfd_")? {
        "all_different" => |statement| {
            let (Ints(vars),) = statement.arguments()?;
            statement.post(match statement.call.strength {
                Strength::Default => all_different(vars),
                Strength::Bounds => all_different_bounds(vars),
                Strength::Domain => all_distinct(vars),
            })
        },
        "count" => states!(Ints(items), Int(value), Int(times) => count(items, value, times)),
        "global_cardinality" => states!(Ints(vars), Constants(values), Ints(counts) => {
            global_cardinality(vars, values, counts)
        }),
        "cumulative" => states!(Ints(starts), Ints(durations), Ints(demands), Int(capacity) => {
            cumulative(starts, durations, demands, capacity)
        }),
        "disjunctive" => states!(Ints(starts), Ints(durations) => disjunctive(starts, durations)),
        "lex_less" => states!(Ints(left), Ints(right) => lex_less(left, right)),
        "lex_less_equal" => states!(Ints(left), Ints(right) => lex_less_equal(left, right)),
        "table" => rows,
        "regular" => automaton,
        "circuit" => |statement| {
            let (Ints(successors), Constant(first)) = statement.arguments()?;
            let successors = counted_from_zero(statement, successors, first)?;
            statement.post(circuit(successors))
        },
        "inverse" => channel,
        _ => return None,
    })
}

fn rows(statement: &mut Statement) -> Result<()> {
    let (Ints(vars), Constants(cells)) = statement.arguments()?;
    statement
        .require(cells.len().checked_rem(vars.len()) == Some(0), "variables, and whole rows")?;
    statement.post(table(&vars, cells.chunks(vars.len())))
}

fn automaton(statement: &mut Statement) -> Result<()> {
    let (Ints(vars), Constant(start), Constants(transitions), Set(accepting)) =
        statement.arguments()?;
    statement.require(transitions.len() % 3 == 0, "three integers for each transition")?;
    let transitions = transitions.chunks(3).map(|triple| (triple[0], triple[1], triple[2]));
    let reachable = transitions.clone().map(|(_, _, to)| to).chain([start]);
    statement.post(regular(
        vars,
        start,
        transitions,
        reachable.filter(|&state| accepting.contains(state)),
    ))
}

fn channel(statement: &mut Statement) -> Result<()> {
    let (Ints(forward), Constant(forward_first), Ints(backward), Constant(backward_first)) =
        statement.arguments()?;
    if (forward_first, backward_first) == (1, 1) {
        // Pairing 0 with 0 spares the shifted copies.
        let zero = [statement.instance.var(Term::Int(0))];
        return statement.post(inverse(zero.iter().chain(&forward), zero.iter().chain(&backward)));
    }
    let forward = counted_from_zero(statement, forward, backward_first)?;
    let backward = counted_from_zero(statement, backward, forward_first)?;
    statement.post(inverse(forward, backward))
}

/// Copies of indices that count from `first`.
fn counted_from_zero(statement: &mut Statement, indices: Vec<Var>, first: i64) -> Result<Vec<Var>> {
    if first == 0 {
        return Ok(indices);
    }
    let shifted = statement.instance.store.vars(indices.len(), ..);
    for (copy, index) in shifted.iter().zip(indices) {
        statement.instance.post(clpfd! { copy #= index - first })?;
    }
    Ok(shifted)
}
