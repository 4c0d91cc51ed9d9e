//! The variables that are functions of one successor, such as a copy that counts from 1, the length
//! of the next leg, or whether a visit is left out.

use fd_runtime::Var;
use fd_runtime::range::Range;

use super::super::network::Node;
use crate::constraints::global::{Arguments, Constants};
use crate::problem::{Constraint, Kind, Problem, Relation};
use crate::support::hash::Map;

/// The most passes over the constraints, and the most functions between a successor and a dependent.
const DEEPEST: usize = 6;

/// How a variable follows from another.
#[derive(Clone, Copy)]
enum Function<'p> {
    Affine {
        factor: f64,
        offset: f64,
    },
    Lookup(&'p Constants),
    /// It is 1 if whether this constraint on the other holds is as the flag says, and else 0.
    Truth(&'p Kind, bool),
}

impl Function<'_> {
    fn apply(self, argument: f64) -> f64 {
        let whole = argument as i64;
        match self {
            Self::Affine { factor, offset } => factor * argument + offset,
            Self::Lookup(items) if (0..items.items().len() as i64).contains(&whole) => {
                items.at(whole) as f64
            }
            Self::Truth(Kind::Member(_, set), sign) => f64::from(set.contains(whole) == sign),
            Self::Truth(Kind::Linear(expr, relation), sign) => {
                let value = i128::from(expr.terms[0].0) * i128::from(whole) + expr.constant;
                f64::from(relation.holds(value) == sign)
            }
            _ => 0.0,
        }
    }
}

#[derive(Clone, Copy)]
struct Dependent<'p> {
    node: Node,
    depth: usize,
    /// A successor itself has none.
    source: Option<(Var, Function<'p>)>,
}

pub(super) struct Dependents<'p> {
    nodes: usize,
    known: Map<Var, Dependent<'p>>,
}

/// The ways in which a constraint makes one variable a function of another: the argument, the
/// function and the result.
fn functions(constraint: &Constraint) -> [Option<(Var, Function<'_>, Var)>; 2] {
    let (kind, truth) = (&constraint.kind, constraint.holds);
    let is_defined = constraint.is_equivalence() && !constraint.is_unconditional();
    let truth_of = |x| [Some((x, Function::Truth(kind, truth.is_positive()), truth.var())), None];
    match kind {
        Kind::Member(x, _) if is_defined => truth_of(*x),
        Kind::Linear(expr, _) if is_defined && expr.terms.len() == 1 => truth_of(expr.terms[0].1),
        _ if !constraint.is_unconditional() => [None; 2],
        Kind::Linear(expr, Relation::Equal) if expr.terms.len() == 2 => [0, 1].map(|place| {
            let ((a, x), (b, y)) = (expr.terms[place], expr.terms[1 - place]);
            let (factor, offset) = (-a as f64 / b as f64, -expr.constant as f64 / b as f64);
            Some((x, Function::Affine { factor, offset }, y))
        }),
        Kind::Global(global) => match global.arguments() {
            Arguments::Lookup { items, index, value } => {
                [Some((index, Function::Lookup(items), value)), None]
            }
            _ => [None; 2],
        },
        _ => [None; 2],
    }
}

impl<'p> Dependents<'p> {
    pub fn new(problem: &'p Problem, successors: &[Var], nodes: usize) -> Self {
        let successor = |(node, &x)| (x, Dependent { node, depth: 0, source: None });
        let mut known = Map::from_iter(successors.iter().enumerate().map(successor));
        for _ in 0..DEEPEST {
            let before = known.len();
            for (argument, function, result) in
                problem.constraints.iter().flat_map(functions).flatten()
            {
                if let Some(&Dependent { node, depth, .. }) = known.get(&argument)
                    && depth < DEEPEST
                {
                    let source = Some((argument, function));
                    known.entry(result).or_insert(Dependent { node, depth: depth + 1, source });
                }
            }
            if known.len() == before {
                break;
            }
        }
        Self { nodes, known }
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    /// The node on whose successor a variable depends, if it does.
    pub fn node(&self, x: Var) -> Option<Node> {
        self.known.get(&x).map(|dependent| dependent.node)
    }

    /// The value of a dependent for each successor.
    pub fn row(&self, x: Var) -> Vec<f64> {
        let Some((argument, function)) = self.known[&x].source else {
            return (0..self.nodes).map(|to| to as f64).collect();
        };
        self.row(argument).into_iter().map(|value| function.apply(value)).collect()
    }

    /// The node and the offset, if a variable is the successor of a node plus an offset.
    pub fn shifted(&self, x: Var) -> Option<(Node, i64)> {
        let dependent = self.known.get(&x)?;
        match dependent.source {
            None => Some((dependent.node, 0)),
            Some((argument, Function::Affine { factor: 1.0, offset })) => {
                self.shifted(argument).map(|(node, inner)| (node, inner + offset as i64))
            }
            Some(_) => None,
        }
    }
}
