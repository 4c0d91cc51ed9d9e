//! Constants, names, sets, arrays and annotations.

use super::syntax::required;
use crate::declare::undeclared;
use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::{Annotation, Expr};
use crate::values::{Position, annotation, atom, interval, nested, union};

/// What an object in an expression stands for.
enum Object<'a> {
    /// `{"set": ..}` or `{"string": ..}`.
    Value(Expr<'a>),
    /// `{"id": .., "args": ..}`.
    Annotation(Annotation<'a>),
}

impl<'a> Parser<'a> {
    pub(super) fn json_expr(&mut self, position: Position) -> Result<Expr<'a>> {
        match self.token {
            Token::Text(_) => {
                let line = self.lexer.line;
                let name = self.string()?;
                self.resolve(name, position).map_err(|error| error.at(line))
            }
            Token::Punct(b'[') => self.array(position, Self::json_expr),
            Token::Punct(b'{') => match self.json_object(position)? {
                Object::Value(value) => Ok(value),
                Object::Annotation(call) if position.is_in_annotation => Ok(nested(call)),
                Object::Annotation(Annotation { name, .. }) => Err(Diagnostic::new(format!(
                    "the call of `{name}` may stand only in an annotation"
                ))),
            },
            _ => self.literal(position),
        }
    }

    /// The value of a name. In an annotation, an undeclared name is itself an annotation.
    pub(super) fn resolve(&self, name: &'a str, position: Position) -> Result<Expr<'a>> {
        match self.names.get(name) {
            Some(value) => Ok(value.clone()),
            None if position.is_in_annotation => Ok(atom(name)),
            None => Err(undeclared(name)),
        }
    }

    /// Reads a list of annotations, and gives each to `take`.
    pub(super) fn json_annotations(
        &mut self,
        mut take: impl FnMut(&mut Self, Annotation<'a>),
    ) -> Result<()> {
        self.list(|parser| {
            match parser.token {
                Token::Text(_) => {
                    let name = parser.string()?;
                    take(parser, annotation(name, Vec::new()));
                }
                Token::Punct(b'{') => {
                    // As in the text format, a string in the place of an annotation is skipped.
                    if let Object::Annotation(call) = parser.json_object(Position::ANNOTATION)? {
                        take(parser, call);
                    }
                }
                _ => return Err(parser.expected("an annotation")),
            }
            Ok(())
        })
    }

    /// Reads the annotations of a variable, an array or a constraint, and notes the unknown ones.
    pub(super) fn checked_annotations(&mut self, mut take: impl FnMut(&Annotation)) -> Result<()> {
        self.json_annotations(|parser, annotation| {
            parser.check_annotation(&annotation);
            take(&annotation);
        })
    }

    /// Reads a set, written as a list of pairs of bounds.
    pub(super) fn json_set(&mut self, position: Position) -> Result<Expr<'a>> {
        let mut intervals = Vec::new();
        self.list(|parser| {
            if !parser.eat(Token::Punct(b'['))? {
                return Err(parser.expected("a range such as `[1, 5]`"));
            }
            let min = parser.literal(position)?;
            parser.expect(Token::Punct(b','))?;
            intervals.push(interval(&min, &parser.literal(position)?));
            parser.expect(Token::Punct(b']'))
        })?;
        if intervals.len() == 1 { Ok(intervals.remove(0)) } else { union(&intervals) }
    }

    fn json_object(&mut self, position: Position) -> Result<Object<'a>> {
        let (mut value, mut name, mut args) = (None, None, Vec::new());
        self.object(&["id", "args", "set", "string", "ann"], |parser, key| {
            match key {
                "id" => name = Some(parser.string()?),
                "args" => {
                    let position = position.deeper()?;
                    parser.list(|parser| {
                        args.push(if let Token::Text(_) = parser.token {
                            let name = parser.string()?;
                            (Some(name), parser.resolve(name, position)?)
                        } else {
                            (None, parser.json_expr(position)?)
                        });
                        Ok(())
                    })?;
                }
                "set" => value = Some(parser.json_set(position)?),
                "string" if matches!(parser.token, Token::Text(_)) => {
                    value = Some(parser.advance().map(|()| Expr::Text)?);
                }
                "string" => return Err(parser.expected("a string")),
                _ => parser.skip_value()?,
            }
            Ok(())
        })?;
        match (value, name) {
            (Some(value), None) => Ok(Object::Value(value)),
            (None, None) if args.is_empty() => {
                Err(Diagnostic::new("an object needs the key \"set\", \"string\" or \"id\""))
            }
            (None, name) => Ok(Object::Annotation(annotation(required(name, "id")?, args))),
            (Some(_), Some(_)) => Err(Diagnostic::new("an object is both a value and a call")),
        }
    }
}
