//! The meaning of a constraint, and whether the domains contradict it.

use std::ops::Not;

use crate::domains::{Atom, Domains, Term, Var};
use crate::row::Row;

/// A constraint whose formula would be too large or too weak.
pub trait Global {
    /// All its terms.
    fn scope(&self) -> Vec<Term>;

    /// Whether it sees that the constraint has no solution in these domains. When all its terms are
    /// fixed, it must say exactly whether they break the constraint.
    fn is_false(&self, domains: &Domains) -> bool;

    /// Formulas that follow from it within these domains, and that may contradict the `known` rows.
    fn consequences(&self, domains: &Domains, known: &[Row]) -> Vec<Formula> {
        let _ = (domains, known);
        Vec::new()
    }
}

/// Only the checker builds these, and none is more than a few levels deep.
pub enum Formula {
    Atom(Atom),
    Row(Row),
    Global(Box<dyn Global>),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// The atom is true exactly when the formula is.
    Iff(Atom, Box<Formula>),
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Self {
        Self::Atom(atom)
    }
}

impl<G: Global + 'static> From<G> for Formula {
    fn from(global: G) -> Self {
        Self::Global(Box::new(global))
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}

impl Formula {
    pub fn all(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::All(parts.into_iter().map(Into::into).collect())
    }

    pub fn any(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::Any(parts.into_iter().map(Into::into).collect())
    }

    /// The sum of the `left` terms is at most the `right` one.
    pub fn at_most(left: &[Term], right: Term) -> Self {
        Self::compare(left, right, false)
    }

    pub fn equal(left: Term, right: Term) -> Self {
        Self::compare(&[left], right, true)
    }

    pub fn compare(left: &[Term], right: Term, is_equality: bool) -> Self {
        let mut row = Row { is_equality, ..Row::default() };
        let added =
            left.iter().try_for_each(|&term| row.add_term(1, term)).and(row.add_term(-1, right));
        Self::Row(added.and(row.merged()).expect("a sum of 64-bit numbers fits 128 bits"))
    }

    /// Whether it sees that the formula does not have this `truth` anywhere in the domains.
    pub fn excludes(&self, truth: bool, domains: &Domains) -> bool {
        match (self, truth) {
            (&Self::Atom(atom), _) => domains.is_true(if truth { !atom } else { atom }),
            (Self::Row(row), true) => row.is_false(domains),
            (Self::Row(row), false) => row.is_true(domains),
            (Self::Global(global), true) => global.is_false(domains),
            (Self::Global(global), false) => {
                global.scope().into_iter().all(|term| domains.value(term).is_some())
                    && !global.is_false(domains)
            }
            (Self::Not(inner), _) => inner.excludes(!truth, domains),
            (Self::All(parts), true) | (Self::Any(parts), false) => {
                parts.iter().any(|part| part.excludes(truth, domains))
            }
            (Self::All(parts), false) | (Self::Any(parts), true) => {
                parts.iter().all(|part| part.excludes(truth, domains))
            }
            (&Self::Iff(atom, ref inner), _) => {
                domains.is_true(atom) && inner.excludes(truth, domains)
                    || domains.is_true(!atom) && inner.excludes(!truth, domains)
            }
        }
    }

    /// Its variables, ascending.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.add_vars(&mut vars);
        vars.sort_unstable();
        vars.dedup();
        vars.retain(|&var| var != Var::ZERO);
        vars
    }

    fn add_vars(&self, vars: &mut Vec<Var>) {
        match self {
            Self::Atom(atom) => vars.push(atom.var),
            Self::Row(row) => vars.extend(row.terms.iter().map(|term| term.1.var)),
            Self::Global(global) => vars.extend(global.scope().into_iter().map(|term| term.var)),
            Self::Not(inner) => inner.add_vars(vars),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.add_vars(vars))
            }
            Self::Iff(atom, inner) => {
                vars.push(atom.var);
                inner.add_vars(vars);
            }
        }
    }
}
