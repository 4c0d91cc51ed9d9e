//! Probing tries both values of each 0/1 variable, and propagates (Savelsbergh, 1994).
//!
//! A value that fails is removed. Otherwise what holds after both holds always: a bound, or that
//! another variable is a function of this one.

use fd_runtime::__private::Event;
use fd_runtime::range::{Interval, Open, Range};
use fd_runtime::{Atom, Error, Kernel, Literal, Progress, Var};

use super::Presolver;
use crate::problem::{Constraint, Kind, LinearExpr, OriginId, Relation};
use crate::support::hash::Map;
use crate::support::sort::Sort;

/// About the steps of a unit of the kernel's effort, and those of loading a unit of a problem's size.
const STEPS_OF_EFFORT: u64 = 40;
const STEPS_OF_LOAD: u64 = 400;

/// The effort at which one propagation is cut short. What it has found by then is still true.
const LONGEST_PROBE: u64 = 1 << 16;

impl Presolver<'_> {
    pub(super) fn probe(&mut self) -> Result<usize, Error> {
        let is_open = |x: &Var| self.problem.bounds(*x) == (0, 1);
        let (occurrences, mut candidates) =
            (self.occurrences()?, Vec::from_iter(self.problem.vars().filter(is_open)));
        candidates.stable_sort_by_key(|x| std::cmp::Reverse(occurrences[x.index()]));
        let loading = STEPS_OF_LOAD * self.problem.size();
        if candidates.is_empty() || 4 * loading > self.budget {
            return Ok(0);
        }
        let (mut kernel, mut equations) = (Kernel::new(), Vec::new());
        let outcome = self.problem.load_without_code(&mut kernel, self.limits).and_then(|()| {
            let most = self.parameters.probing_effort.min(self.budget / 2 / STEPS_OF_EFFORT);
            let end = kernel.effort() + most;
            kernel.start_log()?;
            for x in candidates {
                self.limits.poll(1 << 12)?;
                if kernel.effort() >= end || kernel.propagate(LONGEST_PROBE)? == Progress::Paused {
                    break;
                }
                probe_var(&mut kernel, x, &mut equations)?;
            }
            Ok(())
        });
        self.spend(loading + STEPS_OF_EFFORT * kernel.effort())?;
        match outcome {
            // That is for the search to meet, and to report.
            Err(Error::Overflow) => return Ok(0),
            outcome => outcome?,
        }
        // Posting has made variables of its own.
        equations.retain(|expr| self.problem.has(expr.terms[1].1));
        let mut changes = equations.len();
        for x in Vec::from_iter(self.problem.vars()) {
            let (was_open, (min, max)) =
                (self.problem.value(x).is_none(), kernel.context().bounds(x));
            self.problem.narrow(x, &Open::interval(min, max)?)?;
            changes += usize::from(was_open && min == max);
        }
        let constraint =
            |expr| Constraint::new(OriginId::NONE, Kind::Linear(expr, Relation::Equal));
        self.problem.constraints.extend(equations.into_iter().map(constraint));
        Ok(changes)
    }
}

/// The bounds of the variables that a literal narrows, or `None` if it fails.
fn consequences(
    kernel: &mut Kernel,
    literal: Literal,
) -> Result<Option<Map<Var, Interval>>, Error> {
    let first = kernel.latest_event().0 + 1;
    kernel.mark();
    let outcome =
        kernel.assert(literal.into(), [0; 2]).and_then(|()| kernel.propagate(LONGEST_PROBE));
    let narrowed = (first..=kernel.latest_event().0)
        .map(|event| kernel.lineage().var(kernel.var_index_of(Event(event))));
    let result = match outcome {
        Ok(_) => Ok(Some(narrowed.map(|x| (x, kernel.context().bounds(x))).collect())),
        Err(Error::Inconsistent) => Ok(None),
        Err(error) => Err(error),
    };
    kernel.backtrack();
    result
}

/// Narrows the kernel by what both values of `x` imply. An equation is added for each later 0/1 variable
/// that they fix differently.
fn probe_var(kernel: &mut Kernel, x: Var, equations: &mut Vec<LinearExpr>) -> Result<(), Error> {
    if kernel.context().is_fixed(x) {
        return Ok(());
    }
    let Some(if_true) = consequences(kernel, Literal::new(x, true))? else {
        return kernel.assert(Atom::at_most(x, 0), [0; 2]);
    };
    let Some(if_false) = consequences(kernel, Literal::new(x, false))? else {
        return kernel.assert(Atom::at_least(x, 1), [0; 2]);
    };
    let mut both =
        Vec::from_iter(if_true.iter().filter_map(|(&y, &own)| Some((y, own, *if_false.get(&y)?))));
    both.stable_sort_by_key(|own| own.0);
    for (y, high, low) in both {
        kernel.narrow(|cx| cx.set_bounds(y, high.0.min(low.0), high.1.max(low.1)))?;
        if y > x && matches!((high, low), ((1, 1), (0, 0)) | ((0, 0), (1, 1))) {
            equations.push(LinearExpr::new([(high.0 - low.0, x), (-1, y)], low.0));
        }
    }
    Ok(())
}
