//! The state of the parser, and the steps over tokens that both grammars use.

use std::collections::BTreeSet;
use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::{Lexer, Token};
use crate::program::{Expr, Program};

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    /// The next token.
    pub token: Token<'a>,
    /// The value of each name that has been declared.
    pub names: FxHashMap<&'a str, Expr<'a>>,
    pub program: Program<'a>,
    /// The unknown keys of JSON objects so far, so that each is warned of once.
    pub unknown_keys: FxHashSet<&'a str>,
    /// The unknown annotations of variables and constraints so far, for the same reason.
    pub unknown_annotations: BTreeSet<&'a str>,
    pub warn: crate::Warn,
}

impl<'a> Parser<'a> {
    /// A parser that must [`advance`](Self::advance) to its first token.
    pub fn new(text: &'a str, warn: crate::Warn) -> Self {
        let (names, program, unknown_keys, unknown_annotations) = Default::default();
        let (lexer, token) = (Lexer::new(text), Token::End);
        Self { lexer, token, names, program, unknown_keys, unknown_annotations, warn }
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

    /// The error for a next token that is not `what`.
    #[cold]
    pub fn expected(&self, what: impl Display) -> Diagnostic {
        Diagnostic::new(match self.token {
            Token::HugeInt(number) => format!(
                "the integer {number:.40} is out of range: its magnitude must be below 2^62"
            ),
            found => format!("expected {what}, found {found}"),
        })
    }

    pub fn name(&mut self) -> Result<&'a str> {
        let Token::Name(name) = self.token else { return Err(self.expected("a name")) };
        self.advance().map(|()| name)
    }

    pub fn int(&mut self) -> Result<i64> {
        match self.token {
            Token::Int(value) => self.advance().map(|()| value),
            Token::Float(_) => Err(Diagnostic::floats()),
            _ => Err(self.expected("an integer")),
        }
    }

    /// Reads items between commas, and then the bracket `close`.
    pub fn separated(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while !self.eat(Token::Punct(close))? {
            item(self)?;
            if !self.eat(Token::Punct(b','))? && self.token != Token::Punct(close) {
                return Err(self.expected(format_args!("`,` or {}", Token::Punct(close))));
            }
        }
        Ok(())
    }
}
