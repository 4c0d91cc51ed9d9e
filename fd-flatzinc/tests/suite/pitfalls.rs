//! Models that a small slip in our MiniZinc library gets wrong, each with its number of solutions.

use std::fs;

use crate::home::{Home, Wasm};
use crate::support::{UNSATISFIABLE, solve};

/// Checks that each model has that many solutions under both compilers, and returns their FlatZinc.
#[track_caller]
fn assert_counts(old_flags: &str, cases: &[(impl AsRef<str>, usize)]) -> Vec<String> {
    let Some(home) = Home::needing(&["minizinc", "node"]) else { return Vec::new() };
    let Some(mut wasm) = Wasm::start(&home) else { return Vec::new() };
    let mut files = Vec::new();
    for (model, count) in cases {
        let model = model.as_ref();
        let (old, new) = (home.try_flatten(old_flags, model), wasm.try_flatten(model));
        for (version, flat) in [("2.6.4", old.unwrap()), ("2.10", new.unwrap())] {
            let output = solve("-a", &flat);
            assert!(output.ends_with("==========\n") || output == UNSATISFIABLE, "{output}");
            assert_eq!(output.matches("----------").count(), *count, "{version}: {model}");
            files.push(flat);
        }
    }
    files
}

#[test]
fn the_library_declares_no_half_reification() {
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/mznlib")).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().flat_map(|line| line.split('%').next());
        let mut words =
            code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_'));
        assert_eq!(words.find(|word| word.ends_with("_imp")), None, "{}", path.display());
    }
}

#[test]
fn a_truth_value_that_is_used_as_a_number_is_fully_reified() {
    let sum = "var 0..1: a; var 0..1: b; var 0..1: c; var bool: z;
        constraint (a > 0) + (b > 0) - (c > 0) <= 0 -> z;";
    let sets = "var set of 1..2: s; var set of 1..2: t; var 1..2: x; var -1..1: k;
        constraint (x in s) * k >= 0 /\\ (s subset t) * k >= 0;";
    assert_counts(
        "",
        &[
            ("var 0..2: a; var -1..1: k; constraint (a > 0) * k >= 0;", 7),
            (sum, 12),
            ("var 0..2: a; var 0..2: b; constraint abs((a > 0) - (b > 0)) >= 1;", 4),
            ("var bool: p; var bool: q; var -1..1: k; constraint (p \\/ q) * k >= 0;", 9),
            // A negative `k` leaves 4 of the 32 assignments: `s` is the other value, which `t` lacks.
            (sets, 2 * 32 + 4),
        ],
    );
}

/// No library can stop MiniZinc 2.6.4 from half-reifying a clause with a negative literal.
#[test]
fn an_implication_that_is_used_as_a_number_needs_a_flag_only_under_2_6_4() {
    let model = "var bool: p; var bool: q; var -1..1: k; constraint (p -> q) * k >= 0;";
    assert_counts("--no-half-reifications", &[(model, 9)]);
}

#[test]
fn a_task_that_the_data_rule_out_is_absent() {
    let model = |call: &str| {
        format!(
            r#"include "globals.mzn"; set of int: allowed = {{1, 3}};
               array[1..3] of var 0..3: time; array[1..3] of var bool: chosen;
               array[1..3] of var opt int: start = [
                   if t in allowed then if chosen[t] then time[t] else <> endif else <> endif | t in 1..3];
               constraint {call};"#
        )
    };
    // Tasks 1 and 3 are apart in 6 of 16 ways, or one is not chosen. Task 2 is free in 8 ways.
    let count = (6 + 3 * 16) * 8;
    assert_counts(
        "",
        &[
            (model("cumulative(start, [2, 2, 2], [1, 1, 2], 2)"), count),
            (model("disjunctive(start, [2, 2, 2])"), count),
            (model("disjunctive(start, [2, 0, 2])"), count),
        ],
    );
}

#[test]
fn optional_tasks_of_positive_length_become_one_no_overlap() {
    let model = r#"include "globals.mzn"; array[1..2] of var opt 0..2: start;
        constraint disjunctive(start, [2, 1]);"#;
    // Of the 16 assignments, 5 have the short task start within the long one.
    for flat in assert_counts("", &[(model, 11)]) {
        assert_eq!(flat.matches("constraint clpfd_no_overlap(").count(), 1, "{flat}");
        assert!(!flat.contains("int_lin_le"), "the pairs are decomposed too: {flat}");
    }
}

#[test]
fn odd_arguments_of_globals_have_their_meaning() {
    let model = |constraint| {
        format!(r#"include "globals.mzn"; var 1..2: x; var 1..2: y; constraint {constraint};"#)
    };
    assert_counts(
        "",
        &[
            (model("cumulative([x, y, <>], [1, 1, 1], [1, 1, 1], -1)"), 0),
            (model("cumulative([x, y], [1, 1], [x, y], -1)"), 0),
            (model("not maximum(2, [x, y]) \\/ not minimum(1, [x, y])"), 2),
            (model("circuit([x, y, <>])"), 1),
            (model("not nvalue(x - 1, [y | i in 1..0])"), 2),
            (model("not sort([x, 1], array1d(0..1, [y, 2]))"), 3),
            (model("value_precede_chain([0, 2], [<>, x, y])"), 1),
        ],
    );
}

#[test]
fn relations_to_constant_sets_do_not_crash_the_compiler() {
    let order = "var set of {1, 3}: s; var set of {0, 3}: t; var bool: p;
        constraint p -> s intersect {0} > t;";
    let choice = "var set of 2..3: s; var set of 0..3: t; var bool: p;
        constraint not (s diff t != if p then {0, 2} else 0..3 endif);";
    assert_counts(
        "",
        &[
            ("var bool: p; constraint not (1 in if p then 0..3 else {3} endif);", 1),
            ("var set of {1}: s; var set of {}: t; var bool: p; constraint p -> s <= t;", 3),
            (order, 16),
            (choice, 0),
        ],
    );
}
