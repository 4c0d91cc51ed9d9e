//! The failure counts are those of any solver that prunes in this way.

use clap::Parser;

use super::{Options, run};

fn output(arguments: &str) -> String {
    run(&Options::parse_from(format!("queens {arguments}").split(' '))).unwrap()
}

fn assert_everywhere(arguments: &str, expected: &[&str]) {
    for level in ["clpfd", "fd", "idx", "kernel"] {
        for range in ["auto", "closed", "open", "bits"] {
            let text = output(&format!("{arguments} --level {level} --range {range}"));
            assert!(expected.iter().all(|part| text.contains(part)), "{level}, {range}: {text}");
        }
    }
}

#[test]
fn sixteen_from_left_to_right() {
    assert_everywhere("16", &["rows: 1 3 5 2 13 9 14 12 15 6 16 7 4 11 8 10\n", " 1833 failures"]);
}

#[test]
fn ninety_by_first_fail() {
    let expected = ["rows: 1 3 5 50 42 4 49 7 ", " 2 22 32 37\n", " 341 failures"];
    assert_everywhere("90 --labeling ff", &expected);
}

#[test]
fn every_labeling_counts_all_solutions() {
    for labeling in ["leftmost", "ff", "ffc", "min", "max"] {
        assert_everywhere(&format!("8 --count --labeling {labeling}"), &["92 solutions"]);
    }
}

#[test]
fn the_smallest_boards() {
    assert_everywhere("1", &["Q\nrows: 1\n"]);
    assert_everywhere("2", &["no solution"]);
    assert_everywhere("3", &["no solution"]);
    assert_everywhere("4", &["· · Q ·\nQ · · ·\n· · · Q\n· Q · ·\nrows: 2 4 1 3\n"]);
}

#[test]
fn the_profile_names_the_constraint() {
    assert!(output("6 --profile").contains("x #!= y, x #!= y + i, x + i #!= y ("));
}
