//! Models for which no special propagator was written, so that each can be judged away from the race.

use clpfd::prelude::*;

use crate::models::{Solve, count, datum, least};

/// The name of each model, and the size at which it is counted.
pub const OTHERS: &[(&str, usize, Solve)] = &[
    ("colouring", 34, colouring),
    ("radio", 10, radio),
    ("latin-pairs", 5, latin_pairs),
    ("latin", 5, latin),
    ("costas", 8, costas),
    ("juggling", 8, juggling),
    ("arrivals", 9, arrivals),
    ("alphametic", 10, alphametic),
    ("coins", 150, coins),
    ("blend", 8, blend),
    ("margins", 6, margins),
    ("recurrence", 9, recurrence),
    ("kakuro", 12, kakuro),
    ("four-squares", 30_000, four_squares),
    ("two-ways", 150, two_ways),
    ("moments", 7, moments),
    ("word-square", 150, word_square),
    ("dominoes", 10, dominoes),
    ("knapsack", 24, knapsack),
    ("bins", 12, bins),
    ("roster", 9, roster),
    ("grades", 7, grades),
    ("rectangles", 5, rectangles),
    ("flow-shop", 8, flow_shop),
    ("landings", 9, landings),
    ("tableaux", 5, tableaux),
];

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |i| (i + 1..n).map(move |j| (i, j)))
}

