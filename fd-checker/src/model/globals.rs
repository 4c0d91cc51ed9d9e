//! The predicates that begin with `clpfd_`. Each is a conjunction of simpler constraints.

use fd_reader::Result;

use super::builtins::clause;
use super::call::Call;
use crate::domains::Term;
use crate::formula::Formula;
use crate::globals::{
    Capacity, Count, Distinct, Element, Inverse, Lex, NValue, Precedence, Regular, Resource, Table,
    Task, Tour, Visits,
};
use crate::row::Row;

/// A constraint whose formula would have more parts than this is refused, before it takes all the memory.
const MOST_PARTS: usize = 1 << 24;

pub fn meaning(name: &str, call: &mut Call) -> Result<Formula> {
    let one = Term::constant(1);
    Ok(match name {
        "or" => clause(call)?,
        "all_different" => Distinct { terms: call.terms()?, exception: None }.into(),
        "all_different_except" => {
            Distinct { terms: call.terms()?, exception: Some(call.constant()?.into()) }.into()
        }
        "count" => Count { items: call.terms()?, value: call.term()?, times: call.term()? }.into(),
        "nvalue" => NValue { terms: call.terms()?, count: call.term()? }.into(),
        "global_cardinality" => {
            let (terms, values, counts) = (call.terms()?, call.constants()?, call.terms()?);
            call.require(values.len() == counts.len(), "a count for each value")?;
            let items = Vec::from_iter(terms.into_iter().map(|term| (1, term)));
            weights_by_value(call, &items, &Vec::from_iter(values.iter().copied().zip(counts)))?
        }
        "bin_packing" => {
            let (bins, sizes, loads, first) =
                (call.terms()?, call.constants()?, call.terms()?, call.constant()?);
            call.require(bins.len() == sizes.len(), "a size for each item")?;
            let bins = call.counted_from_zero(bins, first)?;
            let (inside, items) =
                (indices(&bins, loads.len()), Vec::from_iter(sizes.iter().copied().zip(bins)));
            Formula::All(vec![
                inside,
                weights_by_value(call, &items, &Vec::from_iter((0..).zip(loads)))?,
            ])
        }
        "sliding_sum" => {
            let (terms, window, least, most) =
                (call.terms()?, call.constant()?, call.term()?, call.term()?);
            call.require(window > 0, "a window of at least 1")?;
            let windows = terms.windows(usize::try_from(window).unwrap_or(usize::MAX));
            check_size(call, windows.len(), window as usize)?;
            Formula::all(windows.flat_map(|own| {
                [Formula::at_most(own, most), !Formula::at_most(&[own, &[one]].concat(), least)]
            }))
        }
        "element" | "lookup" => {
            Element { items: call.terms()?, index: call.term()?, value: call.term()? }.into()
        }
        "element_2d" => {
            let (cells, width, row, column, value) =
                (call.terms()?, call.constant()?, call.term()?, call.term()?, call.term()?);
            call.require(
                width > 0 && cells.len() as i64 % width == 0,
                "whole rows of at least one cell",
            )?;
            Formula::any(cells.into_iter().zip(0..).map(|(cell, at)| {
                Formula::All(vec![
                    row.equals(at / width).into(),
                    column.equals(at % width).into(),
                    Formula::equal(cell, value),
                ])
            }))
        }
        "table" => {
            let (terms, cells) = (call.terms()?, call.constants()?);
            call.require(
                cells.len().checked_rem(terms.len()) == Some(0),
                "variables, and whole rows",
            )?;
            Table { terms, cells }.into()
        }
        "inverse" => {
            let (forward, of_forward, backward, of_backward) =
                (call.terms()?, call.constant()?, call.terms()?, call.constant()?);
            call.require(forward.len() == backward.len(), "arrays of one length")?;
            let (forward, backward) = (
                call.counted_from_zero(forward, of_backward)?,
                call.counted_from_zero(backward, of_forward)?,
            );
            Formula::All(vec![
                permutation(&forward),
                permutation(&backward),
                Inverse { forward, backward }.into(),
            ])
        }
        "lex_less" | "lex_less_equal" => {
            let (left, right) = (call.terms()?, call.terms()?);
            call.require(left.len() == right.len(), "arrays of one length")?;
            Lex { pairs: left.into_iter().zip(right).collect(), is_strict: name == "lex_less" }
                .into()
        }
        "value_precedence" => {
            let (terms, values) = (call.terms()?, call.constants()?);
            check_size(call, terms.len(), values.len())?;
            let pairs = values.windows(2).filter(|pair| pair[0] != pair[1]);
            Formula::all(pairs.map(|pair| Precedence {
                terms: terms.clone(),
                earlier: pair[0],
                later: pair[1],
            }))
        }
        "regular" => {
            let (terms, start, triples, accepting) =
                (call.terms()?, call.constant()?, call.constants()?, call.set()?);
            call.require(triples.len() % 3 == 0, "three integers for each transition")?;
            Regular::new(terms, start, &triples, |state| accepting.contains(state)).into()
        }
        "circuit" | "subcircuit" => {
            let (successors, first) = (call.terms()?, call.constant()?);
            let successors = call.counted_from_zero(successors, first)?;
            let visits = if name == "circuit" { Visits::All } else { Visits::Some };
            Formula::All(vec![permutation(&successors), Tour { successors, visits }.into()])
        }
        "routes" => {
            let (successors, times) = (call.terms()?, call.term()?);
            let depot = successors.len() as i64;
            Formula::All(vec![
                indices(&successors, successors.len() + 1),
                times.at_least(depot.min(1)).into(),
                Distinct { terms: successors.clone(), exception: Some(depot.into()) }.into(),
                Count { items: successors.clone(), value: Term::constant(depot), times }.into(),
                Tour { successors, visits: Visits::FromDepot }.into(),
            ])
        }
        "disjunctive" | "no_overlap" | "cumulative" | "within_capacity" => {
            let (mut tasks, valid) = tasks(call, matches!(name, "no_overlap" | "within_capacity"))?;
            let mut capacity = one;
            if matches!(name, "cumulative" | "within_capacity") {
                let demands = call.terms()?;
                call.require(demands.len() == tasks.len(), "a demand for each task")?;
                tasks.iter_mut().zip(demands).for_each(|(task, demand)| task.demand = demand);
                capacity = call.term()?;
            }
            let amounts = naturals(tasks.iter().map(|task| task.demand).chain([capacity]));
            Formula::All(vec![
                valid,
                amounts,
                Resource { tasks, capacity: Capacity::Given(capacity) }.into(),
            ])
        }
        "machine" => machine(call)?,
        "alternative" => alternative(call)?,
        "diffn" => diffn(call)?,
        _ => return Err(call.unknown()),
    })
}

