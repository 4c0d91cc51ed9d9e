//! An instance of shift scheduling, and the format of Curtois and Qu. Days count from 0, which is a Monday.

use std::collections::HashMap;

use crate::fields::{Fields, rows};

const MOST_DAYS: usize = 1000;
const SECTIONS: [&str; 7] =
    ["HORIZON", "SHIFTS", "STAFF", "DAYS_OFF", "SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS", "COVER"];

#[derive(Debug, PartialEq, Eq)]
pub struct Shift {
    pub name: String,
    pub minutes: i64,
    /// The shifts that nobody may work on the day after it.
    pub not_before: Vec<usize>,
}

/// A run of working days or a rest may be shorter than its least if it touches an end of the horizon.
#[derive(Debug, PartialEq, Eq)]
pub struct Person {
    pub name: String,
    /// By shift.
    pub most_shifts: Vec<usize>,
    pub most_minutes: i64,
    pub least_minutes: i64,
    pub longest_run: usize,
    pub shortest_run: usize,
    pub shortest_rest: usize,
    pub most_weekends: usize,
    pub days_off: Vec<usize>,
}

/// A wish to work a shift, or not to.
#[derive(Debug, PartialEq, Eq)]
pub struct Request {
    pub person: usize,
    pub day: usize,
    pub shift: usize,
    pub is_on: bool,
    pub weight: i64,
}

/// How many people a shift should have, and what each one under or over that costs.
#[derive(Debug, PartialEq, Eq)]
pub struct Cover {
    pub day: usize,
    pub shift: usize,
    pub wanted: i64,
    pub under: i64,
    pub over: i64,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Instance {
    pub days: usize,
    pub shifts: Vec<Shift>,
    pub staff: Vec<Person>,
    pub requests: Vec<Request>,
    pub cover: Vec<Cover>,
}

/// The rows of each of the `SECTIONS`. Those of days off and of requests may be missing.
fn sections(text: &str) -> Result<[Vec<Fields<'_>>; 7], String> {
    let (mut found, mut current) = (SECTIONS.map(|_| None::<Vec<_>>), None);
    for row in rows(text) {
        if let Some(name) = row.rest.as_slice()[0].to_uppercase().strip_prefix("SECTION_") {
            let place = SECTIONS.iter().position(|&known| known == name);
            current =
                Some(place.ok_or_else(|| row.error(format!("there is no `SECTION_{name}`")))?);
        } else if let Some(place) = current {
            found[place].get_or_insert_default().push(row);
        }
    }
    match [0, 1, 2, 6].into_iter().find(|&place| found[place].is_none()) {
        Some(place) => Err(format!("it has no `SECTION_{}`, or that is empty", SECTIONS[place])),
        None => Ok(found.map(Option::unwrap_or_default)),
    }
}

/// The shifts or the people, by the first fields of their rows.
struct Names<'t> {
    what: &'static str,
    places: HashMap<&'t str, usize>,
}

impl<'t> Names<'t> {
    fn new(what: &'static str, rows: &[Fields<'t>]) -> Result<Self, String> {
        let mut places = HashMap::new();
        for (place, row) in rows.iter().enumerate() {
            let name = row.rest.as_slice()[0];
            if places.insert(name, place).is_some() {
                return Err(row.error(format!("the {what} {name:?} comes a second time")));
            }
        }
        Ok(Self { what, places })
    }

    fn read(&self, row: &mut Fields) -> Result<usize, String> {
        let name = row.word(&format!("a {}", self.what))?;
        self.places
            .get(name)
            .copied()
            .ok_or_else(|| row.error(format!("there is no {} {name:?}", self.what)))
    }
}

fn shift(mut row: Fields, shifts: &Names) -> Result<Shift, String> {
    let (name, minutes) = (row.word("a name")?.to_owned(), row.amount("the minutes")?);
    let not_before =
        (0..row.rest.len()).map(|_| shifts.read(&mut row)).collect::<Result<_, _>>()?;
    Ok(Shift { name, minutes, not_before })
}

fn person(mut row: Fields, shifts: &Names, days: usize) -> Result<Person, String> {
    let (name, mut most_shifts) = (row.word("a name")?.to_owned(), vec![days; shifts.places.len()]);
    let count = |row: &mut Fields, what| row.amount(what).map(|count| days.min(count as usize));
    while let [_, "=", ..] = row.rest.as_slice() {
        let shift = shifts.read(&mut row)?;
        row.rest.next();
        most_shifts[shift] = count(&mut row, "the most of that shift")?;
    }
    let most_minutes = row.amount("the most minutes")?;
    let person = Person {
        name,
        most_shifts,
        most_minutes,
        least_minutes: row.whole("the least minutes", 0..=most_minutes)?,
        longest_run: count(&mut row, "the most shifts in a row")?,
        shortest_run: count(&mut row, "the fewest shifts in a row")?,
        shortest_rest: count(&mut row, "the fewest days off in a row")?,
        most_weekends: count(&mut row, "the most weekends")?,
        days_off: Vec::new(),
    };
    row.end("the most weekends").map(|()| person)
}

pub fn parse(text: &str) -> Result<Instance, String> {
    let text = text.replace('|', " ").replace('=', " = ");
    let [mut horizon, shifts, staff, days_off, on, off, wanted] = sections(&text)?;
    let days = horizon[0].index("the number of days", 1..=MOST_DAYS)?;
    horizon.iter_mut().try_for_each(|row| row.end("the number of days"))?;
    let (shift_names, people) = (Names::new("shift", &shifts)?, Names::new("person", &staff)?);
    let shifts =
        shifts.into_iter().map(|row| shift(row, &shift_names)).collect::<Result<_, _>>()?;
    let mut staff = staff
        .into_iter()
        .map(|row| person(row, &shift_names, days))
        .collect::<Result<Vec<_>, _>>()?;
    for mut row in days_off {
        let person = people.read(&mut row)?;
        while row.rest.len() > 0 {
            staff[person].days_off.push(row.index("a day", 0..=days - 1)?);
        }
    }
    let (mut requests, mut cover) = (Vec::new(), Vec::new());
    for (mut row, is_on) in
        on.into_iter().map(|row| (row, true)).chain(off.into_iter().map(|row| (row, false)))
    {
        let (person, day) = (people.read(&mut row)?, row.index("a day", 0..=days - 1)?);
        let (shift, weight) = (shift_names.read(&mut row)?, row.amount("a weight")?);
        row.end("the weight")?;
        requests.push(Request { person, day, shift, is_on, weight });
    }
    for mut row in wanted {
        let (day, shift) = (row.index("a day", 0..=days - 1)?, shift_names.read(&mut row)?);
        let wanted = row.whole("the number of people", 0..=1_000_000)?;
        let (under, over) =
            (row.amount("the weight of one too few")?, row.amount("the weight of one too many")?);
        row.end("the weights")?;
        cover.push(Cover { day, shift, wanted, under, over });
    }
    Ok(Instance { days, shifts, staff, requests, cover })
}
