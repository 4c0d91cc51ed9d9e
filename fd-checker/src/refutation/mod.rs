//! Finds the constraint that contradicts the negation of a step.
//!
//! A proof does not name it. The candidates are the constraints that have all the variables of the
//! step. They are tried with ever more effort, and nearly all steps need only the first way:
//!
//! 1. One of them is false in the domains.
//! 2. It is refuted together with the definitions of the fresh variables of the step.
//! 3. All the constraints on those variables are, together.
//! 4. One is, or all are, by cases.

mod tableau;

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::domains::{Atom, Conflict, Domains, Var};
use crate::formula::Formula;
use crate::row::Row;
use tableau::Tableau;

/// The work that the cases of one constraint may take in each round, and of all together. A later release may
/// raise these, and must not lower them.
const ROUNDS: [u64; 3] = [1 << 12, 1 << 18, 1 << 24];
const MOST_WORK: u64 = 1 << 25;
/// The size of the table of recent answers.
const REMEMBERED: usize = 1 << 18;

struct Constraint {
    formula: Formula,
    vars: Vec<Var>,
}

/// Formulas that every solution satisfies, each known by its place.
pub struct Constraints {
    all: Vec<Constraint>,
    /// By variable: the constraints that have it.
    occurrences: Vec<Vec<u32>>,
    /// By variable: the constraint that defines it, if it is fresh.
    definitions: Vec<Option<u32>>,
    /// By a hash of the variables of a step: the constraint that refuted the latest such step.
    recent: Vec<u32>,
    latest: u32,
}

impl Constraints {
    pub fn new() -> Self {
        let (all, occurrences, definitions) = Default::default();
        Self { all, occurrences, definitions, recent: vec![0; REMEMBERED], latest: 0 }
    }

    pub fn formula(&self, place: usize) -> &Formula {
        &self.all[place].formula
    }

    pub fn add(&mut self, formula: Formula) {
        let vars = formula.vars();
        let needed = vars.last().map_or(0, |last| last.index() + 1).max(self.occurrences.len());
        self.occurrences.resize_with(needed, Vec::new);
        vars.iter().for_each(|var| self.occurrences[var.index()].push(self.all.len() as u32));
        self.all.push(Constraint { formula, vars });
    }

    /// Requires that the variable is the newest, and that the formula leaves it a value whatever the others are.
    pub fn define(&mut self, var: Var, formula: Formula) {
        self.definitions.resize(var.index(), None);
        self.definitions.push(Some(self.all.len() as u32));
        self.add(formula);
    }

    fn occurrences(&self, var: Var) -> &[u32] {
        self.occurrences.get(var.index()).map_or(&[], |own| own)
    }

    /// The constraints that have all these variables, the smallest first.
    fn covering(&self, vars: &[Var]) -> Vec<u32> {
        let Some(rarest) =
            vars.iter().map(|&var| self.occurrences(var)).min_by_key(|own| own.len())
        else {
            return Vec::from_iter(0..self.all.len() as u32);
        };
        let covers = |&place: &u32| {
            vars.iter().all(|var| self.all[place as usize].vars.binary_search(var).is_ok())
        };
        let mut found = Vec::from_iter(rarest.iter().copied().filter(covers));
        found.sort_by_key(|&place| self.all[place as usize].vars.len());
        found
    }

    /// The definitions that some variables rest on, the newest first, and the variables of the model among them.
    fn closure(&self, vars: &[Var]) -> (Vec<u32>, Vec<Var>) {
        let (mut waiting, mut definitions, mut given) =
            (BTreeSet::from_iter(vars.iter().copied()), Vec::new(), Vec::new());
        while let Some(var) = waiting.pop_last() {
            match self.definitions.get(var.index()).copied().flatten() {
                Some(place) => {
                    definitions.push(place);
                    waiting.extend(self.all[place as usize].vars.iter().filter(|&&own| own < var));
                }
                None => given.push(var),
            }
        }
        (definitions, given)
    }

    /// The `first` variables and then those of some constraints, each once.
    fn vars_of(&self, first: &[Var], places: &[u32]) -> Vec<Var> {
        let (others, mut seen) =
            (places.iter().flat_map(|&place| &self.all[place as usize].vars), BTreeSet::new());
        first.iter().chain(others).copied().filter(|&var| seen.insert(var)).collect()
    }

    fn formulas(&self, places: &[u32]) -> impl Iterator<Item = &Formula> {
        places.iter().map(|&place| self.formula(place as usize))
    }

