//! Taking the steps of a trial with the log on, and choosing them at random.

use fd_runtime::__private::Relation;
use fd_runtime::range::{Open, Range};
use fd_runtime::{Atom, Error, Kernel, MAX_VALUE, MIN_VALUE, Progress};

use super::audit::Audit;
use super::history::{entails, position};
use super::refutation::{Root, SolutionIndex};
use crate::support::random::Random;
use crate::testing::generate::{self, RELATIONS};
use crate::testing::oracle::{CheckResult, Finding};
use crate::testing::replay::Replay;
use crate::testing::trial::{Step, Trial};
use crate::testing::under_test::UnderTest;

struct Walk<'a> {
    replay: Replay<'a>,
    store: Kernel,
    posted: bool,
    /// Whether the variables have kept their wide domains.
    is_wide: bool,
    /// The narrowings before the log began.
    given: Vec<Atom>,
    /// Whether there has been a decision since the reasons were last checked.
    has_decided: bool,
    /// It is there once the log is on.
    audit: Option<Audit<'a>>,
}

/// The first flaw in the reasons that a trial gives.
#[cfg_attr(not(debug_assertions), inline)]
pub(in crate::testing) fn find_flaw(
    tested: &UnderTest,
    trial: &Trial,
    solutions: &[Vec<i64>],
) -> Option<Finding> {
    let (mut walk, index) = (Walk::start(tested, trial), &mut SolutionIndex::new(solutions));
    for (taken, &step) in trial.steps.iter().enumerate() {
        if let Err((flaw, text)) = walk.take(step, index) {
            // An undo shows a flaw before it is taken.
            return Some(Finding { flaw, text, steps: taken + usize::from(step != Step::Undo) });
        }
    }
    let (flaw, text) = walk.check_reasons(index).err()?;
    Some(Finding { flaw, text, steps: trial.steps.len() })
}

/// Decides and backtracks at random, in a trial that has no steps yet. If a reason has a flaw, gives
/// the trial with the steps that were taken.
#[cfg_attr(not(debug_assertions), inline)]
pub(in crate::testing) fn random_trial(
    tested: &UnderTest,
    trial: &Trial,
    index: &mut SolutionIndex,
    random: &mut Random,
) -> Option<(Trial, Finding)> {
    let (mut walk, mut steps) = (Walk::start(tested, trial), Vec::new());
    let (flaw, text) = walk.wander(&mut steps, index, random).err()?;
    steps.pop_if(|step| *step == Step::Undo);
    let finding = Finding { flaw, text, steps: steps.len() };
    Some((Trial { steps, ..trial.clone() }, finding))
}

