//! What can go wrong.

use core::fmt;

use super::Var;

/// Why a constraint could not be posted, or a search could not finish.
///
/// Only [`Inconsistent`](Error::Inconsistent) says anything about solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// The constraints have no solution.
    Inconsistent,
    /// An integer, an unbounded variable or a temporary needs a magnitude of 2^62 or more.
    Overflow,
    /// The search had to branch on a variable that lacks a bound.
    Unbounded,
    /// The automatic search found no end to the values of this variable, which lacks a bound. Unlike
    /// `labeling`, which gives [`Unbounded`](Error::Unbounded) at once, it has first tried ever wider bounds.
    NoBound(NamedVar),
    /// The search was stopped by a limit, or cancelled.
    Limit,
    /// A variable belongs to another store, or was undone.
    UnknownVar,
    /// A mark belongs to another store, or was undone.
    UnknownMark,
    /// The store's range cannot hold a domain, or a constraint is too large to build. The text says
    /// what the limit is.
    Capacity(&'static str),
    /// A constraint that does not implement [`reify`](crate::Constraint::reify) was negated or
    /// reified. The text is its type.
    NotReifiable(&'static str),
    /// Two lists that must be equally long are not.
    UnequalLengths {
        /// Which lists, such as "the starts and durations of `cumulative`".
        lists: &'static str,
        /// Their lengths, in that order.
        lengths: [usize; 2],
    },
    /// An argument makes no sense. The text says which, and why.
    InvalidArgument(&'static str),
    /// One item of a list makes no sense.
    InvalidItem {
        /// What the item is, such as "visit".
        item: &'static str,
        /// Its place in the list, from 0.
        index: u32,
        /// What is wrong with it.
        why: &'static str,
    },
    /// A model could not be written. The text says why.
    Write(&'static str),
    /// A proof could not be written. The text says why.
    Proof(&'static str),
    /// A model could not be written, since a constraint is known only as Rust code and has too many
    /// tuples to list.
    Opaque {
        /// The source file in which it was posted, or "" if it has no name.
        file: &'static str,
        /// The line there.
        line: u32,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inconsistent => f.write_str("the constraints have no solution"),
            Self::Overflow => f.write_str("a value would need a magnitude of 2^62 or more"),
            Self::Unbounded => {
                f.write_str("cannot branch on an unbounded variable: give it both bounds")
            }
            Self::NoBound(x) => {
                write!(
                    f,
                    "the search found no end to the values of {x} below 2^62: give it both bounds"
                )
            }
            Self::Limit => f.write_str("the search was stopped before it finished"),
            Self::UnknownVar => f.write_str("the variable belongs to another store, or was undone"),
            Self::UnknownMark => f.write_str("the mark belongs to another store, or was undone"),
            Self::Capacity(limit) => write!(f, "too large: {limit}"),
            Self::NotReifiable(name) => write!(
                f,
                "`{name}` cannot be negated or reified: implement `Constraint::reify` for it, \
                 or make it from its propagator with `Propagator::into_constraint`"
            ),
            Self::UnequalLengths { lists, lengths: [a, b] } => {
                write!(f, "{lists} differ in length: {a} and {b}")
            }
            Self::InvalidArgument(why) => f.write_str(why),
            Self::InvalidItem { item, index, why } => write!(f, "{item} {index}: {why}"),
            Self::Write(why) => write!(f, "cannot write the model: {why}"),
            Self::Proof(why) => write!(f, "cannot write the proof: {why}"),
            Self::Opaque { file, line } => {
                match line {
                    0 => f.write_str("cannot write a constraint that has no name")?,
                    _ => write!(f, "cannot write the constraint at {file}:{line}")?,
                }
                f.write_str(": it is known only as Rust code, and has too many tuples to list")
            }
        }
    }
}

impl core::error::Error for Error {}

/// A variable in an [`Error`]. It prints as its name, which may be shortened.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NamedVar {
    var: Var,
    /// An error is `Copy`, so the name is held in place.
    name: [u8; 23],
    len: u8,
}

impl NamedVar {
    #[doc(hidden)]
    pub fn new(var: Var, name: Option<&str>) -> Self {
        let (text, mut name) = (name.unwrap_or(""), [0; 23]);
        let len = (0..=name.len()).rfind(|&len| text.is_char_boundary(len)).unwrap_or(0);
        name[..len].copy_from_slice(&text.as_bytes()[..len]);
        Self { var, name, len: len as u8 }
    }

    /// The variable.
    pub fn var(&self) -> Var {
        self.var
    }
}

impl fmt::Display for NamedVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match core::str::from_utf8(&self.name[..self.len.into()]) {
            Ok(name) if !name.is_empty() => f.write_str(name),
            _ => write!(f, "{:?}", self.var),
        }
    }
}

impl fmt::Debug for NamedVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A propagator's finding that the current domains hold no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Failure;

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Error::Inconsistent.fmt(f)
    }
}

impl core::error::Error for Failure {}

impl From<Failure> for Error {
    #[inline]
    fn from(_: Failure) -> Self {
        Self::Inconsistent
    }
}
