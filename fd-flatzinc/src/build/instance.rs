//! A store, and which of its variables stands for each of a program's.

use clpfd::prelude::*;
use clpfd::range::Range;
use rustc_hash::FxHashMap;

use super::conversions::sources;
use crate::diagnostic::Result;
use crate::program::{Expr, Program, Term};

/// Propagating after each constraint takes quadratic time on a chain such as `x1 < x2 < …`. Beyond this
/// effort, and some for each constraint, the rest is left for the search, which does it in one sweep.
const FIRST_EFFORT: u64 = 1 << 22;
const EFFORT_PER_CONSTRAINT: u64 = 64;

pub struct Instance {
    pub store: Store,
    /// The store's variable for each of [`Program::variables`]. A Boolean shares one with its integer.
    pub vars: Vec<Var>,
    constants: FxHashMap<i64, Var>,
    affordable_effort: u64,
}

impl Instance {
    /// The variables of a program, without its constraints.
    pub(super) fn new(program: &Program) -> Result<Self> {
        let sources = sources(program);
        let mut domains = Vec::from_iter(program.variables.iter().map(|x| x.domain.clone()));
        for (index, &source) in
            sources.iter().enumerate().filter(|(index, source)| index != *source)
        {
            domains[source] = domains[source].intersection(&domains[index])?;
        }
        let (mut store, mut made) = (Store::new(), vec![None; sources.len()]);
        let var = |source: usize| *made[source].get_or_insert_with(|| store.var(&domains[source]));
        let vars = sources.into_iter().map(var).collect();
        let mut instance =
            Self { store, vars, constants: FxHashMap::default(), affordable_effort: FIRST_EFFORT };
        if program.is_contradictory {
            instance.post(clpfd! { false })?;
        }
        Ok(instance)
    }

    /// Posts a constraint. A contradiction is left for the search to report.
    pub(super) fn post(&mut self, constraint: impl Constraint) -> Result<()> {
        self.affordable_effort += EFFORT_PER_CONSTRAINT;
        let outcome = if self.store.effort() <= self.affordable_effort {
            self.store.post(constraint)
        } else {
            let staged = self.store.stage(&mut |model| constraint.post(model));
            staged.and_then(|()| self.store.propagate(EFFORT_PER_CONSTRAINT / 4).map(drop))
        };
        match outcome {
            Ok(()) | Err(Error::Inconsistent) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// The name that the program has for a variable of the store, in backticks. That of an array
    /// which it prints is preferred, since MiniZinc makes up the names of the items.
    pub fn name(&self, program: &Program, x: Var) -> Option<String> {
        let is_it =
            |item: &Expr| matches!(*item, Expr::Term(term) if self.scalar(term) == Scalar::Var(x));
        let printed = program.outputs.iter().find_map(|output| {
            let place = output.items.iter().position(is_it)?;
            Some(match output.dimensions {
                Some(_) => format!("item {} of `{}`", place + 1, output.name),
                None => format!("`{}`", output.name),
            })
        });
        let declared = || self.vars.iter().position(|&own| own == x);
        printed.or_else(|| Some(format!("`{}`", program.variables[declared()?].name)))
    }

    pub fn scalar(&self, term: Term) -> Scalar {
        match term {
            Term::Int(value) => Scalar::Int(value),
            Term::Bool(value) => Scalar::Int(value.into()),
            Term::IntVar(index) | Term::BoolVar(index) => Scalar::Var(self.vars[index]),
        }
    }

    /// A variable for a term. Equal constants share one, which keeps the store and its solutions
    /// small when many constraints look into one large array.
    pub fn var(&mut self, term: Term) -> Var {
        match self.scalar(term) {
            Scalar::Var(x) => x,
            Scalar::Int(value) => {
                *self.constants.entry(value).or_insert_with(|| self.store.var([value]))
            }
        }
    }
}
