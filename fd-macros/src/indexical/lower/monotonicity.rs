//! The monotonicity check, which also finds the chains that wake a rule.
//!
//! A rule may prune before its variables are fixed only if its range never grows as domains narrow.
//! So a lower bound must only rise, an upper bound only fall, and a member of a set stay fixed. A
//! read such as `min(Y)` that surely moves the other way is an error. In an entailment test the
//! directions are reversed.

use proc_macro2::Ident;

use super::magnitude::literal;
use crate::diagnostics::Diagnostics;
use crate::indexical::tree::{
    Chain, ClauseKind, Condition, Items, Operation, Range, Read, ReadVar, Term, Triggers,
};
use crate::syntax::Sign;

/// How a part must move as domains narrow. A range rises when it grows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Monotonicity {
    Rising,
    Falling,
    /// It must not move. The text says where it stands, for the error message.
    Fixed(&'static str),
    /// Any way: a sign or a condition decides at run time which bound is read.
    Any,
}

impl Monotonicity {
    fn reversed(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
            other => other,
        }
    }

    /// What is required of an operand that is multiplied or divided by `other`.
    fn scaled_by(self, other: &Term) -> Self {
        match literal(other) {
            Some(1..) => self,
            Some(..=-1) => self.reversed(),
            _ => self.with_unknown_sign(),
        }
    }

    fn with_unknown_sign(self) -> Self {
        if matches!(self, Self::Fixed(_)) { self } else { Self::Any }
    }

    /// What is required of a term whose exact value the range needs. `place` says where it stands.
    fn fixed(self, place: &'static str) -> Self {
        if self == Self::Any { self } else { Self::Fixed(place) }
    }
}

/// Checks the reads of `target in range`, and gives its chains.
pub fn triggers(
    target: &Ident,
    range: &Range,
    kind: ClauseKind,
    diagnostics: &mut Diagnostics,
) -> Triggers {
    let is_test = matches!(kind, ClauseKind::Entailed | ClauseKind::Disentailed);
    let mut finder =
        TriggerFinder { diagnostics, is_test, has_product: false, triggers: Triggers::default() };
    finder.range(range, if is_test { Monotonicity::Rising } else { Monotonicity::Falling });
    if finder.has_product {
        finder.watch(target, Chain::Bounds);
    }
    finder.triggers
}

struct TriggerFinder<'a> {
    diagnostics: &'a mut Diagnostics,
    is_test: bool,
    has_product: bool,
    triggers: Triggers,
}

