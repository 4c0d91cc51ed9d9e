//! Variables without bounds.

use crate::support::{UNSATISFIABLE, run, solutions, solve};

#[test]
fn unbounded_variables_are_searched() {
    let model = "var int: x :: output_var; var int: y :: output_var;
        constraint int_mod(x, 1000, -999); constraint int_lin_eq([1, 1], [x, y], 7);
        constraint int_le(y, 2000); solve maximize x;";
    assert_eq!(solve("", model), "x = -999;\ny = 1006;\n----------\n==========\n");

    let model = "var int: x :: output_var; var int: y :: output_var; constraint int_lt(x, y);
        solve :: int_search([x, y], input_order, indomain_min, complete) satisfy;";
    let found = solutions(&solve("-n 1000", model));
    assert_eq!(found.len(), 1000);
    assert!(found.iter().all(|pair| -64 <= pair[0] && pair[0] < pair[1] && pair[1] <= 64));
}

#[test]
fn an_objective_without_a_bound_is_never_called_optimal() {
    let run = run("", "var int: x :: output_var; solve minimize x;");
    assert_eq!((run.code, run.out.as_str()), (Some(1), ""));
    assert!(run.err.contains("`x` seems to be unbounded"), "{}", run.err);
}

/// A model that prints `x`. Its constraints may also use the integer `y`, and Booleans `a` and `b`.
fn model(constraints: &[&str], solve: &str) -> String {
    let constraints = String::from_iter(constraints.iter().map(|c| format!("constraint {c};")));
    format!(
        "var int: x :: output_var; var int: y; var bool: a; var bool: b; {constraints} solve {solve};"
    )
}

const SQUARE: &str = "int_times(x, x, y)";

#[test]
fn finitely_many_solutions_are_all_found_once() {
    let models: [(&[&str], &[i64]); 6] = [
        (&[SQUARE, "int_lin_eq([1, -1], [y, x], 6)"], &[-2, 3]),
        (&[SQUARE, "int_eq(x, y)"], &[0, 1]),
        (&[SQUARE, "int_lin_eq([1, 999], [y, x], 1000)"], &[-1000, 1]),
        (&[SQUARE, "int_lin_le([1, -1], [y, x], 2)"], &[-1, 0, 1, 2]),
        (&["int_le_reif(x, 2, a)", "int_le_reif(1, x, a)", "int_eq(x, y)"], &[1, 2]),
        (&["int_lin_eq([1, 1], [x, y], 5)", "int_lin_eq([1, -1], [x, y], 1)"], &[3]),
    ];
    let annotated = ":: int_search([x], input_order, indomain_min, complete) satisfy";
    for (constraints, expected) in models {
        for (flags, goal) in
            [("-a", "satisfy"), ("-a", annotated), ("-a -f", "satisfy"), ("-a -p 2", "satisfy")]
        {
            let output = solve(flags, model(constraints, goal));
            let mut found = solutions(&output).concat();
            found.sort();
            assert_eq!(found, expected, "{flags} {constraints:?}");
            assert!(output.ends_with("==========\n"), "{flags} {constraints:?}");
        }
        for (goal, best) in [("minimize x", expected.first()), ("maximize x", expected.last())] {
            for flags in ["", "-f"] {
                let expected = format!("x = {};\n----------\n==========\n", best.unwrap());
                assert_eq!(solve(flags, model(constraints, goal)), expected, "{constraints:?}");
            }
        }
    }
}

#[test]
fn a_warning_says_when_the_integers_were_the_limit() {
    let limited = run("-a", model(&[SQUARE, "int_lin_eq([1, -1], [y, x], 6)"], "satisfy"));
    assert!(
        limited.err.starts_with("warning: ") && limited.err.contains("2^62"),
        "{}",
        limited.err
    );
    let proven = ["int_lin_eq([1, 1], [x, y], 5)", "int_lin_eq([1, -1], [x, y], 2)"];
    let proven = run("-a", model(&proven, "satisfy"));
    assert_eq!((proven.out.as_str(), proven.err.as_str()), (UNSATISFIABLE, ""));
}

#[test]
fn solutions_beyond_the_integers_are_never_denied() {
    let scaled = "int_lin_eq([3000000000000000000, -1], [x, y], 0)";
    let models: [(&[&str], &str); 5] = [
        (&["int_le(0, x)", "int_pow(2, x, y)"], "satisfy"),
        (&["int_le(0, x)", "int_pow(2, x, y)"], "maximize x"),
        (&["set_in(x, {0, 2})", scaled], "satisfy"),
        (&["set_in(x, {1, 3000000000})", SQUARE], "maximize x"),
        (&["int_le(4611686018427387903, x)", "int_lt(x, y)"], "satisfy"),
    ];
    for (constraints, goal) in models {
        let run = run("-a", model(constraints, goal));
        assert!(!run.out.contains("====="), "{constraints:?}: {}", run.out);
        assert!(run.code == Some(1) && run.err.contains("2^62"), "{constraints:?}: {}", run.err);
    }
}

#[test]
fn an_overflow_after_the_last_wanted_solution_is_no_error() {
    let output = solve("-n 62", model(&["int_le(0, x)", "int_pow(2, x, y)"], "satisfy"));
    assert_eq!(solutions(&output).concat(), Vec::from_iter(0..62));
}
