//! An equation over squares, such as `a * a + b * b #= c * c`.
//!
//! Each square is a temporary with a propagator of its own, and a bound that is rounded to a square sets
//! off the next rounding. In a small store this propagator does the work of those. It reads each square as a
//! view of its root, and stores the bounds only at their fixpoint.
//!
//! Without it, `four-squares` takes 6.4 times the instructions, `two-ways` 5.5 and `moments` 1.5.

use std::hint::select_unpredictable;

use fd_runtime::range::Interval;
use fd_runtime::{
    Chain, Context, Error, Failure, Model, Propagator, Reason, State, Status, Var, Watches,
};

use super::explain::explain_equation;
use super::slack::propagate_weighted_equation;
use crate::constraints::arithmetic::{Square, is_small_root, roots_within};
use crate::constraints::linear::Sum;
use crate::support::repeats::has_repeats;

/// A longer equation gains more from the propagator that keeps its sum up to date.
const MOST_TERMS: usize = 32;

/// The most passes in one run.
const MOST_PASSES: u64 = 1 << 10;

/// A term as a function of `x`: `coefficient * z`, where `z` is the square of `x`, or else `x` itself.
#[derive(Clone)]
struct View {
    coefficient: i64,
    weight: i64,
    x: Var,
    z: Var,
    is_square: bool,
    /// Scratch: the bounds of `x` and of `z`, which are ahead of the store's.
    bounds: Interval,
    image: Interval,
}

impl View {
    /// Keeps the values of `x` that put `z` between these limits.
    #[inline(always)]
    fn limit(&mut self, (least, most): Interval) -> Result<(), Failure> {
        let (min, max) = match self.is_square {
            true => roots_within(self.bounds, (least, most)),
            false => (self.bounds.0.max(least), self.bounds.1.min(most)),
        };
        if min > max {
            return Err(Failure);
        }
        self.bounds = (min, max);
        self.image = if self.is_square { (min * min, max * max) } else { (min, max) };
        Ok(())
    }

    /// Narrows the term if it is wider than a slack. Gives the new slacks.
    #[inline(always)]
    fn narrow(&mut self, (rise, fall): (i64, i64)) -> Result<(i64, i64), Failure> {
        let ((low, high), weight) = (self.image, self.weight);
        if weight * (high - low) <= rise.min(fall) {
            return Ok((rise, fall));
        }
        let (up, down) = select_unpredictable(self.coefficient > 0, (rise, fall), (fall, rise));
        let steps = if weight == 1 { (up, down) } else { (up / weight, down / weight) };
        self.limit((high - steps.1, low + steps.0))?;
        let (up, down) =
            (up - weight * (self.image.0 - low), down - weight * (high - self.image.1));
        Ok(select_unpredictable(self.coefficient > 0, (up, down), (down, up)))
    }

    /// Says whether the store took just these bounds. Holes may move them further.
    #[inline(always)]
    fn store(&self, cx: &mut Context) -> Result<bool, Failure> {
        let (bounds, image) = (self.bounds, self.image);
        let is_exact =
            cx.bounds(self.x) == bounds || cx.confine(self.x, bounds.0, bounds.1)? == bounds;
        Ok(is_exact
            && (cx.bounds(self.z) == image || cx.confine(self.z, image.0, image.1)? == image))
    }
}

/// `terms + constant = 0`, on bounds.
#[derive(Clone)]
struct SquareEquation {
    terms: Box<[(i64, Var)]>,
    views: Box<[View]>,
    /// For each position, the constant plus the terms before it, as of when they were last fixed.
    constants: Box<[i64]>,
    /// The terms before this position are fixed, and so are their roots.
    first_open: State,
}

impl SquareEquation {
    fn propagate_views(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let first = cx.get(self.first_open) as usize;
        let views = &mut self.views[first..];
        let (mut middle, mut total, mut widest) = (2 * self.constants[first], 0, 0);
        let mut is_stable = true;
        for view in &mut *views {
            let ((min, max), image) = (cx.bounds(view.x), cx.bounds(view.z));
            (view.bounds, view.image) = ((min, max), image);
            if view.is_square && (min * min, max * max) != image {
                view.limit(image)?;
                is_stable &= view.store(cx)?;
            }
            let width = view.weight * (view.image.1 - view.image.0);
            middle += view.coefficient * (view.image.0 + view.image.1);
            (total, widest) = (total + width, widest.max(width));
        }
        let slacks = ((total - middle) >> 1, (total + middle) >> 1);
        if slacks.0.min(slacks.1) < 0 {
            return Err(Failure);
        }
        if widest > slacks.0.min(slacks.1) && is_stable {
            is_stable = narrow_views(views, slacks, cx)?;
        }
        let fixed = views.iter().take_while(|view| is_stable && view.bounds.0 == view.bounds.1);
        for (position, view) in (first..).zip(fixed) {
            self.constants[position + 1] =
                self.constants[position] + view.coefficient * view.image.0;
            cx.set(self.first_open, position as i64 + 1);
        }
        Ok(Status::stable_if(is_stable))
    }
}

/// Narrows the terms by the slacks, and stores their bounds. Says whether those are a fixpoint.
#[inline(never)]
fn narrow_views(
    views: &mut [View],
    mut slacks: (i64, i64),
    cx: &mut Context,
) -> Result<bool, Failure> {
    let (mut before, mut passes) = ((-1, -1), 0);
    while slacks != before && passes < MOST_PASSES {
        (before, passes) = (slacks, passes + 1);
        for view in &mut *views {
            slacks = view.narrow(slacks)?;
        }
    }
    cx.add_runs(passes);
    views.iter().try_fold(slacks == before, |is_stable, view| Ok(view.store(cx)? & is_stable))
}

impl Propagator for SquareEquation {
    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|term| watches.add(term.1, Chain::Bounds));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match cx.is_small() {
            true => self.propagate_views(cx),
            false => propagate_weighted_equation(&self.terms, self.constants[0], cx),
        }
    }

    fn explain(&self, reason: &mut Reason) {
        explain_equation(reason, self.terms.iter().copied(), self.constants[0]);
    }
}

/// Adds `form = 0` if most of its terms are squares and the store may be small, and says whether it did.
/// Requires distinct variables, and that the form fits 64 bits.
pub fn add_square_equation(model: &mut Model, form: &Sum) -> Result<bool, Error> {
    let terms = form.terms.0.as_slice();
    if terms.len() > MOST_TERMS || !model.may_be_small() {
        return Ok(false);
    }
    let (mut views, mut squares, mut vars) = (Vec::new(), Vec::new(), Vec::new());
    for &(coefficient, z) in terms {
        let square = model.find(z, |square: &Square| square.0[1] == z);
        let root = square.map(|(id, square)| (id, square.0[0]));
        let root = root.filter(|&(_, x)| x != z && is_small_root(model.bounds(x)));
        let (x, is_square) = (root.map_or(z, |root| root.1), root.is_some());
        views.push(View {
            coefficient,
            weight: coefficient.abs(),
            x,
            z,
            is_square,
            bounds: (0, 0),
            image: (0, 0),
        });
        vars.push(z);
        if let Some((id, x)) = root {
            squares.push(id);
            vars.push(x);
        }
    }
    if 2 * squares.len() <= terms.len() || has_repeats(vars) {
        return Ok(false);
    }
    let constants = vec![form.constant as i64; terms.len() + 1].into();
    let first_open = model.state(0);
    let equation =
        SquareEquation { terms: terms.into(), views: views.into(), constants, first_open };
    let id = model.add(equation)?;
    squares.into_iter().for_each(|square| model.delegate(square, Some(id)));
    Ok(true)
}
