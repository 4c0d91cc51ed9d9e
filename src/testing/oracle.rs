//! Comparing a store with brute force after each step of a trial.

use std::rc::Rc;

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Kernel};

use super::Flaw;
use super::relaxation::is_refuted;
use super::replay::Replay;
use super::trial::{Step, Trial, holds};
use super::under_test::{Consistency, PostMode, UnderTest};
use crate::search::Labeling;

/// A flaw, in words, and how many steps it took to show.
pub(super) struct Finding {
    pub flaw: Flaw,
    pub text: String,
    pub steps: usize,
}

/// Which checks follow each step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Checks {
    Solutions,
    /// Also the fixpoint and backtracking, which take copies of the store.
    All,
}

pub(super) type CheckResult = Result<(), (Flaw, String)>;

/// The state of the oracle, which is saved at a mark and restored by an undo.
#[derive(Clone)]
struct Snapshot<'a> {
    /// The solutions that the steps have not ruled out.
    remaining: Rc<[&'a [i64]]>,
    posted: bool,
    /// The store just before posting.
    before_post: Option<Rc<Kernel>>,
    /// A store that takes the same steps but backtracks by copying. If the two differ, a propagator
    /// has state that the trail does not restore.
    reference: Option<Kernel>,
}

struct Oracle<'a> {
    replay: Replay<'a>,
    solutions: &'a [Vec<i64>],
    store: Kernel,
    now: Snapshot<'a>,
    marked: Vec<Snapshot<'a>>,
}

/// The first flaw that a trial shows. `solutions` are those of its setup.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn find_flaw(
    tested: &UnderTest,
    trial: &Trial,
    solutions: &[Vec<i64>],
    checks: Checks,
) -> Option<Finding> {
    let (replay, store) = Replay::start(tested, trial);
    let reference = (checks == Checks::All).then(|| store.clone());
    let remaining = solutions.iter().map(Vec::as_slice).collect();
    let now = Snapshot { remaining, posted: false, before_post: None, reference };
    let mut oracle = Oracle { replay, solutions, store, now, marked: Vec::new() };
    trial.steps.iter().zip(1..).find_map(|(&step, steps)| {
        oracle.take(step).err().map(|(flaw, text)| Finding { flaw, text, steps })
    })
}

