//! A kernel with clauses beside it: deciding, propagating, learning and backjumping.

mod compaction;
mod loading;

use fd_runtime::__private::{Atom, Event, Explanation, Fact, Relation};
use fd_runtime::{Error, Kernel, Model, Progress, Var};

use super::analysis::Analysis;
use super::clauses::{Capacity, Cause, Clauses};
use super::lemmas::{Lemma, Lemmas};
use super::literals::{Lit, Literals};
use super::minimization::Minimizer;
use super::reasons::{Reasons, satisfies};
use crate::search::Solution;
pub(super) use loading::Given;

/// The bounds on the memory of a search.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub clauses: Capacity,
    /// The events of one level, beyond a few for each variable, after which it is compacted.
    pub level_events: usize,
}

impl Budget {
    pub const USUAL: Self = Self {
        clauses: Capacity { clauses: 5000, step: 300, most: 30_000, literals: 1 << 23 },
        level_events: 1 << 18,
    };

    /// So small that a tiny model forgets and compacts.
    pub const TINY: Self =
        Self { clauses: Capacity { clauses: 2, step: 1, most: 6, literals: 64 }, level_events: 0 };
}

/// How far [`Solver::propagate`] got.
#[derive(Clone, Copy)]
pub(super) enum Propagation {
    Fixpoint,
    Paused,
    /// A clause is false, or else a propagator has failed.
    Conflict(Option<Cause>),
}

pub(super) struct Solver {
    pub kernel: Kernel,
    literals: Literals,
    clauses: Clauses,
    lemmas: Lemmas,
    /// The decisions, and the negations of those whose subtrees are done.
    assumed: Vec<Fact>,
    /// For each level from 1: the place of its decision in `assumed`.
    decisions: Vec<usize>,
    /// The facts of the latest conflict, and then of its nogood.
    pub facts: Vec<Fact>,
    pub analysis: Analysis,
    minimizer: Minimizer,
    scratch: Explanation,
    lits: Vec<Lit>,
    level_events: usize,
    /// What the latest compaction kept, to tell whether the next one makes progress.
    compacted: Vec<Atom>,
    /// A solution that no nogood may exclude, for as long as the search has not ruled it out itself.
    pub known: Option<Solution>,
}

impl Solver {
    /// Takes over a kernel that is at its fixpoint.
    pub fn new(mut kernel: Kernel, budget: Budget) -> Self {
        kernel.start_log();
        let per_var = if budget.level_events == 0 { 1 } else { 16 };
        let level_events = budget.level_events + per_var * kernel.context().vars().len();
        Self {
            literals: Literals::new(&kernel),
            clauses: Clauses::new(budget.clauses),
            lemmas: Lemmas::default(),
            level_events,
            kernel,
            assumed: Vec::new(),
            decisions: Vec::new(),
            facts: Vec::new(),
            analysis: Analysis::default(),
            minimizer: Minimizer::default(),
            scratch: Explanation::default(),
            lits: Vec::new(),
            compacted: Vec::new(),
            known: None,
        }
    }

    #[inline]
    pub fn is_true(&self, Atom { var, relation, value }: Atom) -> bool {
        let cx = self.kernel.context();
        match relation {
            Relation::AtLeast => cx.min(var) >= value,
            Relation::AtMost => cx.max(var) <= value,
            Relation::Equal => cx.value(var) == Some(value),
            Relation::NotEqual => !cx.contains(var, value),
        }
    }

    pub fn is_undecided(&self, atom: Atom) -> bool {
        !self.is_true(atom) && !self.is_true(!atom)
    }

    pub fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The decision that opened a level, from 1.
    pub fn decision(&self, level: usize) -> Fact {
        self.assumed[self.decisions[level - 1]]
    }

    /// The work so far, in about the unit of the kernel's effort.
    pub fn effort(&self) -> u64 {
        self.kernel.effort() + self.clauses.effort / 2
    }

    fn assert(&mut self, atom: Atom, cause: Cause) -> Result<(), Error> {
        self.kernel.assert(atom, cause.note())?;
        self.literals.sync(&self.kernel);
        Ok(())
    }

