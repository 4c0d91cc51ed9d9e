//! Adds a part of a store's record to a running solver, under a selector.

use std::ops::Range;

use fd_runtime::range::{Open, Range as _};
use fd_runtime::{Atom, Error, Kernel, Literal, Model, Var, to_value};

use crate::constraints::arithmetic::Application;
use crate::presolve::lower_indexicals;
use crate::problem::{Constraint, Global, Kind, LinearExpr, Problem, Relation, post_recorded};
use crate::search::cdcl::Solver;
use crate::support::hash::Map;

/// Constraints that hold if the selector does.
pub(super) struct Scope {
    pub selector: Literal,
    /// The variables of the store that came with it.
    pub vars: Vec<Var>,
    pub size: u64,
}

/// The solver's variable for each of the store's.
pub(super) struct Vars {
    /// The problem that it was loaded with, whose first `base_count` variables are the store's own.
    pub base: std::sync::Arc<Problem>,
    pub base_count: usize,
    pub later: Map<Var, Var>,
}

impl Vars {
    pub fn get(&self, x: Var) -> Option<Var> {
        if x.index() < self.base_count && self.base.knows(x) {
            Some(x)
        } else {
            self.later.get(&x).copied()
        }
    }
}

/// Posts the constraints of one scope.
struct Translator<'t> {
    addition: &'t Problem,
    vars: &'t mut Vars,
    scope: Scope,
    clauses: Vec<Vec<Atom>>,
}

/// Adds the entries of the store's record at these positions, with the present domains of their new
/// variables. They hold for good unless they are `guarded`.
///
/// It is `None`, and nothing has changed, if some constraint is Rust code or some variable lacks a bound.
pub(super) fn add(
    (solver, vars, addition): (&mut Solver, &mut Vars, &mut Problem),
    store: &Kernel,
    positions: Range<usize>,
    is_guarded: bool,
) -> Result<Option<Scope>, Error> {
    let mentioned = addition.read_addition(store, positions)?;
    lower_indexicals(addition, true, store.context())?;
    let is_plain = |constraint: &Constraint| {
        let mut is_bounded = true;
        constraint.for_each_var(|x| is_bounded &= addition.is_bounded(x) || vars.get(x).is_some());
        is_bounded
            && match &constraint.kind {
                Kind::Function(own) => witness(own).is_some() && addition.is_bounded(own.result),
                kind => !matches!(kind, Kind::Opaque(_)),
            }
    };
    if !addition.constraints.iter().all(is_plain)
        || !mentioned.iter().all(|&x| addition.is_bounded(x) || vars.get(x).is_some())
    {
        return Ok(None);
    }
    let size = (mentioned.len() + addition.constraints.len() + 1) as u64;
    let scope = Scope { selector: Literal::TRUE, vars: Vec::new(), size };
    let mut own = Translator { addition, vars, scope, clauses: Vec::new() };
    solver.extend(&mut |model| {
        if is_guarded {
            own.scope.selector = model.temporary_literal();
        }
        mentioned.iter().try_for_each(|&x| own.var(model, x).map(drop))?;
        addition.constraints.iter().try_for_each(|constraint| {
            model.poll(64 * constraint.size())?;
            model.set_origin(constraint.origin.in_record(store));
            own.post(model, constraint)
        })
    })?;
    own.clauses.iter().try_for_each(|clause| solver.add_clause(clause))?;
    // The variables that stand for the parts of an indexical are none of the store's.
    own.scope.vars.retain(|&x| store.knows(x) || own.vars.later.remove(&x).is_none());
    Ok(Some(own.scope))
}

/// The result of a function where its arguments are 1.
fn witness(application: &Application) -> Option<i64> {
    to_value(application.value([1; 2])?).ok()
}

