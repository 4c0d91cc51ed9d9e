//! Through the native `minizinc`, as a user runs it.

use crate::home::{Home, Wasm};
use crate::support::{UNSATISFIABLE, run};

const QUEENS: &str = r#"include "globals.mzn"; int: n; array[1..n] of var 1..n: q;
    constraint forall(k in -1..1)(all_different(i in 1..n)(q[i] + k * i));
    solve :: int_search(q, input_order, indomain_min) maximize q[2];"#;

#[test]
fn a_model_with_data_is_solved_after_one_step() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    home.write("data.dzn", "n = 6;");
    for flags in ["", "-G std", "-f -p 2 -r 3 -t 60000"] {
        let output = home.solve(&format!("{flags} data.dzn"), QUEENS);
        assert_eq!(output, "q = [3, 6, 2, 5, 1, 4];\n----------\n==========\n");
    }
    assert!(home.solve("-s data.dzn", QUEENS).contains("%%%mzn-stat: failures="));
}

#[test]
fn set_variables_become_booleans() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    let model = "var set of 1..5: s; var set of 1..5: t;
        constraint card(s) = 2 /\\ s union t = 1..5 /\\ s intersect t = {} /\\ 4 in t;
        solve :: set_search([s], input_order, indomain_min, complete) maximize sum(i in s)(i);";
    assert_eq!(home.solve("", model), "s = {3,5};\nt = {1,2,4};\n----------\n==========\n");
}

#[test]
fn a_denied_tautology_has_no_solution() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    let model =
        "var bool: p; var bool: q; constraint not (not (p xor true) -> (false xor (q -> p)));";
    assert_eq!(home.solve("", model), UNSATISFIABLE);
}

#[test]
fn the_runner_accepts_only_the_listed_result() {
    let Some(home) = Home::needing(&["minizinc", "fzn-gecode"]) else { return };
    let runner = env!("CARGO_BIN_EXE_fzn-instances");
    home.write("queens.mzn", QUEENS);
    home.write("3.dzn", "n = 3;");
    home.write("6.dzn", "n = 6;");
    home.write("right", "# a list\nqueens.mzn\t3.dzn\tunsat\t-\nqueens.mzn\t6.dzn\toptimal\t6\n");
    home.write("wrong", "queens.mzn\t6.dzn\toptimal\t5\n");
    assert!(home.run(runner, ". right").success().contains("all 2 instances are right"));
    assert_eq!(home.run(runner, ". right --race 1").success().matches("| queens.mzn |").count(), 2);
    let run = home.run(runner, ". wrong");
    assert!(run.code == Some(1) && run.out.contains("our result is optimal 6"), "{}", run.out);
}

#[test]
fn floats_and_strings_in_annotations_are_ignored() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    let model = r#"annotation note(array[int] of float: a, array[int] of string: b, set of float: c);
        array[1..6] of float: weights = [i / 2 | i in 1..6];
        array[1..6] of string: labels = [show(i) | i in 1..6];
        var 1..3: x :: note(weights, labels, 1.0..2.0 union 3.0..infinity); solve maximize x;"#;
    home.write("model.mzn", model);
    let run = home.run("minizinc", "--solver clpfd model.mzn");
    assert_eq!(run.err.trim_end(), "warning: unknown annotation `note`: ignoring it");
    assert_eq!(run.success(), "x = 3;\n----------\n==========\n");
}

#[test]
fn both_compilers_pass_on_the_search_and_the_warm_start_of_sets() {
    let Some(home) = Home::needing(&["minizinc", "node"]) else { return };
    let Some(mut wasm) = Wasm::start(&home) else { return };
    for (annotation, sum) in [
        ("set_search([s], input_order, indomain_min, complete)", 3),
        ("set_search(array1d(0..0, [s]), input_order, indomain_max)", 11),
        ("warm_start([s], [{2, 7}])", 9),
    ] {
        let model = format!(
            "var set of {{1, 2, 4, 7}}: s; var int: total :: add_to_output = sum(i in s)(i);
             constraint card(s) = 2; solve :: {annotation} satisfy;"
        );
        for flat in [home.try_flatten("", &model).unwrap(), wasm.flatten("FZN", "", &model)] {
            let run = run("", flat);
            assert_eq!(run.err, "");
            assert!(run.success().contains(&format!("total = {sum};")), "{annotation}");
        }
    }
}
