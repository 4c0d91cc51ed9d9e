//! The choice of the next decision.

use fd_runtime::__private::Atom;
use fd_runtime::{Error, Var};

use super::{Guide, Position, Round, Searcher};
use crate::search::branching::{Branch, Obstacle};
use crate::search::job::Job;
use crate::search::learning::automatic::{Automatic, Step};

impl Searcher<'_> {
    /// Has the automatic search, if there is one, try these values first.
    pub(in crate::search::learning) fn prefer(&mut self, values: impl Iterator<Item = (Var, i64)>) {
        if let Some(automatic) = &mut self.automatic {
            values.for_each(|(x, value)| automatic.prefer(x, value));
        }
    }

    /// The next assumption that is undecided, or that is false and must not be.
    #[inline]
    pub(super) fn next_assumption(&mut self) -> Option<Atom> {
        let (level, Round { assumptions, is_strict, .. }) = (self.solver.level(), &self.round);
        let assumed = &mut self.positions[level].assumed;
        while let Some(&atom) = assumptions.get(*assumed) {
            if !self.solver.is_true(atom) && (*is_strict || !self.solver.is_true(!atom)) {
                return Some(atom);
            }
            self.brancher.effort += 1;
            *assumed += 1;
            if *assumed == assumptions.len() {
                self.base = level;
            }
        }
        None
    }

    pub(super) fn widen(&mut self, job: Job, x: Var) -> Result<(), Error> {
        self.widened = Some(x);
        if !self.automatic.as_mut().is_some_and(Automatic::widen) {
            return Err(job.stop_without_bound(&self.solver.kernel, x));
        }
        self.backjump(self.floor.max(self.base));
        Ok(())
    }

    pub(super) fn choose(&mut self, job: Job) -> Result<Step, Error> {
        if let Some(automatic) = &mut self.automatic {
            if let Some(step) = automatic.bound_next(&self.solver) {
                return Ok(step);
            } else if self.round.guide != Guide::Phases {
                let lp = self
                    .lp
                    .as_mut()
                    .filter(|lp| self.round.guide == Guide::Relaxation && lp.is_solved);
                let rounding = lp.and_then(|lp| {
                    lp.decide(self.solver.kernel.context(), |atom| automatic.activity(atom.var))
                });
                return Ok(rounding
                    .map_or_else(|| automatic.decide(&self.solver, &self.vars), Step::Decide));
            }
        }
        self.follow_phases(job).map_err(|obstacle| job.stop_at(obstacle))
    }

    pub(super) fn follow_phases(&mut self, job: Job) -> Result<Step, Obstacle> {
        let kernel = &self.solver.kernel;
        let Position { cursor, enumerated, .. } = &mut self.positions[self.solver.level()];
        if let Some(x) = enumerated.filter(|&x| !kernel.context().is_fixed(x)) {
            let decision =
                self.brancher.enumerate(kernel.context(), &job.strategy.phases, *cursor, x)?;
            return Ok(Step::Decide(decision.atom()));
        }
        while let Some((decision, choice)) =
            self.brancher.decide(kernel, &job.strategy.phases, *cursor)?
        {
            *cursor = decision.cursor;
            if choice.is_none() {
                let is_one_of_many =
                    matches!(decision.branch, Branch::EnumerateUp | Branch::EnumerateDown);
                *enumerated = is_one_of_many.then_some(decision.var);
                return Ok(Step::Decide(decision.atom()));
            }
            let Some(&selector) =
                self.selectors[usize::from(cursor.phase)].get(cursor.done as usize - 1)
            else {
                self.phase_with_choice = Some(cursor.phase);
                return Ok(Step::Done);
            };
            if !kernel.context().is_fixed(selector) {
                cursor.done -= 1;
                return Ok(Step::Decide(Atom::at_most(selector, kernel.min(selector))));
            }
        }
        // What the phases of a free search leave open is for the automatic search.
        Ok(self.automatic.as_mut().map_or(Step::Done, |own| own.decide(&self.solver, &self.vars)))
    }
}
