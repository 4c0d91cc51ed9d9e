//! Calls of the globals that place tasks, rectangles and items, each with its meaning.

use super::globals::{Global, all_pairs};
use super::problem::{Formula, Generator, expr};

pub const ALL: &[Global] = &[
    (cumulative, true),
    (cumulative, true),
    (disjunctive, true),
    (disjunctive_strict, true),
    (alternative, false),
    (diffn, true),
    (bin_packing, true),
    (bin_packing_load, true),
];

fn cumulative(g: &mut Generator) -> Formula {
    let tasks = g.indices(0);
    // Whether tasks that all have length 0 fit a negative capacity depends, in the standard library,
    // on their demands, unless the tasks are optional.
    let (capacity, starts) = if g.random.chance(0.5) {
        (g.int(-1..=3), g.optionals(tasks, -1..=1))
    } else {
        (g.int(0..=3), g.maybe_optionals(tasks, -1..=1))
    };
    let (lengths, demands) = (g.ints(tasks, 0..=2), g.ints(tasks, 0..=2));
    expr!(
        "cumulative({starts}, {lengths}, {demands}, {capacity})",
        |starts, lengths, demands, capacity| {
            let runs =
                |i: usize, time| starts[i].is_some_and(|s| (s..s + lengths[i]).contains(&time));
            let load =
                |time| (0..starts.len()).filter(|&i| runs(i, time)).map(|i| demands[i]).sum();
            starts.is_empty() || (-2..=3).all(|time| capacity >= load(time))
        }
    )
}

fn disjunctive(g: &mut Generator) -> Formula {
    no_overlap(g, false)
}

fn disjunctive_strict(g: &mut Generator) -> Formula {
    no_overlap(g, true)
}

/// In the strict form a task of length 0 may not lie within another.
fn no_overlap(g: &mut Generator, is_strict: bool) -> Formula {
    // The standard library refuses `disjunctive` of no tasks.
    let (tasks, shortest) = (g.indices(usize::from(!is_strict)), g.within(-1..=1));
    let (starts, lengths) = (g.maybe_optionals(tasks, -1..=2), g.ints(tasks, shortest..=2));
    let name = if is_strict { "disjunctive_strict" } else { "disjunctive" };
    expr!("{name}({starts}, {lengths})", |starts, lengths| {
        let before = |i: usize, j: usize| {
            (!is_strict && lengths[i] == 0)
                || starts[i].zip(starts[j]).is_none_or(|(s, t)| s + lengths[i] <= t)
        };
        lengths.iter().all(|&length| length >= 0)
            && all_pairs(starts.len(), |i, j| before(i, j) || before(j, i))
    })
}

fn alternative(g: &mut Generator) -> Formula {
    let (options, shortest) = (g.indices(1), g.within(-1..=1));
    let (whole, length) = (g.optional(0..=1), g.int(-1..=2));
    let (starts, lengths) = (g.optionals(options, 0..=1), g.ints(options, shortest..=2));
    expr!(
        "alternative({whole}, {length}, {starts}, {lengths})",
        |whole, length, starts, lengths| {
            let taken = starts
                .iter()
                .zip(&lengths)
                .filter_map(|(start, &own)| start.map(|start| (start, own)));
            taken.eq(whole.map(|start| (start, length))) && (whole.is_some() || length == 0)
        }
    )
}

fn diffn(g: &mut Generator) -> Formula {
    let (boxes, least) = (g.indices(0), g.random.pick(&[-1, 0, 1, 1]));
    let (xs, widths) = (g.ints(boxes, -1..=1), g.ints(boxes, least..=2));
    let (ys, heights) = (g.ints(boxes, 0..=2), g.ints(boxes, least..=2));
    expr!("diffn({xs}, {ys}, {widths}, {heights})", |xs, ys, widths, heights| {
        let before = |i: usize, j: usize| xs[i] + widths[i] <= xs[j] || ys[i] + heights[i] <= ys[j];
        all_pairs(xs.len(), |i, j| before(i, j) || before(j, i))
    })
}

fn load(bin: i64, bins: &[i64], sizes: &[i64]) -> i64 {
    bins.iter().zip(sizes).filter(|(chosen, _)| **chosen == bin).map(|(_, size)| size).sum()
}

fn bin_packing(g: &mut Generator) -> Formula {
    // MiniZinc 2.6.4 refuses to pack no items.
    let (items, places) = (g.indices(1), g.indices(1));
    let (capacity, bins, sizes) =
        (g.constant(0..=4), g.ints(items, places.range()), g.constants(items, 0..=3));
    expr!("bin_packing({capacity}, {bins}, {sizes})", |capacity, bins, sizes| {
        bins.iter().all(|&bin| load(bin, &bins, &sizes) <= capacity)
    })
}

fn bin_packing_load(g: &mut Generator) -> Formula {
    let (items, places) = (g.indices(1), g.indices(0));
    let least = places.first - g.within(0..=1);
    let bins = g.ints(items, least..=places.first + 1);
    let (loads, sizes) = (g.ints(places, 0..=2), g.constants(items, 0..=1));
    expr!("bin_packing_load({loads}, {bins}, {sizes})", |loads, bins, sizes| {
        bins.iter().all(|bin| places.range().contains(bin))
            && places.range().map(|bin| load(bin, &bins, &sizes)).eq(loads)
    })
}
