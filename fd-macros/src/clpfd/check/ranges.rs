//! The ranges after `in`.

use super::terms::factor;
use super::{Checker, block};
use crate::clpfd::tree::{Range, Term};
use crate::diagnostics::Checked;
use crate::syntax::{Expr, Joiner, Kind, Operator, is_punct, split_commas};

impl Checker<'_> {
    pub(super) fn range(&mut self, expr: &Expr) -> Checked<Range> {
        self.within(expr, |this| match &expr.kind {
            Kind::Paren(inner) => this.range(inner),
            Kind::Binary { operator: Operator::Interval, left, right, .. } => {
                let (min, max) = (this.end(left, "inf", "sup"), this.end(right, "sup", "inf"));
                Ok(Range::Interval(min?, max?))
            }
            Kind::Braces(group)
                if group.stream().into_iter().any(|token| is_punct(&token, ';')) =>
            {
                Ok(Range::Domain(block(group)))
            }
            Kind::Braces(group) | Kind::Brackets(group) => this
                .each(split_commas(group), |this, item| {
                    let item = this.parse(item)?;
                    this.integer(&item)
                })
                .map(Range::Set),
            Kind::Angles(items) => this.each(items, Self::integer).map(Range::Set),
            Kind::Int(value) => Ok(Range::Set(vec![Term::Int(*value)])),
            Kind::Minus(inner) => Ok(match inner.kind {
                // A domain prints as `-3 | 7`, and reads back so.
                Kind::Int(value) => Range::Set(vec![Term::Int(-value)]),
                _ => Range::Complement(Box::new(this.range(inner)?)),
            }),
            Kind::Joined(Joiner::Union, parts) => this.each(parts, Self::range).map(Range::Union),
            Kind::Joined(Joiner::Intersection, parts) => {
                this.each(parts, Self::range).map(Range::Intersection)
            }
            Kind::Sum(terms) => {
                let range = this.range(&terms[0].1);
                let offset = this.each(&terms[1..], |this, (sign, term)| {
                    Ok((factor(*sign), this.integer(term)?))
                });
                Ok(Range::Plus(Box::new(range?), Term::Sum(offset?)))
            }
            Kind::Binary { operator: Operator::Times, left, right, .. } => {
                let (range, factor) = (this.range(left), this.integer(right));
                Ok(Range::Times(Box::new(range?), factor?))
            }
            Kind::Rust(rust)
                if rust.call.as_ref().and_then(|c| c.name()).is_some_and(|n| n == "dom") =>
            {
                this.diagnostics.fail(expr.region, "`dom` belongs to `indexical!`: write `x #= y`")
            }
            Kind::Rust(rust) => Ok(Range::Domain(rust.clone())),
            _ => this.diagnostics.fail(expr.region, "expected a range: write `a..b` or `{a, b}`"),
        })
    }

    /// One end of an interval, which is `None` if it is open.
    fn end(&mut self, expr: &Expr, open: &str, wrong: &str) -> Checked<Option<Term>> {
        if expr.is_word(wrong) {
            let message = format!("`{wrong}` is the other end of a range: write `{open}`");
            return self.diagnostics.fail(expr.region, message);
        }
        if expr.is_word(open) { Ok(None) } else { self.integer(expr).map(Some) }
    }

    /// Reports a range, or what a range is made with, where it has no meaning.
    pub(super) fn misplaced_range<T>(&mut self, expr: &Expr) -> Checked<T> {
        let message = match expr.kind {
            _ if self.in_range => "expected an integer: join ranges with `|`, as in `1..3 | {7}`",
            Kind::Joined(Joiner::Union, _) => "`|` joins ranges: for constraints, write `||`",
            Kind::Joined(Joiner::Intersection, _) => {
                "`&` joins ranges: for constraints, write `&&`"
            }
            _ => "this is a range, not a term: write `x in ..`",
        };
        self.diagnostics.fail(expr.region, message)
    }
}
