//! Checking terms: the integer expressions within a range.

use proc_macro2::{Group, Ident, Span};

use super::{Checker, Role};
use crate::diagnostics::{Checked, Region, nearest};
use crate::indexical::tree::{Fold, Operation, Read, Term};
use crate::syntax::{Call, Cursor, Expr, Kind, Operator, Rust, split_commas, text};

/// The words of the language that take arguments. The first three give ranges.
pub const FUNCTIONS: [&str; 9] =
    ["dom", "union", "intersection", "min", "max", "val", "card", "sum", "c"];

impl Checker<'_> {
    pub(super) fn term(&mut self, expr: &Expr) -> Term {
        let checked = self.descend(expr.region, |this| this.try_term(expr.bare()));
        // A wrong term is replaced by a constant of unknown sign, so that the monotonicity check
        // reports no second error about the reads beside it.
        checked.unwrap_or_else(|_| Term::Constant(Ident::new("mistaken", Span::mixed_site())))
    }

    fn try_term(&mut self, expr: &Expr) -> Checked<Term> {
        let mistake = match &expr.kind {
            Kind::Int(value) => return Ok(Term::Int(*value)),
            Kind::Rust(rust) => return self.word(rust, expr.region),
            Kind::Minus(inner) => {
                return Ok(match self.term(inner) {
                    Term::Int(value) => Term::Int(-value),
                    inner => Term::Minus(Box::new(inner)),
                });
            }
            Kind::Sum(parts) => {
                let parts = parts.iter().map(|(sign, part)| (*sign, self.term(part)));
                return Ok(Term::Sum(parts.collect()));
            }
            Kind::Binary { operator, at, left, right } => {
                let operation = self.operation(*operator, *at)?;
                return Ok(Term::Binary(operation, Box::new([self.term(left), self.term(right)])));
            }
            Kind::Braces(_) => "expected a term: Rust code goes in `c(..)`",
            Kind::If(_) => "`if` gives a range, and a term is needed here: put it around the range",
            _ => "expected a term: an integer, `c(K)`, `min(Y)`, `max(Y)` or `val(Y)`",
        };
        self.diagnostics.fail(expr.region, mistake)
    }

    fn operation(&mut self, operator: Operator, at: Region) -> Checked<Operation> {
        let mistake = match operator {
            Operator::Times => return Ok(Operation::Times),
            Operator::DivDown => return Ok(Operation::DivDown),
            Operator::DivUp => return Ok(Operation::DivUp),
            Operator::Mod => return Ok(Operation::Mod),
            Operator::Quotient | Operator::Div => {
                "a division must say how it rounds: write `/<` for down, or `/>` for up"
            }
            Operator::Remainder => "`%` is no operator here: write `mod`",
            Operator::Interval => {
                "this makes a range, and a term is needed here: join ranges by `|`"
            }
            _ => "this makes a condition, and a term is needed here: test it with `if`",
        };
        self.diagnostics.fail(at, mistake)
    }

    fn word(&mut self, rust: &Rust, region: Region) -> Checked<Term> {
        match (&rust.call, text(&rust.tokens).as_str()) {
            (Some(call), _) => self.term_function(rust, call, region),
            (None, "inf") => Ok(Term::Inf),
            (None, "sup") => Ok(Term::Sup),
            (None, name) => {
                let message = format!(
                    "`{name}` is not a term: write `min({name})`, `max({name})` or `val({name})` \
                     for a variable, and `c({name})` for an integer"
                );
                self.diagnostics.fail(region, message)
            }
        }
    }

    fn term_function(&mut self, rust: &Rust, call: &Call, region: Region) -> Checked<Term> {
        let Some(name) = call.name() else { return self.user_function(rust, call) };
        let arguments = &call.arguments;
        let read = match name.to_string().as_str() {
            "c" => return self.constant(arguments, region),
            "sum" => return self.fold(Fold::Sum, arguments),
            "min" if is_fold(arguments) => return self.fold(Fold::Min, arguments),
            "max" if is_fold(arguments) => return self.fold(Fold::Max, arguments),
            "min" => Read::Min,
            "max" => Read::Max,
            "val" => Read::Val,
            "card" => Read::Card,
            "dom" | "union" | "intersection" => {
                let message = format!(
                    "`{name}(..)` is a range, and a term is needed here: \
                     write `min(..)`, `max(..)` or `val(..)`"
                );
                return self.diagnostics.fail(region, message);
            }
            _ => return self.user_function(rust, call),
        };
        let arguments = self.listed(arguments)?;
        Ok(Term::Read(read, self.reading(name, &arguments, region)?))
    }

    fn fold(&mut self, fold: Fold, arguments: &Group) -> Checked<Term> {
        Ok(Term::Fold(fold, self.items(arguments, Role::TermFold, Self::term)?))
    }

    fn user_function(&mut self, rust: &Rust, call: &Call) -> Checked<Term> {
        // A function of the user's takes terms. If it is given a bare name or a generator, it is
        // more likely a misspelling of a built-in one.
        let is_bare = |e: &Expr| matches!(&e.kind, Kind::Rust(rust) if rust.call.is_none());
        let arguments =
            if is_generator(&call.arguments) { None } else { Some(self.listed(&call.arguments)?) };
        if arguments.as_ref().is_none_or(|arguments| arguments.iter().any(is_bare))
            && let Some(name) = call.name()
            && let Some(message) = misspelt(name, &FUNCTIONS[..8])
        {
            return self.diagnostics.fail(name.span(), message);
        }
        let Some(arguments) = arguments else {
            let message = "only `sum`, `min` and `max` fold a term over a list";
            return self.diagnostics.fail(call.arguments.span(), message);
        };
        let function = self.function(&rust.tokens[..rust.tokens.len() - 1], arguments.len());
        Ok(Term::Call(function, arguments.iter().map(|argument| self.term(argument)).collect()))
    }
}

/// The name and the arguments of a call of one word.
pub fn function_of(expr: &Expr) -> Option<(&Ident, &Group)> {
    let Kind::Rust(Rust { call: Some(call), .. }) = &expr.kind else { return None };
    Some((call.name()?, &call.arguments))
}

/// The message for a name that is nearly one of `known`.
pub fn misspelt(name: &Ident, known: &[&str]) -> Option<String> {
    let meant = match name.to_string().as_str() {
        "domain" => "dom",
        "value" => "val",
        "size" => "card",
        "minimum" => "min",
        "maximum" => "max",
        word => nearest(word, known.iter().copied())?,
    };
    Some(format!("an indexical has no `{name}`: did you mean `{meant}`?"))
}

fn is_generator(arguments: &Group) -> bool {
    let mut cursor = Cursor::inside(arguments);
    cursor.until(&["for"]);
    !cursor.is_empty()
}

/// Tells `min(a, b)` and `min(a for ..)` from `min(Y)`.
fn is_fold(arguments: &Group) -> bool {
    is_generator(arguments) || split_commas(arguments).len() > 1
}
