//! The sections of a file: variables, arrays, constraints, output and the solve item.

use rustc_hash::FxHashMap;

use super::syntax::{Bookmark, required};
use crate::declare::{Attributes, Dimensions, Type, wrong_type};
use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::{Consistency, ConstraintItem, Expr, Goal, Solve, Term};
use crate::set::{INF, SUP, Set};
use crate::values::{Position, objective};

/// The keys of a file, in the order in which they are read: each may use the names before it.
const SECTIONS: [&str; 6] = ["variables", "arrays", "constraints", "output", "solve", "version"];

/// The index sets of the arrays that have an `output_array` annotation.
type Shapes<'a> = FxHashMap<&'a str, Dimensions>;

/// A variable with an `"rhs"`, which may name a variable that is declared after it.
struct Alias<'a> {
    name: &'a str,
    variable: Term,
    value: Bookmark<'a>,
}

impl<'a> Parser<'a> {
    /// Reads a whole file in JSON.
    ///
    /// MiniZinc writes the sections in order, so its files take one pass. A section that comes
    /// before its turn is postponed.
    pub fn json_file(&mut self) -> Result<()> {
        let (mut shapes, mut postponed, mut done) = (Shapes::default(), FxHashMap::default(), 0);
        self.object(&SECTIONS, |parser, key| {
            if key == "version" {
                parser.version()
            } else if key == SECTIONS[done] {
                done += 1;
                parser.section(key, &mut shapes)
            } else {
                postponed.insert(key, parser.postpone()?);
                Ok(())
            }
        })?;
        self.expect(Token::End)?;
        for &key in &SECTIONS[done..] {
            match postponed.remove(key) {
                None if matches!(key, "arrays" | "version") => {}
                bookmark => {
                    let bookmark =
                        required(bookmark, key).map_err(|e| e.within("FlatZinc JSON"))?;
                    self.revisit(bookmark, |parser| parser.section(key, &mut shapes))?;
                }
            }
        }
        Ok(())
    }

    fn version(&mut self) -> Result<()> {
        let version = self.string().map_err(|error| error.within("\"version\""))?;
        if version.split('.').next() == Some("1") {
            return Ok(());
        }
        Err(Diagnostic::new(format!("FlatZinc JSON has version \"{version:.40}\": we read 1.x")))
    }

    fn section(&mut self, key: &str, shapes: &mut Shapes<'a>) -> Result<()> {
        let outcome = match key {
            "variables" => self.variables(),
            "arrays" => self.map(|parser, name| {
                let outcome = parser.array_declaration(name, shapes);
                outcome.map_err(|error| error.within(format_args!("array `{name}`")))
            }),
            "constraints" => self.list(|parser| {
                let outcome = parser.json_constraint();
                outcome.map_err(|error| error.within("a constraint"))
            }),
            "output" => self.list(|parser| parser.output(shapes)),
            _ => self.json_solve(),
        };
        outcome.map_err(|error| error.within(format_args!("\"{key}\"")))
    }

    fn variables(&mut self) -> Result<()> {
        let mut aliases = Vec::new();
        let within = |name, error: Diagnostic| error.within(format_args!("variable `{name}`"));
        self.map(|parser, name| {
            aliases.extend(parser.variable(name).map_err(|error| within(name, error))?);
            Ok(())
        })?;
        for Alias { name, variable, value } in aliases {
            let outcome = self.revisit(value, |parser| parser.equate(name, variable));
            outcome.map_err(|error| within(name, error))?;
        }
        Ok(())
    }

