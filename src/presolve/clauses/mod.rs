//! The rules of a SAT solver's preprocessor (Eén and Biere, 2005), for the clauses of a problem.
//!
//! The clauses are copied into a formula with occurrence lists. `subsumption` drops and shortens
//! them, and `resolution` eliminates the variables that no other kind of constraint mentions. A
//! constraint whose clauses all survive stays as it was.

mod resolution;
mod subsumption;

use fd_runtime::{Error, Literal};
use smallvec::SmallVec;

use super::Presolver;
use super::equivalences::Usage;
use super::locks::index;
use crate::problem::{Constraint, Kind, OriginId};

pub(super) type Literals = SmallVec<[Literal; 3]>;

struct Clause {
    /// Ascending. It is empty once the clause has been dropped.
    literals: Literals,
    /// A bit for each variable, modulo 64. It rules out most tests of subsumption.
    signature: u64,
    /// The place of the constraint that it came from, unless it is a resolvent.
    source: Option<usize>,
    origin: OriginId,
}

struct Formula {
    clauses: Vec<Clause>,
    /// By literal: the numbers of the clauses that have it.
    occurrences: Vec<Vec<u32>>,
    /// The clauses that have yet to be tried as subsuming ones.
    untried: Vec<u32>,
    /// By constraint: whether one of its clauses has been dropped.
    is_touched: Vec<bool>,
    /// By variable: whether its clauses have changed since it was last tried for elimination.
    is_changed: Vec<bool>,
    steps: u64,
    changes: usize,
}

impl Formula {
    /// Adds a clause, unless it is a tautology. An empty one is an inconsistency.
    fn add(
        &mut self,
        mut literals: Literals,
        source: Option<usize>,
        origin: OriginId,
    ) -> Result<(), Error> {
        literals.retain(|literal| *literal != Literal::FALSE);
        literals.sort_unstable();
        literals.dedup();
        if literals.is_empty() {
            return Err(Error::Inconsistent);
        } else if literals.contains(&Literal::TRUE)
            || literals.windows(2).any(|pair| pair[0] == !pair[1])
        {
            source.inspect(|&place| self.is_touched[place] = true);
            return Ok(());
        }
        let number = self.clauses.len() as u32;
        for &literal in &literals {
            self.occurrences[index(literal)].push(number);
            self.is_changed[literal.var().index()] = true;
        }
        self.steps += 40 * literals.len() as u64;
        let signature =
            literals.iter().fold(0, |bits, literal| bits | 1 << (literal.var().index() % 64));
        self.clauses.push(Clause { literals, signature, source, origin });
        self.untried.push(number);
        Ok(())
    }

    /// Drops a clause, and gives its literals.
    fn remove(&mut self, number: u32) -> Literals {
        let clause = &mut self.clauses[number as usize];
        clause.source.inspect(|&place| self.is_touched[place] = true);
        for &literal in &clause.literals {
            let list = &mut self.occurrences[index(literal)];
            self.steps += 10 + list.len() as u64 / 2;
            list.retain(|&other| other != number);
            self.is_changed[literal.var().index()] = true;
        }
        std::mem::take(&mut clause.literals)
    }

    fn literals(&self, number: u32) -> &[Literal] {
        &self.clauses[number as usize].literals
    }
}

impl Presolver<'_> {
    pub(super) fn simplify_clauses(&mut self) -> Result<usize, Error> {
        let var_count = self.problem.var_count();
        let mut formula = Formula {
            clauses: Vec::new(),
            occurrences: vec![Vec::new(); 2 * var_count],
            untried: Vec::new(),
            is_touched: vec![false; self.problem.constraints.len()],
            is_changed: vec![false; var_count],
            steps: 0,
            changes: 0,
        };
        let mut is_eliminable =
            Vec::from_iter(self.usage.iter().map(|&usage| usage != Usage::Pinned));
        for (place, constraint) in self.problem.constraints.iter().enumerate() {
            self.limits.poll(64 * constraint.size())?;
            let &Constraint { kind: Kind::Clause(ref literals), holds, fails, origin } = constraint
            else {
                constraint.for_each_var(|x| is_eliminable[x.index()] = false);
                continue;
            };
            formula.add(literals.iter().copied().chain([!holds]).collect(), Some(place), origin)?;
            for &literal in literals.iter().filter(|_| fails != Literal::FALSE) {
                formula.add([!literal, !fails].into_iter().collect(), Some(place), origin)?;
            }
        }
        self.subsume(&mut formula)?;
        if self.parameters.resolution {
            let candidates = self.problem.vars().filter(|x| is_eliminable[x.index()]);
            let candidates =
                Vec::from_iter(candidates.filter(|&x| self.problem.bounds(x) == (0, 1)));
            self.eliminate_by_resolution(&mut formula, candidates)?;
        }
        self.problem.drop_constraints(&formula.is_touched);
        for Clause { literals, source, origin, .. } in formula.clauses {
            if !literals.is_empty() && source.is_none_or(|place| formula.is_touched[place]) {
                self.problem.constraints.push(Constraint::new(origin, Kind::Clause(literals)));
            }
        }
        Ok(formula.changes)
    }
}
