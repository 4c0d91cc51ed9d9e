//! The items of a file: predicates, declarations, constraints and the solve item.

use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::{Consistency, ConstraintItem, Goal, Solve};
use crate::values::{Position, objective};

impl Parser<'_> {
    /// Reads a whole file in the text format.
    pub fn text_file(&mut self) -> Result<()> {
        while self.token != Token::Name("solve") {
            match self.token {
                Token::Name("constraint") => self.constraint()?,
                Token::Name("predicate") => self.predicate()?,
                Token::Name("var" | "array" | "bool" | "int" | "float" | "string" | "set") => {
                    self.declaration()?
                }
                Token::Name("include" | "output" | "enum" | "function") => {
                    return Err(Diagnostic::new(
                        "this is MiniZinc: run it with `minizinc --solver clpfd`",
                    ));
                }
                Token::End => return Err(self.expected("a solve item")),
                _ => return Err(self.expected("a declaration, a constraint or a solve item")),
            }
            self.expect(Token::Punct(b';'))?;
        }
        self.solve()?;
        self.expect(Token::Punct(b';'))?;
        self.expect(Token::End)
    }

    /// Skips the declaration of a predicate: only a use of it can be wrong.
    fn predicate(&mut self) -> Result<()> {
        self.advance()?;
        self.name()?;
        self.expect(Token::Punct(b'('))?;
        while !matches!(self.token, Token::Punct(b'(' | b')' | b';') | Token::End) {
            self.advance()?;
        }
        self.expect(Token::Punct(b')'))
    }

    fn constraint(&mut self) -> Result<()> {
        let line = self.lexer.line;
        self.advance()?;
        let name = self.name()?;
        let mut args = Vec::new();
        self.expect(Token::Punct(b'('))?;
        self.separated(b')', |parser| parser.expr(Position::default()).map(|arg| args.push(arg)))?;
        let mut consistency = Consistency::Default;
        while let Some(annotation) = self.annotation()? {
            self.check_annotation(&annotation);
            consistency.update(&annotation);
        }
        self.program.constraints.push(ConstraintItem { name, args, consistency, line });
        Ok(())
    }

    fn solve(&mut self) -> Result<()> {
        let line = self.lexer.line;
        self.advance()?;
        let mut annotations = Vec::new();
        while let Some(annotation) = self.annotation()? {
            annotations.push(annotation);
        }
        let goal = match self.token {
            Token::Name("satisfy") => self.advance().map(|()| Goal::Satisfy)?,
            Token::Name(sense @ ("minimize" | "maximize")) => {
                self.advance()?;
                let objective = objective(&self.expr(Position::default())?)?;
                if sense == "minimize" {
                    Goal::Minimize(objective)
                } else {
                    Goal::Maximize(objective)
                }
            }
            _ => return Err(self.expected("`satisfy`, `minimize` or `maximize`")),
        };
        self.program.solve = Solve { goal, annotations, line };
        Ok(())
    }
}
