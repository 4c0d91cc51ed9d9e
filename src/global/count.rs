//! How often a value occurs.

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, INF, Propagator, SUP, State, Status, Var, VarOrInt,
    Watches,
};

use super::support::{Global, Live, Rule, Site, scalars};

/// The most pairs of an item and a value that one run looks at while the value is open.
const MOST_PAIRS: u64 = 1 << 16;

/// Exactly `times` of `items` are equal to `value`.
///
/// Once `value` is fixed it is domain-consistent, in a step for each item that is undecided.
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
    items: impl IntoIterator<Item: VarOrInt>,
    value: impl VarOrInt,
    times: impl VarOrInt,
) -> Global {
    Global::new("count", &[&[value.scalar(), times.scalar()], &scalars(items)], Ok(Count))
}

struct Count;

impl Rule for Count {
    fn holds(&self, values: &[i64]) -> bool {
        values[2..].iter().filter(|&&item| item == values[0]).count() as i64 == values[1]
    }

    fn post(&self, site: &mut Site, vars: &[Var]) -> Result<(), Error> {
        post_count(site, &vars[2..], vars[0], vars[1])
    }
}

pub(super) fn post_count(
    site: &mut Site,
    items: &[Var],
    value: Var,
    times: Var,
) -> Result<(), Error> {
    let undecided = Live::new(site.model, items.iter().copied());
    let times_chain = if site.model.is_fixed(value) { Chain::Bounds } else { Chain::Dom };
    let equal = site.model.state(0);
    site.add(Counter { value, times, times_chain, undecided, equal })
}

#[derive(Clone)]
struct Counter {
    value: Var,
    times: Var,
    times_chain: Chain,
    /// No item is decided before the value is fixed.
    undecided: Live<Var>,
    equal: State,
}

impl Counter {
    fn count_fixed(&mut self, cx: &mut Context, value: i64) -> Result<Status, Failure> {
        let decided = self.undecided.retain(cx, |cx, x| !cx.is_fixed(x) && cx.contains(x, value));
        let more = decided.iter().filter(|&&x| cx.value(x) == Some(value)).count() as i64;
        let least = cx.get(self.equal) + more;
        if more > 0 {
            cx.set(self.equal, least);
        }
        let undecided = self.undecided.get(cx);
        let most = least + undecided.len() as i64;
        cx.set_bounds(self.times, least, most)?;
        if cx.max(self.times) == least {
            undecided.iter().try_for_each(|&x| cx.prune(x, value))?;
        } else if cx.min(self.times) == most {
            undecided.iter().try_for_each(|&x| cx.fix(x, value))?;
        } else {
            return Ok(Status::Stable);
        }
        Ok(Status::Entailed)
    }

    fn try_each_value(&self, cx: &mut Context) -> Result<(), Failure> {
        let (mut least, mut most) = (SUP, 0);
        cx.retain(self.value, |cx, value| {
            let (mut sure, mut possible) = (0, 0);
            for &x in self.undecided.all().iter().filter(|&&x| cx.contains(x, value)) {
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

    fn compare_bounds(&self, cx: &mut Context) -> Result<(), Failure> {
        let (min, max) = cx.bounds(self.value);
        let (mut lowest, mut highest, mut possible) = (SUP, INF, 0);
        for (low, high) in self.undecided.all().iter().map(|&x| cx.bounds(x)) {
            if low <= max && min <= high {
                (lowest, highest, possible) = (lowest.min(low), highest.max(high), possible + 1);
            }
        }
        cx.set_bounds(self.times, 0, possible)?;
        if cx.min(self.times) > 0 { cx.set_bounds(self.value, lowest, highest) } else { Ok(()) }
    }
}

impl Propagator for Counter {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.value, Chain::Dom);
        watches.add(self.times, self.times_chain);
        watches.all(self.undecided.all(), Chain::Dom);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some(value) = cx.value(self.value) {
            return self.count_fixed(cx, value);
        }
        if cx.size(self.value) <= MOST_PAIRS / self.undecided.all().len().max(1) as u64 {
            self.try_each_value(cx)?;
        } else {
            self.compare_bounds(cx)?;
        }
        Ok(Status::Active)
    }
}
