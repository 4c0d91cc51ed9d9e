//! Asking for every reason that a log can give, and judging each.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fd_runtime::__private::{Event, Explanation, Fact, Relation};
use fd_runtime::{Atom, Error, Kernel, Observer, Origin};

use super::history::History;
use super::refutation::{Root, SolutionIndex};
use crate::support::sort::Sort;
use crate::testing::Flaw;
use crate::testing::oracle::CheckResult;
use crate::testing::trial::Setup;

/// Notes whether a reason was weak.
#[derive(Default)]
struct WeakReasons(AtomicBool);

impl Observer for WeakReasons {
    fn explained(&self, _: Option<Origin>, is_weak: bool) {
        self.0.fetch_or(is_weak, Ordering::Relaxed);
    }
}

/// What is kept beside a store whose log is on.
pub(super) struct Audit<'a> {
    setup: &'a Setup,
    root: Root,
    pub history: History,
    /// The decisions so far. The note of each has its place here.
    pub decisions: Vec<Atom>,
    /// It is there if weak reasons are flaws.
    weak: Option<Arc<WeakReasons>>,
    answer: Explanation,
}

impl<'a> Audit<'a> {
    pub fn new(setup: &'a Setup, root: Root, forbids_weak: bool) -> Self {
        let (history, weak) = (History::new(&root.store), forbids_weak.then(Arc::default));
        Self { setup, root, history, decisions: Vec::new(), weak, answer: Explanation::default() }
    }

    /// Checks the clauses that a search would take in the place of propagators.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn check_clauses(&mut self, index: &mut SolutionIndex) -> CheckResult {
        let mut nogoods = Vec::<Vec<Atom>>::new();
        let mut take =
            |clause: &[Atom], _| nogoods.push(clause.iter().map(|&atom| !atom).collect());
        self.root.store.clone().take_clauses(&mut take).expect("no search is running");
        for mut nogood in nogoods {
            // The variable of the constant literals is 1, and has no position.
            if nogood.iter().any(|atom| atom.var.index() == 0 && !atom.holds(1)) {
                continue;
            }
            nogood.retain(|atom| atom.var.index() != 0);
            if let Some(row) = self.root.solution_with(&nogood, index) {
                let (nogood, row) = (self.conjunction(&nogood), self.setup.describe(&row));
                let text = format!("a clause rules out {nogood}, but {row} is a solution");
                return Err((Flaw::WrongReason, text));
            }
        }
        Ok(())
    }

    /// Checks the reason for each consequence of each event, and for the failure if there is one.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn check_reasons(&mut self, store: &mut Kernel, index: &mut SolutionIndex) -> CheckResult {
        // An observer makes the kernel propagate in another loop, so it is there only for the questions.
        if let Some(weak) = &self.weak {
            store.observe(weak.clone());
        }
        for event in (1..=store.latest_event().0).map(Event) {
            let decision = store.note_of(event).map(|[place, _]| self.decisions[place as usize]);
            for atom in self.history.change(event).map_or(Vec::new(), |c| c.consequences()) {
                store.explain(event, atom, decision, &mut self.answer);
                self.judge(Some(atom), event, decision, index)?;
            }
        }
        if store.status() == Err(Error::Inconsistent) {
            store.explain_failure(&mut self.answer);
            self.judge(None, Event(store.latest_event().0 + 1), None, index)?;
        }
        store.stop_observing();
        Ok(())
    }

    /// Judges the latest answer, as the reason why `event` made `conclusion` true or else failed.
    #[cfg_attr(not(debug_assertions), inline)]
    fn judge(
        &mut self,
        conclusion: Option<Atom>,
        event: Event,
        decision: Option<Atom>,
        index: &mut SolutionIndex,
    ) -> CheckResult {
        let was_true = |fact: &&Fact| {
            let change = self.history.change(fact.event);
            fact.event < event && change.is_some_and(|change| change.establishes(fact.atom))
        };
        let untrue = self.answer.facts.iter().find(|fact| !was_true(fact)).map(|fact| fact.atom);
        let premises = Vec::from_iter(self.answer.facts.iter().map(|f| f.atom).chain(decision));
        if let Some(atom) = untrue.or(self.answer.untrue) {
            let (subject, atom) = (self.subject(conclusion), self.describe(atom));
            let text = format!("the reason for {subject} has {atom}, which was not true before it");
            return Err((Flaw::UntrueReason, text));
        }
        if self.weak.as_ref().is_some_and(|weak| weak.0.load(Ordering::Relaxed)) {
            let reason = match self.answer.needs_decisions {
                true => "all the decisions".to_owned(),
                false => format!("whole domains: {}", self.conjunction(&premises)),
            };
            let text = format!("the reason for {} is {reason}", self.subject(conclusion));
            return Err((Flaw::WeakReason, text));
        }
        if self.answer.needs_decisions {
            return Ok(());
        }
        let nogood = Vec::from_iter(premises.iter().copied().chain(conclusion.map(|atom| !atom)));
        let Some(row) = self.root.solution_with(&nogood, index) else { return Ok(()) };
        let (subject, reason) = (self.subject(conclusion), self.conjunction(&premises));
        let row = self.setup.describe(&row);
        let text = format!("the reason for {subject} is {reason}, but {row} is a solution");
        Err((Flaw::WrongReason, text))
    }

    fn subject(&self, conclusion: Option<Atom>) -> String {
        conclusion.map_or("the failure".to_owned(), |atom| self.describe(atom))
    }

    fn conjunction(&self, atoms: &[Atom]) -> String {
        let mut atoms = atoms.to_vec();
        atoms.stable_sort();
        atoms.dedup();
        let atoms = Vec::from_iter(atoms.into_iter().map(|atom| self.describe(atom)));
        if atoms.is_empty() { "empty".to_owned() } else { atoms.join(" ∧ ") }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn describe(&self, Atom { var, relation, value }: Atom) -> String {
        let name = var.index().checked_sub(1).map_or("1".to_owned(), |var| self.setup.name(var));
        let symbol = match relation {
            Relation::AtLeast => '≥',
            Relation::AtMost => '≤',
            Relation::Equal => '=',
            Relation::NotEqual => '≠',
        };
        format!("{name} {symbol} {value}")
    }
}
