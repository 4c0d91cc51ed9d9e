//! Making a trial that shows a flaw as small as it will go.

use super::judge::{Finding, Scrutiny, judge};
use super::subject::{Form, Subject};
use super::trial::{Setup, Step, Trial};

/// The steps that may be replayed in all, so that a huge trial still ends.
const BUDGET: usize = 1 << 21;

struct Shrinker<'a> {
    subject: &'a Subject<'a>,
    trial: Trial,
    solutions: Vec<Vec<i64>>,
    finding: Finding,
    budget: usize,
}

pub(super) fn shrink(subject: &Subject, mut trial: Trial, finding: Finding) -> (Trial, Finding) {
    trial.steps.truncate(finding.steps);
    let solutions = trial.setup.solutions(subject);
    let mut shrinker = Shrinker { subject, trial, solutions, finding, budget: BUDGET };
    shrinker.try_steps(without_undone(&shrinker.trial.steps));
    while shrinker.drop_steps() | shrinker.simplify_setup() | shrinker.drop_values() {}
    (shrinker.trial, shrinker.finding)
}

/// The steps that are still in force at the end.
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
    /// Adopts a trial if it shows a flaw. `solutions` are its own, if its setup is a new one.
    fn adopt(&mut self, mut trial: Trial, solutions: Option<Vec<Vec<i64>>>) -> bool {
        let rows = solutions.as_ref().unwrap_or(&self.solutions);
        let Some(budget) = self.budget.checked_sub(trial.steps.len()) else { return false };
        self.budget = budget;
        let Some(finding) = judge(self.subject, &trial, rows, Scrutiny::Everything) else {
            return false;
        };
        trial.steps.truncate(finding.steps);
        (self.trial, self.finding) = (trial, finding);
        if let Some(solutions) = solutions {
            self.solutions = solutions;
        }
        true
    }

    fn try_steps(&mut self, steps: Vec<Step>) -> bool {
        self.adopt(Trial { steps, setup: self.trial.setup.clone(), ..self.trial }, None)
    }

    fn try_setup(&mut self, setup: Setup) -> bool {
        let exists =
            |step: &Step| !matches!(*step, Step::Narrow { var, .. } if var >= setup.domains.len());
        let steps = self.trial.steps.iter().copied().filter(exists).collect();
        let solutions = setup.solutions(self.subject);
        self.adopt(Trial { steps, setup, ..self.trial }, Some(solutions))
    }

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

    fn simplify_setup(&mut self) -> bool {
        let narrow = Trial { wide: false, ..self.trial.clone() };
        let setup = &narrow.setup;
        let domains = setup.domains[..setup.own_vars()].to_vec();
        let posted = Setup::new(Form::Posted, domains, setup.places.clone());
        self.trial.wide && self.adopt(narrow, None)
            || self.trial.setup.form != Form::Posted && self.try_setup(posted)
    }

    fn drop_values(&mut self) -> bool {
        let mut dropped = false;
        for var in 0..self.trial.setup.own_vars() {
            for position in (0..self.trial.setup.domains[var].len()).rev() {
                let mut setup = self.trial.setup.clone();
                setup.domains[var].remove(position);
                dropped |= !setup.domains[var].is_empty() && self.try_setup(setup);
            }
        }
        dropped
    }
}
