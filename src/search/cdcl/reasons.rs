//! The reason for any event, whether a propagator, a clause or the search caused it.

use fd_runtime::__private::{Event, Explanation, Fact};
use fd_runtime::{Atom, Error, Kernel};

use super::clauses::{Cause, Clauses};
use super::lemmas::Lemmas;
use super::literals::{Lit, Literals};
use super::proof::{CONFLICT, Prover};
use crate::search::Solution;

/// What has gone wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum Conflict {
    /// A propagator has failed, and the kernel knows which.
    Propagator,
    /// A clause or a lemma would make an atom true that is false.
    Falsified(Cause),
}

/// The latest reason that a propagator has given for each event. The events of low levels outlast
/// many conflicts, and minimisation asks about them again and again.
pub(super) struct Cache {
    is_on: bool,
    /// By event: the atom that was explained, and its reason.
    reasons: Vec<(Option<Atom>, Vec<Fact>)>,
    /// No event from this one on has a reason here.
    end: usize,
}

/// A longer reason is not kept, so that the cache stays about as large as the log.
const LONGEST_CACHED: usize = 64;

impl Cache {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, reasons: Vec::new(), end: 0 }
    }

    #[inline]
    fn get(&self, Fact { atom, event }: Fact) -> Option<&[Fact]> {
        self.reasons.get(event.index()).filter(|own| own.0 == Some(atom)).map(|own| &own.1[..])
    }

    fn insert(&mut self, Fact { atom, event }: Fact, reason: &[Fact]) {
        if self.is_on && reason.len() <= LONGEST_CACHED {
            self.end = self.end.max(event.index() + 1);
            self.reasons.resize_with(self.reasons.len().max(self.end), Default::default);
            let (explained, facts) = &mut self.reasons[event.index()];
            *explained = Some(atom);
            reason.clone_into(facts);
        }
    }

    /// Follows the kernel, which has undone the events from `first` on.
    pub fn forget_from(&mut self, first: Event) {
        let undone = first.index().min(self.end)..self.end;
        self.end = undone.start;
        self.reasons[undone].iter_mut().for_each(|own| own.0 = None);
    }
}

/// All that reasons are read from.
pub(super) struct Reasons<'a> {
    pub kernel: &'a Kernel,
    pub literals: &'a Literals,
    pub clauses: &'a mut Clauses,
    pub lemmas: &'a Lemmas,
    /// The decisions and other assumptions, in the order of their events.
    pub decided: &'a [Fact],
    pub scratch: &'a mut Explanation,
    pub cache: &'a mut Cache,
    /// A solution that no reason may contradict.
    pub known: Option<&'a Solution>,
    /// It is told of each reason, if a proof is written.
    pub prover: Option<&'a mut Prover>,
}

