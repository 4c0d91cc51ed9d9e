//! `element`: the item of a list at a variable index.

mod constants;
mod explain;

use std::sync::Arc;

use fd_runtime::{
    Atom, Chain, Clauses, Constraint, Context, Cost, Error, Failure, INF, Literal, Model,
    Propagator, Reason, SUP, Status, Var, Watches,
};

pub(crate) use self::constants::Constants;
use super::support::decomposition::{MAX_COMPARISONS, disjunction, has_value, same};
use super::support::{
    Argument, Arguments, BitSet, ConditionalModel, Definition, Global, Input, domain_as_word,
    inputs, integers, keep_bits, keep_sorted,
};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// The most indices that are turned into clauses, which take memory for each index of each lookup.
const MAX_INDICES_FOR_CLAUSES: u64 = 512;

/// `items[index]` is `value`, counting from 0. An index outside the list makes it false.
///
/// Domain-consistent, in a step for each index that is left. If some items are variables and
/// `value` spans more than 64 values, it gets no holes until the index is fixed.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let (day, price) = (store.var(..), store.var(..30));
/// store.post(element([25, 40, 10, 35], day, price))?;
/// assert_eq!(store.domain(day).to_string(), "0 | 2");
/// assert_eq!(store.domain(price).to_string(), "10 | 25");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn element(
    items: impl IntoIterator<Item: Argument>,
    index: impl Argument,
    value: impl Argument,
) -> Global {
    let (terms, items) = ([index.input(), value.input()], inputs(items));
    let integer = |item: &Input| if let Input::Int(value) = *item { Some(value) } else { None };
    match items.iter().map(integer).collect::<Option<Vec<_>>>() {
        // Integers are kept in the definition, because each operand takes a variable of the store.
        Some(items) => Global::new("element", &[&terms], integers(items).map(Constants::shared)),
        None => Global::new("element", &[&terms, &items], Ok(Element)),
    }
}

// The operands are the index and the value.
impl Definition for Constants {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Lookup { items: self, index: vars[0], value: vars[1] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let rank = usize::try_from(values[0]).ok().and_then(|index| self.ranks.get(index));
        rank.is_some_and(|&rank| self.sorted[rank as usize] == values[1])
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let reached = BitSet::new(self.sorted.len());
        conditional.add(ElementOfConstants {
            index: vars[0],
            value: vars[1],
            items: self.clone(),
            reached,
        })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let matches = (0..self.ranks.len() as i64).map(|at| has_value(vars[1], self.at(at)));
        truth_of_lookup(model, vars[0], matches)
    }
}

/// The definition for a list with variables. The operands are the index, the value, and the items.
pub(crate) struct Element;

impl Definition for Element {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Element { items: &vars[2..], index: vars[0], value: vars[1] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        usize::try_from(values[0]).is_ok_and(|index| values[2..].get(index) == Some(&values[1]))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (index, value, items) = (vars[0], vars[1], &vars[2..]);
        let constants: Option<Vec<i64>> =
            items.iter().map(|&x| conditional.model.value(x)).collect();
        match constants {
            Some(constants) => Constants::shared(constants).post(conditional, vars),
            None => conditional.add(ElementOfVariables { index, value, items: items.into() }),
        }
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        truth_of_lookup(model, vars[0], vars[2..].iter().map(|&item| same(item, vars[1])))
    }
}

/// Whether the index is at a position whose item matches the value.
fn truth_of_lookup(
    model: &mut Model,
    index: Var,
    matches: impl Iterator<Item: Constraint>,
) -> Result<Option<Literal>, Error> {
    let cases = Vec::from_iter((0..).zip(matches).filter(|case| model.contains(index, case.0)));
    if 2 * cases.len() > MAX_COMPARISONS {
        return Ok(None);
    }
    let is_found = |(position, matches): (i64, _)| {
        let is_there = has_value(index, position).to_literal(model)?;
        let matches = Constraint::to_literal(&matches, model)?;
        conjunction(model, vec![is_there, matches])
    };
    let cases = cases.into_iter().map(is_found).collect::<Result<_, _>>()?;
    disjunction(model, cases).map(Some)
}

#[derive(Clone)]
struct ElementOfConstants {
    index: Var,
    value: Var,
    items: Constants,
    /// Scratch: the ranks of the items at the indices that are left.
    reached: BitSet,
}

