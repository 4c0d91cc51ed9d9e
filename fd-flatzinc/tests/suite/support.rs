//! Running `fzn-clpfd`.

use std::io::{ErrorKind, Write};
use std::process::{Child, Command, Output, Stdio};

pub const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-clpfd");
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self.out
    }
}

/// Starts the solver, which waits for a model on its standard input.
pub fn spawn(flags: &str) -> Child {
    let mut command = Command::new(SOLVER);
    command.args(flags.split_whitespace()).arg("-");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

pub fn start(flags: &str, model: impl AsRef<[u8]>) -> Child {
    let mut child = spawn(flags);
    // A short time limit may end the solver before it has the model. Its output then tells.
    if let Err(error) = child.stdin.take().unwrap().write_all(model.as_ref()) {
        assert_eq!(error.kind(), ErrorKind::BrokenPipe);
    }
    child
}

pub fn run(flags: &str, model: impl AsRef<[u8]>) -> Run {
    start(flags, model).wait_with_output().unwrap().into()
}

#[track_caller]
pub fn solve(flags: &str, model: impl AsRef<[u8]>) -> String {
    run(flags, model).success()
}

/// The values of each solution in an output that has no arrays.
pub fn solutions(output: &str) -> Vec<Vec<i64>> {
    let value = |line: &str| match line.split_once(" = ")?.1.strip_suffix(';')? {
        "true" => Some(1),
        "false" => Some(0),
        number => number.parse().ok(),
    };
    let mut blocks = Vec::from_iter(output.split("----------\n"));
    blocks.pop();
    blocks.iter().map(|block| block.lines().map(|line| value(line).unwrap()).collect()).collect()
}
