//! The state of the reader, and its steps over single tokens.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use crate::problem::{Problem, Result};
use crate::program::{Expr, Program};

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    /// The next token.
    pub token: Token<'a>,
    pub names: FxHashMap<&'a str, Expr<'a>>,
    pub program: Program<'a>,
}

impl<'a> Parser<'a> {
    /// A parser that must [`advance`](Self::advance) to its first token.
    pub fn new(text: &'a str) -> Self {
        let (names, program) = Default::default();
        Self { lexer: Lexer::new(text), token: Token::End, names, program }
    }

    pub fn advance(&mut self) -> Result<()> {
        self.token = self.lexer.next()?;
        Ok(())
    }

    /// Takes the next token if it is `token`.
    #[inline]
    pub fn eat(&mut self, token: Token) -> Result<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    #[inline]
    pub fn expect(&mut self, token: Token) -> Result<()> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(token)) }
    }

    #[cold]
    pub fn expected(&self, what: impl Display) -> Problem {
        Problem::new(format!("expected {what}, found {}", self.token))
    }

    pub fn name(&mut self) -> Result<&'a str> {
        let Token::Name(name) = self.token else { return Err(self.expected("a name")) };
        self.advance().map(|()| name)
    }

    pub fn int(&mut self) -> Result<i64> {
        match self.token {
            Token::Int(value) => self.advance().map(|()| value),
            Token::Float(_) => Err(Problem::floats()),
            _ => Err(self.expected("an integer")),
        }
    }

    /// Reads items between commas, and then the mark `close`.
    pub fn each_until(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while !self.eat(Token::Mark(close))? {
            item(self)?;
            if !self.eat(Token::Mark(b','))? && self.token != Token::Mark(close) {
                return Err(self.expected(format_args!("`,` or {}", Token::Mark(close))));
            }
        }
        Ok(())
    }
}
