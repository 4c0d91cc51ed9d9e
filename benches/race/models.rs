//! The models of the race, as a user would state them. `peers/` has the same for the others.

use clpfd::prelude::*;

/// States a model of some size, and gives its answer.
pub type Solve = fn(&mut Store, usize) -> Result<i64, Error>;

// The race and the count of instructions each read a part of this.
#[allow(dead_code)]
pub struct Model {
    pub name: &'static str,
    /// The size in the race.
    pub size: usize,
    /// What every solver must print at that size.
    pub answer: i64,
    /// The size at which instructions are counted, which takes callgrind a second or two.
    pub small: usize,
    pub solve: Solve,
}

pub const MODELS: &[Model] = &[
    Model { name: "queens-28", size: 28, answer: 6603, small: 20, solve: first_queens },
    Model { name: "queens-13", size: 13, answer: 73_712, small: 11, solve: all_queens },
    Model { name: "queens-terms", size: 13, answer: 73_712, small: 11, solve: queens_by_terms },
    Model { name: "magic-square", size: 16, answer: 7040, small: 2, solve: magic_square },
    Model { name: "golomb", size: 10, answer: 55, small: 8, solve: golomb },
    Model { name: "magic-series", size: 100, answer: 1, small: 40, solve: magic_series },
    Model { name: "market-split", size: 26, answer: 61, small: 21, solve: market_split },
    Model { name: "pythagoras", size: 2000, answer: 1981, small: 500, solve: pythagoras },
    Model { name: "job-shop", size: 8, answer: 125, small: 7, solve: job_shop },
    Model { name: "tables", size: 22, answer: 28, small: 14, solve: tables },
    Model { name: "all-interval", size: 11, answer: 648, small: 9, solve: all_interval },
    Model { name: "hexagon", size: 22, answer: 252, small: 19, solve: hexagon },
    Model { name: "dense", size: 11, answer: 1, small: 9, solve: dense },
    Model { name: "written", size: 28, answer: 1, small: 16, solve: written },
    Model { name: "langford", size: 11, answer: 35_584, small: 8, solve: langford },
    Model { name: "partition", size: 14, answer: 1443, small: 10, solve: partition },
];

/// The data of a model: a number below `limit` for each `seed`, by a formula that the peers share.
pub fn datum(seed: usize, limit: usize) -> usize {
    (seed * seed % 10_007 * 7919 + seed * 104_729 + 13) % 1_000_003 % limit
}

pub fn count(store: &mut Store, vars: &[Var]) -> Result<i64, Error> {
    store.labeling(vars).count().map(|count| count as i64)
}

pub fn least(store: &mut Store, vars: &[Var], objective: Var) -> Result<i64, Error> {
    Ok(store.labeling(vars).minimize(objective)?.ok_or(Error::Inconsistent)?.objective)
}

