//! Long sums, kept up to date one term at a time.
//!
//! Each variable has an *advisor*, a cheap propagator that takes the moves of its bounds off the
//! slacks. The sum's own propagator runs only when a slack is less than the width of some term, and
//! reads only the terms that were wider than that when it was posted.
//!
//! With the general propagator, the race's magic series takes 1.5 times the instructions and
//! `knapsack` 1.2. On sums of a dozen terms it does not pay: `bins` and `roster` take 0.9.

use std::hint::select_unpredictable;

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, Model, Propagator, PropagatorId, Reason, State, Status,
    Var, Watches,
};

use super::explain::{explain_at_least, explain_equation};
use super::slack::{limit_term, narrow_term, width as width_of};
use crate::constraints::linear::Sum;
use crate::support::sort::Sort;

#[derive(Clone, Copy)]
struct Slacks {
    /// How far the form may rise above its least value.
    rise: State,
    /// How far it may fall below its greatest.
    fall: State,
    /// No term is wider than this.
    widest: State,
}

impl Slacks {
    /// Takes `amount` from one of the two, and wakes the sum if it may now prune.
    #[inline(always)]
    fn spend(self, cx: &mut Context, side: State, amount: i64, sum: PropagatorId) {
        let left = cx.get(side) - amount;
        cx.set(side, left);
        if left < cx.get(self.widest) {
            cx.wake(sum);
        }
    }
}

#[derive(Clone, Copy)]
struct Term {
    coefficient: i64,
    x: Var,
    /// The difference of its greatest and least values when the sum was posted.
    width: i64,
}

/// `sum = 0`, or without `EQUALITY`, `sum ≤ 0`.
#[derive(Clone)]
struct LongSum<const EQUALITY: bool> {
    /// The widest first.
    terms: Box<[Term]>,
    constant: i64,
    slack: Slacks,
    /// The terms before this position are fixed.
    first_open: State,
}

impl<const EQUALITY: bool> Propagator for LongSum<EQUALITY> {
    const COST: Cost = Cost::Linear;
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|term| watches.mention(term.x));
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let rise = cx.get(self.slack.rise);
        let fall = if EQUALITY { cx.get(self.slack.fall) } else { rise };
        let least = rise.min(fall);
        if least < 0 {
            return Err(Failure);
        }
        let (mut first_open, mut widest) = (cx.get(self.first_open) as usize, 0);
        while self.terms.get(first_open).is_some_and(|term| cx.is_fixed(term.x)) {
            first_open += 1;
        }
        for &Term { coefficient, x, width } in &self.terms[first_open..] {
            if width <= least {
                widest = widest.max(width);
                break;
            }
            if !EQUALITY {
                limit_term(cx, coefficient, x, rise)?;
            } else if width_of(cx, (coefficient, x)) > least {
                narrow_term(cx, (coefficient, x), (rise, fall))?;
            }
            widest = widest.max(width_of(cx, (coefficient, x)));
        }
        cx.set(self.first_open, first_open as i64);
        cx.set(self.slack.widest, widest);
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let terms = self.terms.iter().map(|term| (term.coefficient, term.x));
        if EQUALITY {
            return explain_equation(reason, terms, self.constant);
        }
        let shown = explain_at_least(reason, terms, self.constant, (1, 1));
        debug_assert!(shown, "an inequality fails only by its bounds");
    }
}

/// Takes each move of one bound of `x`, times `weight`, off one `side` of the slacks.
#[derive(Clone)]
struct Advisor<const UPPER: bool> {
    x: Var,
    weight: i64,
    /// The bound at the last run.
    seen: State,
    side: State,
    slack: Slacks,
    sum: PropagatorId,
}

impl<const UPPER: bool> Propagator for Advisor<UPPER> {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, if UPPER { Chain::Max } else { Chain::Min });
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let bound = if UPPER { cx.max(self.x) } else { cx.min(self.x) };
        let moved = (bound - cx.get(self.seen)).abs();
        cx.set(self.seen, bound);
        self.slack.spend(cx, self.side, moved * self.weight, self.sum);
        Ok(Status::Active)
    }
}

/// Adds `form = 0` or `form ≤ 0`. Requires distinct variables, and that the form fits 64 bits.
pub fn add_incremental(model: &mut Model, form: &Sum, is_equality: bool) -> Result<(), Error> {
    debug_assert!(form.has_distinct_vars(model) && form.fits_64_bits(model));
    let (mut least, mut greatest) = (form.constant as i64, form.constant as i64);
    let mut constant = least;
    let mut terms = Vec::with_capacity(form.terms.0.len());
    for &(coefficient, x) in &form.terms.0 {
        let (a, b) = (coefficient * model.min(x), coefficient * model.max(x));
        (least, greatest) = (least + a.min(b), greatest + a.max(b));
        constant += if a == b { a } else { 0 };
        terms.extend((a != b).then_some(Term { coefficient, x, width: (a - b).abs() }));
    }
    terms.stable_sort_by_key(|term| -term.width);
    let [rise, fall, widest, first_open] = [-least, greatest, 0, 0].map(|value| model.state(value));
    let slack = Slacks { rise, fall, widest };
    let sum = match is_equality {
        true => model.add(LongSum::<true> {
            terms: terms.as_slice().into(),
            constant,
            slack,
            first_open,
        }),
        false => model.add(LongSum::<false> {
            terms: terms.as_slice().into(),
            constant,
            slack,
            first_open,
        }),
    }?;
    terms.into_iter().try_for_each(|term| add_advisors(model, term, slack, sum, is_equality))
}

fn add_advisors(
    model: &mut Model,
    Term { coefficient, x, width }: Term,
    slack: Slacks,
    sum: PropagatorId,
    is_equality: bool,
) -> Result<(), Error> {
    let ((min, max), weight) = (model.bounds(x), coefficient.abs());
    if max - min == 1 {
        // A variable of two values moves once and by its whole width, so its advisor needs no state.
        // That saves 8% on a magic series.
        let lowest = if coefficient > 0 { min } else { max };
        return match is_equality {
            true => model.on(
                x,
                Chain::Val,
                #[inline(always)]
                move |cx| {
                    let side = select_unpredictable(cx.min(x) == lowest, slack.fall, slack.rise);
                    slack.spend(cx, side, width, sum);
                    Ok(())
                },
            ),
            false => model.on(
                x,
                Chain::Val,
                #[inline(always)]
                move |cx| {
                    if cx.min(x) != lowest {
                        slack.spend(cx, slack.rise, width, sum);
                    }
                    Ok(())
                },
            ),
        };
    }
    let (of_min, of_max) =
        if coefficient > 0 { (slack.rise, slack.fall) } else { (slack.fall, slack.rise) };
    if is_equality || coefficient > 0 {
        let seen = model.state(min);
        model.add(Advisor::<false> { x, weight, seen, side: of_min, slack, sum })?;
    }
    if is_equality || coefficient < 0 {
        let seen = model.state(max);
        model.add(Advisor::<true> { x, weight, seen, side: of_max, slack, sum })?;
    }
    Ok(())
}