impl Oracle<'_> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn take(&mut self, step: Step) -> CheckResult {
        match step {
            Step::Mark => {
                self.store.mark();
                self.marked.push(self.now.clone());
                return Ok(());
            }
            Step::Undo => {
                if let Some(snapshot) = self.marked.pop() {
                    self.store.backtrack();
                    self.now = snapshot;
                }
                return Ok(());
            }
            Step::Post if self.now.posted => return Ok(()),
            Step::Post => {
                self.now.posted = true;
                self.now.before_post = self.now.reference.clone().map(Rc::new);
            }
            Step::Narrow { .. } if !self.now.posted && self.replay.overflows(step, &self.store) => {
                return Ok(());
            }
            Step::Narrow { var, relation, value, .. } => {
                let remaining = self.now.remaining.iter().copied();
                self.now.remaining =
                    remaining.filter(|row| holds(row[var], relation, value)).collect();
            }
        }
        let outcome = self.replay.take(step, &mut self.store);
        if let Some(reference) = &mut self.now.reference {
            // An error stays in the store, where the comparison sees it.
            let _ = self.replay.take(step, reference);
        }
        match outcome {
            Err(Error::Capacity(_)) if self.replay.trial.wide => Ok(()),
            Err(Error::Limit) => Err((Flaw::NoFixpoint, "propagation does not end".to_owned())),
            Err(error) if error != Error::Inconsistent => Err(unexpected(error)),
            _ if !self.now.posted || matches!(step, Step::Narrow { propagate: false, .. }) => {
                Ok(())
            }
            _ => self.check_store(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn check_store(&mut self) -> CheckResult {
        self.agrees_with_reference()?;
        self.keeps_solutions()?;
        if self.store.status().is_ok() {
            self.accepts_only_solutions()?;
            self.decides_truth()?;
            self.is_at_fixpoint()?;
            self.is_consistent()?;
        }
        Ok(())
    }

    fn agrees_with_reference(&self) -> CheckResult {
        let Some(reference) = &self.now.reference else { return Ok(()) };
        let (got, expected) = (self.replay.domains(&self.store), self.replay.domains(reference));
        if got == expected {
            return Ok(());
        }
        let (got, expected) = (self.describe_domains(got), self.describe_domains(expected));
        Err((Flaw::NotRestored, format!("{got}; without the steps that were undone, {expected}")))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn keeps_solutions(&self) -> CheckResult {
        let (cx, failed) = (self.store.context(), self.store.status().is_err());
        let kept = |row: &[i64]| self.replay.vars.iter().zip(row).all(|(&x, &v)| cx.contains(x, v));
        let Some(row) = self.now.remaining.iter().find(|row| failed || !kept(row)) else {
            return Ok(());
        };
        Err((
            Flaw::LostSolution,
            format!("{}, but {} is a solution", self.state(), self.describe(row)),
        ))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn accepts_only_solutions(&mut self) -> CheckResult {
        let cx = self.store.context();
        let row: Option<Vec<i64>> = self.replay.vars.iter().map(|&x| cx.value(x)).collect();
        let Some(row) = row else { return Ok(()) };
        // Temporaries that propagation leaves open are the search's to fix.
        let accepted = cx.vars().all(|x| cx.is_fixed(x)) || {
            let mut summary = Default::default();
            let search = Labeling::new(&mut self.store, &[], &mut summary);
            search.first().map_err(unexpected)?.is_some()
        };
        let (flaw, problem) = match (accepted, self.now.remaining.is_empty()) {
            (true, true) => (Flaw::FalseSolution, "is accepted, but is no solution"),
            (false, false) => (Flaw::LostSolution, "is a solution, but no temporaries fit it"),
            _ => return Ok(()),
        };
        Err((flaw, format!("{} {problem}", self.describe(&row))))
    }

    /// Checks that `b` is not the only variable left open when one solution remains.
    fn decides_truth(&self) -> CheckResult {
        let cx = self.store.context();
        let Some(&b) = self.replay.vars.get(self.replay.trial.setup.vars_without_b()) else {
            return Ok(());
        };
        if self.now.remaining.len() > 1 || !cx.vars().all(|x| cx.is_fixed(x) != (x == b)) {
            return Ok(());
        }
        Err((Flaw::Undecided, format!("{}, which decides b", self.state())))
    }

    /// Checks that a newly posted copy of the constraint prunes nothing more.
    #[cfg_attr(not(debug_assertions), inline)]
    fn is_at_fixpoint(&self) -> CheckResult {
        let Some(before_post) = &self.now.before_post else { return Ok(()) };
        let Some(domains) = self.replay.domains(&self.store) else { return Ok(()) };
        let again = self.replay.repost(before_post, &domains);
        if again == Some(domains) {
            return Ok(());
        }
        let again = self.describe_domains(again);
        Err((
            Flaw::NoFixpoint,
            format!("{}; when the propagators run again, {again}", self.state()),
        ))
    }

    /// Checks the consistency that was claimed, if any.
    #[cfg_attr(not(debug_assertions), inline)]
    fn is_consistent(&self) -> CheckResult {
        let (cx, setup) = (self.store.context(), &self.replay.trial.setup);
        let Some(claim) = self.replay.tested.consistency else { return Ok(()) };
        if setup.mode != PostMode::Posted || setup.is_aliased() {
            return Ok(());
        }
        for (var, &x) in self.replay.vars.iter().enumerate() {
            let supported = |value: i64| {
                self.now.remaining.iter().any(|row| row[var] == value)
                    || claim == Consistency::Bounds
                        && (cx.min(x) < value && value < cx.max(x)
                            || self.has_bounds_support(var, value))
            };
            if let Some(value) = cx.values(x).find(|&value| !supported(value)) {
                let (state, name) = (self.state(), setup.name(var));
                return Err((Flaw::Weak, format!("{state}, but no solution has {name} = {value}")));
            }
        }
        Ok(())
    }

    /// Whether some solution has this value, with the other variables anywhere within their bounds.
    #[cfg_attr(not(debug_assertions), inline)]
    fn has_bounds_support(&self, var: usize, value: i64) -> bool {
        let mut bounds =
            Vec::from_iter(self.replay.vars.iter().map(|&x| self.store.context().bounds(x)));
        bounds[var] = (value, value);
        let within =
            |row: &Vec<i64>| bounds.iter().zip(row).all(|(&(min, max), v)| (min..=max).contains(v));
        // `solutions` has none that uses a hole of a given domain.
        let spans_hole = |(&(min, max), domain): (&(i64, i64), &Vec<i64>)| {
            (min..=max).any(|v| domain.binary_search(&v).is_err())
        };
        self.solutions.iter().any(within)
            || bounds.iter().zip(&self.replay.trial.setup.domains).any(spans_hole)
                && !is_refuted(self.replay.tested, &bounds)
    }

    fn state(&self) -> String {
        self.describe_domains(self.replay.domains(&self.store))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn describe_domains(&self, domains: Option<Vec<Open>>) -> String {
        let Some(domains) = domains else { return "the store fails".to_owned() };
        let describe = |(var, domain): (usize, &Open)| {
            let relation = if domain.value().is_some() { "=" } else { "in" };
            format!("{} {relation} {domain}", self.replay.trial.setup.name(var))
        };
        format!(
            "the store has {}",
            Vec::from_iter(domains.iter().enumerate().map(describe)).join(", ")
        )
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn describe(&self, row: &[i64]) -> String {
        self.replay.trial.setup.describe(row)
    }
}

fn unexpected(error: Error) -> (Flaw, String) {
    (Flaw::Error(error), error.to_string())
}
