//! The global constraints that our MiniZinc library keeps whole.

use clpfd::global::{
    all_different_except, bin_packing, diffn, nvalue, subcircuit, value_precedence,
};
use clpfd::prelude::*;
use clpfd::range::Range;
use clpfd::scheduling::no_overlap;

use super::saved::tasks;
use super::{PostFn, posts};
use crate::build::arguments::{Bools, Constant, Constants, Int, Ints, Set};
use crate::build::call::TypedCall;
use fd_reader::Result;
use fd_reader::program::{Consistency, Term};

pub fn post_fn(predicate: &str) -> Option<PostFn> {
    Some(match predicate.strip_prefix("clpfd_")? {
        "all_different" => |call| {
            let (Ints(vars),) = call.arguments()?;
            call.post(match call.item.consistency {
                Consistency::Default => all_different(vars),
                Consistency::Bounds => all_different_bounds(vars),
                Consistency::Domain => all_distinct(vars),
            })
        },
        "all_different_except" => {
            posts!(Ints(vars), Constant(value) => all_different_except(vars, value))
        }
        "nvalue" => posts!(Ints(vars), Int(count) => nvalue(vars, count)),
        "value_precedence" => {
            posts!(Ints(vars), Constants(values) => value_precedence(vars, values))
        }
        "diffn" => {
            posts!(Ints(xs), Ints(ys), Ints(widths), Ints(heights) => diffn(xs, ys, widths, heights))
        }
        "bin_packing" => post_bin_packing,
        "no_overlap" => post_no_overlap,
        "subcircuit" => post_subcircuit,
        "count" => posts!(Ints(items), Int(value), Int(times) => count(items, value, times)),
        "global_cardinality" => posts!(Ints(vars), Constants(values), Ints(counts) => {
            global_cardinality(vars, values, counts)
        }),
        "cumulative" => posts!(Ints(starts), Ints(durations), Ints(demands), Int(capacity) => {
            cumulative(starts, durations, demands, capacity)
        }),
        "disjunctive" => posts!(Ints(starts), Ints(durations) => disjunctive(starts, durations)),
        "lex_less" => posts!(Ints(left), Ints(right) => lex_less(left, right)),
        "lex_less_equal" => posts!(Ints(left), Ints(right) => lex_less_equal(left, right)),
        "table" => post_table,
        "regular" => post_regular,
        "circuit" => |call| {
            let (Ints(successors), Constant(first)) = call.arguments()?;
            let successors = counted_from_zero(call, successors, first)?;
            call.post(circuit(successors))
        },
        "inverse" => post_inverse,
        _ => return None,
    })
}

fn post_table(call: &mut TypedCall) -> Result<()> {
    let (Ints(vars), Constants(cells)) = call.arguments()?;
    call.require(cells.len().checked_rem(vars.len()) == Some(0), "variables, and whole rows")?;
    call.post(table(&vars, cells.chunks(vars.len())))
}

fn post_regular(call: &mut TypedCall) -> Result<()> {
    let (Ints(vars), Constant(start), Constants(transitions), Set(accepting)) = call.arguments()?;
    call.require(transitions.len() % 3 == 0, "three integers for each transition")?;
    let transitions = transitions.chunks(3).map(|triple| (triple[0], triple[1], triple[2]));
    let reachable = transitions.clone().map(|(_, _, to)| to).chain([start]);
    call.post(regular(
        vars,
        start,
        transitions,
        reachable.filter(|&state| accepting.contains(state)),
    ))
}

fn post_no_overlap(call: &mut TypedCall) -> Result<()> {
    let (Ints(starts), Ints(lengths), Bools(presences)) = call.arguments()?;
    call.post(no_overlap(tasks(call, &starts, &lengths, &presences)?))
}

fn post_subcircuit(call: &mut TypedCall) -> Result<()> {
    let (Ints(mut successors), Constant(first)) = call.arguments()?;
    if first == 1 {
        // A dummy node 0, which is skipped, makes the array count from 0 with no shifted copies.
        successors.insert(0, call.instance.var(Term::Int(0)));
    } else {
        successors = counted_from_zero(call, successors, first)?;
    }
    call.post(subcircuit(successors))
}

fn post_bin_packing(call: &mut TypedCall) -> Result<()> {
    let (Ints(bins), Constants(sizes), Ints(mut loads), Constant(first)) = call.arguments()?;
    if first == 1 && bins.iter().all(|&bin| call.bounds(bin.into()).0 >= 1) {
        // A dummy bin 0, which no item can take, does the same for the loads.
        loads.insert(0, call.instance.var(Term::Int(0)));
        return call.post(bin_packing(bins, sizes, loads));
    }
    let bins = counted_from_zero(call, bins, first)?;
    call.post(bin_packing(bins, sizes, loads))
}

fn post_inverse(call: &mut TypedCall) -> Result<()> {
    let (Ints(forward), Constant(forward_first), Ints(backward), Constant(backward_first)) =
        call.arguments()?;
    if (forward_first, backward_first) == (1, 1) {
        // A dummy pair at index 0 makes both arrays count from 0, with no shifted copies.
        let zero = [call.instance.var(Term::Int(0))];
        return call.post(inverse(zero.iter().chain(&forward), zero.iter().chain(&backward)));
    }
    let forward = counted_from_zero(call, forward, backward_first)?;
    let backward = counted_from_zero(call, backward, forward_first)?;
    call.post(inverse(forward, backward))
}

/// Variables equal to `indices` minus `first`, for the globals that count from 0.
pub fn counted_from_zero(call: &mut TypedCall, indices: Vec<Var>, first: i64) -> Result<Vec<Var>> {
    if first == 0 {
        return Ok(indices);
    }
    let shifted = call.instance.store.vars(indices.len(), ..);
    for (copy, index) in shifted.iter().zip(indices) {
        call.instance.post(clpfd! { copy #= index - first })?;
    }
    Ok(shifted)
}
