//! Where a constraint was written.

use core::fmt;

/// The source text of a constraint, with its file and line.
///
/// It prints as `x #> y + 1 (src/main.rs:12)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    file: &'static str,
    line: u32,
    text: &'static str,
}

impl Origin {
    #[doc(hidden)]
    pub const fn new(text: &'static str, file: &'static str, line: u32) -> Self {
        Self { file, line, text }
    }

    /// `text`, at the place that the calling function was called from.
    #[doc(hidden)]
    #[track_caller]
    pub fn of_caller(text: &'static str) -> Self {
        let place = core::panic::Location::caller();
        Self::new(text, place.file(), place.line())
    }

    /// The constraint as it was written.
    pub const fn text(&self) -> &'static str {
        self.text
    }

    /// The source file.
    pub const fn file(&self) -> &'static str {
        self.file
    }

    /// The line, from 1.
    pub const fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}:{})", self.text, self.file, self.line)
    }
}
