//! Constants, names, sets, arrays and annotations.

use crate::declare::undeclared;
use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::{Annotation, Expr};
use crate::values::{Position, annotation, interval, nested, union};

impl<'a> Parser<'a> {
    pub(super) fn expr(&mut self, position: Position) -> Result<Expr<'a>> {
        match self.token {
            Token::Name("true" | "false") => self.literal_or_set(position),
            Token::Name(name) if name != "infinity" || self.names.contains_key(name) => {
                self.named(name, position)
            }
            Token::Punct(b'[') => self.array(position, Self::expr),
            Token::Text(_) => self.advance().map(|()| Expr::Text),
            _ => self.literal_or_set(position),
        }
    }

    /// Reads the next annotation of an item, if there is one. A string in its place is skipped.
    pub(super) fn annotation(&mut self) -> Result<Option<Annotation<'a>>> {
        while self.eat(Token::DoubleColon)? {
            if !matches!(self.token, Token::Text(_)) {
                let name = self.name()?;
                return self.annotation_named(name, Position::ANNOTATION).map(Some);
            }
            self.advance()?;
        }
        Ok(None)
    }

    /// Reads the arguments, if any, that follow the name of an annotation.
    fn annotation_named(&mut self, name: &'a str, position: Position) -> Result<Annotation<'a>> {
        let mut args = Vec::new();
        if self.eat(Token::Punct(b'('))? {
            let position = position.deeper()?;
            self.separated(b')', |parser| {
                let name = if let Token::Name(name) = parser.token { Some(name) } else { None };
                parser.expr(position).map(|value| args.push((name, value)))
            })?;
        }
        Ok(annotation(name, args))
    }

    /// Reads an expression that begins with `name`.
    fn named(&mut self, name: &'a str, position: Position) -> Result<Expr<'a>> {
        let line = self.lexer.line;
        self.advance()?;
        match self.names.get(name).cloned() {
            Some(array) if self.token == Token::Punct(b'[') => self.array_access(name, &array),
            Some(value) if self.token != Token::Punct(b'(') => Ok(value),
            _ if position.is_in_annotation => self.annotation_named(name, position).map(nested),
            _ if self.token == Token::End => Err(self.expected("the rest of the item")),
            _ => Err(undeclared(name).at(line)),
        }
    }

    /// Reads the `[index]` that follows the name of an array.
    fn array_access(&mut self, name: &str, array: &Expr<'a>) -> Result<Expr<'a>> {
        self.advance()?;
        let index = self.int()?;
        let place = usize::try_from(index - 1).ok();
        let item = match array {
            Expr::Terms(terms) => place.and_then(|place| terms.get(place).copied().map(Expr::Term)),
            Expr::List(items) => place.and_then(|place| items.get(place).cloned()),
            _ => None,
        };
        let item = item.ok_or_else(|| Diagnostic::new(format!("`{name}` has no item {index}")))?;
        self.expect(Token::Punct(b']')).map(|()| item)
    }

    /// Reads a literal, or sets with `union` between them.
    pub(super) fn literal_or_set(&mut self, position: Position) -> Result<Expr<'a>> {
        let first = self.union_operand(position)?;
        if self.token != Token::Name("union") {
            return Ok(first);
        }
        let mut sets = vec![first];
        while self.eat(Token::Name("union"))? {
            sets.push(self.union_operand(position)?);
        }
        union(&sets)
    }

    /// Reads `{a, b}`, `a..b`, or a literal alone.
    fn union_operand(&mut self, position: Position) -> Result<Expr<'a>> {
        if self.eat(Token::Punct(b'{'))? {
            let mut members = Vec::new();
            self.separated(b'}', |parser| {
                parser.literal(position).map(|value| members.push(interval(&value, &value)))
            })?;
            return union(&members);
        }
        let first = self.literal(position)?;
        if self.eat(Token::Dots)? {
            return Ok(interval(&first, &self.literal(position)?));
        }
        Ok(first)
    }
}
