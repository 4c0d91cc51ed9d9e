//! The solvers of the race, each as a program that takes the name of a model.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Outcome, find, run, scratch, source};

pub struct Solver {
    pub name: &'static str,
    program: PathBuf,
    /// What comes before the name of the model.
    arguments: &'static [&'static str],
}

pub struct Attempt {
    pub seconds: f64,
    pub answer: i64,
    pub failures: Option<u64>,
    pub kilobytes: Option<u64>,
}

impl Solver {
    /// This library, and the peers that are installed.
    pub fn all() -> Outcome<Vec<Self>> {
        let ours =
            Self { name: "clpfd", program: std::env::current_exe()?, arguments: &["--solve"] };
        Ok([Some(ours), gecode()?, gnu_prolog()?].into_iter().flatten().collect())
    }

    pub fn attempt(&self, model: &str) -> Outcome<Attempt> {
        let time = find("time");
        let mut command = Command::new(time.as_ref().unwrap_or(&self.program));
        if time.is_some() {
            command.args(["-f", "%M"]).arg(&self.program);
        }
        // GNU Prolog's stacks, in kilobytes. They do not grow.
        command.envs(["CSTRSZ", "TRAILSZ", "GLOBALSZ"].map(|stack| (stack, "262144")));
        let run = run(command.args(self.arguments).arg(model))?;
        let mut words = run.stdout.split_whitespace();
        let answer = words.next().and_then(|word| word.parse().ok());
        Ok(Attempt {
            seconds: run.seconds,
            answer: answer
                .ok_or(format!("{} gave no answer to {model}: {}", self.name, run.stdout))?,
            failures: words.next().and_then(|word| word.parse().ok()),
            kilobytes: run.stderr.trim().parse().ok(),
        })
    }
}

fn skipped(name: &str, packages: &str) -> Outcome<Option<Solver>> {
    println!("{name} is skipped. To race it: apt-get install {packages}");
    Ok(None)
}

fn gecode() -> Outcome<Option<Solver>> {
    let has_headers =
        ["/usr/include", "/usr/local/include"].map(|root| Path::new(root).join("gecode"));
    let Some(compiler) = find("g++").filter(|_| has_headers.iter().any(|folder| folder.exists()))
    else {
        return skipped("Gecode", "g++ libgecode-dev");
    };
    let program = scratch("race")?.join("gecode");
    let libraries = ["search", "minimodel", "set", "float", "int", "kernel", "support"];
    run(Command::new(compiler)
        .args(["-O3", "-DNDEBUG", "-std=c++17", "-o"])
        .args([&program, &source("benches/race/peers/models.cpp")])
        .args(libraries.map(|library| format!("-lgecode{library}"))))?;
    Ok(Some(Solver { name: "Gecode", program, arguments: &[] }))
}

fn gnu_prolog() -> Outcome<Option<Solver>> {
    let Some(compiler) = find("gplc") else { return skipped("GNU Prolog", "gprolog") };
    // `gplc` looks for `fd2c` on the PATH, and Debian does not put it there.
    let path = format!("{}:/usr/lib/gprolog/bin", std::env::var("PATH")?);
    let program = scratch("race")?.join("gnu-prolog");
    run(Command::new(compiler)
        .env("PATH", path)
        .args(["--no-top-level", "-C", "-O3", "-o"])
        .arg(&program)
        .args(["models.pl", "queens.fd"].map(|file| source("benches/race/peers").join(file))))?;
    Ok(Some(Solver { name: "GNU Prolog", program, arguments: &[] }))
}
