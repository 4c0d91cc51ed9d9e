//! The items of a file.

use super::expressions::Place;
use super::lexer::Token;
use super::parser::Parser;
use crate::problem::{Problem, Result};
use crate::program::{Call, Expr, Goal, Program, Solve, Strength};

/// The program that `text` holds.
pub fn read(text: &str) -> Result<Program<'_>> {
    let mut parser = Parser::new(text);
    match parser.items() {
        Ok(()) => Ok(parser.program),
        Err(problem) => Err(problem.at(parser.lexer.line)),
    }
}

impl Parser<'_> {
    fn items(&mut self) -> Result<()> {
        self.advance()?;
        while self.token != Token::Name("solve") {
            match self.token {
                Token::Name("constraint") => self.constraint()?,
                Token::Name("predicate") => self.predicate()?,
                Token::Name("var" | "array" | "bool" | "int" | "float" | "set") => {
                    self.declaration()?
                }
                Token::Name("include" | "output" | "enum" | "function") => {
                    return Err(Problem::new(
                        "this is MiniZinc: run it with `minizinc --solver clpfd`",
                    ));
                }
                Token::End => return Err(self.expected("a solve item")),
                _ => return Err(self.expected("a declaration, a constraint or a solve item")),
            }
            self.expect(Token::Mark(b';'))?;
        }
        self.solve()?;
        self.expect(Token::Mark(b';'))?;
        self.expect(Token::End)
    }

    /// Skips the declaration of a predicate: only a use of it can be wrong.
    fn predicate(&mut self) -> Result<()> {
        self.advance()?;
        self.name()?;
        self.expect(Token::Mark(b'('))?;
        while !matches!(self.token, Token::Mark(b'(' | b')' | b';') | Token::End) {
            self.advance()?;
        }
        self.expect(Token::Mark(b')'))
    }

    fn constraint(&mut self) -> Result<()> {
        let line = self.lexer.line;
        self.advance()?;
        let name = self.name()?;
        let args = self.arguments(Place::default())?;
        let mut strength = Strength::Default;
        while let Some(annotation) = self.annotation()? {
            match annotation.name {
                "domain" | "domain_propagation" => strength = Strength::Domain,
                "bounds" | "bounds_propagation" => strength = Strength::Bounds,
                _ => {}
            }
        }
        self.program.constraints.push(Call { name, args, strength, line });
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
                let Expr::Term(objective) = self.expr(Place::default())? else {
                    return Err(Problem::new("the objective must be an integer"));
                };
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
