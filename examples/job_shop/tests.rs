use std::time::Duration;

use super::text::decode;
use super::{FT06, parse, solve};

/// The makespan and whether it is proven, of a schedule that is checked here.
fn makespan(text: &str, limit: Duration) -> (i64, bool) {
    let shop = parse(text).unwrap();
    let schedule = solve(&shop, limit, None).unwrap();
    let spans =
        shop.steps.iter().zip(schedule.starts).map(|(step, at)| (step, at..at + step.duration));
    let spans: Vec<_> = spans.collect();
    for (i, (step, span)) in spans.iter().enumerate() {
        for (later, other) in &spans[i + 1..] {
            assert!(step.job != later.job || span.end <= other.start);
            assert!(step.machine != later.machine || !span.clone().any(|t| other.contains(&t)));
        }
    }
    assert_eq!(spans.iter().map(|(_, span)| span.end).max(), Some(schedule.end));
    (schedule.end, schedule.proven)
}

#[test]
fn ft06_takes_55() {
    assert_eq!(makespan(FT06, Duration::MAX), (55, true));
}

#[test]
fn with_no_time_there_is_still_a_schedule() {
    assert!(matches!(makespan(FT06, Duration::ZERO), (55.., false)));
}

#[test]
fn a_step_may_take_no_time() {
    assert_eq!(makespan("2 2\n0 4 1 0\n1 0 0 0", Duration::MAX), (4, true));
}

#[test]
fn files_are_read_as_people_save_them() {
    let windows =
        format!("\u{feff} +++\r\ninstance ft06\r\n{}+++", FT06.replace('\n', " \r\n\r\n"));
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_be_bytes));
    for bytes in [windows.as_bytes(), &utf16, FT06.replace(' ', "\t").as_bytes()] {
        assert_eq!(parse(&decode(bytes)), Ok(parse(FT06).unwrap()));
    }
}

#[test]
fn taillards_tables_give_the_same_shop_as_pairs() {
    let tables = "Nb of jobs, Nb of Machines, Time seed\n 2 2 840612802\nTimes\n4 5\n6 7\nMachines\n2 1\n1 2";
    assert_eq!(parse(tables), Ok(parse("2 2\n1 4 0 5\n0 6 1 7").unwrap()));
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    for (text, expected) in [
        ("", "there is no instance"),
        ("\n0 2", "line 2: expected the numbers of jobs and machines"),
        ("2 1\n0 3", "line 1: it announces 2 jobs, but 1 follow"),
        ("1 1\n\n0 3.5", "line 3: \"3.5\" is no whole number"),
        ("1 1\n0 -3", "line 2: \"-3\" is no whole number"),
        ("1 2\n0 3 1", "line 2: expected 2 pairs"),
        ("1 2\n1 3 2 3", "line 2: no machine 2"),
        ("1 1\nTimes\n3\nMachines\n0", "line 5: expected a machine, which must be 1"),
        ("1 1\nTimes\n3\n4", "line 4: expected the heading `Machines`"),
        ("1 1\n0 3\n0 4", "line 3: more than the 1 jobs"),
    ] {
        assert!(parse(text).unwrap_err().starts_with(expected), "{:?}", parse(text));
    }
}