    /// Narrows the variables that a fresh one is defined by.
    pub fn narrow_definition(&self, var: Var, domains: &mut Domains) -> Result<(), Conflict> {
        Tableau::new(domains).saturate(&Vec::from_iter(self.formulas(&self.closure(&[var]).0)))
    }

    /// Whether no solution satisfies the atoms and the rows. It leaves the domains as they were.
    pub fn refute(&mut self, atoms: &[Atom], rows: Vec<Row>, domains: &mut Domains) -> bool {
        Tableau::new(domains).fails(|tableau| {
            atoms.iter().try_for_each(|&atom| tableau.domains.assume(atom))?;
            if rows.is_empty() {
                self.test_each(atoms, tableau.domains)?
            }
            let mentioned = rows.iter().flat_map(|row| &row.terms).map(|term| term.1.var);
            let mut vars = Vec::from_iter(mentioned.chain(atoms.iter().map(|atom| atom.var)));
            vars.retain(|&var| var != Var::ZERO);
            self.search(&vars, &Vec::from_iter(rows.into_iter().map(Formula::Row)), tableau)
        })
    }

    /// The first way.
    fn test_each(&mut self, atoms: &[Atom], domains: &Domains) -> Result<(), Conflict> {
        let key = |atom: &Atom| (atom.var, if atom.min == atom.max { atom.min } else { 0 });
        let slot = FxBuildHasher.hash_one((atoms.first().map(key), atoms.last().map(key))) as usize
            % REMEMBERED;
        let is_false = |&place: &u32| {
            self.all.get(place as usize).is_some_and(|own| {
                atoms.last().is_none_or(|atom| own.vars.binary_search(&atom.var).is_ok())
                    && own.formula.excludes(true, domains)
            })
        };
        // Facts often come in runs from one constraint.
        let guess = if atoms.len() == 1 { self.latest } else { self.recent[slot] };
        let found = Some(guess).filter(is_false).or_else(|| {
            let vars =
                Vec::from_iter(atoms.iter().map(|atom| atom.var).filter(|&var| var != Var::ZERO));
            let is_other = |&place: &u32| {
                place != guess && self.formula(place as usize).excludes(true, domains)
            };
            self.covering(&vars).into_iter().find(is_other)
        });
        let Some(found) = found else { return Ok(()) };
        (self.recent[slot], self.latest) = (found, found);
        Err(Conflict)
    }

    /// The other ways.
    fn search(
        &self,
        vars: &[Var],
        rows: &[Formula],
        tableau: &mut Tableau,
    ) -> Result<(), Conflict> {
        let (definitions, given) = self.closure(vars);
        let assumed = Vec::from_iter(rows.iter().chain(self.formulas(&definitions)));
        tableau.saturate(&assumed)?;
        let mut candidates = self.covering(&given);
        if !definitions.is_empty() {
            candidates.retain(|place| !definitions.contains(place));
            candidates.extend(self.covering(vars));
        }
        let with = |places: &[u32]| {
            Vec::from_iter(
                places.iter().map(|&own| self.formula(own as usize)).chain(assumed.iter().copied()),
            )
        };
        if candidates.chunks(1).any(|one| tableau.fails(|own| own.saturate(&with(one)))) {
            return Err(Conflict);
        }
        // A step does not name a variable that is fixed at the root, so what it needs may be defined by that one.
        let mut nearby = Vec::from_iter(
            vars.iter().chain(&given).flat_map(|&var| self.occurrences(var)).copied(),
        );
        nearby.extend(self.closure(&self.vars_of(&[], &nearby)).0);
        nearby.sort_unstable();
        nearby.dedup();
        if self.formulas(&nearby).any(|own| own.excludes(true, tableau.domains))
            || [&candidates, &nearby]
                .into_iter()
                .any(|all| tableau.fails(|own| own.saturate(&with(all))))
        {
            return Err(Conflict);
        }
        let end = tableau.work + MOST_WORK;
        for budget in ROUNDS {
            for some in [&[][..]].into_iter().chain(candidates.chunks(1)).chain([&nearby[..]]) {
                let all = self.vars_of(vars, &[some, &definitions].concat());
                let limit = end.min(tableau.work + budget);
                if tableau.work < end && tableau.fails(|own| own.split(&with(some), &all, 0, limit))
                {
                    return Err(Conflict);
                }
            }
        }
        Ok(())
    }
}