fn check_size(call: &Call, rows: usize, columns: usize) -> Result<()> {
    call.require(
        rows.saturating_mul(columns) <= MOST_PARTS,
        "to be smaller, for its proofs to be checked",
    )
}

fn naturals(terms: impl IntoIterator<Item = Term>) -> Formula {
    Formula::all(terms.into_iter().map(|term| term.at_least(0)))
}

fn indices(terms: &[Term], len: usize) -> Formula {
    Formula::all(terms.iter().map(|term| term.within(0, len as i128 - 1)))
}

fn permutation(terms: &[Term]) -> Formula {
    Formula::All(vec![
        indices(terms, terms.len()),
        Distinct { terms: terms.to_vec(), exception: None }.into(),
    ])
}

fn pairs(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(move |first| (first + 1..len).map(move |second| (first, second)))
}

/// For each value, the weights of the items that have it add up to its total. Two sums of those rows follow, the
/// second with each row times its value.
fn weights_by_value(call: &Call, items: &[(i64, Term)], totals: &[(i64, Term)]) -> Result<Formula> {
    check_size(call, items.len(), totals.len())?;
    let equation = || Row { is_equality: true, ..Row::default() };
    let row = |&(value, total): &(i64, Term)| {
        let mut row = equation();
        items
            .iter()
            .try_for_each(|&(weight, term)| row.add_indicator(weight.into(), term, value))?;
        row.add_term(-1, total).and(row.merged())
    };
    let mut rows: Vec<_> = totals
        .iter()
        .map(row)
        .collect::<Option<_>>()
        .ok_or_else(|| call.needs("smaller numbers"))?;
    let sums = [false, true].map(|is_weighted| {
        let mut sum = equation();
        rows.iter().zip(totals).try_for_each(|(row, total)| {
            sum.add(if is_weighted { total.0.into() } else { 1 }, row)
        })?;
        sum.merged()
    });
    rows.extend(sums.into_iter().flatten());
    Ok(Formula::all(rows.into_iter().map(Formula::Row)))
}

