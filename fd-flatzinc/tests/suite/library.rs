//! Our MiniZinc library, under both versions of MiniZinc, against the standard decompositions.

use std::fs;

use crate::home::{Home, Wasm};
use crate::support::{run, solutions, solve};

/// Constraints on `x`, `y` and `n`, and the predicate of ours that each must become.
const GLOBALS: &[(&str, &str)] = &[
    ("all_different(x) :: domain /\\ all_different(y) :: bounds", "clpfd_all_different"),
    ("count_eq(x, y[1], n)", "clpfd_count"),
    ("count_geq(x, 1, n) /\\ count_lt(x, 2, y[1]) /\\ count_neq(x, 0, y[2])", "clpfd_count"),
    ("count_leq(x, 1, n) /\\ count_gt(x, 2, y[1])", "clpfd_count"),
    ("global_cardinality(x, [2, 0], y)", "clpfd_global_cardinality"),
    ("global_cardinality_closed(x, [2, 0], [0, 1], [1, 3])", "clpfd_global_cardinality"),
    ("cumulative(array1d(x), [y[1], 2, 1], [1, y[2], 2], n)", "clpfd_cumulative"),
    ("disjunctive(array1d(x), [y[1], 2, n - 1])", "clpfd_disjunctive"),
    ("disjunctive_strict(array1d(x), [y[1], 2, n - 1])", "clpfd_disjunctive"),
    ("lex_less(x, y) /\\ lex_lesseq([n], y)", "clpfd_lex_less"),
    ("lex_lesseq(x, y) /\\ lex_less([n > 1], [i > 0 | i in y])", "clpfd_lex_less"),
    ("table(y, [|0, 1|2, 2|3, 9|]) /\\ table([n > 0, y[1] > 0], [|true, false|])", "clpfd_table"),
    ("n = 1 <-> table(y, [|0, 1|2, 2|])", "clpfd_table_reif"),
    ("regular(x, 2, 2, [|1, 2|0, 1|], 1, {2})", "clpfd_regular"),
    ("regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 0, 1]), 1, {1})", "clpfd_regular"),
    ("regular_nfa(x, 2, 2, [|{1, 2}, {}|{1}, {2}|], 1, {2})", "clpfd_regular"),
    ("circuit(x) /\\ circuit(y)", "clpfd_circuit"),
    ("inverse(x, array1d(1..3, y ++ [n]))", "clpfd_inverse"),
    ("sort([n, 2, y[1]], x)", "clpfd_inverse"),
    ("n = max(x) /\\ y[1] = min(x) /\\ y[2] = pow(n - 1, 2)", "array_int_maximum"),
    ("lex_lesseq([n > 1, y[1] > 0, y[2] > 1], [i > 0 | i in x])", "clpfd_lex_less_equal"),
    ("lex_less([n > 1, y[1] > 0, y[2] > 1], [i > 0 | i in x])", "clpfd_lex_less"),
    (
        "regular_nfa(x, 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {}, {1}, {2}]), 1, {2})",
        "clpfd_regular",
    ),
    ("subcircuit(x) /\\ subcircuit(y)", "clpfd_subcircuit"),
    ("alldifferent_except_0([x[0], x[0], x[1], y[1], n])", "clpfd_all_different_except"),
    ("bin_packing_load(x, [y[1], y[2], n], [1, 2, 0])", "clpfd_bin_packing"),
    ("bin_packing_load(y, [x[0], x[1], x[2]], [1, 2, 0])", "clpfd_bin_packing"),
    ("bin_packing(3, array1d(x), [1, 2, 2])", "clpfd_bin_packing"),
    ("alldifferent_except(x, {1, 3})", "clpfd_all_different_except"),
    ("circuit(array1d(0..2, [x[0], x[1], if n = 1 then x[2] else <> endif]))", "clpfd_subcircuit"),
    ("y[1] = 1 <-> nvalue(n, x)", "clpfd_nvalue"),
    ("y[2] = 1 <-> sort([n, 2, y[1]], array1d(x))", "clpfd_inverse"),
    ("nvalue(n, x)", "clpfd_nvalue"),
    ("value_precede_chain([2, 0, 3], x)", "clpfd_value_precedence"),
    ("seq_precede_chain(x)", "clpfd_value_precedence"),
    ("diffn(array1d(x), [y[1], y[2], 0], [2, 1, n], [1, 2, 1])", "clpfd_diffn"),
    (
        "disjunctive([x[0], x[1], if n = 1 then x[2] else <> endif], [1, y[1], 2])",
        "clpfd_no_overlap",
    ),
    (
        "cumulative([x[0], x[1], if n = 1 then x[2] else <> endif], [2, y[1], 2], [1, 1, y[2]], 2)",
        "clpfd_cumulative",
    ),
    (
        "disjunctive_strict([x[0], <>, if n = 1 then x[2] else <> endif], [2, 1, y[1]])",
        "clpfd_no_overlap",
    ),
    (
        "value_precede_chain([2, 1], [x[0], if n = 1 then x[1] else <> endif, x[2]])",
        "clpfd_value_precedence",
    ),
    (
        "alternative(x[0], y[1], [if n = 1 then x[1] else <> endif, if n = 2 then x[2] else <> endif], [1, y[2]])",
        "clpfd_alternative",
    ),
    ("count_eq([i > 1 | i in x], y[1] = 0, n)", "clpfd_count"),
    ("x[0] < x[1] \\/ x[0] + 2 * x[2] = y[1] /\\ n != y[2]", "int_lin_eq_reif"),
    ("bool_clause_reif([y[1] = 0, y[2] = 1], [x[0] = 2], n = 1)", "clpfd_or_reif"),
];