impl Propagator for ElementOfConstants {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.index, self.value], Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { index, value, ref items, ref mut reached } = *self;
        let (sorted, ranks) = (&items.sorted[..], &items.ranks[..]);
        cx.set_bounds(index, 0, ranks.len() as i64 - 1)?;
        if let Some(position) = cx.value(index) {
            cx.fix(value, items.at(position))?;
            return Ok(Status::Entailed);
        }
        cx.check_limits(ranks.len())?;
        reached.clear();
        cx.retain(index, |cx, position| {
            let rank = ranks[position as usize] as usize;
            let possible = cx.contains(value, sorted[rank]);
            if possible {
                reached.insert(rank);
            }
            possible
        })?;
        if reached.len() < cx.size(value) {
            keep_sorted(cx, value, reached.iter().map(|rank| sorted[rank]))?;
        }
        Ok(if cx.is_fixed(value) { Status::Entailed } else { Status::Stable })
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain::of_constants(reason, self.index, self.value, &self.items);
    }

    /// Each index implies its item, and each item implies one of its indices.
    #[inline]
    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        let Self { index, value, ref items, .. } = *self;
        if index == value || cx.size(index) > MAX_INDICES_FOR_CLAUSES {
            return false;
        }
        let mut pairs = Vec::from_iter(cx.values(index).map(|i| (items.at(i), i)));
        pairs.stable_sort();
        let mut supports = Vec::new();
        for alike in pairs.chunk_by(|a, b| a.0 == b.0) {
            supports.clear();
            supports.push(Atom::not_equal(value, alike[0].0));
            for &(item, position) in alike {
                clauses(&[Atom::not_equal(index, position), Atom::equal(value, item)]);
                supports.push(Atom::equal(index, position));
            }
            clauses(&supports);
        }
        true
    }
}

#[derive(Clone)]
struct ElementOfVariables {
    index: Var,
    value: Var,
    items: Arc<[Var]>,
}

impl ElementOfVariables {
    #[inline]
    fn narrow_bounds(&self, cx: &mut Context) -> Result<(), Failure> {
        let (mut min, mut max) = (SUP, INF);
        cx.retain(self.index, |cx, position| {
            let item = self.items[position as usize];
            let Some(least) = least_common(cx, item, self.value) else { return false };
            min = min.min(least);
            if cx.max(item).min(cx.max(self.value)) > max {
                max = max.max(greatest_common(cx, item, self.value).unwrap_or(INF));
            }
            true
        })?;
        cx.set_bounds(self.value, min, max)
    }
}

impl Propagator for ElementOfVariables {
    const COST: Cost = Cost::Linear;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.index, self.value], Chain::Dom);
        watches.all(&self.items, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { index, value, ref items } = *self;
        cx.set_bounds(index, 0, items.len() as i64 - 1)?;
        if !cx.is_fixed(index) {
            if domain_as_word(cx, value).is_none() {
                self.narrow_bounds(cx)?;
            }
            if let Some((first, wanted)) = domain_as_word(cx, value) {
                let mut offered = 0;
                cx.retain(index, |cx, position| {
                    let common = cx.window(items[position as usize], first) & wanted;
                    offered |= common;
                    common != 0
                })?;
                keep_bits(cx, value, first, offered)?;
            }
        }
        let Some(position) = cx.value(index) else { return Ok(Status::Stable) };
        cx.tell_shifted(value, items[position as usize], 0)?;
        cx.tell_shifted(items[position as usize], value, 0)?;
        Ok(if cx.is_fixed(value) { Status::Entailed } else { Status::Stable })
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        explain::of_variables(reason, self.index, self.value, &self.items);
    }
}

/// The least value in both domains.
#[inline]
fn least_common(cx: &Context, x: Var, y: Var) -> Option<i64> {
    let mut candidate = cx.min(y);
    loop {
        let of_x = cx.interval_after(x, candidate)?.0;
        candidate = cx.interval_after(y, of_x)?.0;
        if candidate == of_x {
            return Some(candidate);
        }
    }
}

#[inline]
fn greatest_common(cx: &Context, x: Var, y: Var) -> Option<i64> {
    let mut candidate = cx.max(y);
    loop {
        let of_x = cx.interval_before(x, candidate)?.1;
        candidate = cx.interval_before(y, of_x)?.1;
        if candidate == of_x {
            return Some(candidate);
        }
    }
}
