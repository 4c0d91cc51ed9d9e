//! Annotations that are ignored with a warning, and those that need none.

use crate::home::{Home, Wasm};
use crate::support::run;

const SOLVED: &str = "x = 2;\n----------\n";

#[test]
fn an_unknown_annotation_on_a_variable_or_constraint_is_one_warning() {
    let text = "var 1..2: x :: output_var :: shy; var 1..2: y :: shy;
        array [1..1] of var int: both :: wide(3) = [y];
        constraint int_ne(x, 1) :: domian :: shy; constraint int_ne(y, 1) :: domian :: domain;
        solve satisfy;";
    let json = r#"{
        "variables": {"x": {"type": "int", "domain": [[1, 2]], "ann": ["shy"]},
                      "y": {"type": "int", "domain": [[1, 2]], "ann": ["shy"]}},
        "arrays": {"both": {"a": ["y"], "ann": [{"id": "wide", "args": [3]}]}},
        "constraints": [{"id": "int_ne", "args": ["x", 1], "ann": ["domian", "shy"]},
                        {"id": "int_ne", "args": ["y", 1], "ann": ["domian", "domain"]}],
        "output": ["x"], "solve": {"method": "satisfy"}}"#;
    let warning = |name| format!("warning: unknown annotation `{name}`: ignoring it\n");
    for model in [text, json] {
        let run = run("", model);
        assert_eq!(run.err, ["domian", "shy", "wide"].map(warning).concat());
        assert_eq!(run.success(), SOLVED);
    }
}

#[test]
fn what_the_compilers_write_needs_no_warning() {
    let Some(home) = Home::needing(&["minizinc", "node"]) else { return };
    let Some(mut wasm) = Wasm::start(&home) else { return };
    let model = r#"include "all_different.mzn";
        /** The places. */ array[0..2] of var 1..4: x :: add_to_output;
        var 1..4: hidden :: no_output; var opt 1..3: maybe; var set of 1..2: chosen;
        var int: total :: output = sum(x) + (x[hidden] default 0) :: "the total";
        constraint :: "apart" all_different(x) :: value_propagation;
        constraint (x[0] + x[1] = 2 * x[2]) :: domain_propagation;
        constraint (x[0] * x[1] > 2) :: bounds_propagation;
        constraint (x[hidden] :: maybe_partial) > 1 -> maybe in chosen \/ not (x[1] < hidden);
        constraint hidden > 1; solve minimize total;"#;
    for flags in ["", "--keep-paths -g"] {
        assert!(home.solve(flags, model).ends_with("==========\n"));
        for format in ["FZN", "JSON"] {
            let run = run("", wasm.flatten(format, flags, model));
            assert_eq!(run.err, "", "{format} {flags}");
            assert!(run.success().ends_with("==========\n"));
        }
    }
}

#[test]
fn a_faulty_warm_start_is_a_warning_that_says_why() {
    let unequal = |lengths| format!("the lists of a `warm_start` have unequal lengths, {lengths}");
    for (lists, cause) in [
        ("[x, x], [1]", unequal("2 and 1")),
        ("[x], [1, 1]", unequal("1 and 2")),
        ("[x], []", unequal("1 and 0")),
        ("[x], [1.5]", "`warm_start` needs two lists of integers or Booleans".into()),
    ] {
        let model = format!(
            "var 1..2: x :: output_var;
             solve :: warm_start({lists}) :: warm_start_array([warm_start({lists})])
                   :: int_search([x], input_order, indomain_max) satisfy;"
        );
        let run = run("", model);
        assert_eq!(run.err, format!("warning: {cause}: ignoring it\n"));
        assert_eq!(run.success(), SOLVED);
    }
}

/// MiniZinc 2.10 refuses such a model by itself.
#[test]
fn unequal_lists_of_sets_are_warned_of_too() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    let model = "var set of 1..3: s; solve :: warm_start([s], [{2}, {}]) satisfy;";
    let run = run("", home.try_flatten("", model).unwrap());
    assert!(run.err.contains("`warm_start` have unequal lengths, 1 and 2"), "{}", run.err);
}
