//! Errors about a file.

use std::fmt;

/// An error message of one line, and the line of the input that it is about.
#[derive(Debug)]
pub struct Diagnostic {
    line: Option<usize>,
    cause: Box<str>,
    part: Option<Box<str>>,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    #[cold]
    pub fn new(cause: impl fmt::Display) -> Self {
        Self { line: None, cause: cause.to_string().into(), part: None }
    }

    /// Adds the line of the input, unless the error already has one.
    pub fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    /// Adds the part of the input that is at fault, unless the error already names a smaller one.
    /// A JSON file may be one long line, so its line says little.
    pub fn within(self, part: impl fmt::Display) -> Self {
        Self { part: self.part.or_else(|| Some(part.to_string().into())), ..self }
    }

    pub fn floats() -> Self {
        Self::new("floats are not supported: clpfd solves over integers and Booleans")
    }
}

/// The error of another crate has no line, and says its cause itself.
impl<E: std::error::Error> From<E> for Diagnostic {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some(part) = &self.part {
            write!(f, "in {part}: ")?;
        }
        f.write_str(&self.cause)
    }
}
