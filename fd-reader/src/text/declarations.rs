//! Declarations of parameters and variables.

use crate::declare::{Attributes, Type};
use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::Expr;
use crate::values::Position;

impl Parser<'_> {
    /// Reads a declaration, up to its semicolon.
    pub(super) fn declaration(&mut self) -> Result<()> {
        let length = self.array_length()?;
        let is_var = self.eat(Token::Name("var"))?;
        let item_type = self.item_type()?;
        if is_var && matches!(item_type, Type::Float | Type::FloatSet) {
            return Err(Diagnostic::floats());
        }
        self.expect(Token::Punct(b':'))?;
        let name = self.name()?;
        let mut attributes = Attributes::default();
        while let Some(annotation) = self.annotation()? {
            self.check_annotation(&annotation);
            attributes.update(&annotation);
        }
        let needs_value = !is_var || length.is_some();
        let value = if self.eat(Token::Punct(b'='))? {
            let value = self.expr(Position::default())?;
            for item in items_of(name, &value, length)? {
                self.check_type(name, &item, &item_type)?;
            }
            value
        } else if needs_value || self.token != Token::Punct(b';') {
            return Err(self.expected(if needs_value { "`=`" } else { "`;`" }));
        } else {
            Expr::Term(self.new_variable(name, item_type, attributes.origin())?)
        };
        if attributes.is_output {
            self.add_output(name, &value, attributes.dimensions)?;
        }
        self.declare(name, value)
    }

    /// Reads `array [1..length] of`, if the declaration begins so.
    fn array_length(&mut self) -> Result<Option<i64>> {
        if !self.eat(Token::Name("array"))? {
            return Ok(None);
        }
        for token in [Token::Punct(b'['), Token::Int(1), Token::Dots] {
            self.expect(token)?;
        }
        let length = self.int()?;
        self.expect(Token::Punct(b']'))?;
        self.expect(Token::Name("of")).map(|()| Some(length.max(0)))
    }

    fn item_type(&mut self) -> Result<Type> {
        if !self.eat(Token::Name("set"))? {
            return self.scalar_type();
        }
        self.expect(Token::Name("of"))?;
        match self.scalar_type()? {
            Type::Int(universe) | Type::Bool(universe) => Ok(Type::Set(universe)),
            Type::Float => Ok(Type::FloatSet),
            _ => Err(Diagnostic::new("a set must be of integers")),
        }
    }

    fn scalar_type(&mut self) -> Result<Type> {
        let named = match self.token {
            Token::Name("bool") => Type::bool(),
            Token::Name("int") => Type::int(),
            Token::Name("float") => Type::Float,
            Token::Name("string") => Type::Text,
            Token::Int(_) | Token::Float(_) | Token::Punct(b'{' | b'-') => {
                let domain = self.literal_or_set(Position::default())?;
                return match domain.to_set() {
                    Some(domain) => Ok(Type::Int(domain)),
                    None if domain.has_floats() => Ok(Type::Float),
                    None => Err(self.expected(Token::Dots)),
                };
            }
            _ => return Err(self.expected("a type")),
        };
        self.advance().map(|()| named)
    }
}

/// The items of an array of the declared `length`, or the value itself if no array was declared.
fn items_of<'a>(name: &str, value: &Expr<'a>, length: Option<i64>) -> Result<Vec<Expr<'a>>> {
    let Some(length) = length else { return Ok(vec![value.clone()]) };
    let items = value.items().filter(|items| items.len() as i64 == length);
    items.ok_or_else(|| {
        Diagnostic::new(format!("the value of `{name}` is not an array of {length} items"))
    })
}
