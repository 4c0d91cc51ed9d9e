//! Which way each read may move its range, and so which chains wake a rule.
//!
//! A rule may prune early only if its range can but shrink. That asks of each term that it only
//! rise, only fall or stay fixed, and a read that surely does otherwise is a mistake.

use proc_macro2::Ident;

use super::magnitude::literal;
use crate::diagnostics::Diagnostics;
use crate::indexical::tree::{
    Chain, Condition, Items, Neck, Operation, Range, Read, Reading, Term, Triggers,
};
use crate::syntax::Sign;

/// How a part must move as domains narrow. A range rises when it grows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trend {
    Rising,
    Falling,
    /// Not at all, and the place that asks for it.
    Fixed(&'static str),
    /// Any way: a sign or a condition decides at run time which bound is read.
    Any,
}

impl Trend {
    fn reversed(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
            other => other,
        }
    }

    /// The trend of an operand that is multiplied or divided by `other`.
    fn scaled_by(self, other: &Term) -> Self {
        match literal(other) {
            Some(1..) => self,
            Some(..=-1) => self.reversed(),
            _ => self.unsigned(),
        }
    }

    fn unsigned(self) -> Self {
        if matches!(self, Self::Fixed(_)) { self } else { Self::Any }
    }

    /// The trend of a term in a `place` of this range where no bound could stand for it.
    fn fixed(self, place: &'static str) -> Self {
        if self == Self::Any { self } else { Self::Fixed(place) }
    }
}

/// Checks the reads of `target in range`, and gives its chains.
pub fn triggers(
    target: &Ident,
    range: &Range,
    neck: Neck,
    diagnostics: &mut Diagnostics,
) -> Triggers {
    let is_test = matches!(neck, Neck::Entailed | Neck::Disentailed);
    let mut walk = Walk { diagnostics, is_test, has_product: false, triggers: Triggers::default() };
    walk.range(range, if is_test { Trend::Rising } else { Trend::Falling });
    if walk.has_product {
        walk.watch(target, Chain::Bounds);
    }
    walk.triggers
}

struct Walk<'a> {
    diagnostics: &'a mut Diagnostics,
    is_test: bool,
    has_product: bool,
    triggers: Triggers,
}

impl Walk<'_> {
    fn range(&mut self, range: &Range, trend: Trend) {
        match range {
            Range::Interval(min, max) => {
                self.term(min, trend.reversed());
                self.term(max, trend);
            }
            Range::Set(items) => items.iter().for_each(|t| self.term(t, trend.fixed("in a set"))),
            Range::Dom(reading) if trend == Trend::Rising => {
                self.wrong_way("dom", reading, &format!("`{{val({})}}`", reading.text));
            }
            Range::Dom(reading) => self.watch(&reading.var, Chain::Dom),
            Range::Complement(inner) => self.range(inner, trend.reversed()),
            Range::Union(parts) | Range::Intersection(parts) => {
                self.items(parts, trend, Self::range)
            }
            Range::Shifted(inner, step) | Range::Times(inner, step) => {
                self.has_product |= matches!(range, Range::Times(..));
                self.range(inner, trend);
                self.term(step, trend.fixed("as a shift or a factor of a range"));
            }
            Range::If(condition, branches) => {
                self.condition(condition);
                branches.iter().for_each(|branch| self.range(branch, trend));
            }
        }
    }

    fn condition(&mut self, condition: &Condition) {
        match condition {
            Condition::Compare(_, a, b) => {
                [a, b].into_iter().for_each(|t| self.term(t, Trend::Any))
            }
            Condition::In(subject, range) => {
                self.watch(subject, Chain::Dom);
                self.range(range, Trend::Any);
            }
            Condition::Not(inner) => self.condition(inner),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().for_each(|part| self.condition(part));
            }
        }
    }

    fn term(&mut self, term: &Term, trend: Trend) {
        match term {
            Term::Int(_) | Term::Inf | Term::Sup | Term::Constant(_) => {}
            Term::Read(read, reading) => self.read(*read, reading, trend),
            Term::Minus(inner) => self.term(inner, trend.reversed()),
            Term::Sum(parts) => {
                for (sign, part) in parts {
                    self.term(part, if *sign == Sign::Plus { trend } else { trend.reversed() });
                }
            }
            Term::Binary(operation, operands) => {
                let [a, b] = &**operands;
                let trends = match operation {
                    Operation::Times => [trend.scaled_by(b), trend.scaled_by(a)],
                    Operation::DivDown | Operation::DivUp => [trend.scaled_by(b), trend.unsigned()],
                    Operation::Mod => [Trend::Fixed("in `mod`"); 2],
                };
                self.term(a, trends[0]);
                self.term(b, trends[1]);
            }
            Term::Fold(_, items) => self.items(items, trend, Self::term),
            Term::Call(_, arguments) => {
                arguments.iter().for_each(|t| self.term(t, Trend::Fixed("as an argument")));
            }
        }
    }

    fn read(&mut self, read: Read, reading: &Reading, trend: Trend) {
        let (name, y) = (format!("{read:?}").to_lowercase(), &reading.text);
        let chain = match (read, trend) {
            (Read::Val, _) => Chain::Val,
            (Read::Min, Trend::Rising) => Chain::Min,
            (Read::Max, Trend::Falling) => Chain::Max,
            (Read::Min | Read::Max, Trend::Any) => Chain::Bounds,
            (Read::Card, Trend::Falling | Trend::Any) => Chain::Dom,
            (_, Trend::Fixed(place)) => {
                let message = format!(
                    "`{name}({y})` changes as `{y}` narrows, so it cannot stand {place}: \
                     write `val({y})` to wait for its value"
                );
                self.diagnostics.report(reading.region, message);
                return;
            }
            (Read::Min, _) => {
                return self.wrong_way(&name, reading, &format!("`max({y})` or `val({y})`"));
            }
            (Read::Max, _) => {
                return self.wrong_way(&name, reading, &format!("`min({y})` or `val({y})`"));
            }
            (Read::Card, _) => return self.wrong_way(&name, reading, "`1`, which it ends as"),
        };
        self.watch(&reading.var, chain);
    }

    fn wrong_way(&mut self, name: &str, reading: &Reading, fix: &str) {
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

    fn items<T>(&mut self, items: &Items<T>, trend: Trend, walk: fn(&mut Self, &T, Trend)) {
        let Items::Each(list, item) = items else {
            return items.written().iter().for_each(|item| walk(self, item, trend));
        };
        let outer = std::mem::take(&mut self.triggers);
        walk(self, item, trend);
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
