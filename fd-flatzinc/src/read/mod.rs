//! Reads a FlatZinc file, as text or as JSON, into a [`Program`].
//!
//! [`text`] and [`json`] hold the two grammars, and share all the rest.
//!
//! No crate would do for either. `flatzinc` refuses `:: int_search(..) :: restart_luby(..)`, and a
//! JSON parser refuses a bare `infinity`. MiniZinc writes both.

mod annotations;
mod declare;
mod encoding;
mod json;
mod lexer;
mod parser;
mod text;
mod values;

pub use encoding::decode;
pub use values::STACK_SIZE;

use crate::diagnostic::Result;
use crate::program::Program;
use lexer::Token;
use parser::Parser;

/// The program that `text` holds. It is JSON if it begins with a brace.
pub fn read(text: &str) -> Result<Program<'_>> {
    let mut parser = Parser::new(text);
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
