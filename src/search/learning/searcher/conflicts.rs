//! Propagating up to a conflict, and what follows from one.

use fd_runtime::__private::{Atom, Fact};
use fd_runtime::{Error, Kernel, Progress};

use super::{Outcome, Searcher};
use crate::search::job::{Job, POLL_EFFORT};
use crate::search::learning::automatic::Automatic;
use crate::search::learning::clauses::Cause;
use crate::search::learning::cycles::Creep;
use crate::search::learning::solver::Propagation;
use crate::search::tree;

/// Propagates a kernel that has no log yet to its fixpoint.
pub(super) fn settle(kernel: &mut Kernel, job: Job) -> Result<(), Error> {
    let (mut creep, mut relaxation) = (Creep::default(), None);
    creep.reset(kernel.effort());
    while kernel.propagate(POLL_EFFORT)? == Progress::Paused {
        job.poll()?;
        for atom in creep.check(kernel, &mut relaxation)?.unwrap_or_default().conclusions {
            kernel.assert(atom, Cause::Assumed.note())?;
        }
    }
    Ok(())
}

/// The clause or the lemma that is false, or `None` if a propagator has failed.
type Conflict = Option<Cause>;

impl Searcher<'_> {
    pub(super) fn refute_assumption(&mut self, atom: Atom) -> Result<Outcome, Error> {
        let event = self.solver.kernel.event_of(!atom).filter(|event| event.index() > 0);
        self.solver.facts = Vec::from_iter(event.map(|event| Fact { atom: !atom, event }));
        let mut core = self.solver.decisions_behind_conflict()?;
        core.push(atom);
        Ok(Outcome::Refuted(core))
    }

    /// Propagates to the fixpoint or to a conflict, with an eye on the limits.
    #[inline]
    pub(super) fn propagate(&mut self, job: Job) -> Result<Option<Conflict>, Error> {
        self.creep.reset(self.solver.kernel.effort());
        loop {
            self.brancher.effort += 8;
            if self.effort() >= self.next_poll {
                self.next_poll = self.effort() + POLL_EFFORT;
                self.flush(job);
                job.poll()?;
            }
            match self.solver.propagate(POLL_EFFORT)? {
                Propagation::Conflict(clause) => return Ok(Some(clause)),
                _ if self.solver.is_level_too_long() => {
                    let level = self.solver.level();
                    self.automatic
                        .iter_mut()
                        .for_each(|own| own.before_backjump(&self.solver, &self.vars, level - 1));
                    self.solver.compact_level(&self.vars)?;
                }
                Propagation::Fixpoint => return Ok(None),
                Propagation::Paused => {
                    if let Some(lemma) =
                        self.creep.check(&self.solver.kernel, &mut self.relaxation)?
                        && let Some(conflict) = self.solver.apply(&lemma)?
                    {
                        return Ok(Some(Some(conflict)));
                    }
                }
            }
        }
    }

    pub(super) fn propagate_relaxation(&mut self, job: Job) -> Result<Option<Conflict>, Error> {
        let Some(lp) = &mut self.lp else { return Ok(None) };
        let lemma = lp.propagate(&self.solver.kernel)?;
        if self.solver.level() == 0 && !lp.is_solved {
            // The round ends, so that a slow program takes no more than its share of the time.
            self.round.conflicts = 0;
        }
        match lemma.map(|lemma| self.solver.apply(&lemma)).transpose()?.flatten() {
            Some(conflict) => Ok(Some(Some(conflict))),
            None => self.propagate(job),
        }
    }

    pub(super) fn count_conflict(&mut self) {
        self.stats.failures += 1;
        self.evidence.conflicts += 1;
        self.round.conflicts = self.round.conflicts.saturating_sub(1);
        self.recorder.iter_mut().for_each(|tree| tree.finish(tree::Outcome::Failure));
    }

    /// Learns from a conflict, and goes back to where that has a consequence. It may end the round.
    pub(super) fn resolve(&mut self, job: Job, clause: Conflict) -> Result<Option<Outcome>, Error> {
        self.count_conflict();
        self.brancher.weigh_failure(&self.solver.kernel);
        self.solver.explain_conflict(clause);
        if clause.is_some() {
            self.brancher.weigh(self.solver.facts.iter().map(|fact| fact.atom.var));
        }
        let mut outcome = None;
        let target = loop {
            let level = self.solver.conflict_level();
            if level <= self.floor {
                return Ok((!self.refute_decision(job, level)?).then_some(Outcome::Exhausted));
            } else if level <= self.base {
                let core = self
                    .round
                    .is_strict
                    .then(|| self.solver.decisions_behind_conflict())
                    .transpose()?;
                (outcome, self.base) = (Some(Outcome::Refuted(core.unwrap_or_default())), 0);
            }
            let visit = |fact| {
                self.brancher.effort += 4;
                self.automatic.iter_mut().for_each(|automatic| automatic.bump(fact));
            };
            if let Some(target) = self.solver.analyze(level, visit)? {
                break target;
            }
        };
        self.automatic.iter_mut().for_each(Automatic::end_conflict);
        let distance = self.solver.distance();
        self.evidence.add(self.solver.level(), distance, target);
        self.worker.export(&self.solver.facts, distance, self.shared_vars);
        self.backjump(target.max(self.floor).max(self.base));
        if let Some(&refuted) = self.solver.facts.last() {
            self.units.extend((target == 0 && self.base > 0).then_some(!refuted.atom));
            self.enter_node(job, !refuted.atom)?;
        }
        self.stats.nogoods += 1;
        self.solver.learn(distance).map(|()| outcome)
    }

    /// Leaves the subtree of the decision of `level`, which is done. Says whether there was one.
    pub(super) fn refute_decision(&mut self, job: Job, level: usize) -> Result<bool, Error> {
        if level == 0 {
            return Ok(false);
        }
        let refutation = !self.solver.decision(level).atom;
        self.floor = level - 1;
        self.backjump(self.floor);
        self.enter_node(job, refutation)?;
        self.solver.assume(refutation).map(|()| true)
    }
}
