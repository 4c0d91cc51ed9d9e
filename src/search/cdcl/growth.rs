//! Adds variables and constraints to a solver that has begun to search. All of it requires the root.

use fd_runtime::{Atom, Error, Kernel, Model, Var};

use super::conflicts::Analyzer;
use super::loading::Simplified;
use super::solver::Solver;
use crate::proof::Step;
use crate::search::job::Job;

impl Solver {
    /// Posts more to its kernel.
    pub fn extend(
        &mut self,
        post: &mut dyn FnMut(&mut Model) -> Result<(), Error>,
    ) -> Result<(), Error> {
        debug_assert_eq!(self.level(), 0);
        let before = (self.kernel.record_len(), self.vars.len());
        let outcome = self.kernel.stage(post);
        let last = self.kernel.context().vars().len();
        for index in self.vars.len()..=last {
            let x = self.kernel.lineage().var(index);
            self.kernel.extend_log();
            self.vars.push(x);
            self.literals.add_var();
            self.vsids.iter_mut().for_each(|vsids| vsids.add_var(x));
            self.boxes.add_var(x, &self.kernel);
            self.counters.effort += 16;
        }
        if let Some(prover) = &mut self.prover {
            prover.write_posted(&self.kernel, before, [].into_iter())?;
            if outcome == Err(Error::Inconsistent) {
                prover.write_failure();
            }
        }
        outcome.map(|()| self.literals.sync(&self.kernel))
    }

    /// Adds a variable between two bounds, and a constraint that defines it.
    pub fn define(
        &mut self,
        (min, max): (i64, i64),
        post: impl Fn(&mut Model, Var) -> Result<(), Error>,
    ) -> Result<Var, Error> {
        let index = self.vars.len();
        self.extend(&mut |model| model.temporary(min, max).and_then(|x| post(model, x)))?;
        Ok(self.vars[index])
    }

    /// Adds a clause that is never deleted.
    pub fn add_clause(&mut self, atoms: &[Atom]) -> Result<(), Error> {
        match self.simplify_clause(atoms) {
            Simplified::Unit(atom) => return self.impose(atom),
            Simplified::Longer => self.clauses.add_to_model(&self.analyzer.lits, None),
            Simplified::Satisfied => {}
        }
        Ok(())
    }

    /// Adds the clause of a nogood that was not learnt just now. With a proof, it follows from a `step`.
    pub(super) fn add_nogood(
        &mut self,
        clause: &[Atom],
        lbd: u32,
        step: Option<Step>,
    ) -> Result<(), Error> {
        match self.simplify_clause(clause) {
            Simplified::Unit(atom) => return self.impose_unit(atom, step),
            Simplified::Longer => {
                let cause = self.clauses.learn(&self.analyzer.lits, lbd);
                self.keep_step(cause, step);
            }
            Simplified::Satisfied => {}
        }
        Ok(())
    }

    /// Imposes what is left of the clause of a `step`.
    pub(super) fn impose_unit(&mut self, atom: Atom, step: Option<Step>) -> Result<(), Error> {
        self.prover
            .iter()
            .zip(step)
            .for_each(|(prover, step)| _ = prover.restate([!atom].into_iter(), step.number()));
        self.impose(atom)
    }

    /// Whether it can go on. A limit that was reached at the root has left its kernel failed.
    pub fn is_sound(&self) -> bool {
        self.level() > 0 || self.kernel.status().is_ok()
    }

    /// Makes it ready for a new search of `store`, after one that may have been stopped anywhere.
    pub fn resume(&mut self, store: &Kernel, job: Job) -> Result<(), Error> {
        self.kernel.set_interrupt(store.context().interrupt());
        self.backjump(0, job);
        self.counters.effort += self.analyzer.effort();
        (self.analyzer, self.counters.pause_at) = (Analyzer::new(job.parameters()), None);
        self.vsids.iter_mut().for_each(|vsids| vsids.forget_targets());
        self.restart(job)
    }
}
