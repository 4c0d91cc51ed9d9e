//! Where `--install` puts the solver, and how MiniZinc finds it.

#[path = "../../src/install/folder.rs"]
mod folder;

use std::path::PathBuf;

use crate::home::Home;
use folder::user_solvers;

fn path(text: &str) -> Option<PathBuf> {
    Some(text.into())
}

#[test]
fn each_system_has_its_folder_of_solvers() {
    let folder = |os| user_solvers(os, path("ada"), path("roaming")).ok();
    assert_eq!(folder("windows"), path("roaming/MiniZinc/solvers"));
    assert_eq!(folder("linux"), path("ada/.minizinc/solvers"));
    assert_eq!(folder("macos"), path("ada/.minizinc/solvers"));
}

#[test]
fn a_missing_folder_is_named_and_no_other_takes_its_place() {
    for missing in [None, path("")] {
        assert_eq!(user_solvers("windows", path("ada"), missing.clone()), Err("%APPDATA%"));
        assert_eq!(user_solvers("linux", missing, path("roaming")), Err("home"));
    }
}

#[test]
fn minizinc_finds_us_as_a_solver_with_lazy_clause_generation() {
    let Some(home) = Home::needing(&["minizinc"]) else { return };
    home.write("model.mzn", "var 1..3: x; solve maximize x;");
    // The machine may have other such solvers, so the second tag narrows the choice to ours.
    let output = home.run("minizinc", "--solver lcg,clpfd model.mzn").success();
    assert_eq!(output, "x = 3;\n----------\n==========\n");
}