/// The ways to give a random graph four colours.
fn colouring(store: &mut Store, n: usize) -> Result<i64, Error> {
    let colours = store.vars(n, 0..4);
    for (i, j) in pairs(n).filter(|&(i, j)| datum(i * n + j, n) < 8) {
        store.post(clpfd! { colours[i] #!= colours[j] })?;
    }
    count(store, &colours)
}

/// Transmitters on a ring. Neighbours are two channels apart, and those a little further have different ones.
fn radio(store: &mut Store, n: usize) -> Result<i64, Error> {
    let channels = store.vars(n, 0..7);
    for i in 0..n {
        let [x, next, second, third] = [0, 1, 2, 3].map(|step| channels[(i + step) % n]);
        store.post(clpfd! { x #!= next, x #!= next + 1, x #!= next - 1 })?;
        store.post(clpfd! { x #!= second })?;
        store.post(clpfd! { x #!= third })?;
    }
    count(store, &channels)
}

/// The cells of a square whose first row ascends.
fn reduced_square(store: &mut Store, n: usize) -> Result<Vec<Var>, Error> {
    let cells = store.vars(n * n, 0..n as i64);
    (0..n).try_for_each(|i| store.tell(cells[i], [i as i64]))?;
    Ok(cells)
}

fn latin_pairs(store: &mut Store, n: usize) -> Result<i64, Error> {
    let cells = reduced_square(store, n)?;
    for line in 0..n {
        for (i, j) in pairs(n) {
            store.post(clpfd! { cells[line * n + i] #!= cells[line * n + j] })?;
            store.post(clpfd! { cells[i * n + line] #!= cells[j * n + line] })?;
        }
    }
    count(store, &cells)
}

fn latin(store: &mut Store, n: usize) -> Result<i64, Error> {
    let cells = reduced_square(store, n)?;
    for line in 0..n {
        store.post(all_different(&cells[line * n..][..n]))?;
        store.post(all_different((0..n).map(|i| cells[i * n + line])))?;
    }
    count(store, &cells)
}

fn costas(store: &mut Store, n: usize) -> Result<i64, Error> {
    let rows = store.vars(n, 1..=n as i64);
    store.post(all_different(&rows))?;
    for step in 1..n - 1 {
        store.post(clpfd! { all_different(rows[i + step] - rows[i] for i in 0..n - step) })?;
    }
    count(store, &rows)
}

/// Throws on consecutive beats, of which no two land together, and no two neighbours are alike.
fn juggling(store: &mut Store, n: usize) -> Result<i64, Error> {
    let throws = store.vars(n, 1..=6);
    store.post(clpfd! { all_different(throws[i] + i for i in 0..n), sum(throws) #= 3 * n })?;
    count(store, &throws)
}

/// Trains that leave at different times and arrive at different times, some of them in a given order.
fn arrivals(store: &mut Store, n: usize) -> Result<i64, Error> {
    let times = store.vars(n, 0..=n as i64);
    store.post(all_different(&times))?;
    store.post(clpfd! { all_different(times[i] + datum(i, 5) for i in 0..n) })?;
    for pair in times.chunks_exact(2) {
        store.post(clpfd! { pair[0] #< pair[1] })?;
    }
    count(store, &times)
}

/// DONALD + GERALD = ROBERT, in some base.
fn alphametic(store: &mut Store, base: usize) -> Result<i64, Error> {
    let letters @ [d, o, n, a, l, g, e, r, b, t] = store.array(0..base as i64);
    let columns = [[d, d, t], [l, l, r], [a, a, e], [n, r, b], [o, e, o], [d, g, r]];
    let weight = |i: usize| base.pow(i as u32);
    store.post(clpfd! {
        all_different(letters),
        sum(weight(i) * (columns[i][0] + columns[i][1] - columns[i][2]) for i in 0..6) #= 0,
    })?;
    count(store, &letters)
}

/// The ways to pay an amount.
fn coins(store: &mut Store, amount: usize) -> Result<i64, Error> {
    let coins @ [a, b, c, d, e, f] = store.array(0..=amount as i64);
    store.post(clpfd! { 50 * a + 20 * b + 10 * c + 5 * d + 2 * e + f #= amount })?;
    count(store, &coins)
}

/// Portions of some foods that give just so much of two nutrients.
fn blend(store: &mut Store, n: usize) -> Result<i64, Error> {
    let portions = store.vars(n, 0..=5);
    for nutrient in 0..2 {
        let content = |i: usize| 1 + datum(nutrient * n + i, 9);
        let need: usize = (0..n).map(|i| 2 * content(i)).sum();
        store.post(clpfd! { sum(content(i) * portions[i] for i in 0..n) #= need })?;
    }
    count(store, &portions)
}

/// Tables of counts with three rows, and with given totals.
fn margins(store: &mut Store, n: usize) -> Result<i64, Error> {
    let cells = store.vars(3 * n, 0..=3);
    for row in cells.chunks(n) {
        store.post(clpfd! { sum(row) #= n })?;
    }
    for column in 0..n {
        store.post(clpfd! { sum(cells[row * n + column] for row in 0..3) #= 3 })?;
    }
    count(store, &cells)
}

/// Sequences in which each term, doubled, is a weighted sum of the two before it and a small correction.
fn recurrence(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (terms, corrections) = (store.vars(n, 0..=30), store.vars(n - 2, -2..=2));
    for i in 0..n - 2 {
        let parts = [(1, terms[i]), (1, terms[i + 1]), (1, corrections[i]), (-2, terms[i + 2])];
        store.post(clpfd! { sum(weight * x for (weight, x) in parts) #= 0 })?;
    }
    store.post(clpfd! { terms[0] #= 3, terms[n - 1] #= 20 })?;
    count(store, &terms)
}

/// Three rows of four digits. Those of a line differ, and have a given total.
fn kakuro(store: &mut Store, total: usize) -> Result<i64, Error> {
    let cells = store.vars(12, 1..=9);
    for row in cells.chunks(4) {
        store.post(clpfd! { all_different(row), sum(row) #= 4 * total / 3 })?;
    }
    for i in 0..4 {
        let column = [0, 4, 8].map(|start| cells[start + i]);
        store.post(clpfd! { all_different(column), sum(column) #= total })?;
    }
    count(store, &cells)
}

fn four_squares(store: &mut Store, n: usize) -> Result<i64, Error> {
    let roots @ [a, b, c, d] = store.array(0..=n as i64);
    store.post(clpfd! { a * a + b * b + c * c + d * d #= n, a #<= b, b #<= c, c #<= d })?;
    count(store, &roots)
}

/// Sums of two squares in two ways.
fn two_ways(store: &mut Store, n: usize) -> Result<i64, Error> {
    let roots @ [a, b, c, d] = store.array(1..=n as i64);
    store.post(clpfd! { a * a + b * b #= c * c + d * d, a #< c, c #<= d })?;
    count(store, &roots)
}

/// Rolls of a die with a given mean and variance.
fn moments(store: &mut Store, n: usize) -> Result<i64, Error> {
    let rolls = store.vars(n, 1..=6);
    store.post(clpfd! { sum(rolls) #= 3 * n, sum(x * x for x in &rolls) #= 11 * n })?;
    count(store, &rolls)
}

/// Squares whose rows and columns are all among some random words of four letters.
fn word_square(store: &mut Store, words: usize) -> Result<i64, Error> {
    let cells = store.vars(16, 0..7);
    let words = Vec::from_iter((0..words).map(|w| [0, 1, 2, 3].map(|i| datum(4 * w + i, 7))));
    for line in 0..4 {
        store.post(table(&cells[4 * line..][..4], words.clone()))?;
        store.post(table([0, 4, 8, 12].map(|start| cells[start + line]), words.clone()))?;
    }
    count(store, &cells)
}

/// Rings of different numbers, in which each pair of neighbours is one of some random pairs.
fn dominoes(store: &mut Store, n: usize) -> Result<i64, Error> {
    let ring = store.vars(n, 0..n as i64);
    let rows = Vec::from_iter((0..n * n).filter(|&k| datum(k, 100) < 45).map(|k| [k / n, k % n]));
    for i in 0..n {
        store.post(table([ring[i], ring[(i + 1) % n]], rows.clone()))?;
    }
    store.post(all_different(&ring))?;
    count(store, &ring)
}

/// The least value that must be left behind, under two limits on weight.
fn knapsack(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (taken, left) = (store.vars(n, 0..=1), store.var(0..=50 * n as i64));
    for row in 1..3 {
        store.post(
            clpfd! { sum((1 + datum(row * n + i, 40)) * taken[i] for i in 0..n) #<= 9 * n },
        )?;
    }
    store.post(clpfd! { left #= sum((1 + datum(i, 50)) * (1 - taken[i]) for i in 0..n) })?;
    least(store, &taken, left)
}

/// The ways to pack items into four bins with little to spare.
fn bins(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (places, size) = (store.vars(n, 0..4), |i: usize| 5 + datum(i, 20));
    let room = (0..n).map(size).sum::<usize>() / 4 + 2;
    for bin in 0..4 {
        store.post(clpfd! { sum(size(i) * (places[i] #= bin) for i in 0..n) #<= room })?;
    }
    count(store, &places)
}

/// One of four shifts for each day. None is taken often, and a day off follows each night.
fn roster(store: &mut Store, days: usize) -> Result<i64, Error> {
    let shifts = store.vars(days, 0..4);
    for shift in 0..4 {
        store.post(clpfd! { sum((x #= shift) for x in &shifts) #<= days.div_ceil(4) })?;
    }
    for pair in shifts.windows(2) {
        store.post(clpfd! { pair[0] #= 3 #==> pair[1] #= 0 })?;
    }
    count(store, &shifts)
}

/// Grades on a curve, which says how many reach each of three marks.
fn grades(store: &mut Store, n: usize) -> Result<i64, Error> {
    let grades = store.vars(n, 0..6);
    for (mark, quarters) in [(1, 3), (3, 2), (5, 1)] {
        store.post(clpfd! { sum((x #>= mark) for x in &grades) #= quarters * n / 4 })?;
    }
    count(store, &grades)
}

/// The lowest strip of width 8 that holds some rectangles.
fn rectangles(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (xs, ys, top) = (store.vars(n, 0..8), store.vars(n, 0..30), store.var(0..30));
    let (w, h) = (|i: usize| 2 + datum(i, 4), |i: usize| 2 + datum(n + i, 4));
    for i in 0..n {
        store.post(clpfd! { xs[i] + w(i) #<= 8, ys[i] + h(i) #<= top })?;
    }
    for (i, j) in pairs(n) {
        store.post(clpfd! {
            xs[i] + w(i) #<= xs[j] || xs[j] + w(j) #<= xs[i]
                || ys[i] + h(i) #<= ys[j] || ys[j] + h(j) #<= ys[i]
        })?;
    }
    least(store, &[xs, ys, vec![top]].concat(), top)
}

/// Jobs that pass four machines in one order.
fn flow_shop(store: &mut Store, jobs: usize) -> Result<i64, Error> {
    let (starts, end) = (store.vars(4 * jobs, 0..=999), store.var(0..=999));
    let (length, mut orders) = (|task: usize| 1 + datum(task, 30), Vec::new());
    for task in 0..4 * jobs {
        let next = if task % 4 == 3 { end } else { starts[task + 1] };
        store.post(clpfd! { starts[task] + length(task) #<= next })?;
    }
    for (i, j) in pairs(jobs) {
        let first = store.var(0..=1);
        for (a, b) in (0..4).map(|machine| (4 * i + machine, 4 * j + machine)) {
            store.post(clpfd! {
                first #==> starts[a] + length(a) #<= starts[b],
                !first #==> starts[b] + length(b) #<= starts[a],
            })?;
        }
        orders.push(first);
    }
    least(store, &[orders, vec![end], starts].concat(), end)
}

/// The earliest end of the landings on one runway, where the gap depends on both aircraft.
fn landings(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (times, end, mut orders) = (store.vars(n, 0..=999), store.var(0..=999), Vec::new());
    let gap = |i: usize, j: usize| 8 + datum(i * n + j, 8);
    for i in 0..n {
        store.post(clpfd! { times[i] #>= datum(i, 30), times[i] #<= end })?;
    }
    for (i, j) in pairs(n) {
        let first = store.var(0..=1);
        store.post(clpfd! {
            first #==> times[i] + gap(i, j) #<= times[j],
            !first #==> times[j] + gap(j, i) #<= times[i],
        })?;
        orders.push(first);
    }
    least(store, &[orders, vec![end], times].concat(), end)
}

/// Young tableaux of three rows.
fn tableaux(store: &mut Store, n: usize) -> Result<i64, Error> {
    let cells = store.vars(3 * n, 1..=3 * n as i64);
    for i in 0..3 * n {
        for next in [i + 1, i + n] {
            if next < 3 * n && (next == i + n || next % n != 0) {
                store.post(clpfd! { cells[i] #< cells[next] })?;
            }
        }
    }
    store.post(all_different(&cells))?;
    count(store, &cells)
}