/// Tasks that demand 1, and that their lengths and presences are in range.
fn tasks(call: &mut Call, are_optional: bool) -> Result<(Vec<Task>, Formula)> {
    let (starts, lengths, demand) = (call.terms()?, call.terms()?, Term::constant(1));
    let presences = if are_optional { call.terms()? } else { vec![demand; starts.len()] };
    call.require([lengths.len(), presences.len()] == [starts.len(); 2], "arrays of one length")?;
    let task = |i: usize| Task {
        start: starts[i],
        length: lengths[i],
        demand,
        is_present: presences[i].at_least(1),
    };
    let valid = Formula::All(vec![naturals(lengths.iter().copied()), indices(&presences, 2)]);
    Ok(((0..starts.len()).map(task).collect(), valid))
}

fn machine(call: &mut Call) -> Result<Formula> {
    let ((tasks, valid), setups) = (tasks(call, true)?, call.constants()?);
    let len = tasks.len();
    call.require([0, len * len].contains(&setups.len()), "no setups, or one for each two tasks")?;
    call.require(setups.iter().all(|&setup| setup >= 0), "setups of at least 0")?;
    let is_apart = |(i, j): (usize, usize)| {
        Formula::Any(tasks[i].is_apart(tasks[j], [setups[i * len + j], setups[j * len + i]]))
    };
    let apart = Formula::all(pairs(if setups.is_empty() { 0 } else { len }).map(is_apart));
    Ok(Formula::All(vec![
        valid,
        apart,
        Resource { tasks, capacity: Capacity::Given(Term::constant(1)) }.into(),
    ]))
}

/// The first task is the whole, and the others are its options. Its parts stay one constraint, since a step may
/// need them all.
fn alternative(call: &mut Call) -> Result<Formula> {
    let (starts, lengths, presences) = (call.terms()?, call.terms()?, call.terms()?);
    call.require(
        !starts.is_empty() && [lengths.len(), presences.len()] == [starts.len(); 2],
        "arrays of one length",
    )?;
    let agrees = |option: usize| {
        let same =
            Formula::all([&starts, &lengths].map(|list| Formula::equal(list[0], list[option])));
        Formula::Any(vec![presences[option].at_most(0).into(), same])
    };
    let choice = [Formula::compare(&presences[1..], presences[0], true)]
        .into_iter()
        .chain((1..starts.len()).map(agrees));
    Ok(Formula::All(vec![
        naturals(lengths.iter().copied()),
        indices(&presences, 2),
        Formula::any([Formula::all(choice)]),
    ]))
}

fn diffn(call: &mut Call) -> Result<Formula> {
    let (xs, ys, widths, heights) = (call.terms()?, call.terms()?, call.terms()?, call.terms()?);
    call.require([ys.len(), widths.len(), heights.len()] == [xs.len(); 3], "arrays of one length")?;
    check_size(call, 8 * xs.len(), xs.len())?;
    let along = |starts: &[Term], lengths: &[Term], demands: &[Term]| {
        let task = |i: usize| Task {
            start: starts[i],
            length: lengths[i],
            demand: demands[i],
            is_present: true.into(),
        };
        Vec::from_iter((0..starts.len()).map(task))
    };
    let (across, up) = (along(&xs, &widths, &heights), along(&ys, &heights, &widths));
    let is_apart = |(i, j): (usize, usize)| {
        Formula::any(
            [&across, &up].into_iter().flat_map(|tasks| tasks[i].is_apart(tasks[j], [0, 0])),
        )
    };
    Ok(Formula::All(vec![
        naturals(widths.into_iter().chain(heights)),
        Formula::all(pairs(xs.len()).map(is_apart)),
        Resource { tasks: across, capacity: Capacity::Span(ys) }.into(),
        Resource { tasks: up, capacity: Capacity::Span(xs) }.into(),
    ]))
}
