//! The conditions of conditional ranges.

use super::Checker;
use crate::diagnostics::Checked;
use crate::indexical::tree::{Condition, Term};
use crate::syntax::{Comparison, Expr, Joiner, Kind, Operator};

impl Checker<'_> {
    pub(super) fn condition(&mut self, expr: &Expr) -> Condition {
        let checked = self.descend(expr.region, |this| this.try_condition(expr.bare()));
        checked.unwrap_or(Condition::All(Vec::new()))
    }

    fn try_condition(&mut self, expr: &Expr) -> Checked<Condition> {
        Ok(match &expr.kind {
            Kind::Not(inner) => Condition::Not(Box::new(self.condition(inner))),
            Kind::Joined(joiner @ (Joiner::And | Joiner::Or), parts) => {
                let parts = parts.iter().map(|part| self.condition(part)).collect();
                if *joiner == Joiner::And { Condition::All(parts) } else { Condition::Any(parts) }
            }
            Kind::Binary { operator: Operator::Compare(comparison), left, right, .. } => {
                Condition::Compare(*comparison, self.term(left), self.term(right))
            }
            Kind::Binary { operator: Operator::In, left, right, .. } => {
                let (subject, range) = (self.variable(left), self.range(right));
                Condition::In(subject?.0, range)
            }
            // `c(flag)`, or a function that returns a `bool`.
            Kind::Rust(_) => {
                Condition::Compare(Comparison::NotEqual, self.term(expr), Term::Int(0))
            }
            _ => {
                let message = "expected a condition: write `Y in range` or compare two terms";
                return self.diagnostics.fail(expr.region, message);
            }
        })
    }
}
