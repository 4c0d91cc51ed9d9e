//! `--proof`, and the checker's reading of each predicate.

use std::fs;

use fd_checker::{Claim, check};

use crate::support::{UNSATISFIABLE, run, solutions, solve};

/// The output of the solver, and what the checker makes of its proof.
#[track_caller]
fn prove(flags: &str, model: &str) -> (String, Claim) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let output = solve(&format!("{flags} --proof {}", file.path().display()), model);
    let proof = fs::read_to_string(file.path()).unwrap();
    let claim = check(model.as_bytes(), proof.as_bytes());
    (output, claim.unwrap_or_else(|refusal| panic!("{refusal}\n{model:.999}\n{proof:.4999}")))
}

/// Holds the checker against the `solutions` of a model that lacks its solve item, among all the `points` of its variables.
#[track_caller]
pub fn check_predicate(model: &str, names: &[&str], points: &[Vec<i64>], solutions: &[Vec<i64>]) {
    let whole = format!("{model}solve satisfy;");
    let accepts = |steps: String| {
        check(whole.as_bytes(), format!("clpfd proof 1\n{steps}").as_bytes()).is_ok()
    };
    let mut dice = points.len() + solutions.len();
    let mut pick = |list: &[Vec<i64>]| {
        dice = dice.wrapping_mul(0x9E37_79B9).wrapping_add(1);
        list.get((dice >> 8) % list.len().max(1)).cloned()
    };
    for _ in 0..12 {
        let (point, other) = (pick(points).unwrap(), pick(points).unwrap());
        for point in pick(solutions).iter().chain([&point]) {
            let values = String::from_iter(
                names.iter().zip(point).map(|(name, value)| format!(" {name}={value}")),
            );
            assert_eq!(
                accepts(format!("v{values}\nc SAT\n")),
                solutions.contains(point),
                "{model}{values}"
            );
        }
        // No box around a solution may be refuted.
        let Some(solution) = pick(solutions) else { continue };
        let bounds =
            solution.iter().zip(&other).map(|(a, b)| format!("{}..{}", a.min(b), a.max(b)));
        let facts = (1..)
            .zip(names)
            .zip(bounds)
            .map(|((number, name), own)| format!("a {number} [{name} in {own}]\n"));
        let (facts, all) = (
            String::from_iter(facts),
            String::from_iter((1..=names.len()).map(|own| format!(" {own}"))),
        );
        let values = String::from_iter(
            names.iter().zip(&solution).map(|(name, value)| format!(" {name}={value}")),
        );
        assert!(!accepts(format!("{facts}i 1{all} 0\nv{values}\nc SAT\n")), "{model}{facts}");
    }
    // With only the other points allowed, the solver must refute each of them.
    let others = points.iter().filter(|point| solutions.binary_search(point).is_err()).flatten();
    let (names, cells) = (names.join(", "), Vec::from_iter(others.map(i64::to_string)).join(","));
    if !names.is_empty() {
        let model = format!("{model}constraint clpfd_table([{names}], [{cells}]);\nsolve satisfy;");
        assert_eq!(prove("", &model), (UNSATISFIABLE.to_owned(), Claim::Unsatisfiable));
    }
}

