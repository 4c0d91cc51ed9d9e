//! A constraint in words that an end user can read: with the names of its variables, and its integers.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::observer::Names;
use crate::base::{Origin, Scalar, Var};

/// The most variables that a description lists beside its text.
const MOST_LISTED: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Describer {
    /// The operands of the latest `clpfd!`, each with its text.
    pub bindings: Vec<(&'static str, Scalar)>,
    /// The named variables that constraints have read, and that no description has taken yet.
    pub read: Vec<(Origin, Var)>,
}

impl Describer {
    /// The text of `origin`, with a name or an integer in the place of each operand that has one, and
    /// then the other named variables that it read.
    pub fn describe(&mut self, origin: Origin, names: &Names) -> String {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let (mut text, mut rest, mut shown) = (String::new(), origin.text(), Vec::new());
        while let Some(letter) = rest.chars().next() {
            let is_inside =
                text.ends_with(is_word) || text.ends_with(['.', ':']) && !text.ends_with("..");
            let begins_here = |&&(operand, _): &&(&str, Scalar)| {
                let goes_on =
                    |after: &str| after.starts_with(is_word) || after.starts_with(['[', '(']);
                !is_inside && rest.strip_prefix(operand).is_some_and(|after| !goes_on(after))
            };
            let mut length = letter.len_utf8();
            let mut replacement = None;
            if let Some(&(operand, scalar)) =
                self.bindings.iter().filter(begins_here).max_by_key(|b| b.0.len())
            {
                length = operand.len();
                replacement = match scalar {
                    // A path such as `Colour::Red` says more than its number.
                    Scalar::Int(_) if operand.contains("::") => None,
                    Scalar::Int(value) => Some(value.to_string()),
                    Scalar::Var(x) => names.get(x).inspect(|_| shown.push(x)).map(String::from),
                };
            }
            text.push_str(replacement.as_deref().unwrap_or(&rest[..length]));
            rest = &rest[length..];
        }
        let mut others = Vec::new();
        for (_, x) in self.read.extract_if(.., |read| read.0 == origin) {
            if others.len() <= MOST_LISTED && !shown.contains(&x) {
                shown.push(x);
                others.push(if others.len() < MOST_LISTED {
                    names.get(x).unwrap_or_default()
                } else {
                    "…"
                });
            }
        }
        if others.is_empty() { text } else { format!("{text}, on {}", others.join(", ")) }
    }
}
