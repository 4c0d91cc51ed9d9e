//! Constants, names, sets, arrays and annotations.

use std::rc::Rc;

use clpfd::range::{IntoDomain, Open, Range};
use clpfd::{INF, SUP};

use super::lexer::Token;
use super::parser::Parser;
use crate::problem::{Problem, Result};
use crate::program::{Annotation, Expr, Term};

/// How deep arrays and annotations may nest, which keeps the recursion on a small stack.
const DEEPEST_NESTING: usize = 100;

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub struct Place {
    depth: usize,
    /// Floats and undeclared names are allowed there.
    is_in_annotation: bool,
}

impl Place {
    fn deeper(self) -> Result<Self> {
        if self.depth == DEEPEST_NESTING {
            let cause = format!("arrays and annotations nest more than {DEEPEST_NESTING} deep");
            return Err(Problem::new(cause));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'a> Parser<'a> {
    pub fn expr(&mut self, place: Place) -> Result<Expr<'a>> {
        match self.token {
            Token::Int(value) => {
                self.advance()?;
                if self.token == Token::Dots {
                    self.interval(value)
                } else {
                    Ok(Expr::Term(Term::Int(value)))
                }
            }
            Token::Name(name) => self.named(name, place),
            Token::Mark(b'[') => self.array(place.deeper()?),
            Token::Mark(b'{') => self.listed_set(),
            Token::Mark(b'-') => {
                self.advance()?;
                self.expect(Token::Name("infinity"))?;
                self.interval(INF)
            }
            Token::Float(value) if place.is_in_annotation => {
                self.advance().map(|()| Expr::Float(value))
            }
            Token::Float(_) => Err(Problem::floats()),
            Token::Text if place.is_in_annotation => self.advance().map(|()| Expr::Text),
            _ => Err(self.expected("a value")),
        }
    }

    /// The arguments in parentheses.
    pub fn arguments(&mut self, place: Place) -> Result<Vec<Expr<'a>>> {
        self.expect(Token::Mark(b'('))?;
        let mut args = Vec::new();
        self.each_until(b')', |parser| parser.expr(place).map(|arg| args.push(arg)))?;
        Ok(args)
    }

    /// The next of the annotations of an item.
    pub fn annotation(&mut self) -> Result<Option<Annotation<'a>>> {
        while self.eat(Token::DoubleColon)? {
            if !self.eat(Token::Text)? {
                let name = self.name()?;
                return self.applied(name, Place { depth: 0, is_in_annotation: true }).map(Some);
            }
        }
        Ok(None)
    }

    fn applied(&mut self, name: &'a str, place: Place) -> Result<Annotation<'a>> {
        let has_args = self.token == Token::Mark(b'(');
        let args = if has_args { self.arguments(place.deeper()?)? } else { Vec::new() };
        Ok(Annotation { name, args })
    }

    fn named(&mut self, name: &'a str, place: Place) -> Result<Expr<'a>> {
        let line = self.lexer.line;
        self.advance()?;
        if let "true" | "false" = name {
            return Ok(Expr::Term(Term::Bool(name == "true")));
        }
        match self.names.get(name).cloned() {
            Some(array) if self.token == Token::Mark(b'[') => self.item_of(name, &array),
            Some(value) if self.token != Token::Mark(b'(') => Ok(value),
            _ if place.is_in_annotation => {
                let annotation = self.applied(name, place)?;
                Ok(match (name, annotation.args.as_slice()) {
                    // MiniZinc leaves this around an array that does not count from 1.
                    ("array1d", [_, items]) => items.clone(),
                    _ => Expr::Annotation(annotation.into()),
                })
            }
            _ if self.token == Token::End => Err(self.expected("the rest of the item")),
            _ => Err(Problem::new(format!("`{name}` is not declared")).at(line)),
        }
    }

    fn item_of(&mut self, name: &str, array: &Expr<'a>) -> Result<Expr<'a>> {
        self.advance()?;
        let index = self.int()?;
        let place = usize::try_from(index - 1).ok();
        let item = match array {
            Expr::Terms(terms) => place.and_then(|place| terms.get(place).copied().map(Expr::Term)),
            Expr::List(items) => place.and_then(|place| items.get(place).cloned()),
            _ => None,
        };
        let item = item.ok_or_else(|| Problem::new(format!("`{name}` has no item {index}")))?;
        self.expect(Token::Mark(b']')).map(|()| item)
    }

    fn array(&mut self, place: Place) -> Result<Expr<'a>> {
        self.advance()?;
        let (mut terms, mut others) = (Vec::new(), Vec::new());
        self.each_until(b']', |parser| {
            match parser.expr(place)? {
                Expr::Term(term) if others.is_empty() => terms.push(term),
                other => others.push(other),
            }
            Ok(())
        })?;
        if others.is_empty() {
            return Ok(Expr::Terms(terms.into()));
        }
        Ok(Expr::List(terms.into_iter().map(Expr::Term).chain(others).collect()))
    }

    /// Goes on after the lower bound.
    fn interval(&mut self, min: i64) -> Result<Expr<'a>> {
        self.expect(Token::Dots)?;
        self.eat(Token::Mark(b'+'))?;
        let max = if self.eat(Token::Name("infinity"))? { SUP } else { self.int()? };
        Ok(Expr::Interval(min, max))
    }

    fn listed_set(&mut self) -> Result<Expr<'a>> {
        self.advance()?;
        let mut values = Vec::new();
        self.each_until(b'}', |parser| parser.int().map(|value| values.push(value)))?;
        Ok(Expr::Set(Rc::new(values.to_domain()?)))
    }

    /// `int`, or a set of integers.
    pub fn domain(&mut self) -> Result<Open> {
        match self.token {
            Token::Name("int") => self.advance().and_then(|()| Ok(Open::interval(INF, SUP)?)),
            Token::Name("float") | Token::Float(_) => Err(Problem::floats()),
            Token::Int(_) | Token::Mark(b'{' | b'-') => {
                self.expr(Place::default())?.to_set().ok_or_else(|| self.expected(Token::Dots))
            }
            _ => Err(self.expected("a type")),
        }
    }
}
