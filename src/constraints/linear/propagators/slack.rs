//! Narrowing the terms of a sum by its slack.
//!
//! For `sum ≤ 0`, the *slack* is 0 minus the least value of the sum, and no term may exceed its own
//! least value by more. An equation has two slacks: `rise`, which is that one, and `fall`, the
//! greatest value of the sum minus 0. The *width* of a term is its greatest value minus its least,
//! so only a term that is wider than a slack loses values.

use std::hint::select_unpredictable;

use fd_runtime::{Context, Failure, Status, Var};

use crate::support::bits::ones;

/// Rounding can make an equation narrow in many small steps. One run makes at most this many passes.
pub(super) const MOST_PASSES: usize = 16;

/// Keeps `coefficient * x` within `slack` of its least value.
#[inline(always)]
pub(super) fn limit_term(
    cx: &mut Context,
    coefficient: i64,
    x: Var,
    slack: i64,
) -> Result<(), Failure> {
    let (min, max) = cx.bounds(x);
    if width(cx, (coefficient, x)) <= slack {
        Ok(())
    } else if coefficient > 0 {
        cx.set_max(x, min + slack / coefficient)
    } else {
        cx.set_min(x, max + slack / coefficient)
    }
}

#[inline(always)]
pub(super) fn width(cx: &Context, (coefficient, x): (i64, Var)) -> i64 {
    coefficient.abs() * (cx.max(x) - cx.min(x))
}

/// Narrows a term of an equation that is wider than one of the slacks. Gives the new slacks.
#[inline(always)]
pub(super) fn narrow_term(
    cx: &mut Context,
    (coefficient, x): (i64, Var),
    (rise, fall): (i64, i64),
) -> Result<(i64, i64), Failure> {
    let ((min, max), weight) = (cx.bounds(x), coefficient.abs());
    let (up, down) = select_unpredictable(coefficient > 0, (rise, fall), (fall, rise));
    // Two values need no division, nor does a weight of 1.
    let (new_min, new_max) = match max - min {
        1 => (min + i64::from(down < weight), max - i64::from(up < weight)),
        _ if weight == 1 => (max - down, min + up),
        _ => (max - down / weight, min + up / weight),
    };
    let (new_min, new_max) = cx.confine(x, new_min, new_max)?;
    let (up, down) = (up - weight * (new_min - min), down - weight * (max - new_max));
    Ok(select_unpredictable(coefficient > 0, (up, down), (down, up)))
}

/// A bit for each of up to 64 items that passes a test. Which terms are too wide is hard to
/// predict, and this finds them without a branch for each.
#[inline(always)]
fn passing<T: Copy>(items: &[T], test: impl Fn(T) -> bool) -> u64 {
    items.iter().rev().fold(0, |bits, &item| bits << 1 | u64::from(test(item)))
}

/// Makes `terms + constant` 0.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn propagate_weighted_equation(
    terms: &[(i64, Var)],
    constant: i64,
    cx: &mut Context,
) -> Result<Status, Failure> {
    // `middle` is the greatest value of the form plus its least, and `total` the greatest minus the
    // least. Unlike those two values, they need no test of a sign.
    let (mut middle, mut total, mut widest) = (2 * constant, 0, 0);
    for &term @ (coefficient, x) in terms {
        middle += coefficient * (cx.min(x) + cx.max(x));
        (total, widest) = (total + width(cx, term), widest.max(width(cx, term)));
    }
    let (mut rise, mut fall) = ((total - middle) >> 1, (total + middle) >> 1);
    if rise.min(fall) < 0 {
        return Err(Failure);
    }
    if widest <= rise.min(fall) {
        return Ok(Status::Stable);
    }
    for _ in 0..MOST_PASSES {
        let before = (rise, fall);
        for terms in terms.chunks(64) {
            for place in ones(passing(terms, |term| width(cx, term) > rise.min(fall))) {
                (rise, fall) = narrow_term(cx, terms[place], (rise, fall))?;
            }
        }
        if (rise, fall) == before {
            return Ok(Status::Stable);
        }
    }
    Ok(Status::Active)
}

/// One pass of the same for coefficients of ±1, given the slacks. The first `added` variables are added.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn narrow_units(
    (units, added): (&[Var], usize),
    (rise, fall): (i64, i64),
    cx: &mut Context,
) -> Result<Status, Failure> {
    if rise.min(fall) < 0 {
        return Err(Failure);
    }
    // Holes may take more than is asked, and then the other terms may have more to lose as well.
    let mut overshoot = 0;
    for (first, units) in (0..).step_by(64).zip(units.chunks(64)) {
        for place in ones(passing(units, |x| width(cx, (1, x)) > rise.min(fall))) {
            let (up, down) =
                select_unpredictable(first + place < added, (rise, fall), (fall, rise));
            let (min, max) = cx.bounds(units[place]);
            let wanted = (min.max(max - down), max.min(min + up));
            let (min, max) = cx.move_bounds(units[place], wanted.0, wanted.1)?;
            overshoot |= (min - wanted.0) | (wanted.1 - max);
        }
    }
    Ok(Status::stable_if(overshoot == 0))
}
