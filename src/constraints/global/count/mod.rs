//! `count`: how often a value occurs.
//!
//! Once the value is fixed, each item has a propagator of its own that updates two shared counters,
//! so a change costs O(1).

mod explain;

use std::sync::Arc;

use fd_runtime::{
    Chain, Constraint, Context, Cost, Error, Failure, INF, Literal, Model, Propagator, Reason, SUP,
    State, States, Status, Var, Watches,
};

use self::explain::explain_count;
use super::support::decomposition::{literals, same, weight_minus};
use super::support::{Argument, Arguments, ConditionalModel, Definition, Global, inputs};
use crate::constraints::linear::equal;

/// The most pairs of an item and a value that one run looks at while the value is not fixed.
const MAX_PAIRS: u64 = 1 << 16;

/// Exactly `times` of `items` are equal to `value`.
///
/// Once `value` is fixed it is domain-consistent, in O(1) for each change of an item.
/// Before, it narrows `value` and the bounds of `times`.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let xs = [store.var(0..=5), store.var(0..=2), store.var(3..=4)];
/// store.post(count(xs, 4, 2))?;
/// assert_eq!(xs.map(|x| store.value(x)), [Some(4), None, Some(4)]);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn count(
    items: impl IntoIterator<Item: Argument>,
    value: impl Argument,
    times: impl Argument,
) -> Global {
    Global::new("count", &[&[value.input(), times.input()], &inputs(items)], Ok(Count))
}

/// The operands are the value, the number of times, and then the items.
pub(crate) struct Count;

impl Definition for Count {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Count { items: &vars[2..], value: vars[0], times: vars[1] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        values[2..].iter().filter(|&&item| item == values[0]).count() as i64 == values[1]
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        post_count(conditional, &vars[2..], vars[0], vars[1])
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let matches = literals(model, vars[2..].iter().map(|&x| same(x, vars[0])))?;
        equal(weight_minus(matches.into_iter().map(|b| (1, b)), vars[1]))
            .to_literal(model)
            .map(Some)
    }
}

#[inline]
pub(super) fn post_count(
    conditional: &mut ConditionalModel,
    items: &[Var],
    value: Var,
    times: Var,
) -> Result<(), Error> {
    let items = Arc::<[Var]>::from(items);
    let counters = Arc::new(Counters {
        value,
        times,
        items: items.clone(),
        counted: conditional.model.states(items.iter().map(|_| 0)),
        least: conditional.model.state(0),
        most: conditional.model.state(items.len() as i64),
    });
    conditional.add(TimesWatcher(counters.clone()))?;
    for (position, &x) in items.iter().enumerate() {
        conditional.add(ItemWatcher {
            x,
            value,
            counted: counters.counted.at(position),
            counters: counters.clone(),
        })?;
    }
    if conditional.model.is_fixed(value) {
        Ok(())
    } else {
        conditional.add(UnfixedValue { value, times, items })
    }
}

/// The bounds on the number of items that equal the value. Counting begins once the value is fixed.
struct Counters {
    value: Var,
    times: Var,
    items: Arc<[Var]>,
    /// For each item, 1 once `least` and `most` account for whether it equals the value.
    counted: States,
    least: State,
    most: State,
}

impl Counters {
    /// Narrows `times`, and decides all the items that are left if it has no slack.
    #[inline]
    fn enforce(&self, cx: &mut Context, value: i64) -> Result<(), Failure> {
        let (least, most) = (cx.get(self.least), cx.get(self.most));
        cx.set_bounds(self.times, least, most)?;
        let Some(times) = cx.value(self.times) else { return Ok(()) };
        if least == most || (least < times && times < most) {
            return Ok(());
        }
        cx.set(self.least, times);
        cx.set(self.most, times);
        for (position, &x) in self.items.iter().enumerate() {
            if cx.get(self.counted.at(position)) == 0 {
                cx.set(self.counted.at(position), 1);
                if times == least { cx.prune(x, value) } else { cx.fix(x, value) }?;
            }
        }
        Ok(())
    }
}

/// Enforces the counters when the value or the number of times is fixed.
#[derive(Clone)]
struct TimesWatcher(Arc<Counters>);

impl Propagator for TimesWatcher {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.0.value, self.0.times], Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some(value) = cx.value(self.0.value) {
            self.0.enforce(cx, value)?;
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain_count(reason, &self.0.items, self.0.value, self.0.times);
    }
}

/// Updates the counters when one item takes the value or loses it.
#[derive(Clone)]
struct ItemWatcher {
    x: Var,
    value: Var,
    counted: State,
    counters: Arc<Counters>,
}

impl Propagator for ItemWatcher {
    const RETIRES: bool = false;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Dom);
        watches.add(self.value, Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if cx.get(self.counted) == 0
            && let Some(value) = cx.value(self.value)
        {
            let (bound, step) = match cx.contains(self.x, value) {
                false => (self.counters.most, -1),
                true if cx.is_fixed(self.x) => (self.counters.least, 1),
                true => return Ok(Status::Active),
            };
            cx.set(self.counted, 1);
            cx.set(bound, cx.get(bound) + step);
            self.counters.enforce(cx, value)?;
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain_count(reason, &self.counters.items, self.value, self.counters.times);
    }
}

/// Narrows the value and the number of times, until the value is fixed.
#[derive(Clone)]
struct UnfixedValue {
    value: Var,
    times: Var,
    items: Arc<[Var]>,
}

impl UnfixedValue {
    #[inline]
    fn try_each_value(&self, cx: &mut Context) -> Result<(), Failure> {
        let (mut least, mut most) = (SUP, 0);
        cx.retain(self.value, |cx, value| {
            let (mut sure, mut possible) = (0, 0);
            for &x in self.items.iter().filter(|&&x| cx.contains(x, value)) {
                sure += i64::from(cx.is_fixed(x));
                possible += 1;
            }
            let fits = cx.interval_after(self.times, sure).is_some_and(|next| next.0 <= possible);
            if fits {
                (least, most) = (least.min(sure), most.max(possible));
            }
            fits
        })?;
        cx.set_bounds(self.times, least, most)
    }

    #[inline]
    fn compare_bounds(&self, cx: &mut Context) -> Result<(), Failure> {
        let (min, max) = cx.bounds(self.value);
        let (mut lowest, mut highest, mut possible) = (SUP, INF, 0);
        for (low, high) in self.items.iter().map(|&x| cx.bounds(x)) {
            if low <= max && min <= high {
                (lowest, highest, possible) = (lowest.min(low), highest.max(high), possible + 1);
            }
        }
        cx.set_bounds(self.times, 0, possible)?;
        if cx.min(self.times) > 0 { cx.set_bounds(self.value, lowest, highest) } else { Ok(()) }
    }
}

impl Propagator for UnfixedValue {
    const COST: Cost = Cost::Linear;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.value, self.times], Chain::Dom);
        watches.all(&self.items, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if cx.is_fixed(self.value) {
            return Ok(Status::Entailed);
        }
        if cx.size(self.value) <= MAX_PAIRS / self.items.len().max(1) as u64 {
            self.try_each_value(cx)?;
        } else {
            self.compare_bounds(cx)?;
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain_count(reason, &self.items, self.value, self.times);
    }
}
