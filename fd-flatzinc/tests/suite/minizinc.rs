//! Through the real `minizinc`. Without it these tests pass, and say that they were skipped.

use std::io::{Write, stderr};
use std::process::Command;
use std::{fs, thread};

use tempfile::TempDir;

use crate::support::{Run, SOLVER, UNSATISFIABLE};

/// A home folder in which the solver is installed.
struct Home(TempDir);

impl Home {
    fn needing(programs: &[&str]) -> Option<Self> {
        if let Some(missing) =
            programs.iter().find(|p| Command::new(p).arg("-help").output().is_err())
        {
            let test = thread::current().name().unwrap_or("a test").to_owned();
            #[expect(clippy::explicit_write, reason = "the harness hides what `eprintln!` prints")]
            writeln!(stderr(), "skipped {test}: `{missing}` is not installed").unwrap();
            return None;
        }
        let home =
            Self(TempDir::with_prefix_in("home with spaces", env!("CARGO_TARGET_TMPDIR")).unwrap());
        home.run(SOLVER, "--install").success();
        Some(home)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, program: &str, args: &str) -> Run {
        let mut command = Command::new(program);
        command.args(args.split_whitespace()).current_dir(&self.0);
        command.env("HOME", self.0.path()).env("USERPROFILE", self.0.path());
        command.output().unwrap().into()
    }

    #[track_caller]
    fn solve(&self, flags: &str, model: &str) -> String {
        self.write("model.mzn", model);
        self.run("minizinc", &format!("--solver clpfd {flags} model.mzn")).success()
    }
}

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
];

#[test]
fn our_library_means_what_the_standard_one_does() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    for (constraint, predicate) in GLOBALS {
        let model = format!(
            r#"include "globals.mzn"; include "nosets.mzn";
               array[0..2] of var 0..3: x; array[1..2] of var 0..2: y; var 0..2: n;
               constraint {constraint}; output ["\(x) \(y) \(n)"];"#
        );
        let [standard, ours] = ["-G std", "--fzn ours.fzn"].map(|flags| {
            let output = home.solve(&format!("-a {flags}"), &model);
            let mut lines = Vec::from_iter(output.lines().map(str::to_owned));
            lines.sort();
            lines
        });
        assert!(standard.len() > 2 && ours == standard, "{constraint}");
        let flat = fs::read_to_string(home.0.path().join("ours.fzn")).unwrap();
        assert!(flat.contains(&format!("constraint {predicate}")), "{constraint}");
    }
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