impl Reasons<'_> {
    #[inline]
    pub fn cause(&self, event: Event) -> Option<Cause> {
        self.kernel.note_of(event).map(Cause::of)
    }

    /// Appends facts from before `event` that imply these `atoms`, which it made true. For a
    /// decision they are what else was needed, such as the holes that its bound jumped over.
    #[inline]
    pub fn explain(
        &mut self,
        event: Event,
        atoms: &[Atom],
        facts: &mut Vec<Fact>,
    ) -> Result<(), Error> {
        let (cx, known) = (self.kernel.context(), facts.len());
        let asserted = match self.cause(event) {
            None => None,
            Some(Cause::Decision) => {
                Some(self.decided[self.decided.partition_point(|fact| fact.event < event)].atom)
            }
            Some(Cause::Consequence) => {
                self.add_assumptions(Some(event), facts);
                return cx.poll(facts.len() - known);
            }
            Some(Cause::Lemma(number)) => Some(self.add_premises(event, number, facts)),
            Some(cause @ (Cause::Unit(lit) | Cause::Binary(_, lit) | Cause::Clause(_, lit))) => {
                self.add_conditions(event, cause, facts);
                Some(self.literals.atom(lit))
            }
        };
        for &atom in atoms.iter().filter(|&&atom| !asserted.is_some_and(|own| own.implies(atom))) {
            if let Some(reason) = self.cache.get(Fact { atom, event }) {
                facts.extend_from_slice(reason);
                if let (Some(prover), None) = (&mut self.prover, asserted) {
                    prover.link_inference(
                        event,
                        reason.iter().map(|fact| fact.atom.into()),
                        Some(atom.into()),
                        None,
                    );
                }
                continue;
            }
            let (effort, start) = (self.scratch.effort, facts.len());
            self.kernel.explain(event, atom, asserted, self.scratch);
            cx.poll(16 * (self.scratch.effort - effort) as usize)?;
            if asserted.is_none() {
                self.check(Some(Fact { atom, event }));
            }
            self.add_explanation(Some(event), facts);
            if let Some(prover) = &mut self.prover {
                prover.link_explanation(
                    Some(Fact { atom, event }),
                    asserted.is_some(),
                    self.scratch,
                );
                // The cache would not keep the reasons of its gaps apart.
                if self.scratch.has_gaps() {
                    continue;
                }
            }
            if self.kernel.level_of(event) < self.kernel.level() {
                self.cache.insert(Fact { atom, event }, &facts[start..]);
            }
        }
        cx.poll(4 * (facts.len() - known))
    }

    /// Appends facts that cannot all hold: those of a clause or a lemma, or else of the propagator
    /// that failed.
    pub fn explain_conflict(&mut self, conflict: Conflict, facts: &mut Vec<Fact>) {
        if let Conflict::Falsified(cause @ (Cause::Binary(_, lit) | Cause::Clause(_, lit))) =
            conflict
        {
            self.add_conditions(CONFLICT, cause, facts);
            return self.add_literal(!lit, facts);
        }
        if let Conflict::Falsified(Cause::Lemma(number)) = conflict {
            let conclusion = self.add_premises(CONFLICT, number, facts);
            let event = self.kernel.event_of(!conclusion).filter(|&event| event != Event::ROOT);
            return facts.extend(event.map(|event| Fact { atom: !conclusion, event }));
        }
        self.kernel.explain_failure(self.scratch);
        self.check(None);
        self.add_explanation(None, facts);
        self.prover
            .iter_mut()
            .for_each(|prover| prover.link_explanation(None, false, self.scratch));
    }

    /// Appends the premises of a lemma, and gives its conclusion.
    fn add_premises(&mut self, event: Event, number: u32, facts: &mut Vec<Fact>) -> Atom {
        let (conclusion, premises, row) = self.lemmas.get(number);
        facts.extend_from_slice(premises);
        if let Some(prover) = &mut self.prover {
            let row = row.map(|own| prover.write_row(own));
            prover.link_inference(
                event,
                premises.iter().map(|fact| fact.atom.into()),
                Some(conclusion.into()),
                row,
            );
        }
        conclusion
    }

    #[inline]
    fn add_conditions(&mut self, event: Event, cause: Cause, facts: &mut Vec<Fact>) {
        if let (Some(prover), Cause::Binary(..) | Cause::Clause(..)) = (&mut self.prover, cause) {
            prover.link_clause(event, cause, self.clauses, self.literals);
        }
        match cause {
            Cause::Binary(condition, _) => self.add_literal(condition, facts),
            Cause::Clause(id, lit) => {
                let others = self.clauses.literals(id).filter(|&other| other != lit);
                others.for_each(|other| self.add_literal(!other, facts));
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn add_literal(&self, lit: Lit, facts: &mut Vec<Fact>) {
        let event = self.literals.event(lit);
        if event != Event::ROOT {
            facts.push(Fact { atom: self.literals.atom(lit), event });
        }
    }

    /// A reason with an untrue atom is of no use, but the decisions are always a right one.
    #[inline]
    fn add_explanation(&self, event: Option<Event>, facts: &mut Vec<Fact>) {
        if self.scratch.needs_decisions || self.scratch.untrue.is_some() {
            self.add_assumptions(event, facts);
        } else {
            facts.extend_from_slice(&self.scratch.facts);
        }
    }

    fn add_assumptions(&self, before: Option<Event>, facts: &mut Vec<Fact>) {
        facts.extend(
            self.decided.iter().take_while(|fact| before.is_none_or(|end| fact.event < end)),
        );
    }

    /// Panics if the latest explanation of a propagator is seen to be wrong.
    #[inline]
    fn check(&self, explained: Option<Fact>) {
        if self.known.is_some() || cfg!(debug_assertions) {
            self.check_slowly(explained);
        }
    }

    #[cold]
    fn check_slowly(&self, explained: Option<Fact>) {
        let Explanation { facts, needs_decisions, untrue, .. } = &*self.scratch;
        let atoms = || facts.iter().map(|fact| fact.atom);
        let fault = match (untrue, self.known) {
            (Some(atom), _) => format!("{atom:?} was not true"),
            (_, Some(known))
                if !needs_decisions
                    && satisfies(known, atoms().chain(explained.map(|fact| !fact.atom))) =>
            {
                "the known solution contradicts that".to_owned()
            }
            _ => return,
        };
        let origin = self.kernel.origin_of(explained.map(|fact| fact.event));
        let constraint =
            origin.map_or("an unnamed constraint".to_owned(), |origin| origin.to_string());
        let what = explained.map_or("its failure".to_owned(), |fact| format!("{:?}", fact.atom));
        panic!("{constraint} explained {what} by {:?}, but {fault}", Vec::from_iter(atoms()));
    }
}

/// Whether all the atoms hold in a solution. One on a variable that it lacks does not.
pub(super) fn satisfies(solution: &Solution, mut atoms: impl Iterator<Item = Atom>) -> bool {
    atoms.all(|atom| solution.get(atom.var).is_some_and(|value| atom.holds(value)))
}
