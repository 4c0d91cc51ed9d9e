//! Distinct values, by removing each fixed one from the others.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, Propagator, State, Status, Var, VarOrInt, Watches,
};

use super::support::{Global, Live, Rule, Site, has_repeats, ones, scalars};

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
pub fn all_different(vars: impl IntoIterator<Item: VarOrInt>) -> Global {
    Global::new("all_different", &[&scalars(vars)], Ok(AllDifferent))
}

pub(super) struct AllDifferent;

impl Rule for AllDifferent {
    fn holds(&self, values: &[i64]) -> bool {
        !has_repeats(values)
    }

    fn post(&self, site: &mut Site, vars: &[Var]) -> Result<(), Error> {
        if has_repeats(vars) {
            return site.refute();
        }
        if vars.len() > 64 {
            let waiting = Live::new(site.model, vars.iter().copied());
            return site.add(ManyApart { waiting, taken: Vec::new() });
        }
        let (vars, done) = (Arc::<[Var]>::from(vars), site.model.state(0));
        for (position, &x) in vars.iter().enumerate() {
            site.add(Apart { x, vars: vars.clone(), done, position: position as u8 })?;
        }
        Ok(())
    }
}

/// Takes the value of one variable from the others, of which there are at most 63.
#[derive(Clone)]
struct Apart {
    x: Var,
    vars: Arc<[Var]>,
    /// A bit for each variable whose value has left the others, and so cannot clash again.
    done: State,
    position: u8,
}

impl Propagator for Apart {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some(value) = cx.value(self.x) {
            let done = cx.get(self.done) | 1 << self.position;
            cx.set(self.done, done);
            for other in ones(!done as u64 & u64::MAX >> (64 - self.vars.len())) {
                cx.prune(self.vars[other], value)?;
            }
        }
        Ok(Status::Active)
    }
}

/// The same for a long list, where it pays to take all the new values in one pass.
#[derive(Clone)]
struct ManyApart {
    waiting: Live<Var>,
    /// The new values, as ascending intervals.
    taken: Vec<(i64, i64)>,
}

impl Propagator for ManyApart {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(self.waiting.all(), Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let fixed = self.waiting.retain(cx, |cx, x| !cx.is_fixed(x));
        fixed.sort_unstable_by_key(|&x| cx.min(x));
        self.taken.clear();
        for value in fixed.iter().map(|&x| cx.min(x)) {
            match self.taken.last_mut() {
                Some((_, last)) if *last == value => return Err(Failure),
                Some((_, last)) if *last + 1 == value => *last = value,
                _ => self.taken.push((value, value)),
            }
        }
        for &x in self.waiting.get(cx) {
            let (min, max) = cx.bounds(x);
            let from = self.taken.partition_point(|taken| taken.1 < min);
            for &(first, last) in self.taken[from..].iter().take_while(|taken| taken.0 <= max) {
                if first == last { cx.prune(x, first) } else { cx.prune_between(x, first, last) }?;
            }
        }
        Ok(Status::Active)
    }
}