fn queens(store: &mut Store, n: usize) -> Result<Vec<Var>, Error> {
    let q = store.vars(n, 1..=n as i64);
    for i in 0..n {
        for j in i + 1..n {
            store.post(clpfd! { q[i] #!= q[j], q[i] + i #!= q[j] + j, q[i] - i #!= q[j] - j })?;
        }
    }
    Ok(q)
}

fn first_queens(store: &mut Store, n: usize) -> Result<i64, Error> {
    let q = queens(store, n)?;
    let solution = store.labeling(&q).first()?.ok_or(Error::Inconsistent)?;
    Ok((1..).zip(solution.values(&q)).map(|(column, row)| column * row).sum())
}

fn all_queens(store: &mut Store, n: usize) -> Result<i64, Error> {
    let q = queens(store, n)?;
    count(store, &q)
}

fn queens_by_terms(store: &mut Store, n: usize) -> Result<i64, Error> {
    let q = store.vars(n, 1..=n as i64);
    store.post(clpfd! {
        all_different(q),
        all_different(q[i] + i for i in 0..n),
        all_different(q[i] - i for i in 0..n),
    })?;
    count(store, &q)
}

/// The squares of order 4 whose first cell is at most `corner`. Order 3 is too easy to measure.
fn magic_square(store: &mut Store, corner: usize) -> Result<i64, Error> {
    let n = 4;
    let cells = store.vars(n * n, 1..=16);
    store.post(clpfd! { cells[0] #<= corner })?;
    store.post(all_different(&cells))?;
    for i in 0..n {
        store.post(clpfd! {
            sum(cells[i * n + j] for j in 0..n) #= 34,
            sum(cells[j * n + i] for j in 0..n) #= 34,
        })?;
    }
    store.post(clpfd! {
        sum(cells[i * n + i] for i in 0..n) #= 34,
        sum(cells[i * n + n - 1 - i] for i in 0..n) #= 34,
    })?;
    count(store, &cells)
}

fn golomb(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (marks, mut gaps) = (store.vars(n, 0..=100), Vec::new());
    store.post(clpfd! { marks[0] #= 0 })?;
    for i in 0..n {
        for j in i + 1..n {
            let gap = store.var(1..=100);
            store.post(clpfd! { gap #= marks[j] - marks[i] })?;
            gaps.push(gap);
        }
    }
    store.post(all_different(&gaps))?;
    least(store, &marks, marks[n - 1])
}

fn magic_series(store: &mut Store, n: usize) -> Result<i64, Error> {
    let series = store.vars(n, 0..n as i64);
    for (value, times) in series.iter().enumerate() {
        store.post(clpfd! { times #= sum((x #= value) for x in &series) })?;
    }
    count(store, &series)
}

/// Three long equations over 0/1 variables, each of which splits its weights in half.
fn market_split(store: &mut Store, n: usize) -> Result<i64, Error> {
    let taken = store.vars(n, 0..=1);
    for row in 0..3 {
        let weights: Vec<usize> = (0..n).map(|i| 1 + datum(row * n + i, 60)).collect();
        let half = weights.iter().sum::<usize>() / 2;
        store.post(clpfd! { sum(weights[i] * taken[i] for i in 0..n) #= half })?;
    }
    count(store, &taken)
}

fn pythagoras(store: &mut Store, n: usize) -> Result<i64, Error> {
    let [a, b, c] = store.array(1..=n as i64);
    store.post(clpfd! { a * a + b * b #= c * c, a #<= b })?;
    count(store, &[a, b, c])
}

/// Each pair of tasks on a machine has a 0/1 variable for their order, and those are searched.
fn job_shop(store: &mut Store, jobs: usize) -> Result<i64, Error> {
    let machines = 7;
    let (makespan, starts) = (store.var(0..=999), store.vars(jobs * machines, 0..=999));
    let length = |task: usize| 1 + datum(task + 3, 20);
    let machine =
        |task: usize| (task * (1 + datum(task / machines, 6)) + task / machines) % machines;
    let mut decisions = Vec::new();
    for a in 0..starts.len() {
        let next = if (a + 1) % machines == 0 { makespan } else { starts[a + 1] };
        store.post(clpfd! { starts[a] + length(a) #<= next })?;
        for b in (a + 1..starts.len()).filter(|&b| machine(a) == machine(b)) {
            let swapped = store.var(0..=1);
            store.post(clpfd! {
                !swapped #<==> starts[a] + length(a) #<= starts[b],
                swapped #<==> starts[b] + length(b) #<= starts[a],
            })?;
            decisions.push(swapped);
        }
    }
    decisions.push(makespan);
    decisions.extend(starts);
    least(store, &decisions, makespan)
}

/// Random ternary tables.
fn tables(store: &mut Store, n: usize) -> Result<i64, Error> {
    let xs = store.vars(n, 0..=7);
    for k in 0..2 * n {
        let (first, step) = (k % n, 1 + datum(k, 7));
        let rows = (0..512).filter(|row| datum(512 * k + row, 100) < 38);
        let scope = [0, 1, 3].map(|place| xs[(first + place * step) % n]);
        store.post(table(scope, rows.map(|row| [row / 64, row / 8 % 8, row % 8])))?;
    }
    count(store, &xs)
}

fn all_interval(store: &mut Store, n: usize) -> Result<i64, Error> {
    let (notes, steps) = (store.vars(n, 0..n as i64), store.vars(n - 1, 1..n as i64));
    for i in 0..n - 1 {
        store.post(clpfd! { steps[i] #= abs(notes[i + 1] - notes[i]) })?;
    }
    store.post(clpfd! { all_different(notes), all_different(steps) })?;
    count(store, &notes)
}

/// Hexagons of 19 different numbers up to `most`, each of whose lines sums to twice that.
fn hexagon(store: &mut Store, most: usize) -> Result<i64, Error> {
    const LINES: &str = "abc defg hijkl mnop qrs adh beim cfjnq gkor lps cgl bfkp aejos dinr hmq";
    let cells = store.vars(19, 1..=most as i64);
    store.post(all_different(&cells))?;
    for line in LINES.split(' ') {
        store
            .post(clpfd! { sum(cells[usize::from(c - b'a')] for c in line.bytes()) #= 2 * most })?;
    }
    count(store, &cells)
}

/// Four equations over all the digits, with coefficients of five figures and a planted solution.
fn dense(store: &mut Store, n: usize) -> Result<i64, Error> {
    let digits = store.vars(n, 0..=9);
    for row in 0..4 {
        let weight = |i: usize| datum(row * n + i + 50, 199_999) as i64 - 99_999;
        let total: i64 = (0..n).map(|i| weight(i) * datum(i + 5, 10) as i64).sum();
        store.post(clpfd! { sum(weight(i) * digits[i] for i in 0..n) #= total })?;
    }
    count(store, &digits)
}

/// Three dense equations that are written out, with a planted solution.
fn written(store: &mut Store, most: usize) -> Result<i64, Error> {
    let unknowns @ [a, b, c, d, e, f, g] = store.array(0..=most as i64);
    store.post(clpfd! {
        76706 * a - 48224 * b + 23445 * c + 67921 * d - 34121 * e + 91003 * f - 58301 * g #= 547057,
        13057 * a + 87059 * b - 29101 * c + 55113 * d - 71219 * e - 22128 * f + 47276 * g #= 1169813,
        60113 * a - 29475 * b - 84421 * c + 36870 * d + 62646 * e - 49278 * f + 15212 * g #= 118598,
    })?;
    count(store, &unknowns)
}

/// The two places of each number `k` have `k` places between them.
fn langford(store: &mut Store, n: usize) -> Result<i64, Error> {
    let places = store.vars(2 * n, 1..=2 * n as i64);
    for k in 1..=n {
        store.post(clpfd! { places[2 * k - 1] #= places[2 * k - 2] + k + 1 })?;
    }
    store.post(all_different(&places))?;
    count(store, &places)
}

/// Splits `1..=2n` into halves with equal sums and equal sums of squares.
fn partition(store: &mut Store, n: usize) -> Result<i64, Error> {
    let numbers = store.vars(2 * n, 1..=2 * n as i64);
    let (total, squares) = (n * (2 * n + 1) / 2, n * (2 * n + 1) * (4 * n + 1) / 6);
    store.post(clpfd! { numbers[0] #= 1, all_different(numbers) })?;
    for half in numbers.chunks(n) {
        for pair in half.windows(2) {
            store.post(clpfd! { pair[0] #< pair[1] })?;
        }
        store.post(clpfd! {
            sum(half) #= total,
            sum(x * x for x in half) #= squares,
        })?;
    }
    count(store, &numbers)
}