    /// Opens a level with an undecided atom.
    pub fn decide(&mut self, atom: Atom) -> Result<(), Error> {
        debug_assert!(self.is_undecided(atom));
        self.kernel.mark();
        self.literals.push_level();
        self.decisions.push(self.assumed.len());
        self.assume(atom)
    }

    /// Makes an atom true at the present level, with no reason. Above the root, conflicts at this
    /// level can then no longer be analysed.
    pub fn assume(&mut self, atom: Atom) -> Result<(), Error> {
        if self.level() == 0 {
            self.known.take_if(|known| !satisfies(known, [atom].into_iter()));
        } else if !self.is_true(atom) {
            self.assumed.push(Fact { atom, event: Event(self.kernel.latest_event().0 + 1) });
        }
        self.assert(atom, Cause::Assumed)
    }

    /// Draws the conclusions of a lemma. If one is false, the result is that conflict.
    pub fn apply(
        &mut self,
        Lemma { premises, conclusions }: &Lemma,
    ) -> Result<Option<Cause>, Error> {
        if let Some(known) =
            self.known.as_ref().filter(|known| satisfies(known, premises.iter().copied()))
        {
            let wrong = conclusions.iter().find(|&&atom| satisfies(known, [!atom].into_iter()));
            assert!(
                wrong.is_none(),
                "the known solution contradicts that {premises:?} imply {wrong:?}"
            );
        }
        self.lemmas.backjump(self.level());
        let premises = self.lemmas.add_premises(&self.kernel, premises);
        for &atom in conclusions {
            if !self.is_true(atom) {
                let cause =
                    Cause::Lemma(self.lemmas.conclude(atom, self.level(), premises.clone()));
                if self.is_true(!atom) {
                    return Ok(Some(cause));
                }
                self.assert(atom, cause)?;
            }
        }
        Ok(None)
    }

    /// Adds a variable between two bounds, and a constraint that defines it and makes no other.
    /// Requires the fixpoint of the root.
    pub fn define(
        &mut self,
        (min, max): (i64, i64),
        post: impl Fn(&mut Model, Var) -> Result<(), Error>,
    ) -> Result<Var, Error> {
        debug_assert_eq!((self.level(), self.kernel.latest_event()), (0, Event::ROOT));
        let x = self.kernel.add_logged_var(min, max);
        self.literals.add_var();
        self.kernel.stage(&mut |model| post(model, x))?;
        self.literals.sync(&self.kernel);
        Ok(x)
    }

    /// The decisions from which the facts of the conflict follow.
    pub fn decisions_behind_conflict(&mut self) -> Result<Vec<Atom>, Error> {
        let (mut reasons, facts, analysis, _) = self.reasons();
        let events = analysis.assumptions(&mut reasons, facts.clone())?;
        let decided =
            |event| self.assumed[self.assumed.partition_point(|fact| fact.event < event)].atom;
        Ok(events.into_iter().rev().map(decided).collect())
    }

    /// Propagates the clauses and the propagators, the clauses first, for about `effort`.
    #[inline]
    pub fn propagate(&mut self, effort: u64) -> Result<Propagation, Error> {
        self.kernel.status()?;
        let limit = self.effort() + effort;
        loop {
            if let Some(clause) = self.clauses.propagate(&mut self.literals, &mut self.kernel)? {
                return Ok(Propagation::Conflict(Some(clause)));
            }
            if self.decisions.is_empty() {
                self.kernel.clear_log();
                self.literals.clear_log();
            }
            if self.effort() >= limit {
                return Ok(Propagation::Paused);
            }
            match self.kernel.propagate_until_narrowed(effort) {
                Ok(Progress::Fixpoint) => return Ok(Propagation::Fixpoint),
                Ok(Progress::Paused) => self.literals.sync(&self.kernel),
                Err(Error::Inconsistent) => return Ok(Propagation::Conflict(None)),
                Err(error) => return Err(error),
            }
        }
    }

