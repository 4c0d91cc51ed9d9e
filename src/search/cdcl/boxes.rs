//! Searches the variables that lack a bound in boxes that grow.
//!
//! The side of a box is a decision like any other. When the search has refuted it, a wider box is
//! tried. Refuting the widest one needs a value beyond the integers, which is an overflow, so that
//! is never taken for a proof.

use fd_runtime::{Atom, Error, INF, Kernel, MAX_VALUE, MIN_VALUE, SUP, Var};

use super::solver::Solver;
use crate::search::job::Job;

#[derive(Default)]
pub(super) struct Boxes {
    unbounded: Vec<Var>,
    /// How far a box reaches from the one bound of its variable, or from 0.
    radius: i64,
    /// The variable whose box was the last to be too narrow.
    widened: Option<Var>,
}

impl Boxes {
    pub fn new(kernel: &Kernel, radius: i64) -> Self {
        let cx = kernel.context();
        Self {
            unbounded: cx.vars().filter(|&x| !cx.is_bounded(x)).collect(),
            radius: radius.max(1),
            widened: None,
        }
    }

    pub fn add_var(&mut self, x: Var, kernel: &Kernel) {
        self.unbounded.extend((!kernel.context().is_bounded(x)).then_some(x));
    }

    /// An overflow that comes of widening a box is the fault of that variable.
    pub fn blame(&self, error: Error, kernel: &Kernel, job: Job) -> Error {
        match (error, self.widened) {
            (Error::Overflow, Some(x)) => job.stop_without_bound(kernel, x),
            _ => error,
        }
    }
}

impl Solver {
    /// Takes a step toward bounds for all the variables, and says whether one was needed.
    #[inline]
    pub(super) fn enter_box(&mut self, job: Job) -> Result<bool, Error> {
        let (cx, radius) = (self.kernel.context(), self.boxes.radius);
        let Some(&x) = self.boxes.unbounded.iter().find(|&&x| !cx.is_bounded(x)) else {
            return Ok(false);
        };
        let centre = match self.kernel.root_bounds(x) {
            (INF, SUP) => 0,
            (INF, bound) | (bound, _) => bound,
        };
        let side = match cx.min(x) {
            INF => Atom::at_least(x, centre.saturating_sub(radius).max(MIN_VALUE)),
            _ => Atom::at_most(x, centre.saturating_add(radius).min(MAX_VALUE)),
        };
        if self.is_undecided(side) {
            self.branch(side, job)?;
        } else if radius == i64::MAX {
            return Err(job.stop_without_bound(&self.kernel, x));
        } else {
            (self.boxes.widened, self.boxes.radius) =
                (Some(x), radius.saturating_mul(job.parameters().box_growth.max(2)));
            self.backjump(self.levels.backtrack_level.max(self.assumed.level), job);
        }
        Ok(true)
    }
}
