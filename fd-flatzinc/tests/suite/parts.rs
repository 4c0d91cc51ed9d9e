//! `--part`, alone and under GNU parallel.

use std::process::Command;

use crate::support::{Run, SOLVER, run, solutions, solve};

/// The 720 permutations of six numbers.
fn permutations() -> String {
    let vars = String::from_iter((0..6).map(|i| format!("var 1..6: p{i} :: output_var;\n")));
    vars + "constraint clpfd_all_different([p0, p1, p2, p3, p4, p5]); solve satisfy;"
}

fn sorted(mut solutions: Vec<Vec<i64>>) -> Vec<Vec<i64>> {
    solutions.sort();
    solutions
}

#[test]
fn the_parts_list_each_solution_once_whatever_their_other_flags() {
    let flags = [
        "--part 0/4",
        "--part 1/4 -a -p 2 --no-learning",
        "--part 2/4 --no-learning",
        "--part 3/4 -n 0",
    ];
    let parts = flags.map(|flags| solutions(&solve(flags, permutations())));
    assert!(parts.iter().all(|part| (150..=210).contains(&part.len())));
    assert_eq!(sorted(parts.concat()), sorted(solutions(&solve("-a", permutations()))));
}

#[test]
fn a_part_without_solutions_does_not_call_the_model_unsatisfiable() {
    let outputs = ["--part 0/2", "--part 1/2"]
        .map(|flags| solve(flags, "var 1..1: x :: output_var; solve satisfy;"));
    assert!(outputs.contains(&"==========\n".into()), "{outputs:?}");
    assert!(outputs.contains(&"x = 1;\n----------\n==========\n".into()), "{outputs:?}");
}

#[test]
fn misuse_is_an_error_that_says_why() {
    let optimises = run("--part 0/2", "var 1..2: x; solve minimize x;");
    assert!(
        optimises.code == Some(1) && optimises.err.contains("this model optimises"),
        "{}",
        optimises.err
    );
    for (part, why) in
        [("2/2", "numbered from 0"), ("2", "such as 0/16"), ("0/99999", "at most 65,536")]
    {
        let run = Run::from(Command::new(SOLVER).args(["--part", part, "-"]).output().unwrap());
        assert!(run.code == Some(2) && run.err.contains(why), "{}", run.err);
    }
}

#[test]
fn the_manuals_command_for_gnu_parallel_counts_all_solutions() {
    if Command::new("parallel").arg("--version").output().is_err() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "GNU parallel is not installed");
        return eprintln!("skipped: GNU parallel is not installed");
    }
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/minizinc.md"))
            .unwrap();
    let command = manual.lines().find(|line| line.contains("| parallel ")).unwrap();
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("parts");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("model.fzn"), permutations()).unwrap();
    let mut shell = Command::new("sh");
    shell
        .current_dir(&folder)
        .env("PARALLEL_HOME", &folder)
        .args(["-c", &command.replace("fzn-clpfd", SOLVER)]);
    assert_eq!(Run::from(shell.output().unwrap()).success(), "720\n");
}
