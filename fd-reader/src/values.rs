//! Literals, sets, arrays and annotations: the parts of an expression that both grammars share.

use std::rc::Rc;

use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::Token;
use crate::parser::Parser;
use crate::program::{Annotation, Expr, Term};
use crate::set::{INF, SUP, Set};

/// How deep arrays and annotations may nest. Each `seq_search([..])` is two levels.
const DEEPEST_NESTING: usize = 20_000;

/// The bytes of stack that are enough to read, follow and free the deepest expression.
pub const STACK_SIZE: usize = DEEPEST_NESTING * 4096;

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub struct Position {
    depth: usize,
    /// In an annotation, a name need not be declared and an integer may have any size.
    pub is_in_annotation: bool,
}

impl Position {
    pub const ANNOTATION: Self = Self { depth: 0, is_in_annotation: true };

    /// The position of the items of an array, or of the arguments of an annotation.
    pub fn deeper(self) -> Result<Self> {
        if self.depth == DEEPEST_NESTING {
            let cause = format!("arrays and annotations nest more than {DEEPEST_NESTING} deep");
            return Err(Diagnostic::new(cause));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'a> Parser<'a> {
    /// Reads a number, a Boolean or an infinity, which counts as a float.
    pub fn literal(&mut self, position: Position) -> Result<Expr<'a>> {
        let value = match self.token {
            Token::Int(value) => Expr::Term(Term::Int(value)),
            Token::Name(name @ ("true" | "false")) => Expr::Term(Term::Bool(name == "true")),
            Token::Float(value) => Expr::Float(value),
            Token::HugeInt(number) if position.is_in_annotation => {
                Expr::Float(number.parse().unwrap_or(f64::MAX))
            }
            Token::Name("infinity") => Expr::Float(f64::INFINITY),
            Token::Punct(sign @ (b'-' | b'+')) => {
                self.advance()?;
                if sign == b'+' && matches!(self.token, Token::Int(_) | Token::Float(_)) {
                    return self.literal(position);
                }
                let value = if sign == b'-' { f64::NEG_INFINITY } else { f64::INFINITY };
                return self.expect(Token::Name("infinity")).map(|()| Expr::Float(value));
            }
            _ => return Err(self.expected("a value")),
        };
        self.advance().map(|()| value)
    }

    /// Reads an array in square brackets, each of whose items `item` reads.
    pub fn array(
        &mut self,
        position: Position,
        item: impl Fn(&mut Self, Position) -> Result<Expr<'a>>,
    ) -> Result<Expr<'a>> {
        let position = position.deeper()?;
        self.expect(Token::Punct(b'['))?;
        let (mut terms, mut others) = (Vec::new(), Vec::new());
        self.separated(b']', |parser| {
            match item(parser, position)? {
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
}

/// The set `min..max`, whose bounds are literals.
pub fn interval<'a>(min: &Expr, max: &Expr) -> Expr<'a> {
    let bound = |expr: &Expr, infinity: f64, open_end: i64| match *expr {
        Expr::Term(term) => term.constant(),
        Expr::Float(value) if value == infinity => Some(open_end),
        _ => None,
    };
    match (bound(min, f64::NEG_INFINITY, INF), bound(max, f64::INFINITY, SUP)) {
        (Some(min), Some(max)) => Expr::Interval(min, max),
        _ => Expr::FloatSet,
    }
}

/// The union of sets, which may overlap and come in any order.
pub fn union<'a>(sets: &[Expr]) -> Result<Expr<'a>> {
    let mut intervals = Vec::with_capacity(sets.len());
    for set in sets {
        match set {
            &Expr::Interval(min, max) => intervals.push((min, max)),
            Expr::Set(set) => intervals.extend(set.intervals()),
            Expr::FloatSet => return Ok(Expr::FloatSet),
            _ => return Err(Diagnostic::new("`union` must stand between two sets")),
        }
    }
    Ok(Expr::Set(Rc::new(Set::union_of(intervals))))
}

/// An argument of an annotation, and the name by which it was written, if it was one.
pub type NamedArgument<'a> = (Option<&'a str>, Expr<'a>);

/// The annotation `name(args)`.
///
/// A model may call a variable `largest`. Where a search expects a heuristic, the name still means
/// the heuristic.
pub fn annotation<'a>(name: &'a str, args: Vec<NamedArgument<'a>>) -> Annotation<'a> {
    let is_search = matches!(name, "int_search" | "bool_search");
    let args = args.into_iter().enumerate().map(|(place, argument)| match argument {
        (Some(heuristic), _) if is_search && place > 0 => atom(heuristic),
        (_, value) => value,
    });
    Annotation { name, args: args.collect() }
}

/// An annotation without arguments, as an argument of another.
pub fn atom(name: &str) -> Expr<'_> {
    Expr::Annotation(Rc::new(Annotation { name, args: Vec::new() }))
}

/// An annotation as an argument of another.
pub fn nested(annotation: Annotation) -> Expr {
    match (annotation.name, annotation.args.as_slice()) {
        // MiniZinc leaves this call around an array that does not count from 1.
        ("array1d", [_, items]) => items.clone(),
        _ => Expr::Annotation(annotation.into()),
    }
}

/// The term that a solve item optimises.
pub fn objective(expr: &Expr) -> Result<Term> {
    match *expr {
        Expr::Term(term) => Ok(term),
        Expr::Float(_) => Err(Diagnostic::floats()),
        _ => Err(Diagnostic::new("the objective must be an integer")),
    }
}
