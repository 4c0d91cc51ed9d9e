//! The order of a search.

use crate::support::{UNSATISFIABLE, run, solutions, solve};

fn values(choice: &str) -> Vec<i64> {
    let model = format!(
        "var {{-4, -3, -2, 1, 9}}: x :: output_var;
         solve :: int_search([x], input_order, {choice}, complete) satisfy;"
    );
    solutions(&solve("-a", model)).concat()
}

#[test]
fn each_value_choice_has_its_order() {
    let up = [-4, -3, -2, 1, 9];
    for choice in
        ["indomain", "indomain_min", "indomain_split", "indomain_interval", "outdomain_max"]
    {
        assert_eq!(values(choice), up, "{choice}");
    }
    for choice in ["indomain_max", "indomain_reverse_split", "outdomain_min"] {
        assert_eq!(values(choice), [9, 1, -2, -3, -4], "{choice}");
    }
    assert_eq!(values("indomain_median"), [-2, -3, 1, -4, 9]);
    assert_eq!(values("indomain_middle"), [1, -2, -3, -4, 9]);
    assert_eq!(values("outdomain_median"), [9, -4, 1, -3, -2]);
    for choice in ["indomain_random", "indomain_split_random", "outdomain_random"] {
        let mut found = values(choice);
        found.sort();
        assert_eq!(found, up, "{choice}");
    }
}

#[test]
fn the_selected_variable_takes_the_value_that_all_want() {
    let winners = [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("largest", 3),
        ("max_regret", 4),
        ("occurrence", 5),
        ("most_constrained", 5),
    ];
    for (select, winner) in winners {
        let model = format!(
            "var 0..2: a :: output_var; var {{0, 3}}: b :: output_var; var 0..8: c :: output_var;
             var {{0, 4, 99}}: d :: output_var; var {{0, 50}}: e :: output_var;
             var {{0, 9}}: f :: output_var; var 8..10: g;
             constraint clpfd_all_different([a, b, c, d, e, f]); constraint int_ne(f, g);
             solve :: int_search([a, b, c, d, e, f], {select}, indomain_min, complete) satisfy;"
        );
        assert_eq!(solutions(&solve("", model))[0][winner], 0, "{select}");
    }
}

#[test]
fn sequences_nest_and_leave_no_variable_out() {
    let model = "var 1..2: x :: output_var; var bool: b :: output_var; var 1..2: y :: output_var;
        solve :: seq_search([
            seq_search([bool_search([b, true], input_order, indomain_max, complete)]),
            seq_search([]), int_search([y, 3], smallest, indomain_max, complete)]) satisfy;";
    let found = solutions(&solve("-a", model));
    assert_eq!((found.len(), &found[..3]), (8, &[vec![1, 1, 2], vec![2, 1, 2], vec![1, 1, 1]][..]));
}

#[test]
fn restarts_are_followed_and_keep_the_proof() {
    let restarts = ["luby(2)", "geometric(1.5, 2)", "linear(2)", "constant(50)", "none"];
    for (restart, expects_any) in restarts.into_iter().zip([true, true, true, false, false]) {
        let model = format!(
            "var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: d;
             constraint clpfd_all_different([a, b, c, d]);
             solve :: int_search([a, b], dom_w_deg, indomain_random, complete) :: restart_{restart} satisfy;"
        );
        let output = solve("-s", model);
        assert!(output.starts_with(UNSATISFIABLE), "{output}");
        assert_eq!(!output.contains("restarts=0"), expects_any, "{restart}");
    }
}

#[test]
fn the_steps_of_a_sequence_may_have_an_index_set() {
    let model = "var 1..2: x :: output_var;
        solve :: seq_search(array1d(0..0, [int_search([x], input_order, indomain_max, complete)])) satisfy;";
    assert_eq!(solve("", model), "x = 2;\n----------\n");
}

#[test]
fn an_unknown_annotation_is_one_warning() {
    let run = run(
        "",
        r#"var 1..2: x :: output_var;
           solve :: hurry("very", 1.5e3) :: hurry :: int_search([x], psychic, indomain_max, complete) satisfy;"#,
    );
    assert_eq!(
        run.err,
        "warning: unknown search annotation `hurry`: ignoring it\n\
         warning: unknown search annotation `psychic`: using `dom_w_deg`\n"
    );
    assert_eq!(run.success(), "x = 2;\n----------\n");
}

#[test]
fn variables_that_are_not_printed_repeat_no_solution() {
    let model = "var 1..2: x :: output_var;
        var 1..9: spare; var int: above :: var_is_introduced;
        constraint int_lt(spare, above); solve satisfy;";
    assert_eq!(solutions(&solve("-a", model)), [[1], [2]]);
}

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
    assert_eq!((run.code, run.out.as_str()), (Some(1), "x = -4611686018427387903;\n----------\n"));
    assert!(run.err.contains("2^62"), "{}", run.err);
}
