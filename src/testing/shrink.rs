//! Shrinking: a trial that shows a flaw loses steps and values for as long as it still shows one.

use super::oracle::{Checks, Finding, find_flaw};
use super::reasons;
use super::trial::{Setup, Step, Trial};
use super::under_test::{PostMode, UnderTest};

/// The steps that may be replayed in all, so that a huge trial still ends.
const BUDGET: usize = 1 << 21;

struct Shrinker<'a> {
    tested: &'a UnderTest<'a>,
    trial: Trial,
    solutions: Vec<Vec<i64>>,
    finding: Finding,
    budget: usize,
}

#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn shrink(tested: &UnderTest, mut trial: Trial, finding: Finding) -> (Trial, Finding) {
    trial.steps.truncate(finding.steps);
    let solutions = trial.setup.solutions(tested);
    let mut shrinker = Shrinker { tested, trial, solutions, finding, budget: BUDGET };
    let mut steps = without_undone(&shrinker.trial.steps);
    if shrinker.finding.flaw.is_in_a_reason() {
        // The first mark starts the log.
        let first_mark = shrinker.trial.steps.iter().position(|&step| step == Step::Mark);
        steps.insert(first_mark.unwrap_or(0), Step::Mark);
    }
    shrinker.try_steps(steps);
    while shrinker.drop_steps() | shrinker.simplify_setup() | shrinker.drop_values() {}
    if shrinker.finding.flaw.is_in_a_reason() {
        shrinker.propagate_at_once();
    }
    (shrinker.trial, shrinker.finding)
}

/// The steps that are still in force at the end.
#[cfg_attr(not(debug_assertions), inline)]
fn without_undone(steps: &[Step]) -> Vec<Step> {
    let (mut kept, mut marks) = (Vec::new(), Vec::new());
    for &step in steps {
        match step {
            Step::Mark => marks.push(kept.len()),
            Step::Undo => kept.truncate(marks.pop().unwrap_or(kept.len())),
            _ => kept.push(step),
        }
    }
    kept
}

impl Shrinker<'_> {
    /// Adopts a trial if it shows a flaw. `solutions` must be given if its setup differs from the
    /// current one.
    #[cfg_attr(not(debug_assertions), inline)]
    fn adopt(&mut self, mut trial: Trial, solutions: Option<Vec<Vec<i64>>>) -> bool {
        let rows = solutions.as_ref().unwrap_or(&self.solutions);
        let Some(budget) = self.budget.checked_sub(trial.steps.len()) else { return false };
        self.budget = budget;
        let finding = match self.finding.flaw.is_in_a_reason() {
            true => reasons::find_flaw(self.tested, &trial, rows),
            false => find_flaw(self.tested, &trial, rows, Checks::All),
        };
        let Some(finding) = finding else { return false };
        trial.steps.truncate(finding.steps);
        (self.trial, self.finding) = (trial, finding);
        if let Some(solutions) = solutions {
            self.solutions = solutions;
        }
        true
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn try_steps(&mut self, steps: Vec<Step>) -> bool {
        self.adopt(Trial { steps, setup: self.trial.setup.clone(), ..self.trial }, None)
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn try_setup(&mut self, setup: Setup) -> bool {
        let dropped = setup.domains.len()..self.trial.setup.domains.len();
        let exists =
            |step: &Step| !matches!(step, Step::Narrow { var, .. } if dropped.contains(var));
        let steps = self.trial.steps.iter().copied().filter(exists).collect();
        let solutions = setup.solutions(self.tested);
        self.adopt(Trial { steps, setup, ..self.trial }, Some(solutions))
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn drop_steps(&mut self) -> bool {
        let before = self.trial.steps.len();
        let mut length = before;
        while length > 0 && self.budget >= self.trial.steps.len() {
            let mut start = 0;
            while start + length <= self.trial.steps.len() {
                let steps = &self.trial.steps;
                if !self.try_steps([&steps[..start], &steps[start + length..]].concat()) {
                    start += if length > 4 { length } else { 1 };
                }
            }
            length = if length > 4 { length.div_ceil(2) } else { length - 1 };
        }
        self.trial.steps.len() < before
    }

    /// Lets each narrowing propagate, which may make the later ones needless.
    #[cfg_attr(not(debug_assertions), inline)]
    fn propagate_at_once(&mut self) {
        let mut steps = self.trial.steps.clone();
        for step in &mut steps {
            if let Step::Narrow { propagate, .. } = step {
                *propagate = true;
            }
        }
        if self.try_steps(steps) {
            self.drop_steps();
        }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn simplify_setup(&mut self) -> bool {
        let narrow = Trial { wide: false, ..self.trial.clone() };
        let setup = &narrow.setup;
        let domains = setup.domains[..setup.vars_without_b()].to_vec();
        let posted = Setup::new(PostMode::Posted, domains, setup.arguments.clone());
        self.trial.wide && self.adopt(narrow, None)
            || self.trial.setup.mode != PostMode::Posted && self.try_setup(posted)
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn drop_values(&mut self) -> bool {
        let mut dropped = false;
        for var in 0..self.trial.setup.vars_without_b() {
            for position in (0..self.trial.setup.domains[var].len()).rev() {
                let mut setup = self.trial.setup.clone();
                setup.domains[var].remove(position);
                dropped |= !setup.domains[var].is_empty() && self.try_setup(setup);
            }
        }
        dropped
    }
}
