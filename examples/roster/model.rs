//! A 0/1 variable tells whether a person works a shift on a day. The rules of each person are hard,
//! and requests and cover have a cost.

use clpfd::Term;
use clpfd::prelude::*;

use super::instance::{Instance, Person};

/// By person, day and shift.
pub type Assignments = Vec<Vec<Vec<Var>>>;

/// The assignments, and their cost.
pub fn post(store: &mut Store, instance: &Instance) -> Result<(Assignments, Term), Error> {
    let on = instance.staff.iter().map(|person| post_person(store, instance, person));
    let on = on.collect::<Result<Assignments, _>>()?;
    let mut costs = Vec::new();
    for request in &instance.requests {
        let works = on[request.person][request.day][request.shift];
        costs.push(match request.is_on {
            true => term! { request.weight * (1 - works) },
            false => term! { request.weight * works },
        });
    }
    for cover in &instance.cover {
        let (lacking, spare) = (store.var(0..=cover.wanted), store.var(0..=on.len()));
        store.post(clpfd! { sum(own[cover.day][cover.shift] for own in &on) + lacking - spare #= cover.wanted })?;
        costs.push(term! { cover.under * lacking + cover.over * spare });
    }
    Ok((on, costs.into_iter().sum()))
}

fn post_person(
    store: &mut Store,
    instance: &Instance,
    person: &Person,
) -> Result<Vec<Vec<Var>>, Error> {
    let (days, shifts) = (instance.days, &instance.shifts);
    let on = Vec::from_iter((0..days).map(|_| store.vars(shifts.len(), 0..=1)));
    let works = store.vars(days, 0..=1);
    store.post(clpfd! {
        all_of(works[day] #= sum(on[day]) for day in 0..days),
        all_of(works[day] #= 0 for &day in &person.days_off),
    })?;
    for (number, shift) in shifts.iter().enumerate() {
        store.post(clpfd! { sum(day[number] for day in &on) #<= person.most_shifts[number] })?;
        for pair in on.windows(2).filter(|_| !shift.not_before.is_empty()) {
            let banned = (0..shifts.len()).filter(|next| shift.not_before.contains(next));
            let banned = Vec::from_iter(banned.map(|next| pair[1][next]));
            store.post(clpfd! { pair[0][number] + sum(banned) #<= 1 })?;
        }
    }
    let minutes = term! { sum(shifts[shift].minutes * day[shift] for day in &on for shift in 0..shifts.len()) };
    store.post(clpfd! {
        minutes #>= person.least_minutes,
        minutes #<= person.most_minutes,
        all_of(sum(run) #<= person.longest_run for run in works.windows(person.longest_run + 1)),
    })?;
    // A run or a rest that begins on a day goes on for its least length.
    for first in 1..days {
        let (before, today) = (works[first - 1], works[first]);
        let rest_of = |length: usize| works[first..].iter().take(length).skip(1).copied();
        store.post(clpfd! {
            all_of(today - before #<= later for later in rest_of(person.shortest_run)),
            all_of(before - today #<= 1 - later for later in rest_of(person.shortest_rest)),
        })?;
    }
    let weekends = store.vars((days + 1) / 7, 0..=1);
    store.post(clpfd! {
        all_of(works[day] #<= weekends[day / 7] for day in 0..days if day % 7 >= 5),
        sum(weekends) #<= person.most_weekends,
    })?;
    Ok(on)
}
