//! A home folder with our solver installed, and the two MiniZincs that run in it.
//!
//! `scripts/install-minizinc` installs both. Without them a test passes and says that it was
//! skipped, unless `CI` is `true`.

use std::io::{BufRead, BufReader, Write, stderr};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Run, SOLVER};

const SOLVERS: &str = if cfg!(windows) { "MiniZinc/solvers" } else { ".minizinc/solvers" };
const WASM_DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/minizinc-wasm.cjs");
const WASM_PACKAGE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../target/minizinc/node_modules/minizinc");

/// Reports that a test cannot run.
fn skip<T>(missing: &str) -> Option<T> {
    let cause = format!("{missing} is not installed: run scripts/install-minizinc");
    assert!(!env::var("CI").is_ok_and(|ci| ci == "true"), "{cause}");
    let test = thread::current().name().unwrap_or("a test").to_owned();
    #[expect(clippy::explicit_write, reason = "the harness hides what `eprintln!` prints")]
    writeln!(stderr(), "skipped {test}: {cause}").unwrap();
    None
}

pub struct Home(TempDir);

impl Home {
    pub fn needing(programs: &[&str]) -> Option<Self> {
        let is_missing = |program: &&&str| Command::new(program).arg("-help").output().is_err();
        if let Some(missing) = programs.iter().find(is_missing) {
            return skip(missing);
        }
        let home =
            Self(TempDir::with_prefix_in("home with spaces", env!("CARGO_TARGET_TMPDIR")).unwrap());
        home.run(SOLVER, "--install").success();
        Some(home)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, program: &str, args: &str) -> Run {
        let mut command = Command::new(program);
        command.args(args.split_whitespace()).current_dir(&self.0);
        command.env("HOME", self.0.path()).env("APPDATA", self.0.path());
        command.output().unwrap().into()
    }

    /// What the native MiniZinc prints for a model, which it must solve with no warning.
    #[track_caller]
    pub fn solve(&self, flags: &str, model: &str) -> String {
        self.write("model.mzn", model);
        let run = self.run("minizinc", &format!("--solver clpfd {flags} model.mzn"));
        assert_eq!(run.err, "", "{model}");
        run.success()
    }

    /// The FlatZinc of a model from the native MiniZinc, or its error. Warnings are allowed.
    pub fn try_flatten(&self, flags: &str, model: &str) -> Result<String, String> {
        self.write("model.mzn", model);
        let args = format!("-c --solver clpfd {flags} --no-output-ozn --fzn flat model.mzn");
        let run = self.run("minizinc", &args);
        if run.code == Some(0) { Ok(self.read("flat")) } else { Err(run.err) }
    }
}

/// MiniZinc 2.10 as WebAssembly. It cannot start a solver, so it only flattens.
pub struct Wasm<'a> {
    home: &'a Home,
    driver: Child,
}

impl<'a> Wasm<'a> {
    pub fn start(home: &'a Home) -> Option<Self> {
        if !Path::new(WASM_PACKAGE).is_dir() {
            return skip("the npm package `minizinc`");
        }
        let mut node = Command::new("node");
        // Optimising the WebAssembly would take longer than these small models do.
        node.args(["--liftoff-only", WASM_DRIVER, WASM_PACKAGE]).current_dir(&home.0);
        let driver = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut wasm = Self { home, driver };
        let version = wasm.run("--version", &[]);
        assert!(version.contains("version 2.10."), "{version}");
        let installed = home.read(&format!("{SOLVERS}/clpfd.msc"));
        let mut configuration: Value = serde_json::from_str(&installed).unwrap();
        // These are kept out of the folder of solvers, where 2.6.4 would warn of `inputType`.
        configuration["mznlib"] =
            format!("./{SOLVERS}/{}", configuration["mznlib"].as_str().unwrap()).into();
        // This older key would override `inputType`.
        configuration.as_object_mut().unwrap().remove("supportsFzn");
        for format in ["FZN", "JSON"] {
            configuration["inputType"] = format.into();
            home.write(&format!("./{format}.msc"), &configuration.to_string());
        }
        Some(wasm)
    }

    /// The FlatZinc of a model, in the `format` `FZN` or `JSON`. It must come with no warning.
    #[track_caller]
    pub fn flatten(&mut self, format: &str, flags: &str, model: &str) -> String {
        self.home.write("model.mzn", model);
        let solver = format!("--solver ./{format}.msc --warn-non-authoritative-names");
        self.run(&format!("-c {solver} {flags} --no-output-ozn --fzn flat model.mzn"), &["flat"]);
        let flat = self.home.read("flat");
        assert_eq!(flat.starts_with('{'), format == "JSON", "{flat}");
        flat
    }

    /// The FlatZinc of a model as text, or the compiler's error. Warnings are allowed.
    pub fn try_flatten(&mut self, model: &str) -> Result<String, String> {
        self.home.write("model.mzn", model);
        let run =
            self.call("-c --solver ./FZN.msc --no-output-ozn --fzn flat model.mzn", &["flat"]);
        if run.code == Some(0) { Ok(self.home.read("flat")) } else { Err(run.err) }
    }

    #[track_caller]
    fn run(&mut self, args: &str, outputs: &[&str]) -> String {
        let run = self.call(args, outputs);
        assert_eq!(run.err, "", "{args}");
        run.success()
    }

    fn call(&mut self, args: &str, outputs: &[&str]) -> Run {
        let request =
            json!({ "args": Vec::from_iter(args.split_whitespace()), "outputs": outputs });
        writeln!(self.driver.stdin.as_mut().unwrap(), "{request}").unwrap();
        let mut reply = String::new();
        BufReader::new(self.driver.stdout.as_mut().unwrap()).read_line(&mut reply).unwrap();
        let reply: Value = serde_json::from_str(&reply).unwrap();
        let text = |key: &str| reply[key].as_str().unwrap().into();
        Run {
            code: reply["code"].as_i64().map(|code| code as i32),
            out: text("out"),
            err: text("err"),
        }
    }
}

impl Drop for Wasm<'_> {
    fn drop(&mut self) {
        // Waiting closes the driver's input, which ends it.
        let _ = self.driver.wait();
    }
}
