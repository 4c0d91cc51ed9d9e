//! Arguments, items and generators, split before it is known what they are.

use proc_macro2::{Group, TokenTree};

use super::{Cursor, grouped};
use crate::diagnostics::{Checked, Diagnostics};

/// One step of a generator. Its parts are Rust.
#[derive(Clone, Debug)]
pub enum Clause {
    For { pattern: Vec<TokenTree>, iterator: Vec<TokenTree> },
    If(Vec<TokenTree>),
}

/// The parts of a group between its commas, of which the last may trail.
pub fn split_commas(group: &Group) -> Vec<Cursor> {
    let (mut cursor, mut parts) = (Cursor::inside(group), Vec::new());
    while !cursor.is_empty() {
        let tokens = cursor.until(&[","]);
        parts.push(Cursor::new(tokens, cursor.span()));
        cursor.eat(",");
    }
    parts
}

/// Splits `body for i in 0..n if keep(i)`. Without a `for`, there are no clauses.
pub fn split_generator(
    mut cursor: Cursor,
    diagnostics: &mut Diagnostics,
) -> Checked<(Cursor, Vec<Clause>)> {
    let body = Cursor::new(cursor.until(&["for"]), cursor.span());
    let mut clauses = Vec::new();
    while !cursor.is_empty() {
        let (is_for, keyword) = (cursor.sees("for"), cursor.advance(1));
        let pattern = if is_for { cursor.until(&["in"]) } else { Vec::new() };
        if is_for && (pattern.is_empty() || cursor.eat("in").is_none()) {
            return diagnostics.fail(keyword, "this `for` is incomplete: write `for i in 0..n`");
        }
        let rust = grouped(&cursor.until(&["for", "if"]));
        clauses.push(match (is_for, rust.is_empty()) {
            (true, true) => return diagnostics.fail(keyword, "expected an iterator after `in`"),
            (false, true) => return diagnostics.fail(keyword, "expected a condition after `if`"),
            (true, false) => Clause::For { pattern, iterator: rust },
            (false, false) => Clause::If(rust),
        });
    }
    Ok((body, clauses))
}
