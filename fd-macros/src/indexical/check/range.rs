//! Checking ranges: the sets of values to the right of `in`.

use super::term::{FUNCTIONS, function_of, misspelt};
use super::{Checker, Role};
use crate::diagnostics::Checked;
use crate::indexical::tree::{Items, Range, Term};
use crate::syntax::{Expr, Joiner, Kind, Operator, Sign, text};

impl Checker<'_> {
    pub(super) fn range(&mut self, expr: &Expr) -> Range {
        let checked = self.descend(expr.region, |this| this.try_range(expr.bare()));
        checked.unwrap_or(Range::Set(Vec::new()))
    }

    fn try_range(&mut self, expr: &Expr) -> Checked<Range> {
        if !is_range(expr) {
            return self.diagnostics.fail(expr.region, not_a_range(expr));
        }
        Ok(match &expr.kind {
            Kind::Binary { operator: Operator::Interval, left, right, .. } => {
                Range::Interval(self.term(left), self.term(right))
            }
            Kind::Binary { left, right, .. } => {
                Range::Times(Box::new(self.range(left)), self.term(right))
            }
            Kind::Angles(items) => Range::Set(items.iter().map(|item| self.term(item)).collect()),
            Kind::Braces(group) => match self.items(group, Role::RangeFold, Self::term)? {
                Items::Listed(items) => Range::Set(items),
                Items::ForEach(list, item) => {
                    Range::Union(Items::ForEach(list, Box::new(Range::Set(vec![*item]))))
                }
            },
            Kind::Minus(inner) => Range::Complement(Box::new(self.range(inner))),
            Kind::Joined(joiner, parts) => {
                let parts = Items::Listed(parts.iter().map(|part| self.range(part)).collect());
                if *joiner == Joiner::Union {
                    Range::Union(parts)
                } else {
                    Range::Intersection(parts)
                }
            }
            Kind::Sum(parts) => {
                let range = Box::new(self.range(&parts[0].1));
                Range::Shifted(range, self.offset(&parts[1..]))
            }
            Kind::If(parts) => {
                let condition = Box::new(self.condition(&parts[0]));
                let then = self.range(&parts[1]);
                let otherwise = parts.get(2).map_or(Range::Set(Vec::new()), |r| self.range(r));
                Range::If(condition, Box::new([then, otherwise]))
            }
            _ => self.range_function(expr)?,
        })
    }

    fn offset(&mut self, parts: &[(Sign, Expr)]) -> Term {
        match parts {
            [(Sign::Plus, only)] => self.term(only),
            _ => Term::Sum(parts.iter().map(|(sign, part)| (*sign, self.term(part))).collect()),
        }
    }

    fn range_function(&mut self, expr: &Expr) -> Checked<Range> {
        let Some((name, arguments)) = function_of(expr) else {
            unreachable!("every other range is a call")
        };
        Ok(match name.to_string().as_str() {
            "union" => Range::Union(self.items(arguments, Role::RangeFold, Self::range)?),
            "intersection" => {
                Range::Intersection(self.items(arguments, Role::RangeFold, Self::range)?)
            }
            "dom" => {
                let arguments = self.listed(arguments)?;
                Range::Dom(self.reading(name, &arguments, expr.region)?)
            }
            _ => {
                let fix = misspelt(name, &FUNCTIONS[..3]).unwrap_or_else(|| {
                    format!("`{name}(..)` is not a range: for one value, write `{{{name}(..)}}`")
                });
                return self.diagnostics.fail(name.span(), fix);
            }
        })
    }
}

/// Whether an expression is a range and not a term. Its leftmost part decides: `dom(Y) + 1` is a
/// range, and `min(Y) + 1` a term.
fn is_range(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Binary { operator: Operator::Interval, .. }
        | Kind::Joined(Joiner::Union | Joiner::Intersection, _)
        | Kind::Angles(_)
        | Kind::Braces(_)
        | Kind::If(_) => true,
        Kind::Paren(first)
        | Kind::Minus(first)
        | Kind::Binary { operator: Operator::Times, left: first, .. } => is_range(first),
        Kind::Sum(parts) => is_range(&parts[0].1),
        _ => function_of(expr).is_some_and(|(name, _)| !FUNCTIONS[3..].iter().any(|f| name == f)),
    }
}

fn not_a_range(expr: &Expr) -> String {
    match &expr.kind {
        Kind::Rust(rust) if rust.call.is_none() => {
            let name = text(&rust.tokens);
            format!(
                "expected a range: write `dom({name})` for a variable, or `{{c({name})}}` for an integer"
            )
        }
        Kind::Int(value) => format!("expected a range: for one value, write `{{{value}}}`"),
        Kind::Not(_) => "`!` negates a condition: the complement of a range is `-r`".into(),
        Kind::Brackets(_) => "a set is written in braces: `{1, 3, 5}`".into(),
        Kind::Binary { left, .. } if is_range(left) => {
            "a range has no such operation: write `r + t`, `r - t` or `r * t`".into()
        }
        _ => "expected a range: write `a..b`, `{a}` or `dom(Y) + a`".into(),
    }
}
