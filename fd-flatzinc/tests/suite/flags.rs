//! The command line, status lines, and the ways in which a run is stopped.

use std::io::{BufRead, BufReader, Read};

use crate::support::{Run, run, solutions, solve, spawn, start};

const THREE: &str = "var 1..3: x :: output_var; solve satisfy;";
const CLIMB: &str = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

/// Different values for `n` variables, of which the largest is `top`. It is hard to prove that it
/// is at least `n`.
fn pigeons(n: usize, holes: usize, goal: &str) -> String {
    let names = Vec::from_iter((0..n).map(|i| format!("p{i}")));
    let vars = String::from_iter(names.iter().map(|name| format!("var 1..{holes}: {name};\n")));
    let names = names.join(",");
    format!(
        "{vars}var 1..{holes}: top :: output_var;
         constraint clpfd_all_different([{names}]); constraint array_int_maximum(top, [{names}]);
         solve :: int_search([{names}], input_order, indomain_min, complete) {goal};"
    )
}

#[track_caller]
fn assert_prints(flags: &str, model: &str, values: &[i64], is_complete: bool) {
    let lines = String::from_iter(values.iter().map(|x| format!("x = {x};\n----------\n")));
    assert_eq!(
        solve(flags, model),
        lines + if is_complete { "==========\n" } else { "" },
        "{flags}"
    );
}

#[test]
fn as_many_solutions_as_are_asked_for() {
    assert_prints("", THREE, &[1], false);
    assert_prints("-i", THREE, &[1], false);
    assert_prints("-n 2", THREE, &[1, 2], false);
    assert_prints("-a -n 2", THREE, &[1, 2], false);
    for flags in ["-a", "-n 0", "-n 4", "-a -f"] {
        assert_prints(flags, THREE, &[1, 2, 3], true);
    }
}

#[test]
fn an_optimisation_prints_the_best_or_each_improvement() {
    assert_prints("", CLIMB, &[3], true);
    assert_prints("-a", CLIMB, &[1, 2, 3], true);
    assert_prints("-i", CLIMB, &[1, 2, 3], true);
    assert_prints("-n 2", CLIMB, &[1, 2], false);
}

#[test]
fn threads_and_free_search_give_the_same_answers() {
    for flags in ["-p 2", "-f", "-f -p 2", "-p 0 -r -5"] {
        assert_eq!(
            solve(flags, pigeons(6, 9, "minimize top")),
            "top = 6;\n----------\n==========\n"
        );
        assert_eq!(solutions(&solve(&format!("-a {flags}"), pigeons(4, 5, "satisfy"))).len(), 120);
        assert_eq!(solutions(&solve(&format!("-n 7 {flags}"), pigeons(4, 5, "satisfy"))).len(), 7);
    }
}

#[test]
fn a_free_search_goes_on_from_what_the_annotations_found() {
    // Neither proof fits the opening of a free search.
    assert_eq!(solve("-f", pigeons(9, 8, "satisfy")), "=====UNSATISFIABLE=====\n");
    assert_eq!(
        solve("-f -a", pigeons(9, 12, "minimize top")),
        "top = 9;\n----------\n==========\n"
    );
}

#[test]
fn a_seed_gives_one_run() {
    let model = "var 1..1000000: x :: output_var;
        solve :: int_search([x], input_order, indomain_random, complete) satisfy;";
    assert_eq!(solve("-r 7", model), solve("-r 7", model));
    assert_ne!(solve("-r 7", model), solve("-r 8", model));
}

#[test]
fn statistics_and_logs_have_their_forms() {
    let run = run("-s -v", CLIMB);
    assert!(run.err.lines().count() > 1 && run.err.lines().all(|line| line.starts_with("% ")));
    assert!(
        ["best 2 (complete)", "best 3 (complete)"].iter().all(|text| run.err.contains(text)),
        "{}",
        run.err
    );
    let output = run.success();
    for line in [
        "==========\n%%%mzn-stat: initTime=",
        "solutions=3\n",
        "completeEffort=",
        "objectiveBound=3\n",
        "objective=3\n%%%mzn-stat-end\n",
    ] {
        assert!(output.contains(line), "{output}");
    }
}

