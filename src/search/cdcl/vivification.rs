//! Vivification shortens the nogoods that will stay (Piette, Hamadi and Saïs, 2008; Luo et al., 2017).
//!
//! The literals of a clause are made false in turn. If propagation then fails or makes one of them
//! true, the decisions behind that are a clause too, and often a shorter one. The propagators take
//! part, so this finds what no rule on clauses alone could.

use std::cmp::Reverse;

use fd_runtime::{Atom, Error};

use super::clauses::ClauseId;
use super::literals::Lit;
use super::loading::Simplified;
use super::solver::Solver;
use crate::proof::Step;
use crate::search::job::Job;
use crate::support::sort::Sort;

/// The most nogoods that are sorted for one round.
const MOST_CANDIDATES: usize = 2000;

#[derive(Default)]
pub(super) struct Vivifier {
    spent: u64,
    /// The number of conflicts before which no round begins.
    next_round: u64,
}

/// A nogood, and the clause that replaces it.
struct Shortened {
    id: ClauseId,
    atoms: Vec<Atom>,
    step: Option<Step>,
}

impl Solver {
    /// Vivifies for its share of the effort so far, if a round is due. Requires the fixpoint of the root.
    pub fn vivify(&mut self, job: Job) -> Result<(), Error> {
        let (parameters, start) = (job.parameters(), self.effort());
        let budget = ((start as f64 * parameters.vivification_share) as u64)
            .saturating_sub(self.vivifier.spent);
        // Without bounds, decisions that no box has limited could overflow.
        if self.counters.stats.failures
            < self.vivifier.next_round.max(parameters.vivification_period)
            || budget == 0
            || !self.boxes.is_empty()
        {
            return Ok(());
        }
        self.vivifier.next_round = self.counters.stats.failures + parameters.vivification_period;
        // These decisions must not change the saved phases.
        let vsids = self.vsids.take();
        let shortened = self.shorten_nogoods(start + budget, job);
        self.undo_quietly(0);
        self.vsids = vsids;
        for Shortened { id, atoms, step } in shortened? {
            let lbd = self.clauses.retire(id, atoms.len());
            match self.simplify_clause(&atoms) {
                Simplified::Unit(atom) => self.impose_unit(atom, step)?,
                Simplified::Longer => {
                    let id = self.clauses.add_vivified(&self.analyzer.lits, lbd);
                    self.prover.iter_mut().for_each(|prover| prover.set_step(id, step.clone()));
                }
                Simplified::Satisfied => {}
            }
        }
        self.vivifier.spent += self.effort() - start;
        self.restart(job)
    }

    fn undo_quietly(&mut self, level: usize) {
        if level < self.level() {
            self.undo_levels_above(level);
        }
    }

    /// The candidates in an order in which neighbours begin with the same literals, and so share decisions.
    fn candidates(&mut self) -> Vec<(Vec<Lit>, ClauseId)> {
        let open =
            |id| self.clauses.literals(id).filter(|&lit| !self.literals.is_true(!lit)).collect();
        let mut candidates: Vec<(Vec<Lit>, _)> =
            self.clauses.unvivified().take(MOST_CANDIDATES).map(|id| (open(id), id)).collect();
        candidates.retain(|(lits, _)| !lits.iter().any(|&lit| self.literals.is_true(lit)));
        let mut counts = vec![0u32; self.literals.count()];
        candidates.iter().flat_map(|own| &own.0).for_each(|lit| counts[lit.index()] += 1);
        let key = |lit: &Lit| (Reverse(counts[lit.index()]), *lit);
        for (lits, _) in &mut candidates {
            self.counters.effort += lits.len() as u64;
            lits.sort_unstable_by_key(key);
        }
        candidates.stable_sort_by(|a, b| a.0.iter().map(key).cmp(b.0.iter().map(key)));
        candidates
    }

    /// Each nogood that could be shortened before the effort reached `end`.
    fn shorten_nogoods(&mut self, end: u64, job: Job) -> Result<Vec<Shortened>, Error> {
        let mut shortened = Vec::new();
        for (lits, id) in self.candidates() {
            if self.effort() >= end {
                break;
            }
            self.clauses.set_vivified(id);
            if let Some(atoms) =
                self.implied_part(&lits, job)?.filter(|clause| clause.len() < lits.len())
            {
                shortened.push(Shortened {
                    id,
                    step: self.prove(atoms.iter().map(|&atom| !atom))?,
                    atoms,
                });
            }
        }
        Ok(shortened)
    }

    /// The part of a clause that propagation shows to be enough.
    fn implied_part(&mut self, lits: &[Lit], job: Job) -> Result<Option<Vec<Atom>>, Error> {
        let mut shared = 0;
        for &lit in lits {
            if shared < self.level() && self.decision(shared + 1).atom == self.literals.atom(!lit) {
                shared += 1;
            } else if !self.literals.is_true(!lit)
                || self.level_of(self.literals.event(!lit)) > shared
            {
                break;
            }
        }
        self.undo_quietly(shared);
        for &lit in lits {
            let negation = self.literals.atom(!lit);
            let nogood = if self.is_true(!negation) {
                self.core_of_false_assumption(negation)?
            } else if self.is_true(negation) {
                continue;
            } else if let Some(conflict) =
                self.decide(negation).and_then(|()| self.propagate(job))?
            {
                let core = self.core_of_conflict(conflict)?;
                self.undo_quietly(self.level() - 1);
                core
            } else {
                continue;
            };
            self.check_nogood(nogood.iter().copied());
            return Ok(Some(nogood.into_iter().map(|atom| !atom).collect()));
        }
        Ok(None)
    }
}
