//! What follows from a conflict: a nogood, a backjump to where that first prunes, and perhaps a core.

use fd_runtime::__private::{Event, Explanation, Fact};
use fd_runtime::{Atom, Error};

use super::analysis::Analysis;
use super::clauses::Cause;
use super::literals::Lit;
use super::minimization::Minimizer;
use super::reasons::{Cache, Conflict, Reasons, satisfies};
use super::restarts::Mode;
use super::search::Guide;
use super::solver::Solver;
use crate::parameters::Parameters;
use crate::search::job::Job;
use crate::search::tree;

/// The working memory of conflict analysis.
pub(super) struct Analyzer {
    /// The facts of the latest conflict, and then of its nogood.
    facts: Vec<Fact>,
    analysis: Analysis,
    minimizer: Minimizer,
    explanation: Explanation,
    pub cache: Cache,
    pub lits: Vec<Lit>,
}

impl Analyzer {
    pub fn new(parameters: &Parameters) -> Self {
        let (facts, analysis, explanation, lits) = Default::default();
        let cache = Cache::new(parameters.cached_reasons);
        Self { facts, analysis, minimizer: Minimizer::new(parameters), explanation, cache, lits }
    }

    /// The work of all the explanations that propagators have given.
    pub fn effort(&self) -> u64 {
        self.explanation.effort
    }
}

impl Solver {
    fn reasons(&mut self) -> (Reasons<'_>, &mut Vec<Fact>, &mut Analysis, &mut Minimizer) {
        let Self { kernel, literals, clauses, lemmas, levels, analyzer, known, prover, .. } = self;
        let Analyzer { facts, analysis, minimizer, explanation: scratch, cache, .. } = analyzer;
        let (decided, known, prover) = (&levels.decided, known.as_ref(), prover.as_deref_mut());
        (
            Reasons { kernel, literals, clauses, lemmas, decided, scratch, cache, known, prover },
            facts,
            analysis,
            minimizer,
        )
    }

    pub(super) fn count_conflict(&mut self, job: Job) {
        self.counters.stats.failures += 1;
        job.record(|tree| tree.finish(tree::Outcome::Failure));
    }

    /// Learns from a conflict, and goes back to where that has a consequence. If the conflict refutes the
    /// assumptions, the result is their core.
    pub(super) fn resolve(
        &mut self,
        conflict: Conflict,
        guide: &mut dyn Guide,
        job: Job,
    ) -> Result<Option<Vec<Atom>>, Error> {
        self.count_conflict(job);
        self.begin_analysis();
        let is_analysed = self.level() > 0;
        if is_analysed {
            let (mut reasons, facts, ..) = self.reasons();
            reasons.explain_conflict(conflict, facts);
            if let Conflict::Falsified(Cause::Clause(id, _)) = conflict {
                reasons.clauses.bump(id, || u32::MAX);
            }
            self.update_target();
        }
        guide.note_conflict(self, conflict, &self.analyzer.facts);
        let mut core = None;
        loop {
            // Reasons are made on demand, so one may need nothing of the present level.
            let level = self
                .analyzer
                .facts
                .iter()
                .map(|fact| fact.event)
                .max()
                .map_or(0, |event| self.level_of(event));
            if level <= self.levels.backtrack_level {
                if is_analysed && self.prove([].into_iter())?.is_some() {
                    self.prover.iter().for_each(|prover| prover.log.set_refuted());
                }
                return self.refute_decision(level, job).map(|()| None);
            } else if level <= self.assumed.level {
                self.assumed.level = 0;
                core =
                    Some(if self.assumed.is_strict() { self.core_of_facts()? } else { Vec::new() });
            }
            if self.analyze(level)? {
                return self.learn(job).map(|()| core);
            }
        }
    }

    fn begin_analysis(&mut self) {
        self.analyzer.facts.clear();
        self.prover.iter_mut().for_each(|prover| prover.truncate_links(0));
    }

    /// The core behind the facts of a conflict, whose analysis can then go on.
    fn core_of_facts(&mut self) -> Result<Vec<Atom>, Error> {
        let count = self.prover.as_ref().map_or(0, |prover| prover.link_count());
        let core = self.decisions_behind_facts().and_then(|core| self.prove_core(core))?;
        self.prover.iter_mut().for_each(|prover| prover.truncate_links(count));
        Ok(core)
    }

    pub(super) fn prove_core(&mut self, core: Vec<Atom>) -> Result<Vec<Atom>, Error> {
        let step = self.prove(core.iter().copied())?;
        self.prover.iter_mut().for_each(|prover| prover.core = step.clone());
        Ok(core)
    }

