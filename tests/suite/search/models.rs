//! Seeded schedules and routes. Each function gives the objective and the decisions.

use clpfd::Term;
use clpfd::global::routes;
use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap};

/// It gives a random number below its argument.
pub type Below<'a> = &'a mut dyn FnMut(usize) -> usize;

pub fn build(
    seed: u64,
    state: impl Fn(&mut Store, Below) -> Result<(Term, Vec<Var>), Error>,
) -> Option<(Store, Term, Vec<Var>)> {
    let (mut store, mut number) = (Store::new(), seed);
    let built = state(&mut store, &mut |limit| {
        number =
            number.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (number >> 33) as usize % limit
    });
    built.ok().map(|(cost, vars)| (store, cost, vars))
}

/// Each operation has up to `options` machines, and the lengths may be 0.
pub fn shop(
    store: &mut Store,
    below: Below,
    (jobs, steps, options): (usize, usize, usize),
) -> Result<(Term, Vec<Var>), Error> {
    let (mut machines, mut ends, starts) =
        (vec![Vec::new(); steps], Vec::new(), store.grid(jobs, steps, 0..=99_999));
    for job in starts.iter() {
        let (mut end, first) = (term! { 0 }, below(steps));
        for (step, &start) in job.iter().enumerate() {
            let (length, chosen) = (store.var(0..=20), store.vars(1 + below(options), 0..=1));
            let tasks =
                Vec::from_iter(chosen.iter().map(|&own| Task::new(start, below(20)).optional(own)));
            tasks
                .iter()
                .enumerate()
                .for_each(|(option, &task)| machines[(first + step + option) % steps].push(task));
            store.post(alternative(Task::new(start, length), tasks))?;
            store.post(clpfd! { end #<= start })?;
            end = term! { start + length };
        }
        ends.push(end);
    }
    machines.iter().try_for_each(|tasks| store.post(no_overlap(tasks)))?;
    Ok((term! { max(ends) }, starts.iter().flatten().copied().collect()))
}

pub fn project(store: &mut Store, below: Below, count: usize) -> Result<(Term, Vec<Var>), Error> {
    let (starts, end) = (store.vars(count, 0..=9 * count), store.var(0..=9 * count));
    let lengths = Vec::from_iter((0..count).map(|_| below(9)));
    for (place, (&start, &length)) in starts.iter().zip(&lengths).enumerate() {
        let later = starts.get(place + 1 + below(count)).copied().unwrap_or(end);
        store.post(clpfd! { start + length #<= later, start + length #<= end })?;
    }
    (0..2).try_for_each(|_| {
        store.post(cumulative(&starts, &lengths, Vec::from_iter((0..count).map(|_| below(5))), 6))
    })?;
    Ok((end.into(), starts))
}

pub fn distances(below: Below, count: usize) -> Vec<Vec<usize>> {
    let places = Vec::from_iter((0..count).map(|_| [below(100), below(100)]));
    places
        .iter()
        .map(|a| places.iter().map(|b| a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])).collect())
        .collect()
}

pub fn tour(store: &mut Store, distances: &[Vec<usize>]) -> Result<(Term, Vec<Var>), Error> {
    let next = store.vars(distances.len(), 0..distances.len());
    store.post(circuit(&next))?;
    Ok((term! { sum(element(distances[i], next[i]) for i in 0..next.len()) }, next))
}

/// Vans with a capacity, and a window for each customer.
pub fn deliveries(
    store: &mut Store,
    below: Below,
    depot: usize,
) -> Result<(Term, Vec<Var>), Error> {
    let (distances, next, vans) =
        (distances(below, depot + 1), store.vars(depot, 0..=depot), store.var(1..=depot));
    let (loads, demands) =
        (store.vars(depot + 1, 0..=20), Vec::from_iter((0..depot).map(|_| 1 + below(9))));
    let mut times =
        Vec::from_iter((0..depot).map(|_| below(400)).map(|open| store.var(open..=open + 150)));
    times.push(store.var(0..=999));
    store.post(routes(&next, vans))?;
    store.post(clpfd! {
        all_of(loads[i] + demands[i] #<= element(loads, next[i]) for i in 0..depot),
        all_of(times[i] + element(distances[i], next[i]) #<= element(times, next[i]) for i in 0..depot),
    })?;
    Ok((term! { 50 * vans + sum(element(distances[i], next[i]) for i in 0..depot) }, next))
}