impl TriggerFinder<'_> {
    fn range(&mut self, range: &Range, required: Monotonicity) {
        match range {
            Range::Interval(min, max) => {
                self.term(min, required.reversed());
                self.term(max, required);
            }
            Range::Set(items) => {
                items.iter().for_each(|t| self.term(t, required.fixed("in a set")))
            }
            Range::Dom(reading) if required == Monotonicity::Rising => {
                self.report_non_monotone("dom", reading, &format!("`{{val({})}}`", reading.text));
            }
            Range::Dom(reading) => self.watch(&reading.var, Chain::Dom),
            Range::Complement(inner) => self.range(inner, required.reversed()),
            Range::Union(parts) | Range::Intersection(parts) => {
                self.items(parts, required, Self::range)
            }
            Range::Shifted(inner, step) | Range::Times(inner, step) => {
                self.has_product |= matches!(range, Range::Times(..));
                self.range(inner, required);
                self.term(step, required.fixed("as a shift or a factor of a range"));
            }
            Range::If(condition, branches) => {
                self.condition(condition);
                branches.iter().for_each(|branch| self.range(branch, required));
            }
        }
    }

    fn condition(&mut self, condition: &Condition) {
        match condition {
            Condition::Compare(_, a, b) => {
                [a, b].into_iter().for_each(|t| self.term(t, Monotonicity::Any))
            }
            Condition::In(subject, range) => {
                self.watch(subject, Chain::Dom);
                self.range(range, Monotonicity::Any);
            }
            Condition::Not(inner) => self.condition(inner),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().for_each(|part| self.condition(part));
            }
        }
    }

    fn term(&mut self, term: &Term, required: Monotonicity) {
        match term {
            Term::Int(_) | Term::Inf | Term::Sup | Term::Constant(_) => {}
            Term::Read(read, reading) => self.read(*read, reading, required),
            Term::Minus(inner) => self.term(inner, required.reversed()),
            Term::Sum(parts) => {
                for (sign, part) in parts {
                    self.term(
                        part,
                        if *sign == Sign::Plus { required } else { required.reversed() },
                    );
                }
            }
            Term::Binary(operation, operands) => {
                let [a, b] = &**operands;
                let requirements = match operation {
                    Operation::Times => [required.scaled_by(b), required.scaled_by(a)],
                    Operation::DivDown | Operation::DivUp => {
                        [required.scaled_by(b), required.with_unknown_sign()]
                    }
                    Operation::Mod => [Monotonicity::Fixed("in `mod`"); 2],
                };
                self.term(a, requirements[0]);
                self.term(b, requirements[1]);
            }
            Term::Fold(_, items) => self.items(items, required, Self::term),
            Term::Call(_, arguments) => {
                arguments.iter().for_each(|t| self.term(t, Monotonicity::Fixed("as an argument")));
            }
        }
    }

    fn read(&mut self, read: Read, reading: &ReadVar, required: Monotonicity) {
        let (name, y) = (format!("{read:?}").to_lowercase(), &reading.text);
        let chain = match (read, required) {
            (Read::Val, _) => Chain::Val,
            (Read::Min, Monotonicity::Rising) => Chain::Min,
            (Read::Max, Monotonicity::Falling) => Chain::Max,
            (Read::Min | Read::Max, Monotonicity::Any) => Chain::Bounds,
            (Read::Card, Monotonicity::Falling | Monotonicity::Any) => Chain::Dom,
            (_, Monotonicity::Fixed(place)) => {
                let message = format!(
                    "`{name}({y})` changes as `{y}` narrows, so it cannot stand {place}: \
                     write `val({y})` to wait for its value"
                );
                self.diagnostics.report(reading.region, message);
                return;
            }
            (Read::Min, _) => {
                return self.report_non_monotone(
                    &name,
                    reading,
                    &format!("`max({y})` or `val({y})`"),
                );
            }
            (Read::Max, _) => {
                return self.report_non_monotone(
                    &name,
                    reading,
                    &format!("`min({y})` or `val({y})`"),
                );
            }
            (Read::Card, _) => {
                return self.report_non_monotone(&name, reading, "`1`, which it ends as");
            }
        };
        self.watch(&reading.var, chain);
    }

    fn report_non_monotone(&mut self, name: &str, reading: &ReadVar, fix: &str) {
        let (effect, harm) = match self.is_test {
            true => ("shrink", "a test could pass too soon"),
            false => ("grow", "solutions would be lost"),
        };
        let y = &reading.text;
        let message = format!(
            "`{name}({y})` makes this range {effect} as `{y}` narrows, so {harm}: write {fix}"
        );
        self.diagnostics.report(reading.region, message);
    }

    fn items<T>(
        &mut self,
        items: &Items<T>,
        required: Monotonicity,
        visit: fn(&mut Self, &T, Monotonicity),
    ) {
        let Items::ForEach(list, item) = items else {
            return items.written().iter().for_each(|item| visit(self, item, required));
        };
        let outer = std::mem::take(&mut self.triggers);
        visit(self, item, required);
        let inner = std::mem::replace(&mut self.triggers, outer);
        if !inner.chains.is_empty() || !inner.lists.is_empty() {
            self.triggers.lists.push((list.clone(), inner));
        }
    }

    fn watch(&mut self, var: &Ident, chain: Chain) {
        match self.triggers.chains.iter_mut().find(|known| known.0 == *var) {
            Some((_, known)) if *known != chain => *known = chain.max(*known).max(Chain::Bounds),
            Some(_) => {}
            None => self.triggers.chains.push((var.clone(), chain)),
        }
    }
}
