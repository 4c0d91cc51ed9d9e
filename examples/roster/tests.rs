use std::time::Duration;

use clpfd::prelude::*;

use super::{CLINIC, Instance, check, model, parse, solve};

#[test]
fn the_model_allows_each_person_just_the_weeks_that_keep_the_rules() {
    for person in 0..4 {
        let mut alone =
            Instance { requests: Vec::new(), cover: Vec::new(), ..parse(CLINIC).unwrap() };
        alone.staff = vec![alone.staff.remove(person)];
        let week = |code: usize| {
            Vec::from_iter((0..7).map(|day| (code / 3usize.pow(day) % 3).checked_sub(1)))
        };
        let weeks = (0..3usize.pow(7)).map(week);
        let allowed = weeks
            .filter(|week| check::broken_rule(&alone, &alone.staff[0], week).is_none())
            .count();
        let mut store = Store::new();
        let (on, _) = model::post(&mut store, &alone).unwrap();
        assert_eq!(store.labeling(&on.concat().concat()).count(), Ok(allowed as u64));
        assert!(allowed > 5);
    }
}

#[test]
fn the_best_roster_costs_what_the_check_works_out() {
    let instance = parse(CLINIC).unwrap();
    let (best, values) = solve(&instance, Duration::MAX).unwrap();
    let mut roster = check::roster(&instance, &values).unwrap();
    assert_eq!((best.proven, check::cost(&instance, &roster)), (true, Ok(best.objective)));
    roster[0][2] = Some(0);
    assert_eq!(check::cost(&instance, &roster).unwrap_err(), "Ada works on a day off");
}

#[test]
fn a_bad_file_names_its_line_and_the_cause() {
    for (old, new, message) in [
        ("L,480,E", "L,480,N", "line 8: there is no shift \"N\""),
        ("Ben,E=7", "Ada,E=7", "line 13: the person \"Ada\" comes a second time"),
        (
            "1920,960",
            "960,1920",
            "line 14: expected the least minutes, a whole number from 0 to 960",
        ),
        ("Dev,0,1", "Dev,0,7", "line 19: expected a day, a whole number from 0 to 6"),
        ("Ben,3,E,2", "Bea,3,E,2", "line 23: there is no person \"Bea\""),
        ("SECTION_COVER", "SECTION_DEMAND", "line 30: there is no `SECTION_DEMAND`"),
        ("6,L,1,100,1", "6,L,1,100", "line 45: it ends where the weight of one too many should be"),
        ("\n7\n", "\n", "it has no `SECTION_HORIZON`, or that is empty"),
    ] {
        let error = parse(&CLINIC.replace(old, new)).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
