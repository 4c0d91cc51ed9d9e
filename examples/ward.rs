//! A fortnight's roster for six nurses, which refuses as few of their wishes as it can.
//!
//! `cargo run --example ward`

#[path = "support/terminal.rs"]
mod terminal;

use std::process::ExitCode;

use clpfd::prelude::*;
use terminal::{Outcome, show};

const NURSES: usize = 6;
const DAYS: usize = 14;

const OFF: i64 = 0;
const EARLY: i64 = 1;
const LATE: i64 = 2;
const NIGHT: i64 = 3;

/// A nurse, and a day that they would like off.
const WISHES: [(usize, usize); 10] =
    [(0, 5), (0, 6), (1, 5), (1, 6), (2, 5), (3, 2), (3, 12), (4, 12), (5, 12), (5, 13)];

/// The steps of an automaton that reads one nurse's shifts. No shift is earlier than that of the
/// day before, and a day off comes after at most four. A state is ten times the days worked in a
/// row, plus the last shift.
fn rest_rules() -> Vec<(i64, i64, i64)> {
    let mut steps = Vec::new();
    for worked in 0..=4 {
        for last in OFF..=NIGHT {
            let state = 10 * worked + last;
            steps.push((state, OFF, 0));
            if worked < 4 {
                let shifts = last.max(EARLY)..=NIGHT;
                steps.extend(shifts.map(|shift| (state, shift, 10 * (worked + 1) + shift)));
            }
        }
    }
    steps
}

/// The shifts of each nurse.
type Roster = Vec<Vec<i64>>;

/// The best roster, and the number of wishes that it refuses.
fn solve() -> Result<Option<(Roster, i64)>, Error> {
    let mut store = Store::new();
    let shifts = store.grid(NURSES, DAYS, OFF..=NIGHT);
    for day in 0..DAYS {
        store.post(global_cardinality(
            shifts.column(day),
            [OFF, EARLY, LATE, NIGHT],
            [2, 2, 1, 1],
        ))?;
    }
    for own in &shifts {
        store.post(regular(own, 0, rest_rules(), 0..=49))?;
        store.post(clpfd! { count(own, OFF) in 4..=5, count(own, NIGHT) in 2..=3 })?;
    }
    let refusals = term! { sum((shifts[nurse][day] #!= OFF) for (nurse, day) in WISHES) };
    let best = store.solve().show_progress().minimize(refusals)?;
    Ok(best.map(|best| (best.solution.grid(&shifts), best.objective)))
}

fn run() -> Outcome {
    let (shifts, refusals) = solve()?.ok_or("there is no roster")?;
    let mut text = format!("        {}\n", " Mo Tu We Th Fr Sa Su".repeat(DAYS / 7));
    for (nurse, own) in shifts.iter().enumerate() {
        let cell = |(day, &shift): (usize, &i64)| {
            let refused = shift != OFF && WISHES.contains(&(nurse, day));
            format!(" {}{}", ['·', 'E', 'L', 'N'][shift as usize], if refused { '!' } else { ' ' })
        };
        let row: String = own.iter().enumerate().map(cell).collect();
        text += &format!("nurse {} {}\n", nurse + 1, row.trim_end());
    }
    Ok(format!("{text}Early, Late and Night shifts. At best {refusals} wishes (!) are refused."))
}

fn main() -> ExitCode {
    show(run())
}

#[test]
fn the_roster_keeps_the_rules_and_refuses_two_wishes() {
    let (shifts, refusals) = solve().unwrap().unwrap();
    for day in 0..DAYS {
        let mut ward: Vec<i64> = shifts.iter().map(|own| own[day]).collect();
        ward.sort_unstable();
        assert_eq!(ward, [OFF, OFF, EARLY, EARLY, LATE, NIGHT]);
    }
    for own in &shifts {
        let times = |shift| own.iter().filter(|&&other| other == shift).count();
        assert!(matches!((times(OFF), times(NIGHT)), (4..=5, 2..=3)));
        assert!(own.split(|&shift| shift == OFF).all(|run| run.len() <= 4 && run.is_sorted()));
    }
    // On each Saturday three ask for one of the two places.
    let refused = WISHES.iter().filter(|&&(nurse, day)| shifts[nurse][day] != OFF).count();
    assert_eq!((refusals, refused), (2, 2));
}
