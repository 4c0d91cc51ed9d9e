//! Reads a FlatZinc file, as text or as JSON, into a [`Program`].
//!
//! `text` and `json` hold the two grammars, and share all the rest.
//!
//! No crate would do for either. `flatzinc` refuses `:: int_search(..) :: restart_luby(..)`, and a
//! JSON parser refuses a bare `infinity`. MiniZinc writes both.

#![allow(missing_docs, reason = "only the solver and the checker use it")]

mod annotations;
mod declare;
mod diagnostic;
mod encoding;
mod json;
mod lexer;
mod parser;
pub mod program;
pub mod set;
mod text;
mod values;

pub use encoding::decode;
pub use values::STACK_SIZE;

use crate::program::Program;
pub use diagnostic::{Diagnostic, Result};
use lexer::Token;
use parser::Parser;

/// Takes each warning about a file.
pub type Warn = fn(std::fmt::Arguments);

/// The program that `text` holds. It is JSON if it begins with a brace.
pub fn read(text: &str, warn: Warn) -> Result<Program<'_>> {
    let mut parser = Parser::new(text, warn);
    let outcome = parser.advance().and_then(|()| match parser.token {
        Token::Punct(b'{') => parser.json_file(),
        _ => parser.text_file(),
    });
    match outcome {
        Ok(()) => {
            parser.warn_of_annotations();
            Ok(parser.program)
        }
        Err(error) => Err(error.at(parser.lexer.line)),
    }
}
