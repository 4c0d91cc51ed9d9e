//! What is wrong with an input.

use std::fmt;

/// A cause in one line, and where in the file it is.
#[derive(Debug)]
pub struct Problem {
    line: Option<usize>,
    cause: String,
}

pub type Result<T> = std::result::Result<T, Problem>;

impl Problem {
    #[cold]
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { line: None, cause: cause.to_string() }
    }

    /// Gives it a line, unless it has one.
    pub fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub fn floats() -> Self {
        Self::new("floats are not supported: clpfd solves over integers and Booleans")
    }
}

impl From<clpfd::Error> for Problem {
    fn from(error: clpfd::Error) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}
