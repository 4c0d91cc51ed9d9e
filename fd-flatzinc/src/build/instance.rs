//! A store, and which of its variables stands for each of a program's.

use clpfd::prelude::*;
use clpfd::range::{Open, Range};
use fd_reader::set::Set;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conversions::sources;
use fd_reader::Result;
use fd_reader::program::{Expr, Program, Term};

/// Propagating after each constraint takes quadratic time on a chain such as `x1 < x2 < …`. Beyond this
/// effort, and some for each constraint, the rest is left for the search, which does it in one sweep.
const FIRST_EFFORT: u64 = 1 << 22;
const EFFORT_PER_CONSTRAINT: u64 = 64;

/// A set of the file as one of the library. Both stand for a missing bound by the same number.
pub(super) fn range(set: &Set) -> Result<Open> {
    Ok(Open::from_intervals(set.intervals().iter().copied())?)
}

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
        let mut domains =
            program.variables.iter().map(|x| range(&x.domain)).collect::<Result<Vec<_>>>()?;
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
        let outcome = if self.store.context().is_proving() {
            // Posting drops fixed variables from a constraint, so none may be fixed before a proof has said why.
            self.store.stage(&mut |model| constraint.post(model))
        } else if self.store.effort() <= self.affordable_effort {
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

    /// What a proof calls each variable of the program. Of those that share one in the store, it needs only one.
    pub fn names_in_proof(&self, program: &Program) -> Vec<(Var, String)> {
        let mut seen = FxHashSet::default();
        let name = |(place, &x): (usize, &Var)| {
            let name = program.variables[place].name;
            // A name in JSON can be any string.
            let is_plain = name
                .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
                && name.chars().all(|own| own.is_ascii_alphanumeric() || own == '_');
            (x, if is_plain { name.to_owned() } else { format!("#{}", place + 1) })
        };
        self.vars.iter().enumerate().filter(|own| seen.insert(*own.1)).map(name).collect()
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
