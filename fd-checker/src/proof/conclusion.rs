//! The objective, the solution, and what the whole proof shows.

use super::Checker;
use super::syntax::{Result, Words};
use crate::Claim;
use crate::domains::{Domains, INFINITY, Term};

/// A *cost* is the value of the objective times its sign, so that less is better.
pub struct Goal {
    pub objective: Option<(Term, i128)>,
    /// The domains of the model, unless one is empty or the solution has been read.
    declared: Option<Domains>,
    /// The line of each constraint of the model.
    lines: Vec<usize>,
    /// The proof speaks only of solutions that cost less than this.
    cutoff: i128,
    /// The value of the objective in the solution, or 0 if there is no objective.
    solution: Option<i64>,
}

impl Goal {
    pub fn new(
        objective: Option<(Term, i128)>,
        declared: Option<Domains>,
        lines: Vec<usize>,
    ) -> Self {
        Self { objective, declared, lines, cutoff: INFINITY, solution: None }
    }
}

impl Checker {
    pub(super) fn assume_better(&mut self, value: i64) -> Result<()> {
        let ((objective, sign), value) = (self.objective()?, i128::from(value));
        self.goal.cutoff = self.goal.cutoff.min(sign * value);
        self.add_fact(if sign > 0 {
            objective.at_most(value - 1)
        } else {
            objective.at_least(value + 1)
        });
        Ok(())
    }

    /// Holds values against the model alone, whatever the steps before have derived.
    pub(super) fn check_solution(&mut self, words: &mut Words) -> Result<()> {
        let mut domains =
            self.goal.declared.take().ok_or("the model has no solution, or the proof has two")?;
        while let Some(word) = words.peek() {
            let (term, Some(value)) = words.column(&self.names)? else {
                return Err(format!("`{word:.60}` has no value"));
            };
            if word.starts_with('$') || domains.assume(term.equals(value)).is_err() {
                return Err(format!("`{word:.60}` is outside the domains of the model"));
            }
        }
        let is_open = |place: usize| domains.value(self.names.terms[place]).is_none();
        if let Some((name, _)) =
            self.names.places.iter().filter(|own| is_open(*own.1)).min_by_key(|own| own.1)
        {
            return Err(format!("the solution has no value for `{name:.60}`"));
        }
        let is_unmet = |&(place, _): &(usize, &usize)| {
            !self.constraints.formula(place).excludes(false, &domains)
        };
        if let Some((_, line)) = self.goal.lines.iter().enumerate().find(is_unmet) {
            return Err(format!(
                "the solution does not satisfy the constraint on line {line} of the model"
            ));
        }
        self.goal.solution = Some(self.goal.objective.map_or(0, |own| domains.min(own.0) as i64));
        Ok(())
    }

    /// Requires that no solution is better than a value of the objective.
    fn check_bound(&self, value: i64) -> Result<()> {
        let (objective, sign) = self.objective()?;
        let (min, max) = self.domains.bounds(objective);
        let least = if self.is_refuted {
            INFINITY
        } else if sign > 0 {
            min
        } else {
            -max
        };
        match sign * i128::from(value) <= least.min(self.goal.cutoff) {
            true => Ok(()),
            false => {
                Err(format!("the steps have not ruled out a solution that is better than {value}"))
            }
        }
    }

    pub(super) fn conclude(&self, words: &mut Words) -> Result<Claim> {
        let (unknown, solution) =
            (words.expected("`UNSAT`, `SAT`, `OPTIMUM` or `BOUND`"), self.goal.solution);
        match words.next().unwrap_or("") {
            "UNSAT" if self.is_refuted && self.goal.cutoff == INFINITY => Ok(Claim::Unsatisfiable),
            "UNSAT" => Err("the steps have not ruled out every solution".to_owned()),
            "SAT" => {
                solution.map(|_| Claim::Satisfiable).ok_or("the proof has no solution".to_owned())
            }
            "OPTIMUM" => match words.value()? {
                value if solution == Some(value) => {
                    self.check_bound(value).map(|()| Claim::Optimum(value))
                }
                value => Err(format!("the proof has no solution with the value {value}")),
            },
            "BOUND" => {
                let bound = words.value()?;
                self.check_bound(bound).map(|()| Claim::Bound { bound, objective: solution })
            }
            "NOTHING" => Err("the search was stopped before it had proven anything".to_owned()),
            _ => Err(unknown),
        }
    }
}
