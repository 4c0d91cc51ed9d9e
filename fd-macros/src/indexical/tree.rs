//! The tree of checked rules. Each `Ident` in it names an operand.

use std::rc::Rc;

use proc_macro2::Ident;

use super::operands::{Generator, Operands};
use crate::diagnostics::Region;
use crate::syntax::{Comparison, Sign};

pub struct Constraint {
    pub operands: Operands,
    pub clauses: Vec<(ClauseKind, Vec<Statement>)>,
}

/// Which of the four clauses of a definition is meant. The neck, between its head and its rules, says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    /// `+:`
    Holds,
    /// `-:`
    Fails,
    /// `+?`
    Entailed,
    /// `-?`
    Disentailed,
}

/// A rule, or a loop over rules.
pub enum Statement {
    In { target: Ident, range: Box<Range>, triggers: Triggers },
    ForEach(Rc<Generator>, Vec<Statement>),
}

/// The chains that wake a rule.
#[derive(Default)]
pub struct Triggers {
    pub chains: Vec<(Ident, Chain)>,
    /// For each generator that the rule folds over, the triggers of one item.
    pub lists: Vec<(Rc<Generator>, Triggers)>,
}

/// The event that wakes a rule. When a rule reads a variable in two ways, the later variant is
/// watched, except that `Min` and `Max` together need `Bounds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chain {
    Min,
    Max,
    Bounds,
    Dom,
    Val,
}

/// What a fold runs over.
pub enum Items<T> {
    Listed(Vec<T>),
    ForEach(Rc<Generator>, Box<T>),
}

pub enum Range {
    Interval(Term, Term),
    Set(Vec<Term>),
    Dom(ReadVar),
    Complement(Box<Range>),
    Union(Items<Range>),
    Intersection(Items<Range>),
    Shifted(Box<Range>, Term),
    Times(Box<Range>, Term),
    If(Box<Condition>, Box<[Range; 2]>),
}

pub enum Term {
    Int(i64),
    Inf,
    Sup,
    Constant(Ident),
    Read(Read, ReadVar),
    Minus(Box<Term>),
    Sum(Vec<(Sign, Term)>),
    Binary(Operation, Box<[Term; 2]>),
    Fold(Fold, Items<Term>),
    Call(Ident, Vec<Term>),
}

/// The variable in a read such as `min(Y)` or `dom(Y)`.
pub struct ReadVar {
    pub var: Ident,
    /// The variable as the user wrote it.
    pub text: String,
    pub region: Region,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Read {
    Min,
    Max,
    Val,
    Card,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Times,
    DivDown,
    DivUp,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Min,
    Max,
}

pub enum Condition {
    Compare(Comparison, Term, Term),
    In(Ident, Range),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl<T> Items<T> {
    /// The items as they were written: a generator has one.
    pub fn written(&self) -> &[T] {
        match self {
            Self::Listed(items) => items,
            Self::ForEach(_, item) => std::slice::from_ref(item),
        }
    }
}