    fn variable(&mut self, name: &'a str) -> Result<Option<Alias<'a>>> {
        let (mut type_name, mut domain, mut value) = (None, None, None);
        let mut attributes = Attributes::default();
        self.object(&["type", "domain", "introduced", "defined", "ann", "rhs"], |parser, key| {
            match key {
                "type" => type_name = Some(parser.string()?),
                "domain" => domain = Some(parser.json_set(Position::default())?),
                "introduced" => attributes.is_introduced |= parser.boolean()?,
                "defined" => attributes.is_defined |= parser.boolean()?,
                "ann" => parser.checked_annotations(|annotation| attributes.update(annotation))?,
                _ => value = Some(parser.postpone()?),
            }
            Ok(())
        })?;
        match (variable_type(required(type_name, "type")?, domain)?, value) {
            (declared @ Type::Set(_), Some(value)) => {
                let set = self.revisit(value, |parser| parser.json_expr(Position::default()))?;
                self.check_type(name, &set, &declared)?;
                self.declare(name, set).map(|()| None)
            }
            (declared, value) => {
                let variable = self.new_variable(name, declared, attributes.origin())?;
                self.declare(name, Expr::Term(variable))?;
                Ok(value.map(|value| Alias { name, variable, value }))
            }
        }
    }

    /// Reads the `"rhs"` of a variable, and adds the constraint that the two are equal.
    fn equate(&mut self, name: &str, variable: Term) -> Result<()> {
        let line = self.lexer.line;
        let value = self.json_expr(Position::default())?;
        if !matches!(value, Expr::Term(term) if term.is_bool() == variable.is_bool()) {
            return Err(wrong_type(name).at(line));
        }
        self.program.constraints.push(ConstraintItem {
            name: if variable.is_bool() { "bool_eq" } else { "int_eq" },
            args: vec![Expr::Term(variable), value],
            consistency: Consistency::Default,
            line,
        });
        Ok(())
    }

    fn array_declaration(&mut self, name: &'a str, shapes: &mut Shapes<'a>) -> Result<()> {
        let (mut items, mut attributes) = (None, Attributes::default());
        self.object(&["a", "ann", "introduced", "defined"], |parser, key| {
            match key {
                "a" => items = Some(parser.array(Position::default(), Self::json_expr)?),
                "ann" => parser.checked_annotations(|annotation| attributes.update(annotation))?,
                _ => drop(parser.boolean()?),
            }
            Ok(())
        })?;
        shapes.extend(attributes.dimensions.map(|dimensions| (name, dimensions)));
        let items = required(items, "a")?;
        // Arrays that hold each other by name could nest without a limit.
        if matches!(&items, Expr::List(all) if all.iter().any(|item| matches!(item, Expr::List(_) | Expr::Terms(_))))
        {
            return Err(Diagnostic::new("an item is itself an array").at(self.lexer.line));
        }
        self.declare(name, items)
    }

    fn json_constraint(&mut self) -> Result<()> {
        let line = self.lexer.line;
        let (mut name, mut args, mut consistency) = (None, None, Consistency::Default);
        self.object(&["id", "args", "ann", "defines"], |parser, key| match key {
            "id" => parser.string().map(|id| name = Some(id)),
            "args" => {
                let args = args.insert(Vec::new());
                parser
                    .list(|parser| parser.json_expr(Position::default()).map(|arg| args.push(arg)))
            }
            "ann" => parser.checked_annotations(|annotation| consistency.update(annotation)),
            _ => parser.skip_value(),
        })?;
        let name = required(name, "id").map_err(|error| error.at(line))?;
        let args = required(args, "args").map_err(|error| error.at(line))?;
        self.program.constraints.push(ConstraintItem { name, args, consistency, line });
        Ok(())
    }

    fn output(&mut self, shapes: &Shapes) -> Result<()> {
        let line = self.lexer.line;
        let name = self.string()?;
        let value = self.resolve(name, Position::default()).map_err(|error| error.at(line))?;
        let from_one = || value.items().map(|items| vec![(1, items.len() as i64)]);
        let dimensions = shapes.get(name).cloned().or_else(from_one);
        self.add_output(name, &value, dimensions).map_err(|error| error.at(line))
    }

    fn json_solve(&mut self) -> Result<()> {
        let line = self.lexer.line;
        let (mut method, mut term, mut annotations) = (None, None, Vec::new());
        self.object(&["method", "objective", "ann"], |parser, key| {
            match key {
                "method" => method = Some(parser.string()?),
                "objective" => term = Some(objective(&parser.json_expr(Position::default())?)?),
                _ => parser.json_annotations(|_, annotation| annotations.push(annotation))?,
            }
            Ok(())
        })?;
        let goal = goal(method, term).map_err(|error| error.at(line))?;
        self.program.solve = Solve { goal, annotations, line };
        Ok(())
    }
}

fn goal(method: Option<&str>, objective: Option<Term>) -> Result<Goal> {
    match required(method, "method")? {
        "satisfy" => Ok(Goal::Satisfy),
        "minimize" => required(objective, "objective").map(Goal::Minimize),
        "maximize" => required(objective, "objective").map(Goal::Maximize),
        other => Err(Diagnostic::new(format!(
            "the method must be \"satisfy\", \"minimize\" or \"maximize\", not \"{other:.40}\""
        ))),
    }
}

/// The type that a variable's `"type"` and `"domain"` give it.
fn variable_type(name: &str, domain: Option<Expr>) -> Result<Type> {
    let domain = domain.unwrap_or(Expr::Interval(INF, SUP));
    let domain = domain.to_set().ok_or_else(Diagnostic::floats)?;
    match name {
        "int" => Ok(Type::Int(domain)),
        "bool" => Ok(Type::Bool(domain.intersection(&Set::interval(0, 1)))),
        "set of int" => Ok(Type::Set(domain)),
        "float" => Ok(Type::Float),
        _ => Err(Diagnostic::new(format!(
            "the type must be \"int\", \"bool\" or \"set of int\", not \"{name:.40}\""
        ))),
    }
}
