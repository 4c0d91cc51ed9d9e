//! Checks a roster, and works out its cost, without the solver.

use super::instance::{Instance, Person, Request};

/// By person and day: the shift, or none.
pub type Roster = Vec<Vec<Option<usize>>>;

/// The roster that has these 0/1 values by person, day and shift, unless someone has two shifts on a day.
pub fn roster(instance: &Instance, values: &[i64]) -> Result<Roster, String> {
    let shift = |day: &[i64]| match day.iter().filter(|&&value| value != 0).count() {
        0 | 1 => Ok(day.iter().position(|&value| value != 0)),
        _ => Err("someone has two shifts on one day".to_owned()),
    };
    let people = values.chunks(instance.days * instance.shifts.len());
    people.map(|own| own.chunks(instance.shifts.len()).map(shift).collect()).collect()
}

pub fn is_refused(request: &Request, roster: &Roster) -> bool {
    (roster[request.person][request.day] == Some(request.shift)) != request.is_on
}

/// How many people work a shift on a day.
pub fn present(roster: &Roster, day: usize, shift: usize) -> i64 {
    roster.iter().filter(|own| own[day] == Some(shift)).count() as i64
}

/// The first rule of a person that these shifts break.
pub fn broken_rule(
    instance: &Instance,
    person: &Person,
    own: &[Option<usize>],
) -> Option<&'static str> {
    let minutes = own.iter().flatten().map(|&shift| instance.shifts[shift].minutes).sum();
    let times = |shift: usize| own.iter().filter(|&&day| day == Some(shift)).count();
    let runs = Vec::from_iter(own.chunk_by(|a, b| a.is_some() == b.is_some()));
    let shortest =
        |run: &[Option<usize>]| run[0].map_or(person.shortest_rest, |_| person.shortest_run);
    let weekends = own.chunks(7).filter(|week| week.iter().skip(5).any(Option::is_some)).count();
    let clashes = |pair: &[Option<usize>]| {
        pair[0]
            .zip(pair[1])
            .is_some_and(|(first, next)| instance.shifts[first].not_before.contains(&next))
    };
    let rules = [
        (person.days_off.iter().any(|&day| own[day].is_some()), "works on a day off"),
        (own.windows(2).any(clashes), "has a shift that must not follow the one before"),
        (
            person.most_shifts.iter().enumerate().any(|(shift, &most)| times(shift) > most),
            "has too many of a shift",
        ),
        (
            !(person.least_minutes..=person.most_minutes).contains(&minutes),
            "works too little or too much",
        ),
        (
            runs.iter().any(|run| run[0].is_some() && run.len() > person.longest_run),
            "has too long a run",
        ),
        (
            runs[..runs.len() - 1].iter().skip(1).any(|run| run.len() < shortest(run)),
            "has too short a run or rest",
        ),
        (weekends > person.most_weekends, "works on too many weekends"),
    ];
    rules.into_iter().find(|rule| rule.0).map(|rule| rule.1)
}

/// The cost of a roster, or the rule that it breaks.
pub fn cost(instance: &Instance, roster: &Roster) -> Result<i64, String> {
    for (person, own) in instance.staff.iter().zip(roster) {
        if let Some(rule) = broken_rule(instance, person, own) {
            return Err(format!("{} {rule}", person.name));
        }
    }
    let refused = instance.requests.iter().filter(|request| is_refused(request, roster));
    let cover = instance.cover.iter().map(|cover| {
        let spare = present(roster, cover.day, cover.shift) - cover.wanted;
        (cover.over * spare).max(-cover.under * spare)
    });
    Ok(refused.map(|request| request.weight).chain(cover).sum())
}