    pub(super) fn level_of(&self, event: Event) -> usize {
        if event == Event::ROOT { 0 } else { self.kernel.level_of(event) as usize }
    }

    /// Turns the facts of a conflict at `level` into a nogood, whose last fact is to be refuted. If
    /// they have become those of a conflict at a lower level instead, the result is `false`.
    fn analyze(&mut self, level: usize) -> Result<bool, Error> {
        let first = self.decision(level).event;
        let (mut reasons, facts, analysis, _) = self.reasons();
        let effort = reasons.scratch.effort;
        if !analysis.run(&mut reasons, facts, first)? {
            return Ok(false);
        }
        let effort = reasons.scratch.effort - effort;
        for fact in self.analyzer.analysis.visited() {
            self.counters.effort += 4;
            self.vsids.iter_mut().for_each(|vsids| vsids.activities.bump(fact.atom, &self.kernel));
        }
        self.vsids.iter_mut().for_each(|vsids| vsids.activities.decay());

        let (mut reasons, facts, analysis, minimizer) = self.reasons();
        minimizer.run(&mut reasons, &mut analysis.marks, facts, effort)?;

        let atoms = || self.analyzer.facts.iter().map(|fact| fact.atom);
        self.check_nogood(atoms());
        self.kernel.report_nogood(atoms());
        Ok(true)
    }

    /// Panics if a nogood excludes the known solution.
    pub(super) fn check_nogood(&self, atoms: impl Iterator<Item = Atom> + Clone) {
        let is_wrong = self.known.as_ref().is_some_and(|known| satisfies(known, atoms.clone()));
        assert!(!is_wrong, "the known solution contradicts the nogood {:?}", Vec::from_iter(atoms));
    }

    /// Jumps back, keeps the nogood as a clause, and refutes its last fact.
    fn learn(&mut self, job: Job) -> Result<(), Error> {
        let facts = &self.analyzer.facts;
        // The literal block distance is the number of levels among the facts (Audemard and Simon, 2009).
        let lbd =
            facts.chunk_by(|a, b| self.level_of(a.event) == self.level_of(b.event)).count() as u32;
        let target = facts.iter().rev().nth(1).map_or(0, |fact| self.level_of(fact.event));
        let (level, refutation) = (self.level(), !facts[facts.len() - 1].atom);
        let step = self.prove(facts.iter().map(|fact| fact.atom))?;
        self.port.iter().for_each(|port| port.export(facts, lbd, &step, self.loaded_vars));
        if self.mode == Mode::Focused {
            self.averages.add(lbd, job.parameters());
        }
        self.counters.conflict_levels += level as u64;
        self.counters.skipped_levels += (level - 1).saturating_sub(target) as u64;
        self.backjump(target.max(self.levels.backtrack_level).max(self.assumed.level), job);
        self.assumed.units.extend((target == 0 && self.assumed.level > 0).then_some(refutation));
        self.enter_node(refutation, job)?;
        self.counters.stats.nogoods += 1;
        self.counters.stats.total_lbd += u64::from(lbd);

        let Analyzer { facts, lits, .. } = &mut self.analyzer;
        lits.clear();
        for fact in facts.iter().rev() {
            self.kernel.context().poll(8)?;
            lits.push(!self.literals.of(&self.kernel, fact.atom));
        }
        let (cause, atom) = (self.clauses.learn(lits, lbd), self.literals.atom(lits[0]));
        self.keep_step(cause, step);
        self.assert(atom, cause)
    }

    /// An assumption that is false, and the earlier ones that have made it so.
    pub(super) fn core_of_false_assumption(&mut self, atom: Atom) -> Result<Vec<Atom>, Error> {
        let event = self.kernel.event_of(!atom).filter(|&event| event != Event::ROOT);
        self.begin_analysis();
        self.analyzer.facts.extend(event.map(|event| Fact { atom: !atom, event }));
        let mut core = self.decisions_behind_facts()?;
        core.push(atom);
        Ok(core)
    }

    /// The decisions from which the facts of the conflict follow, in their order.
    fn decisions_behind_facts(&mut self) -> Result<Vec<Atom>, Error> {
        let (mut reasons, facts, analysis, _) = self.reasons();
        let (events, decided) =
            (analysis.assumptions(&mut reasons, facts.clone())?, &self.levels.decided);
        Ok(events
            .into_iter()
            .rev()
            .map(|event| decided[decided.partition_point(|fact| fact.event < event)].atom)
            .collect())
    }
}
