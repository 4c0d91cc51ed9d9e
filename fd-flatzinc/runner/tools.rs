//! The programs that the runner starts.

use std::env::{self, consts::EXE_SUFFIX};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::Result;
use crate::list::Instance;

/// The library with which a model is flattened.
#[derive(Clone, Copy)]
pub enum Library {
    Standard,
    /// The library that the solver brings.
    Own,
}

/// A scratch folder in which our solver is installed.
pub struct Tools {
    folder: TempDir,
    pub solver: PathBuf,
    pub limit: Duration,
}

impl Tools {
    pub fn new(limit: Duration) -> Result<Self> {
        let solver = env::current_exe()?.with_file_name(format!("fzn-clpfd{EXE_SUFFIX}"));
        let folder = TempDir::new()?;
        output_of(Command::new(&solver).arg("--install").arg(folder.path()))?;
        Ok(Self { folder, solver, limit })
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A solver's arguments for the time limit.
    pub fn time_limit(&self) -> [String; 2] {
        ["-t".into(), self.limit.as_millis().to_string()]
    }

    /// The file of an instance that is flattened for a solver, unless it is FlatZinc already. The next call overwrites it.
    pub fn flatten(&self, solver: &str, library: Library, instance: &Instance) -> Result<PathBuf> {
        if let [flat] = &instance.files[..]
            && flat.extension().is_some_and(|kind| kind == "fzn")
        {
            return Ok(flat.clone());
        }
        let (mut command, flat) =
            (self.minizinc(solver, library, instance), self.scratch("instance.fzn"));
        output_of(command.args(["--compile", "--no-output-ozn", "--fzn"]).arg(&flat))?;
        Ok(flat)
    }

    /// A command that prints the solutions of an instance as data, with their objective.
    pub fn minizinc(&self, solver: &str, library: Library, instance: &Instance) -> Command {
        let mut command = Command::new("minizinc");
        let others = env::var_os("MZN_SOLVER_PATH").unwrap_or_default();
        let folders = env::join_paths(
            [self.folder.path().into()].into_iter().chain(env::split_paths(&others)),
        );
        command.env("MZN_SOLVER_PATH", folders.unwrap_or(others)).args(["--solver", solver]);
        if let Library::Standard = library {
            command.args(["-G", "std"]);
        }
        command.args(["--output-mode", "dzn", "--output-objective"]).args(&instance.files);
        command
    }
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot run {program}: {error}"))?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{program} failed: {}", message.trim()).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// The output of a command, and its seconds by the clock.
pub fn timed(command: &mut Command) -> Result<(String, f64)> {
    let start = Instant::now();
    output_of(command).map(|output| (output, start.elapsed().as_secs_f64()))
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len().max(1) as f64).exp()
}
