//! `lex_less` and `lex_less_equal`: lexicographic order.

use std::sync::Arc;

use fd_runtime::{
    Chain, Constraint, Context, Cost, Error, Failure, INF, Literal, Model, Propagator, Reason, SUP,
    State, Status, Var, Watches,
};

use super::support::decomposition::{disjunction, precedes};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, Input, inputs, same_length,
};
use crate::constraints::difference::explain_precedence;
use crate::constraints::logic::conjunction;

/// `left` comes before `right`: they differ, and where they first do, `left` is less.
///
/// The lists must be equally long. Domain-consistent, in O(n).
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let word = [store.var(0..=9), store.var(5..=9)];
/// store.post(lex_less(word, [3, 5]))?;
/// assert_eq!(store.max(word[0]), 2);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn lex_less(
    left: impl IntoIterator<Item: Argument>,
    right: impl IntoIterator<Item: Argument>,
) -> Global {
    lex("lex_less", "the lists of `lex_less`", &inputs(left), &inputs(right), true)
}

/// `left` equals `right`, or comes before it as in [`lex_less`].
#[track_caller]
pub fn lex_less_equal(
    left: impl IntoIterator<Item: Argument>,
    right: impl IntoIterator<Item: Argument>,
) -> Global {
    lex("lex_less_equal", "the lists of `lex_less_equal`", &inputs(left), &inputs(right), false)
}

#[track_caller]
#[inline]
fn lex(
    name: &'static str,
    lists: &'static str,
    left: &[Input],
    right: &[Input],
    strict: bool,
) -> Global {
    let lengths = same_length(lists, left.len(), right.len());
    Global::new(name, &[left, right], lengths.map(|()| Lex { strict }))
}

struct Lex {
    strict: bool,
}

impl Definition for Lex {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (left, right) = vars.split_at(vars.len() / 2);
        Arguments::Lex { left, right, is_strict: self.strict }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (left, right) = values.split_at(values.len() / 2);
        if self.strict { left < right } else { left <= right }
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (left, right) = vars.split_at(vars.len() / 2);
        let pairs = left.iter().zip(right).filter(|(x, y)| x != y).map(|(&x, &y)| (x, y)).collect();
        let tied = conditional.model.state(0);
        conditional.add(LexOrder { pairs, strict: self.strict, tied })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (left, right) = vars.split_at(vars.len() / 2);
        let mut rest = Literal::from(!self.strict);
        for (&x, &y) in left.iter().zip(right).rev() {
            let is_less = precedes(x, 1, y).to_literal(model)?;
            let is_at_most = precedes(x, 0, y).to_literal(model)?;
            let goes_on = disjunction(model, vec![is_less, rest])?;
            rest = conjunction(model, vec![is_at_most, goes_on])?;
        }
        Ok(Some(rest))
    }
}

#[derive(Clone)]
struct LexOrder {
    pairs: Arc<[(Var, Var)]>,
    strict: bool,
    /// How many of the first pairs are fixed and equal.
    tied: State,
}

impl LexOrder {
    /// Skips the pairs, starting at `from`, in which `min(x) = max(y)`, so that only a tie keeps
    /// the order. Gives the position after them, and whether the order can hold from there on.
    #[inline]
    fn look_ahead(&self, cx: &Context, from: usize) -> (usize, bool) {
        let rest = &self.pairs[from..];
        match rest.iter().zip(from..).find(|&(&(x, y), _)| cx.min(x) != cx.max(y)) {
            Some((&(x, y), position)) => (position, cx.min(x) < cx.max(y)),
            None => (self.pairs.len(), !self.strict),
        }
    }
}

impl Propagator for LexOrder {
    const COST: Cost = Cost::Linear;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        for &(x, y) in self.pairs.iter() {
            watches.add(x, Chain::Min);
            watches.add(y, Chain::Max);
        }
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let tied = cx.get(self.tied) as usize;
        let (first, possible) = self.look_ahead(cx, tied);
        if !possible {
            return Err(Failure);
        }
        for &(x, y) in &self.pairs[tied..first] {
            let value = cx.min(x);
            cx.fix(x, value)?;
            cx.fix(y, value)?;
        }
        let Some(&(x, y)) = self.pairs.get(first) else { return Ok(Status::Entailed) };
        if first > tied {
            cx.set(self.tied, first as i64);
        }
        let gap = i64::from(!self.look_ahead(cx, first + 1).1);
        if cx.max(y) != SUP {
            cx.set_max(x, cx.max(y) - gap)?;
        }
        if cx.min(x) != INF {
            cx.set_min(y, cx.min(x) + gap)?;
        }
        Ok(if cx.max(x) < cx.min(y) { Status::Entailed } else { Status::Stable })
    }

    /// No pair can be in order, up to one that is out of order or to the end.
    #[inline]
    fn explain(&self, reason: &mut Reason) {
        for &(x, y) in self.pairs.iter() {
            if reason.min(x) > reason.max(y) {
                return explain_precedence(reason, x, 0, y);
            }
            explain_precedence(reason, x, 1, y);
        }
    }
}
