//! `all_different` by value elimination: each fixed value is removed from the other variables.

use fd_runtime::{
    Atom, Chain, Clauses, Context, Error, Failure, Literal, MIN_VALUE, Model, Propagator, Reason,
    State, Status, Var, Watches,
};

use super::batched::BatchedValueElimination;
use super::explain::taken_values;
use super::small::SmallElimination;
use super::views::add_views;
use crate::constraints::global::support::decomposition::{
    MAX_COMPARISONS, disjunction, literals, pairs, same,
};
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Consistency, Definition, Global, has_repeats, inputs,
    ones,
};
use crate::support::sort::Sort;

/// The longest permutation whose values get clauses under learning.
const MAX_PERMUTATION: usize = 256;

/// No two of `vars` are equal.
///
/// When a variable is fixed, its value leaves the others, in O(n). This is the cheapest of the
/// three strengths, and often the fastest.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let xs = store.vars(3, 1..=3);
/// store.post(all_different(&xs))?;
/// store.tell(xs[0], [2])?;
/// assert_eq!(store.domain(xs[1]).to_string(), "1 | 3");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn all_different(vars: impl IntoIterator<Item: Argument>) -> Global {
    Global::new("all_different", &[&inputs(vars)], Ok(AllDifferent))
}

pub(crate) struct AllDifferent;

impl Definition for AllDifferent {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::AllDifferent { vars, consistency: Consistency::Value }
    }

    fn holds(&self, values: &[i64]) -> bool {
        !has_repeats(values)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        if has_repeats(vars) {
            return conditional.fail();
        }
        let listed = vars.to_vec();
        let decompose =
            move |model: &mut Model, clauses: Clauses| Ok(cover_values(model, clauses, &listed));
        if vars.len() > 64 {
            let propagator = BatchedValueElimination::new(conditional.model, vars, None);
            return conditional.add_decomposable(propagator, decompose);
        }
        let least =
            vars.iter().map(|&x| conditional.model.min(x)).min().unwrap_or(0).max(MIN_VALUE);
        let unfixed = conditional.model.state(((1u128 << vars.len()) - 1) as i64);
        let small = SmallElimination::new(conditional, vars, least);
        let may_have_views = small.is_some();
        let propagator = ValueElimination { vars: vars.into(), unfixed, least, small };
        conditional.add_decomposable(propagator, decompose)?;
        if may_have_views { add_views(conditional, vars) } else { Ok(()) }
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        if vars.len().pow(2) / 2 > MAX_COMPARISONS {
            return Ok(None);
        }
        let clashes = literals(model, pairs(vars.len()).map(|(i, j)| same(vars[i], vars[j])))?;
        disjunction(model, clashes).map(|clash| Some(!clash))
    }
}

/// In a permutation every value is taken, which is a clause for each. They replace no propagator.
fn cover_values(model: &Model, clauses: Clauses, vars: &[Var]) -> bool {
    if vars.len() <= MAX_PERMUTATION && vars.iter().all(|&x| model.size(x) <= vars.len() as u64) {
        let mut cells =
            Vec::from_iter(vars.iter().flat_map(|&x| model.values(x).map(move |v| (v, x))));
        cells.stable_sort();
        let by_value = || cells.chunk_by(|a, b| a.0 == b.0);
        if by_value().count() == vars.len() {
            for alike in by_value() {
                clauses(&Vec::from_iter(alike.iter().map(|&(value, x)| Atom::equal(x, value))));
            }
        }
    }
    false
}

/// Value elimination for up to 64 variables. It removes a block of 64 values in one step.
#[derive(Clone)]
pub(super) struct ValueElimination {
    /// At most 64.
    pub vars: Box<[Var]>,
    /// A bit for each variable whose value has not yet been removed from the others.
    unfixed: State,
    /// Where the first block of 64 values begins.
    least: i64,
    small: Option<SmallElimination>,
}

impl ValueElimination {
    #[inline(never)]
    fn eliminate(&self, cx: &mut Context) -> Result<(), Failure> {
        let mut unfixed = cx.get(self.unfixed) as u64;
        let is_fixed =
            |cx: &Context, position: usize| u64::from(cx.is_fixed(self.vars[position])) << position;
        let mut fixed = ones(unfixed).fold(0, |fixed, position| fixed | is_fixed(cx, position));
        while fixed != 0 {
            let anchor = cx.min(self.vars[fixed.trailing_zeros() as usize]);
            let (first, mut taken) = (anchor - (anchor - self.least) % 64, 0);
            for position in ones(fixed) {
                let offset = cx.min(self.vars[position]).wrapping_sub(first) as u64;
                // A second variable with the same value keeps its bit, so removing the value from
                // it fails below.
                if offset < 64 && taken >> offset & 1 == 0 {
                    (taken, unfixed) = (taken | 1 << offset, unfixed ^ 1 << position);
                }
            }
            fixed = 0;
            for position in ones(unfixed) {
                cx.prune_window(self.vars[position], first, taken)?;
                fixed |= is_fixed(cx, position);
            }
        }
        cx.set(self.unfixed, unfixed as i64);
        Ok(())
    }
}

// It keeps the default cost, and so is not queued: a clash found early spares costlier propagators
// their runs.
impl Propagator for ValueElimination {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Val);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match &self.small {
            Some(small) if small.applies(cx, &self.vars) => small.eliminate(cx)?,
            _ => self.eliminate(cx)?,
        }
        Ok(Status::Stable)
    }

    fn explain(&self, reason: &mut Reason) {
        taken_values(reason, &self.vars, None);
    }
}
