//! `minimum` and `maximum` of a list.

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, INF, Literal, Model, Propagator, Reason, Status, Var,
    Watches,
};

use super::support::decomposition::{disjunction, literals, precedes};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, SparseSet, inputs,
};
use crate::constraints::arithmetic::explain_extremum;
use crate::constraints::difference::explain_precedence;
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// A longer list gets a precedence for each item, so that most runs need only look at two.
const LONGEST_SCANNED: usize = 256;

/// `least` is the least of `items`. With no items it is false.
///
/// Bounds-consistent, in a step for each item that can still be the least.
#[track_caller]
pub fn minimum(items: impl IntoIterator<Item: Argument>, least: impl Argument) -> Global {
    Global::new("minimum", &[&[least.input()], &inputs(items)], Ok(Extremum::<-1>))
}

/// `greatest` is the greatest of `items`. With no items it is false.
///
/// Bounds-consistent, in a step for each item that can still be the greatest.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let (ends, finish) = ([store.var(2..=5), store.var(4..=9)], store.var(..));
/// store.post(maximum(ends, finish))?;
/// assert_eq!(store.domain(finish).to_string(), "4..9");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn maximum(items: impl IntoIterator<Item: Argument>, greatest: impl Argument) -> Global {
    Global::new("maximum", &[&[greatest.input()], &inputs(items)], Ok(Extremum::<1>))
}

/// `maximum` if `SIGN` is 1. If it is −1 the values are negated, which gives `minimum`. The
/// operands are the result and then the items.
pub(crate) struct Extremum<const SIGN: i64>;

impl<const SIGN: i64> Definition for Extremum<SIGN> {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Extremum { sign: SIGN, items: &vars[1..], result: vars[0] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        values[1..].iter().map(|value| SIGN * value).max() == Some(SIGN * values[0])
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let mut items = vars[1..].to_vec();
        items.stable_sort();
        items.dedup();
        let is_long =
            items.len() > LONGEST_SCANNED && vars.iter().all(|&x| conditional.model.is_bounded(x));
        for &x in items.iter().filter(|&&x| is_long && x != vars[0]) {
            conditional.add(if SIGN > 0 { AtMost(x, vars[0]) } else { AtMost(vars[0], x) })?;
        }
        let candidates = SparseSet::new(conditional.model, items);
        let supports = is_long.then_some([0, 1]);
        conditional.add(MaximumBounds::<SIGN> { result: vars[0], candidates, supports })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let within = |x, y| if SIGN > 0 { precedes(x, 0, y) } else { precedes(y, 0, x) };
        let mut conditions = literals(model, vars[1..].iter().map(|&x| within(x, vars[0])))?;
        let reaches = literals(model, vars[1..].iter().map(|&x| within(vars[0], x)))?;
        conditions.push(disjunction(model, reaches)?);
        conjunction(model, conditions).map(Some)
    }
}

/// The precedence between an item of a long list and the result.
#[derive(Clone)]
struct AtMost(Var, Var);

impl Propagator for AtMost {
    const RETIRES: bool = false;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.0, Chain::Min);
        watches.add(self.1, Chain::Max);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_min(self.1, cx.min(self.0))?;
        cx.set_max(self.0, cx.max(self.1)).map(|()| Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain_precedence(reason, self.0, 0, self.1);
    }

    /// It is no constraint of its own.
    fn degree(&self) -> usize {
        0
    }
}

#[derive(Clone)]
struct MaximumBounds<const SIGN: i64> {
    result: Var,
    /// The items whose maximum is not below the least result.
    candidates: SparseSet<Var>,
    /// For a long list: where two items were last found that can reach the result's two bounds.
    supports: Option<[usize; 2]>,
}

impl<const SIGN: i64> MaximumBounds<SIGN> {
    #[inline]
    fn signed((min, max): (i64, i64)) -> (i64, i64) {
        if SIGN > 0 { (min, max) } else { (-max, -min) }
    }

    /// Whether one item can be the greatest result and another the least, so that the precedences do all
    /// that there is to do. Each search goes on from where it last ended.
    fn is_supported(&mut self, cx: &Context, (lower, upper): (i64, i64)) -> bool {
        let (Some([first, second]), items) = (&mut self.supports, self.candidates.all()) else {
            return false;
        };
        let find = |from: usize, bound: i64, other: Option<usize>| {
            let reaches = |&place: &usize| {
                Some(place) != other && Self::signed(cx.bounds(items[place])).1 >= bound
            };
            (from..items.len()).chain(0..from).find(reaches)
        };
        let found =
            find(*first, upper, None).and_then(|a| Some((a, find(*second, lower, Some(a))?)));
        found.map(|places| (*first, *second) = places).is_some()
    }

    /// Narrows `x`, and says whether its bounds became exactly these. A hole can move them further.
    #[inline]
    fn narrow(cx: &mut Context, x: Var, bounds: (i64, i64)) -> Result<bool, Failure> {
        let (min, max) = Self::signed(bounds);
        cx.set_bounds(x, min, max)?;
        Ok(cx.bounds(x) == (min, max))
    }
}

impl<const SIGN: i64> Propagator for MaximumBounds<SIGN> {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.result, Chain::Bounds);
        watches.all(self.candidates.all(), Chain::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (lower, upper) = Self::signed(cx.bounds(self.result));
        if self.is_supported(cx, (lower, upper)) {
            return Ok(Status::Stable);
        }
        let (mut greatest_min, mut greatest_max) = (INF, INF);
        for &x in self.candidates.get(cx) {
            let (min, max) = Self::signed(cx.bounds(x));
            (greatest_min, greatest_max) = (greatest_min.max(min), greatest_max.max(max));
        }
        let (lower, upper) = (lower.max(greatest_min), upper.min(greatest_max));
        self.candidates.retain(cx, |cx, x| Self::signed(cx.bounds(x)).1 >= lower);
        let candidates = self.candidates.get(cx);
        if candidates.is_empty() {
            return Err(Failure);
        }
        let mut exact = Self::narrow(cx, self.result, (lower, upper))?;
        if let [only] = *candidates {
            exact &= Self::narrow(cx, only, (lower, upper))?;
        } else if greatest_max > upper {
            for &x in candidates {
                let (min, max) = Self::signed(cx.bounds(x));
                exact &= Self::narrow(cx, x, (min, max.min(upper)))?;
            }
        }
        Ok(match exact {
            _ if greatest_min == upper => Status::Entailed,
            true => Status::Stable,
            false => Status::Active,
        })
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain_extremum(reason, SIGN > 0, self.result, self.candidates.all());
    }
}
