//! What a user's crate takes to compile: `cargo bench --bench compile`.
//!
//! The crate has 200 distinct constraints, and cargo's plain profiles.

mod support;

use std::fs;
use std::process::Command;

use support::{Outcome, run, source};

struct Writer(u64);

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        choices[(self.0 >> 33) as usize % choices.len()]
    }

    /// Replaces each capital by a random choice for it, until none is left.
    fn expand(&mut self, pattern: &str) -> String {
        let mut text = String::new();
        for letter in pattern.chars() {
            let choices: &[&str] = match letter {
                'F' => &["C", "C", "C", "C", "C", "C", "C", "C || C", "C #==> C", "p #<==> C"],
                'C' => &["E #= E", "E #!= E", "E #< E", "E #<= E", "E #> E", "E #>= E"],
                'E' => &["T", "T + T", "T - T", "T + T - T"],
                'T' => &["V", "V", "V", "V", "V", "3 * V", "n * V", "n", "N"],
                'N' => &["V * V", "abs(V - V)", "max(V, V)", "sum(xs)"],
                'V' => &["a", "b", "c", "d", "e", "f", "xs[0]", "xs[n]", "xs[n + 1]"],
                _ => {
                    text.push(letter);
                    continue;
                }
            };
            let choice = self.pick(choices);
            text += &self.expand(choice);
        }
        text
    }
}

fn program(seed: u64) -> String {
    let (mut writer, mut text) = (Writer(seed), String::from("use clpfd::prelude::*;\n"));
    for part in 0..10 {
        text += &format!(
            "fn part{part}(s: &mut Store, xs: &[Var], n: usize) -> Result<(), Error> {{\n"
        );
        text += "let ([a, b, c, d, e, f], p) = (s.array(0..=99), s.var(0..=1));\n";
        for _ in 0..20 {
            text += &format!("s.post(clpfd! {{ {} }})?;\n", writer.expand("F"));
        }
        text += "Ok(()) }\n";
    }
    text += "fn main() { let mut s = Store::new(); let xs = s.vars(9, 0..=9);\n";
    for part in 0..10 {
        text += &format!("let _ = part{part}(&mut s, &xs, std::env::args().count());\n");
    }
    text + "}\n"
}

fn main() -> Outcome<()> {
    // Outside the workspace, whose profiles are not a user's.
    let folder = std::env::temp_dir().join(format!("clpfd-compile-{}", std::process::id()));
    fs::create_dir_all(folder.join("src"))?;
    let package = "[package]\nname = 'user'\nversion = '0.1.0'\nedition = '2024'";
    let dependency = format!("[dependencies]\nclpfd = {{ path = '{}' }}", source("").display());
    fs::write(folder.join("Cargo.toml"), format!("{package}\n{dependency}\n"))?;
    for profile in ["dev", "release"] {
        let build = |main: &str| -> Outcome<f64> {
            fs::write(folder.join("src/main.rs"), main)?;
            let mut cargo = Command::new(env!("CARGO"));
            cargo.current_dir(&folder).env("CARGO_TARGET_DIR", folder.join("target"));
            Ok(run(cargo.args(["build", "--profile", profile]))?.seconds)
        };
        let (clean, rebuild) = (build("fn main() {}")?, build(&program(1))?);
        println!("{profile:<8} the library {clean:.1} s, then 200 constraints {rebuild:.1} s");
    }
    Ok(fs::remove_dir_all(folder)?)
}