    fn reasons(&mut self) -> (Reasons<'_>, &mut Vec<Fact>, &mut Analysis, &mut Minimizer) {
        let Self { kernel, literals, clauses, lemmas, assumed, scratch, known, .. } = self;
        let reasons =
            Reasons { kernel, literals, clauses, lemmas, assumed, scratch, known: known.as_ref() };
        (reasons, &mut self.facts, &mut self.analysis, &mut self.minimizer)
    }

    /// Finds the facts of a conflict.
    pub fn explain_conflict(&mut self, clause: Option<Cause>) {
        self.facts.clear();
        if self.level() > 0 {
            let (mut reasons, facts, ..) = self.reasons();
            reasons.explain_conflict(clause, facts);
        }
    }

    /// The level of the conflict's latest fact. With a lazy reason it may be below the present one.
    pub fn conflict_level(&self) -> usize {
        let latest = self.facts.iter().map(|fact| fact.event).max();
        latest.map_or(0, |event| self.kernel.level_of(event) as usize)
    }

    /// Turns the facts of a conflict at `level` into a nogood, whose last fact is to be refuted.
    /// `visit` sees the facts that the analysis meets. Gives the level to jump back to, or `None`
    /// if the facts have become those of a conflict at a lower level.
    pub fn analyze(
        &mut self,
        level: usize,
        visit: impl FnMut(Fact),
    ) -> Result<Option<usize>, Error> {
        let first = self.decision(level).event;
        let (mut reasons, facts, analysis, minimizer) = self.reasons();
        let before = reasons.scratch.effort;
        if !analysis.run(&mut reasons, facts, first)? {
            return Ok(None);
        }
        analysis.visited().for_each(visit);
        let analysis_effort = reasons.scratch.effort - before;
        minimizer.run(&mut reasons, &mut analysis.marks, facts, analysis_effort)?;
        let atoms = || self.facts.iter().map(|fact| fact.atom);
        let is_wrong = self.known.as_ref().is_some_and(|known| satisfies(known, atoms()));
        assert!(
            !is_wrong,
            "the known solution contradicts the nogood {:?}",
            Vec::from_iter(atoms())
        );
        self.kernel.report_nogood(atoms());
        let second = self.facts.iter().rev().nth(1);
        Ok(Some(second.map_or(0, |fact| self.kernel.level_of(fact.event) as usize)))
    }

    /// The literal block distance of the nogood: the number of levels among its facts.
    pub fn distance(&self) -> u32 {
        let level = |fact: &Fact| self.kernel.level_of(fact.event);
        self.facts.chunk_by(|a, b| level(a) == level(b)).count() as u32
    }

    /// Keeps the nogood as a clause and refutes its last fact. The search has jumped back above that.
    pub fn learn(&mut self, distance: u32) -> Result<(), Error> {
        self.lits.clear();
        for fact in self.facts.iter().rev() {
            self.kernel.context().poll(8)?;
            self.lits.push(!self.literals.of(&self.kernel, fact.atom));
        }
        let cause = self.clauses.learn(&self.lits, distance);
        self.assert(self.literals.atom(self.lits[0]), cause)
    }

    /// Forgets nogoods if there are too many, and says how many it forgot. Requires the fixpoint.
    pub fn forget_if_full(&mut self) -> usize {
        debug_assert_eq!(self.kernel.progress(), Progress::Fixpoint);
        if self.clauses.is_full() {
            self.clauses.reduce(&mut self.literals, &self.kernel)
        } else {
            0
        }
    }

    /// The indices of the variables that were narrowed above `level`, some of them several times.
    pub fn narrowed_above(&self, level: usize) -> impl Iterator<Item = usize> + '_ {
        let events = self.decision(level + 1).event.0..=self.kernel.latest_event().0;
        events.map(|event| self.kernel.var_index_of(Event(event)))
    }

    /// Goes back to a level below the present one.
    pub fn backjump(&mut self, level: usize) {
        (level..self.level()).for_each(|_| self.kernel.backtrack());
        self.literals.backjump(&self.kernel);
        self.lemmas.backjump(level);
        self.assumed.truncate(self.decisions[level]);
        self.decisions.truncate(level);
    }
}
