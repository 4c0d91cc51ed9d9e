//! The kinds of constraint, and what each means.

use std::ops::Range;
use std::sync::Arc;

use fd_runtime::__private::Row;
use fd_runtime::range::{Open, Range as _};
use fd_runtime::{Literal, Var};
use smallvec::SmallVec;

use super::{Indexical, LinearExpr, Relation};
use crate::constraints::arithmetic::Application;
use crate::constraints::global::{Arguments, Definition};

/// The place of an origin in the list of a problem.
#[derive(Clone, Copy)]
pub(crate) struct OriginId(pub(super) u32);

impl OriginId {
    /// That of a constraint that nobody wrote.
    pub const NONE: Self = Self(u32::MAX);
}

/// If `holds` is true, the `kind` is satisfied. If `fails` is true, it is not.
#[derive(Clone)]
pub(crate) struct Constraint {
    pub origin: OriginId,
    pub holds: Literal,
    pub fails: Literal,
    pub kind: Kind,
}

#[derive(Clone)]
pub(crate) enum Kind {
    /// The expression is in this relation to 0.
    Linear(LinearExpr, Relation),
    Member(Var, Open),
    /// One of the literals is true.
    Clause(SmallVec<[Literal; 3]>),
    /// It is never reified.
    Function(Application),
    Global(Global),
    Indexical(Arc<Indexical>),
    /// It is never reified: its propagators watch any literals themselves.
    Opaque(Arc<Opaque>),
}

#[derive(Clone)]
pub(crate) struct Global {
    pub definition: Arc<dyn Definition>,
    pub vars: Arc<[Var]>,
}

impl Global {
    pub fn new(definition: impl Definition, vars: impl IntoIterator<Item = Var>) -> Self {
        Self { definition: Arc::new(definition), vars: vars.into_iter().collect() }
    }

    pub fn arguments(&self) -> Arguments<'_> {
        self.definition.arguments(&self.vars)
    }
}

/// Propagators of the store, which a worker copies as they are.
pub(crate) struct Opaque {
    pub ids: Range<u32>,
    /// The variables that they watch or mention.
    pub vars: Vec<Var>,
    /// What they have said of themselves through `Propagator::relax`.
    pub rows: Vec<Row>,
    /// Whether they are hand-written, and so may read or narrow variables that they do not name.
    pub is_handwritten: bool,
}

impl Constraint {
    /// A constraint that must hold.
    pub fn new(origin: OriginId, kind: Kind) -> Self {
        Self { origin, holds: Literal::TRUE, fails: Literal::FALSE, kind }
    }

    pub fn is_unconditional(&self) -> bool {
        (self.holds, self.fails) == (Literal::TRUE, Literal::FALSE)
    }

    /// Whether `holds` is true exactly when the kind is satisfied.
    pub fn is_equivalence(&self) -> bool {
        self.holds == !self.fails
    }

    /// The number of places where it mentions a variable.
    pub fn size(&self) -> usize {
        1 + match &self.kind {
            Kind::Linear(expr, _) => expr.terms.len(),
            Kind::Member(..) => 1,
            Kind::Clause(literals) => literals.len(),
            Kind::Function(_) => 3,
            Kind::Global(global) => global.vars.len(),
            Kind::Indexical(indexical) => indexical.vars.len(),
            Kind::Opaque(opaque) => opaque.vars.len(),
        }
    }

    /// Visits the variables of its kind and of its literals. Some may come several times.
    pub fn for_each_var(&self, mut visit: impl FnMut(Var)) {
        self.kind.for_each_var(&mut visit);
        let conditions = [self.holds, self.fails].map(Literal::var);
        let distinct = &conditions[..1 + usize::from(conditions[0] != conditions[1])];
        distinct.iter().copied().filter(|&x| x != Literal::TRUE.var()).for_each(visit);
    }

    /// Whether these values, by variable, satisfy it. Only its propagators can tell for one that is
    /// Rust code.
    pub fn is_satisfied(&self, values: &[i64]) -> Option<bool> {
        let (holds, fails) = (is_true(self.holds, values), is_true(self.fails, values));
        if !holds && !fails {
            return Some(true);
        }
        Some(if self.kind.is_satisfied(values)? { !fails } else { !holds })
    }
}

fn is_true(literal: Literal, values: &[i64]) -> bool {
    (values[literal.var().index()] == 1) == literal.is_positive()
}

impl Kind {
    pub fn for_each_var(&self, visit: impl FnMut(Var)) {
        match self {
            Self::Linear(expr, _) => expr.terms.iter().map(|term| term.1).for_each(visit),
            Self::Member(x, _) => [*x].into_iter().for_each(visit),
            Self::Clause(literals) => literals.iter().map(|literal| literal.var()).for_each(visit),
            Self::Function(Application { arguments: [a, b], result, .. }) => {
                [*a, *b, *result].into_iter().for_each(visit);
            }
            Self::Global(global) => global.vars.iter().copied().for_each(visit),
            Self::Indexical(indexical) => indexical.vars.iter().copied().for_each(visit),
            Self::Opaque(opaque) => opaque.vars.iter().copied().for_each(visit),
        }
    }

    /// See [`Constraint::is_satisfied`].
    pub fn is_satisfied(&self, values: &[i64]) -> Option<bool> {
        let value = |x: Var| values[x.index()];
        Some(match self {
            Self::Linear(expr, relation) => relation.holds(expr.saturating_value(values)),
            Self::Member(x, set) => set.contains(value(*x)),
            Self::Clause(literals) => literals.iter().any(|&literal| is_true(literal, values)),
            Self::Function(function) => {
                function.value(function.arguments.map(value)) == Some(value(function.result).into())
            }
            Self::Global(Global { definition, vars }) => {
                definition.holds(&SmallVec::<[i64; 8]>::from_iter(vars.iter().map(|&x| value(x))))
            }
            Self::Indexical(_) | Self::Opaque(_) => return None,
        })
    }
}
