//! A FlatZinc file, with its names resolved.

use std::rc::Rc;

use crate::set::Set;

/// A constant, or a variable by its place in [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    Int(i64),
    Bool(bool),
    IntVar(usize),
    BoolVar(usize),
}

impl Term {
    pub fn variable(self) -> Option<usize> {
        match self {
            Self::IntVar(index) | Self::BoolVar(index) => Some(index),
            Self::Int(_) | Self::Bool(_) => None,
        }
    }

    pub fn constant(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            Self::Bool(value) => Some(value.into()),
            Self::IntVar(_) | Self::BoolVar(_) => None,
        }
    }

    pub fn is_bool(self) -> bool {
        matches!(self, Self::Bool(_) | Self::BoolVar(_))
    }
}

/// An argument of a constraint or of an annotation.
#[derive(Clone, Debug)]
pub enum Expr<'a> {
    Term(Term),
    /// An array of terms, or an empty one.
    Terms(Rc<[Term]>),
    /// `min..max`. It keeps its bounds even if it is empty, as an index set must.
    Interval(i64, i64),
    Set(Rc<Set>),
    /// An array with an item that is not a term.
    List(Rc<[Expr<'a>]>),
    Float(f64),
    /// A set of floats. Only annotations that we ignore may hold one, so its members are dropped.
    FloatSet,
    /// A string, dropped for the same reason.
    Text,
    Annotation(Rc<Annotation<'a>>),
}

#[derive(Debug)]
pub struct Annotation<'a> {
    pub name: &'a str,
    pub args: Vec<Expr<'a>>,
}

impl<'a> Expr<'a> {
    pub fn to_set(&self) -> Option<Set> {
        match self {
            Self::Interval(min, max) => Some(Set::interval(*min, *max)),
            Self::Set(set) => Some(Set::clone(set)),
            _ => None,
        }
    }

    /// Whether this is a float, a set of floats, or an array with either among its items.
    pub fn has_floats(&self) -> bool {
        match self {
            Self::Float(_) | Self::FloatSet => true,
            Self::List(items) => items.iter().any(Self::has_floats),
            _ => false,
        }
    }

    /// The items, if this is an array.
    pub fn items(&self) -> Option<Vec<Expr<'a>>> {
        match self {
            Self::Terms(terms) => Some(terms.iter().copied().map(Self::Term).collect()),
            Self::List(items) => Some(items.to_vec()),
            _ => None,
        }
    }
}

/// Where a variable comes from. The default search branches on them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// The modeller declared it.
    Decision,
    /// The modeller declared it, and a constraint computes it.
    Defined,
    /// MiniZinc introduced it.
    Introduced,
    /// MiniZinc introduced it, and a constraint computes it.
    DefinedIntroduced,
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub domain: Set,
    pub origin: Origin,
}

/// The consistency level that the annotations of a constraint ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    Default,
    Bounds,
    Domain,
}

impl Consistency {
    /// Takes the level that `annotation` names, if it names one.
    pub fn update(&mut self, annotation: &Annotation) {
        match annotation.name {
            "domain" | "domain_propagation" => *self = Self::Domain,
            "bounds" | "bounds_propagation" => *self = Self::Bounds,
            _ => {}
        }
    }
}

/// A call of a predicate.
pub struct ConstraintItem<'a> {
    pub name: &'a str,
    pub args: Vec<Expr<'a>>,
    pub consistency: Consistency,
    pub line: usize,
}

/// A name that each solution prints.
pub struct Output<'a> {
    pub name: &'a str,
    /// The index sets, if the name is that of an array.
    pub dimensions: Option<Vec<(i64, i64)>>,
    pub items: Vec<Expr<'a>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub enum Goal {
    #[default]
    Satisfy,
    Minimize(Term),
    Maximize(Term),
}

#[derive(Default)]
pub struct Solve<'a> {
    pub goal: Goal,
    pub annotations: Vec<Annotation<'a>>,
    pub line: usize,
}

#[derive(Default)]
pub struct Program<'a> {
    pub variables: Vec<Variable<'a>>,
    pub constraints: Vec<ConstraintItem<'a>>,
    pub outputs: Vec<Output<'a>>,
    pub solve: Solve<'a>,
    /// Whether a constant is outside the domain that was declared for it.
    pub is_contradictory: bool,
}
