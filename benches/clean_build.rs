//! A user's clean release build, beside the same with the released library:
//! `cargo bench --bench clean_build`.
//!
//! The programs are the release's own examples. The two sides build at the same time, on one core each.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread;

use support::commits::{files_of, release, repository, user_manifest};
use support::{Outcome, median, run, scratch};

const ROUNDS: usize = 5;
const PROGRAMS: [&str; 3] = ["send_more", "tour", "roster"];

/// For each program, the seconds for the library and it together, and for it alone.
fn build(side: &str, library: &Path, examples: &Path) -> Outcome<Vec<[f64; 2]>> {
    fs::remove_dir_all(scratch(&format!("clean_build/{side}"))?)?;
    let folder = scratch(&format!("clean_build/{side}"))?;
    let mut manifest = user_manifest("user", library);
    for name in PROGRAMS {
        let path = examples.join(format!("{name}.rs"));
        manifest += &format!("\n[[bin]]\nname = '{name}'\npath = {path:?}\n");
    }
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(repository()?.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let seconds = |target: [&str; 2]| -> Outcome<f64> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&folder).env("CARGO_TARGET_DIR", folder.join("target"));
        Ok(run(cargo.args(["build", "--release", "-j1"]).args(target))?.seconds)
    };
    let shared = seconds(["-p", "clpfd"])?;
    PROGRAMS.iter().map(|name| seconds(["--bin", name]).map(|own| [shared + own, own])).collect()
}

fn main() -> Outcome<()> {
    let (old, new) = (files_of(&release()?)?, repository()?);
    let examples = old.join("examples");
    let side = |name, library| build(name, library, &examples).map_err(|error| error.to_string());
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let (before, after) = thread::scope(|scope| {
            let before = scope.spawn(|| side("release", &old));
            let after = side("tree", &new);
            (before.join(), after)
        });
        rounds.push([before.map_err(|_| "a build panicked")??, after?]);
    }
    println!(
        "{:<12}{:>10}{:>10}{:>8}   the program alone: release, tree",
        "program", "release", "tree", "ratio"
    );
    for (place, name) in PROGRAMS.iter().enumerate() {
        let seconds = |side: usize, part: usize| {
            median(rounds.iter().map(|round| round[side][place][part]).collect())
        };
        let ratio = median(rounds.iter().map(|[old, new]| new[place][0] / old[place][0]).collect());
        let [old, new, old_alone, new_alone] =
            [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(side, part)| seconds(side, part));
        println!("{name:<12}{old:>10.1}{new:>10.1}{ratio:>8.2}   {old_alone:.1}, {new_alone:.1}");
    }
    Ok(())
}
