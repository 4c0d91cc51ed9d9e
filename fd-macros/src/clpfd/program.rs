//! A lowered `clpfd!`: Rust values to evaluate, steps that make temporaries, and linear constraints.
//!
//! All that is compared to find a repeated subterm is free of tokens.

use proc_macro2::TokenTree;

use super::linear::{Guards, Linear, Value, Widths};
use super::tree::{Callee, Function};
use crate::syntax::{Clause, Rust};

pub struct Program {
    pub block: Block,
    pub statements: Vec<Lowered>,
    /// The global constraints that are called.
    pub functions: Vec<Callee>,
    pub widths: Widths,
}

/// A constraint with its name.
pub struct Lowered {
    pub constraint: Constraint,
    pub tokens: Vec<TokenTree>,
}

/// The whole invocation, or the body of a generator. Both lists are numbered across all blocks.
#[derive(Default)]
pub struct Block {
    pub captures: Vec<(usize, Capture)>,
    pub steps: Vec<(usize, Action)>,
}

/// What is evaluated where the macro stands.
pub enum Capture {
    Rust(Role, Rust),
    /// A call that is lent the places among its arguments.
    Call {
        function: Vec<TokenTree>,
        arguments: Vec<Rust>,
    },
    /// For each turn of the loops, the captures of the block.
    Generator {
        clauses: Vec<Clause>,
        captures: Vec<(usize, Capture)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Operand,
    Bound,
    Enclosed,
    Condition,
    Domain,
    List,
    /// An ordinary argument of a global constraint.
    Argument,
}

/// What is done when the constraint is posted.
pub enum Action {
    /// Gives the steps that follow to the constraint with these tokens.
    Name(Vec<TokenTree>),
    /// `target` is what the result is known to equal.
    Step {
        step: Step,
        target: Option<Linear>,
    },
    Loop(Box<Loop>),
}

pub struct Loop {
    /// The capture that has its turns, and the captures within a turn.
    pub source: usize,
    pub captures: Vec<usize>,
    pub steps: Vec<(usize, Action)>,
    pub item: Linear,
    pub guards: Guards,
    /// Whether the items are added up, or else listed.
    pub adds: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    Product(Linear, Linear),
    Apply(Function, Linear, Linear),
    Abs(Linear),
    Sum(Value),
    Extremum(Function, Value),
    Element(Value, Linear),
    Count(Value, Linear),
    List(Vec<Linear>),
    Enclosed(Value),
    Truth(Constraint),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Constraint {
    /// A form compared with 0.
    Compare(Relation, Linear),
    /// Forms that all differ from 0.
    Fused(Vec<Linear>),
    /// The absolute value of the first form is not the second.
    Apart(Linear, Linear),
    Member(Linear, Box<Set>),
    Captured(Value),
    Global {
        function: usize,
        arguments: Vec<Input>,
    },
    /// False unless these steps are defined.
    Provided(Guards, Box<Constraint>),
    Not(Box<Constraint>),
    All(Vec<Constraint>),
    Any(Vec<Constraint>),
    Iff(Box<[Constraint; 2]>),
}

/// An argument of a global constraint.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Input {
    Value { value: Value, borrowed: bool },
    Array { items: Vec<Linear>, borrowed: bool },
    Term(Linear),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Set {
    Interval(Option<Linear>, Option<Linear>),
    Values(Vec<Linear>),
    Captured(Value),
    Union(Vec<Set>),
    Intersection(Vec<Set>),
    Complement(Box<Set>),
    Plus(Box<Set>, Linear),
    Times(Box<Set>, Linear),
}

impl Step {
    /// Whether its term can be undefined.
    pub fn is_partial(&self) -> bool {
        match self {
            Self::Apply(function, ..) => !matches!(function, Function::Min | Function::Max),
            step => matches!(step, Self::Extremum(..) | Self::Element(..)),
        }
    }

    /// Whether it makes a temporary that another variable could stand in for.
    pub fn has_result(&self) -> bool {
        !matches!(self, Self::Sum(_) | Self::List(_) | Self::Enclosed(_) | Self::Truth(_))
    }
}