impl<'a> Walk<'a> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn start(tested: &'a UnderTest<'a>, trial: &'a Trial) -> Self {
        let (replay, store) = Replay::start(tested, trial);
        let (is_wide, given) = (trial.wide, Vec::new());
        Self { replay, store, posted: false, is_wide, given, has_decided: false, audit: None }
    }

    fn is_at_fixpoint(&self) -> bool {
        self.store.status().is_ok() && self.store.progress() == Progress::Fixpoint
    }

    /// Whether the store has an error that would end a search. It may have left a narrowing half done.
    fn has_aborted(&self) -> bool {
        self.store.status().is_err_and(|error| error != Error::Inconsistent)
    }

    /// An error of the store ends a branch, and is no flaw here: the other trials look for those.
    #[cfg_attr(not(debug_assertions), inline)]
    fn take(&mut self, step: Step, index: &mut SolutionIndex) -> CheckResult {
        match step {
            Step::Post if !self.posted => self.post(),
            // A search decides only at a fixpoint.
            Step::Mark if self.posted && self.is_at_fixpoint() => {
                if self.audit.is_none() {
                    self.start_log().check_clauses(index)?;
                }
                self.store.mark();
            }
            Step::Undo if self.audit.is_some() && self.store.level() > 0 => {
                self.check_reasons(index)?;
                self.store.backtrack();
            }
            Step::Narrow { var, relation, value, propagate } => {
                let Some(var) = self.store.context().vars().nth(var) else { return Ok(()) };
                self.narrow(Atom { var, relation, value }, propagate);
            }
            _ => {}
        }
        let has_aborted = self.has_aborted();
        if let Some(audit) = self.audit.as_mut().filter(|_| !has_aborted) {
            audit.history.follow(&self.store);
        }
        Ok(())
    }

    /// Wide domains stay, so that reasons are asked for in them, unless the root has no fixpoint there.
    #[cfg_attr(not(debug_assertions), inline)]
    fn post(&mut self) {
        self.posted = true;
        let before = self.is_wide.then(|| self.store.clone());
        let _ = self.replay.stage(&mut self.store);
        self.propagate();
        if let Some(before) = before.filter(|_| !self.is_at_fixpoint()) {
            (self.store, self.is_wide) = (before, false);
            let _ = self.replay.take(Step::Post, &mut self.store);
        }
    }

    /// Propagation is cut short, because it can creep, and each event costs several questions.
    #[cfg_attr(not(debug_assertions), inline)]
    fn propagate(&mut self) {
        let _ = self.store.propagate(if self.is_wide { 1 << 8 } else { 1 << 12 });
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn start_log(&mut self) -> &mut Audit<'a> {
        let (store, given) = (self.store.clone(), std::mem::take(&mut self.given));
        let root = Root { store, given, declared: self.replay.vars.len(), is_wide: self.is_wide };
        self.store.start_log().expect("there is no limit");
        self.audit.insert(Audit::new(&self.replay.trial.setup, root, self.replay.tested.explained))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn narrow(&mut self, atom: Atom, propagate: bool) {
        let mut note = [0; 2];
        match &mut self.audit {
            None if position(atom.var) >= self.replay.vars.len() => return,
            None => self.given.push(atom),
            // A search never decides what is false, and never explains the root.
            Some(audit) if entails(audit.history.domain(atom.var), !atom) => return,
            Some(_) if self.store.level() == 0 => return,
            Some(audit) => {
                note[0] = audit.decisions.len() as u32;
                audit.decisions.push(atom);
                self.has_decided = true;
            }
        }
        if self.store.assert(atom, note).is_ok() && propagate {
            self.propagate();
        }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn check_reasons(&mut self, index: &mut SolutionIndex) -> CheckResult {
        let is_due = std::mem::take(&mut self.has_decided) && !self.has_aborted();
        let audit = self.audit.as_mut().filter(|_| is_due);
        audit.map_or(Ok(()), |audit| audit.check_reasons(&mut self.store, index))
    }

    /// Takes random steps, and notes them in `steps`.
    #[cfg_attr(not(debug_assertions), inline)]
    fn wander(
        &mut self,
        steps: &mut Vec<Step>,
        index: &mut SolutionIndex,
        random: &mut Random,
    ) -> CheckResult {
        let setup = &self.replay.trial.setup;
        // The root is often left whole, because a reason may leave out all that is true there.
        let mut opening = match random.chance(0.4) {
            true => generate::opening(setup, index.rows, random),
            false => Vec::new(),
        };
        let place = random.below(opening.len() as u64 + 1) as usize;
        opening.insert(place, Step::Post);
        if let Some(Step::Narrow { propagate, .. }) = opening.last_mut() {
            *propagate = true;
        }
        let mut take = |walk: &mut Self, step| {
            steps.push(step);
            walk.take(step, index)
        };
        opening.into_iter().try_for_each(|step| take(self, step))?;
        for _ in 0..4 + 3 * setup.domains.len().min(8) {
            if self.is_at_fixpoint() && self.decision(true, random).is_some() {
                take(self, Step::Mark)?;
                // Several at once stand for the nogoods, which narrow between the propagators.
                for left in (0..random.pick(&[1, 1, 2, 3])).rev() {
                    let decision = self.decision(left == 0, random);
                    take(self, decision.unwrap_or_else(|| self.propagation()))?;
                }
            } else if self.audit.is_some() && self.store.level() > 0 {
                take(self, Step::Undo)?;
                for _ in 0..random.below(u64::from(self.store.level()) + 1) {
                    take(self, Step::Undo)?;
                }
            }
        }
        self.check_reasons(index)
    }

    /// A step that narrows nothing, and propagates. Requires that all variables are fixed.
    fn propagation(&self) -> Step {
        let value = self.store.context().vars().next().map_or(0, |x| self.store.min(x));
        Step::Narrow { var: 0, relation: Relation::Equal, value, propagate: true }
    }

    /// A step that narrows an open variable, which may be a temporary, if there is one.
    #[cfg_attr(not(debug_assertions), inline)]
    fn decision(&self, propagate: bool, random: &mut Random) -> Option<Step> {
        let cx = self.store.context();
        let mut open = Vec::from_iter(cx.vars().filter(|&x| !cx.is_fixed(x)));
        let declared = open.partition_point(|&x| position(x) < self.replay.vars.len());
        if declared > 0 && random.chance(0.7) {
            open.truncate(declared);
        }
        let x = (!open.is_empty()).then(|| random.pick(&open))?;
        let (domain, own) = (cx.domain(x), self.replay.trial.setup.domains.get(position(x)));
        let (relation, value) = match (random.pick(&RELATIONS), some_value(&domain, own, random)) {
            (Relation::AtLeast, value) if value == cx.min(x) => (Relation::AtMost, value),
            (Relation::AtMost, value) if value == cx.max(x) => (Relation::AtLeast, value),
            drawn => drawn,
        };
        Some(Step::Narrow { var: position(x), relation, value, propagate })
    }
}

/// A value of `domain`. Where that is wide, the value is mostly one of the variable's `own`, or
/// else close to 0 or to a bound.
#[cfg_attr(not(debug_assertions), inline)]
fn some_value(domain: &Open, own: Option<&Vec<i64>>, random: &mut Random) -> i64 {
    if domain.size() <= 64 {
        return random.pick(&Vec::from_iter(domain.values()));
    }
    let (min, max) = (domain.min().unwrap_or(0), domain.max().unwrap_or(0));
    let around = [min, max].map(|bound| if bound.abs() > MAX_VALUE { 0 } else { bound });
    let wanted = match own.filter(|_| random.chance(0.7)) {
        Some(own) => random.pick(own),
        None => {
            random.pick(&[0, around[0], around[1], min.midpoint(max)]) + random.below(17) as i64 - 8
        }
    };
    let wanted = wanted.clamp(min, max).clamp(MIN_VALUE, MAX_VALUE);
    domain.interval_after(wanted).map_or(wanted, |(first, _)| first).min(MAX_VALUE)
}
