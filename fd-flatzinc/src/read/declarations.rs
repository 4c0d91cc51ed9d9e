//! Parameters and variables.

use clpfd::range::{Open, Range};

use super::expressions::Place;
use super::lexer::Token;
use super::parser::Parser;
use crate::problem::{Problem, Result};
use crate::program::{Expr, Output, Role, Term, Variable};

/// The type of a declaration, or of the items of an array.
enum Kind {
    Bool,
    Int(Open),
    /// A subset of this.
    Set(Open),
}

/// What the annotations of a declaration say.
#[derive(Default)]
struct Notes {
    is_output: bool,
    dimensions: Option<Vec<(i64, i64)>>,
    is_introduced: bool,
    is_defined: bool,
}

impl Notes {
    fn role(&self) -> Role {
        match (self.is_introduced, self.is_defined) {
            (false, false) => Role::Decision,
            (false, true) => Role::Derived,
            (true, false) => Role::Auxiliary,
            (true, true) => Role::Temporary,
        }
    }
}

impl<'a> Parser<'a> {
    /// Reads up to the semicolon.
    pub fn declaration(&mut self) -> Result<()> {
        let length = self.array_length()?;
        let is_var = self.eat(Token::Name("var"))?;
        let kind = self.kind()?;
        self.expect(Token::Mark(b':'))?;
        let name = self.name()?;
        let notes = self.notes()?;
        let value = if is_var && length.is_none() && self.token == Token::Mark(b';') {
            Expr::Term(self.new_variable(kind, notes.role())?)
        } else {
            if !self.eat(Token::Mark(b'='))? {
                return Err(self.expected(if is_var && length.is_none() { "`;`" } else { "`=`" }));
            }
            let value = self.expr(Place::default())?;
            for item in items_of(name, &value, length)? {
                self.conform(name, &item, &kind)?;
            }
            value
        };
        if notes.is_output {
            let items = items_of(name, &value, length)?;
            if notes.dimensions.as_deref().map(size_of) != length.map(Some) {
                return Err(Problem::new(format!(
                    "the output annotation of `{name}` does not fit it"
                )));
            }
            self.program.outputs.push(Output { name, dimensions: notes.dimensions, items });
        }
        match self.names.insert(name, value) {
            Some(_) => Err(Problem::new(format!("`{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn array_length(&mut self) -> Result<Option<i64>> {
        if !self.eat(Token::Name("array"))? {
            return Ok(None);
        }
        for token in [Token::Mark(b'['), Token::Int(1), Token::Dots] {
            self.expect(token)?;
        }
        let length = self.int()?;
        self.expect(Token::Mark(b']'))?;
        self.expect(Token::Name("of")).map(|()| Some(length.max(0)))
    }

    fn kind(&mut self) -> Result<Kind> {
        if self.eat(Token::Name("bool"))? {
            Ok(Kind::Bool)
        } else if self.eat(Token::Name("set"))? {
            self.expect(Token::Name("of"))?;
            self.domain().map(Kind::Set)
        } else {
            self.domain().map(Kind::Int)
        }
    }

    fn notes(&mut self) -> Result<Notes> {
        let mut notes = Notes::default();
        while let Some(annotation) = self.annotation()? {
            match annotation.name {
                "output_var" => notes.is_output = true,
                "output_array" => {
                    (notes.is_output, notes.dimensions) = (true, dimensions(&annotation.args))
                }
                "var_is_introduced" => notes.is_introduced = true,
                "is_defined_var" => notes.is_defined = true,
                _ => {}
            }
        }
        Ok(notes)
    }

    fn new_variable(&mut self, kind: Kind, role: Role) -> Result<Term> {
        let index = self.program.variables.len();
        let (term, domain) = match kind {
            Kind::Bool => (Term::BoolVar(index), Open::interval(0, 1)?),
            Kind::Int(domain) => (Term::IntVar(index), domain),
            Kind::Set(_) => {
                return Err(Problem::new(
                    "set variables are not supported in FlatZinc: \
                     flatten with `minizinc --solver clpfd`, which turns them into Booleans",
                ));
            }
        };
        self.program.variables.push(Variable { domain, role });
        Ok(term)
    }

    /// Checks that a value has the declared type, and keeps it in the declared domain.
    fn conform(&mut self, name: &str, value: &Expr, kind: &Kind) -> Result<()> {
        match (kind, value, value.to_set()) {
            (Kind::Bool, Expr::Term(term), _) if term.is_bool() => {}
            (Kind::Int(domain), &Expr::Term(Term::Int(value)), _) => {
                self.program.is_contradictory |= !domain.contains(value);
            }
            (Kind::Int(domain), &Expr::Term(Term::IntVar(index)), _) => {
                let variable = &mut self.program.variables[index];
                variable.domain = variable.domain.intersection(domain)?;
            }
            (Kind::Set(universe), _, Some(set)) => {
                self.program.is_contradictory |= set.intersection(universe)? != set;
            }
            _ => return Err(Problem::new(format!("the value of `{name}` is not of its type"))),
        }
        Ok(())
    }
}

/// The items of an array of the declared length, or the one value if there is none.
fn items_of<'a>(name: &str, value: &Expr<'a>, length: Option<i64>) -> Result<Vec<Expr<'a>>> {
    let Some(length) = length else { return Ok(vec![value.clone()]) };
    let items = value.items().filter(|items| items.len() as i64 == length);
    items.ok_or_else(|| {
        Problem::new(format!("the value of `{name}` is not an array of {length} items"))
    })
}

fn dimensions(args: &[Expr]) -> Option<Vec<(i64, i64)>> {
    let [Expr::List(sets)] = args else { return None };
    let bounds = |set: &Expr| match set {
        Expr::Interval(min, max) => Some((*min, *max)),
        Expr::Set(set) if set.intervals().count() <= 1 => set.intervals().next().or(Some((1, 0))),
        _ => None,
    };
    sets.iter().map(bounds).collect()
}

fn size_of(dimensions: &[(i64, i64)]) -> Option<i64> {
    dimensions.iter().try_fold(1_i64, |size, &(min, max)| {
        size.checked_mul(max.checked_sub(min)?.checked_add(1)?.max(0))
    })
}