#[test]
fn each_global_means_to_the_checker_what_it_does_to_the_solver() {
    let calls = [
        "all_different([w, x, y, z])",
        "all_different_except([w, x, y, z, x], 1)",
        "count([w, x, 2], y, z)",
        "nvalue([w, x, y], z)",
        "global_cardinality([w, x, y], [1, 2, 1], [z, 1, z])",
        "bin_packing([w, x], [1, 2], [y, z], 1)",
        "bin_packing([w, x], [1, 2], [y, z], -1)",
        "sliding_sum([w, x, y, z], 2, 1, 3)",
        "element([w, x, 2], y, z)",
        "lookup([3, 0, 3], y, z)",
        "element_2d([w, 1, 2, w], 2, x, y, z)",
        "table([w, x, w], [1, 2, 1, 0, 0, 3, 3, 3, 3])",
        "inverse([w, x], 1, [y, z], 1)",
        "inverse([w, x], 0, [y, z], 2)",
        "lex_less([w, x], [y, z])",
        "lex_less_equal([w, x, w], [y, x, z])",
        "value_precedence([w, x, y, z], [2, 0, 3])",
        "regular([w, x, y, z], 5, [5, 0, 5, 5, 1, 7, 7, 2, 5, 7, 2, 7, 7, 3, 7], {7})",
        "circuit([w, x, y, z], 0)",
        "circuit([w, x, y], 1)",
        "subcircuit([w, x, y, z], 0)",
        "subcircuit([w, x, y], 1)",
        "routes([w, x, y], z)",
        "disjunctive([w, x, y], [2, z, 1])",
        "cumulative([w, x, 1], [2, y, 1], [1, 2, 1], z)",
        "no_overlap([w, x, y], [2, z, 1], [true, true, false])",
        "machine([w, x], [2, y], [z, 1], [0, 1, 2, 0])",
        "within_capacity([w, x], [2, 2], [y, 1], [1, 2], z)",
        "alternative([w, x, 1], [y, 2, 3], [1, z, 0])",
        "diffn([w, x], [y, 1], [2, 1], [z, 2])",
    ];
    let names = ["w", "x", "y", "z"];
    let variables =
        String::from_iter(names.map(|name| format!("var -1..3: {name} :: output_var;\n")));
    let points = solutions(&solve("-a", format!("{variables}solve satisfy;")));
    for call in calls {
        let reified = |suffix: &str, truth| {
            call.replacen('(', &format!("{suffix}("), 1).replacen(')', &format!(", {truth})"), 1)
        };
        for call in [call.to_owned(), reified("_reif", false)] {
            let model = format!("{variables}constraint clpfd_{call};\n");
            let mut found = solutions(&solve("-a", format!("{model}solve satisfy;")));
            found.sort();
            assert!((1..points.len()).contains(&found.len()), "{call}");
            check_predicate(&model, &names, &points, &found);
        }
    }
}

const KNAPSACK: &str = "
    var 0..9: x :: output_var; var 0..9: y :: output_var; var int: gain :: output_var;
    constraint int_lin_le([7, 5], [x, y], 43);
    constraint int_lin_eq([10, 7, -1], [x, y, gain], 0);
    solve :: int_search([x, y], input_order, indomain_min, complete) maximize gain;";

#[test]
fn each_way_to_search_writes_a_proof() {
    for flags in ["", "-f", "-a", "-p 2"] {
        let (output, claim) = prove(flags, KNAPSACK);
        assert!(output.ends_with("gain = 61;\n----------\n==========\n"), "{flags}: {output}");
        assert_eq!(claim, Claim::Optimum(61));
    }
}

#[test]
fn a_time_limit_leaves_a_proof_of_the_bound() {
    let names = Vec::from_iter((0..30).map(|place| format!("x{place}")));
    let (variables, all) = (
        String::from_iter(names.iter().map(|name| format!("var 1..40: {name};\n"))),
        names.join(", "),
    );
    let model = format!(
        "{variables}var int: top :: output_var; constraint clpfd_all_different([{all}]); constraint array_int_maximum(top, [{all}]);
        solve :: int_search([{all}], input_order, indomain_min, complete) minimize top;"
    );
    assert!(matches!(prove("-t 500", &model).1, Claim::Bound { bound: 1..30, .. }));
}

#[test]
fn a_name_of_any_kind_can_be_in_a_proof() {
    let model = r#"{"variables": {"a b": {"type": "int", "domain": [[1, 5]]}, "7": {"type": "int", "domain": [[1, 5]]}},
        "arrays": {}, "constraints": [{"id": "int_lt", "args": ["a b", "7"]}], "output": ["a b"],
        "solve": {"method": "maximize", "objective": "a b"}, "version": "1.0"}"#;
    assert_eq!(prove("", model).1, Claim::Optimum(4));
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let refused = run("--proof /no/such/folder/proof", KNAPSACK);
    assert!(
        refused.code == Some(1)
            && refused.err.contains("cannot write the proof to /no/such/folder/proof")
    );
    assert_eq!(run("--proof proof --no-learning", KNAPSACK).code, Some(2));
}
