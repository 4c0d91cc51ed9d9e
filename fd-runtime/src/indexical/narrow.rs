//! Narrowing a variable to a range.

use super::describe::range::RangeExpr;
use super::describe::term::TermExpr;
use super::evaluate::view::{LazyRange, Side, WIDE, Window, interval};
use crate::base::{Failure, INF, SUP, Var, to_bound};
use crate::domain::Context;

/// Stands for a missing bound in a linear term whose finite part stays below 2^90. It outweighs
/// that part, and cannot overflow.
const FAR: i128 = 1 << 96;

/// `min(x)` in a linear term.
#[inline(always)]
pub fn min(cx: &Context, x: Var) -> i128 {
    if cx.min(x) == INF { -FAR } else { cx.min(x).into() }
}

/// `max(x)` in a linear term.
#[inline(always)]
pub fn max(cx: &Context, x: Var) -> i128 {
    if cx.max(x) == SUP { FAR } else { cx.max(x).into() }
}

/// `x in min..max`
#[inline]
pub fn set_between(
    cx: &mut Context,
    x: Var,
    min: impl TermExpr,
    max: impl TermExpr,
) -> Result<(), Failure> {
    let (min, max) = (min.now(cx), max.now(cx));
    match interval(min, max).first(cx, Window::over((INF, SUP), Side::Outer)) {
        Some((min, max)) => cx.set_bounds(x, to_bound(min), to_bound(max)),
        None => Err(cx.wipe_out(x.index())),
    }
}

/// `x in range`
#[inline]
pub fn tell(cx: &mut Context, x: Var, range: impl RangeExpr) -> Result<(), Failure> {
    let range = range.now(cx);
    keep_within(cx, x, &range)
}

#[inline]
pub(super) fn keep_within(
    cx: &mut Context,
    x: Var,
    range: &(impl LazyRange + ?Sized),
) -> Result<(), Failure> {
    keep(cx, x, |cx, window| range.first(cx, window))
}

/// `x in -range`
pub(super) fn exclude(cx: &mut Context, x: Var, range: &dyn LazyRange) -> Result<(), Failure> {
    keep(cx, x, |cx, window| range.first_gap(cx, Window { side: Side::Inner, ..window }))
}

#[inline]
fn keep(
    cx: &mut Context,
    x: Var,
    first: impl Fn(&Context, Window) -> Option<(i128, i128)>,
) -> Result<(), Failure> {
    let wide_target = (cx.max(x).abs_diff(cx.min(x)) >= WIDE).then_some(x);
    cx.keep(x, |cx, from| {
        let window = Window { wide_target, ..Window::over((from, cx.max(x)), Side::Outer) };
        let (min, max) = first(cx, window)?;
        Some((to_bound(min), to_bound(max)))
    })
}