/// Reified globals that the standard library of 2.6.4 lacks, each beside a formula that means the
/// same, and our predicate.
const REIFIED: &[(&str, &str, &str)] = &[
    ("table([y[1] > 0, y[2] > 1], [|true, false|false, false|])", "y[2] <= 1", "clpfd_table_reif"),
    (
        "circuit(x)",
        "x[0] = 1 /\\ x[1] = 2 /\\ x[2] = 0 \\/ x[0] = 2 /\\ x[1] = 0 /\\ x[2] = 1",
        "clpfd_circuit_reif",
    ),
    ("regular(y, 2, 2, [|1, 2|0, 1|], 1, {2})", "y[1] = 1 /\\ y[2] = 2", "clpfd_regular_reif"),
    (
        "regular(y, 2, 0..1, array2d(1..2, 0..1, [1, 2, 0, 1]), 1, {2})",
        "y[1] = 0 /\\ y[2] = 1",
        "clpfd_regular_reif",
    ),
];

struct Case {
    model: String,
    /// A model with the same solutions, which the standard library can flatten.
    reference: String,
    predicate: &'static str,
}

/// A model that prints each solution as one number, whatever MiniZinc fixes or renames.
fn model(constraint: &str) -> String {
    format!(
        r#"include "globals.mzn";
           array[0..2] of var 0..3: x; array[1..2] of var 0..2: y; var 0..2: n; var int: digits;
           constraint digits = 100000 * x[0] + 10000 * x[1] + 1000 * x[2] + 100 * y[1] + 10 * y[2] + n;
           constraint {constraint}; output ["digits = \(digits);\n"];"#
    )
}

fn cases() -> impl Iterator<Item = Case> {
    let plain = GLOBALS.iter().map(|&(global, predicate)| Case {
        model: model(global),
        reference: model(global),
        predicate,
    });
    plain.chain(REIFIED.iter().map(|&(global, formula, predicate)| Case {
        model: model(&format!("n = 1 <-> {global}")),
        reference: model(&format!("n = 1 <-> ({formula})")),
        predicate,
    }))
}

#[track_caller]
fn sorted_solutions(output: &str) -> Vec<i64> {
    assert!(output.ends_with("==========\n"), "{output}");
    let mut found = solutions(output).concat();
    found.sort();
    found
}

fn expected(home: &Home, case: &Case) -> Vec<i64> {
    let model = format!("include \"nosets.mzn\"; {}", case.reference);
    let found = sorted_solutions(&home.solve("-a -G std", &model));
    assert!(found.len() > 1, "{model}");
    found
}

#[test]
fn each_global_means_what_it_does_in_the_standard_library() {
    let Some(home) = Home::needing(&["minizinc", "node"]) else { return };
    let Some(mut wasm) = Wasm::start(&home) else { return };
    let library = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/mznlib")).unwrap();
    let mut unused =
        Vec::from_iter(library.map(|file| file.unwrap().file_name().into_string().unwrap()));
    unused.retain(|file| file.starts_with("fzn_"));
    for (number, case) in cases().enumerate() {
        let (expected, Case { model, predicate, .. }) = (expected(&home, &case), &case);
        let native = home.solve("-a --fzn native.fzn", model);
        assert!(sorted_solutions(&native) == expected, "native: {model}");
        assert!(home.read("native.fzn").contains(&format!("constraint {predicate}")), "{model}");

        // The paths name the files of the library from which each constraint comes.
        let text = wasm.flatten("FZN", "--keep-paths", model);
        assert!(sorted_solutions(&solve("-a", &text)) == expected, "2.10: {model}");
        assert!(text.contains(&format!("constraint {predicate}")), "{model}");
        unused.retain(|file| !text.contains(&format!("mznlib/{file}")));

        // Flattening takes most of the time, and JSON is read alike whatever the global.
        if number % 6 == 0 {
            let json = wasm.flatten("JSON", "", model);
            assert!(sorted_solutions(&solve("-a", json)) == expected, "JSON: {model}");
        }
    }
    assert!(unused.is_empty(), "no case uses {unused:?}");
}

#[test]
fn minizinc_2_10_gives_the_same_search_as_text_and_as_json() {
    let Some(home) = Home::needing(&["node"]) else { return };
    let Some(mut wasm) = Wasm::start(&home) else { return };
    let model = r#"include "globals.mzn"; annotation note(set of float: range, string: text);
        array[0..1, 1..2] of var 1..4: grid; var set of 1..2: chosen;
        var 0..infinity: total :: note(-infinity..2.0, "\"é\"");
        constraint all_different(grid) :: domain;
        constraint card(chosen) = 1 /\ total = grid[0, 1] + sum(i in chosen)(i);
        solve :: seq_search([int_search(grid, input_order, indomain_max)]) :: restart_geometric(2, 100)
            minimize total;"#;
    let [text, json] = ["FZN", "JSON"].map(|format| run("-a", wasm.flatten(format, "", model)));
    assert_eq!([&text.err, &json.err], ["warning: unknown annotation `note`: ignoring it\n"; 2]);
    assert_eq!(text.out, json.out);
    let best = json.out.rsplit("----------\n").nth(1).unwrap();
    assert!(best.contains("total = 2;") && best.contains("[1, 4, 3, 2]"), "{best}");
    assert!(json.out.ends_with("==========\n"));
}