impl Translator<'_> {
    fn var(&mut self, model: &mut Model, x: Var) -> Result<Var, Error> {
        if let Some(own) = self.vars.get(x) {
            return Ok(own);
        }
        let own = temporary(model, self.addition.domain(x))?;
        self.vars.later.insert(x, own);
        self.scope.vars.push(x);
        Ok(own)
    }

    fn literal(&mut self, model: &mut Model, literal: Literal) -> Result<Literal, Error> {
        // A variable can have become a truth value within a scope, and then it is not one outside it.
        let x = self.var(model, literal.var())?;
        if model.min(x) >= 0 && model.max(x) <= 1 {
            return Ok(Literal::new(x, literal.is_positive()));
        }
        let truth = model.temporary_literal();
        self.require_equal(model, x, truth.var())?;
        Ok(if literal.is_positive() { truth } else { !truth })
    }

    fn require_equal(&mut self, model: &mut Model, x: Var, y: Var) -> Result<(), Error> {
        let kind = Kind::Linear(LinearExpr::new([(1, x), (-1, y)], 0), Relation::Equal);
        self.push(model, kind, self.scope.selector, Literal::FALSE)
    }

    fn push(
        &mut self,
        model: &mut Model,
        kind: Kind,
        holds: Literal,
        fails: Literal,
    ) -> Result<(), Error> {
        post_recorded(model, (&kind, holds, fails), &mut |atoms| self.clauses.push(atoms.to_vec()))
    }

    /// A literal that is true if the selector and a condition are.
    fn guarded(&mut self, model: &mut Model, condition: Literal) -> Result<Literal, Error> {
        Ok(match (self.literal(model, condition)?, self.scope.selector) {
            (own @ Literal::FALSE, _) | (own, Literal::TRUE) | (Literal::TRUE, own) => own,
            (own, selector) => {
                let both = model.temporary_literal();
                self.clauses.push([!own, !selector, both].map(Atom::from).into());
                both
            }
        })
    }

    fn post(&mut self, model: &mut Model, constraint: &Constraint) -> Result<(), Error> {
        let (holds, fails) =
            (self.guarded(model, constraint.holds)?, self.guarded(model, constraint.fails)?);
        let kind = match &constraint.kind {
            Kind::Linear(expr, relation) => {
                let terms = expr
                    .terms
                    .iter()
                    .map(|&(coefficient, x)| Ok((coefficient, self.var(model, x)?)));
                Kind::Linear(
                    LinearExpr { terms: terms.collect::<Result<_, Error>>()?, ..*expr },
                    *relation,
                )
            }
            Kind::Member(x, set) => Kind::Member(self.var(model, *x)?, set.clone()),
            Kind::Clause(literals) => Kind::Clause(
                literals.iter().map(|&own| self.literal(model, own)).collect::<Result<_, _>>()?,
            ),
            Kind::Global(Global { definition, vars }) => {
                let vars = vars.iter().map(|&x| self.var(model, x)).collect::<Result<_, _>>()?;
                Kind::Global(Global { definition: definition.clone(), vars })
            }
            Kind::Function(application) => return self.post_function(model, application),
            Kind::Indexical(_) | Kind::Opaque(_) => unreachable!("`add` has ruled those out"),
        };
        self.push(model, kind, holds, fails)
    }

    /// A function cannot be reified. So it is posted on copies of its variables, which always leave it a
    /// solution, and the selector makes them equal to those.
    fn post_function(&mut self, model: &mut Model, application: &Application) -> Result<(), Error> {
        let mut copy = |x: Var, witness: i64| {
            let (own, (min, max)) = (self.var(model, x)?, self.addition.bounds(x));
            if self.scope.selector == Literal::TRUE {
                return Ok(own);
            }
            let copy = model.temporary(min.min(witness), max.max(witness))?;
            self.require_equal(model, own, copy).map(|()| copy)
        };
        let [a, b] = application.arguments;
        let first = copy(a, 1)?;
        let arguments = [first, if a == b { first } else { copy(b, 1)? }];
        let result = copy(application.result, witness(application).unwrap_or(0))?;
        self.push(
            model,
            Kind::Function(Application { arguments, result, ..*application }),
            Literal::TRUE,
            Literal::FALSE,
        )
    }
}

fn temporary(model: &mut Model, domain: &Open) -> Result<Var, Error> {
    let (min, max) = domain.min().zip(domain.max()).expect("no domain is empty");
    let x = model.temporary(min, max)?;
    if domain.intervals().nth(1).is_some() {
        model.tell(x, domain)?;
    }
    Ok(x)
}