#[test]
fn the_time_limit_claims_nothing_that_is_not_proven() {
    assert_eq!(solve("-t 50", pigeons(30, 29, "satisfy")), "=====UNKNOWN=====\n");
    assert_eq!(solve("-t 1000", pigeons(30, 40, "minimize top")), "top = 30;\n----------\n");
    let creeping = "var 0..1000000000000000: x; var 0..1000000000000000: y;
        constraint int_lt(x, y); constraint int_lt(y, x); solve satisfy;";
    assert_eq!(solve("--no-learning -t 50", creeping), "=====UNKNOWN=====\n");
    assert_eq!(solve("", creeping), "=====UNSATISFIABLE=====\n");
}

#[test]
fn the_time_limit_holds_while_the_file_is_read() {
    // The input never ends, so only the limit can end the run.
    let mut child = spawn("-t 50");
    let _open_input = child.stdin.take();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).success(), "=====UNKNOWN=====\n");
}

#[test]
#[cfg(unix)]
fn an_interrupt_prints_the_best_so_far() {
    for signal in ["INT", "TERM"] {
        let mut child = start("-v", pigeons(30, 40, "minimize top"));
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("best 30")));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(
            Run::from(child.wait_with_output().unwrap()).success(),
            "top = 30;\n----------\n"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let mut child = start("-a", pigeons(30, 40, "satisfy"));
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, run.err.as_str()), (Some(0), ""));
}

#[test]
fn learning_is_on_unless_a_flag_says_otherwise() {
    // The annotation puts forty free variables before a contradiction that takes search to see.
    let free = String::from_iter((0..40).map(|i| format!("var 0..1: f{i};")));
    let names = String::from_iter((0..40).map(|i| format!("f{i}, ")));
    let model = format!(
        "{free} var 1..2: a; var 1..2: b; var 1..2: c; constraint int_ne(a, b); constraint int_ne(b, c); constraint int_ne(a, c);
        solve :: int_search([{names} a], input_order, indomain_min, complete) satisfy;"
    );
    assert_eq!(solve("", &model), "=====UNSATISFIABLE=====\n");
    assert_eq!(solve("--no-learning -t 50", &model), "=====UNKNOWN=====\n");
    assert_eq!(
        solve("--check-nogoods", pigeons(5, 9, "minimize top")),
        "top = 5;\n----------\n==========\n"
    );
}

#[test]
fn a_warm_start_is_the_first_solution() {
    let starts = "warm_start_array([warm_start([x], [7]), warm_start([b, x], [true, 2])])";
    let search = "int_search([x], input_order, indomain_min, complete)";
    for annotation in [starts.to_owned(), format!("seq_search([{starts}, {search}])")] {
        let model =
            format!("var 1..9: x :: output_var; var bool: b; solve :: {annotation} satisfy;");
        for flags in ["", "-f", "--no-learning"] {
            assert_eq!(solve(flags, &model), "x = 7;\n----------\n");
        }
    }
}

#[test]
fn threads_search_freely_though_the_model_has_annotations() {
    let model = pigeons(8, 12, "minimize top");
    let has_restarted = |flags| !solve(flags, &model).contains("restarts=0");
    assert_eq!([has_restarted("-s"), has_restarted("-s -p 2")], [false, true]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_one_line_of_error() {
    let mut model = tempfile::NamedTempFile::new().unwrap();
    let text = String::from_iter((0..2_000_000).map(|index| format!("var 0..9: x{index};")));
    std::io::Write::write_all(&mut model, (text + "solve satisfy;").as_bytes()).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", "ulimit -v 250000 && exec \"$0\" \"$1\"", crate::support::SOLVER])
        .arg(model.path());
    let run = crate::support::Run::from(shell.output().unwrap());
    assert_eq!((run.code, run.err.as_str()), (Some(1), "error: out of memory\n"));
}
