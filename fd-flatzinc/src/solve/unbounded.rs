//! Finishing a search whose unbounded variables have overflowed.
//!
//! With `x * x = x + 6`, the search finds -2 and 3. In the branch `x > 3`, propagation raises the
//! lower bound for ever, which ends in an overflow and proves nothing. A second search then limits
//! the variables to the integers that we have, where upper bounds refute that branch.
//!
//! That search cannot see a solution beyond the integers. So it runs only if the solutions so far
//! are small: a large one suggests a series that goes on beyond them, as with `y = pow(2, x)`.

use clpfd::prelude::*;
use rustc_hash::FxHashSet;

use super::strategy::{Mode, Objective, printed_vars};
use crate::build::Instance;
use fd_reader::program::Program;

/// A value is large from this magnitude on. Its square is then beyond the integers.
pub const LARGE: u64 = 1 << 31;
/// The solutions that are remembered at most. With more, there is no second search.
const MOST_REMEMBERED: usize = 1 << 16;

/// The solutions so far, so that a second search repeats none.
pub struct History {
    mode: Mode,
    unbounded: Vec<Var>,
    printed: Vec<Var>,
    /// The printed values of each solution of a satisfaction problem.
    seen: FxHashSet<Vec<i64>>,
    best_cost: Option<i64>,
    has_large_value: bool,
}

impl History {
    pub fn new(program: &Program, instance: &Instance, mode: Mode) -> Self {
        let cx = instance.store.context();
        Self {
            mode,
            unbounded: cx.vars().filter(|&x| !cx.is_bounded(x)).collect(),
            printed: printed_vars(program, instance).collect(),
            seen: FxHashSet::default(),
            best_cost: None,
            has_large_value: false,
        }
    }

    /// Records a solution, and says whether it is new or, in an optimisation, better.
    pub fn record(&mut self, solution: &Solution) -> bool {
        let is_large = self.unbounded.iter().any(|x| solution[x].unsigned_abs() >= LARGE);
        if let Mode::Optimize(Objective { var, is_maximized }) = self.mode {
            let cost = if is_maximized { -solution[var] } else { solution[var] };
            let is_better = self.best_cost.is_none_or(|best| cost < best);
            if is_better {
                (self.best_cost, self.has_large_value) = (Some(cost), is_large);
            }
            return is_better;
        }
        if self.unbounded.is_empty() {
            return true;
        }
        let values = solution.values(&self.printed);
        let is_new = !self.seen.contains(&values);
        self.has_large_value |= is_new && is_large;
        if self.seen.len() < MOST_REMEMBERED {
            self.seen.insert(values);
        }
        is_new
    }

    /// Whether there are solutions, and nothing about them suggests others beyond the integers.
    pub fn has_only_small_solutions(&self) -> bool {
        let has_any = self.best_cost.is_some() || (1..MOST_REMEMBERED).contains(&self.seen.len());
        has_any && !self.unbounded.is_empty() && !self.has_large_value
    }
}
