//! The reasons of `count`: too many items equal the value, or too few can.

use fd_runtime::range::Interval;
use fd_runtime::{INF, Reason, Var};
use smallvec::SmallVec;

use crate::constraints::arithmetic::free_bounds;

/// Explains why `times` is not the number of `items` that equal `value`.
#[inline]
pub(super) fn explain_count(reason: &mut Reason, items: &[Var], value: Var, times: Var) {
    let len = items.len() as i64;
    if lacks(reason, times, (0, len)) {
        return reason.outside(times, 0, len);
    }
    reason.domain(value);
    let mut from = INF;
    while let Some((first, last)) = reason.interval_after(value, from) {
        // Where an interval cannot be ruled out at once, the propagator too tried each of its values.
        if !explain_values(reason, items, (first, last), times) {
            let is_explained = (first..=last).all(|v| explain_values(reason, items, (v, v), times));
            debug_assert!(is_explained, "the count has no solution");
        }
        from = last + 1;
    }
}

#[inline]
fn lacks(reason: &Reason, x: Var, (first, last): Interval) -> bool {
    match first == last {
        true => !reason.contains(x, first),
        false => reason.interval_after(x, first).is_none_or(|(next, _)| next > last),
    }
}

/// Explains why none of the values from `first` to `last` occurs `times` times, if counting the
/// items that must be and that cannot be among them shows that.
#[inline]
fn explain_values(reason: &mut Reason, items: &[Var], (first, last): Interval, times: Var) -> bool {
    let (mut equal, mut unequal) = (SmallVec::<[Var; 32]>::new(), SmallVec::<[Var; 32]>::new());
    for &x in items {
        let (min, max) = reason.bounds(x);
        if max < first || min > last || min < max && lacks(reason, x, (first, last)) {
            unequal.push(x);
        } else if min == max && first == last {
            equal.push(x);
        }
    }
    let len = items.len() as i64;
    let (mut least, mut most) = (equal.len() as i64, len - unequal.len() as i64);
    if !lacks(reason, times, (least, most)) {
        return false;
    }
    // Only as many items are named as it takes to pass the bound of `times`.
    let ((min, max), (supposed_min, supposed_max)) = (reason.bounds(times), reason.supposed(times));
    if max < least {
        (least, most) = (if supposed_max < least { supposed_max } else { max } + 1, len);
        reason.at_most(times, least - 1);
    } else if min > most {
        (least, most) = (0, if supposed_min > most { supposed_min } else { min } - 1);
        reason.at_least(times, most + 1);
    } else {
        reason.outside(times, least, most);
    }
    for &x in cheapest(reason, &mut equal, least, |free| free.0 == free.1) {
        reason.equal(x, first);
    }
    for &x in cheapest(reason, &mut unequal, len - most, |free| free.1 < first || free.0 > last) {
        reason.outside(x, first, last);
    }
    true
}

/// `count` of the items, with those first whose free bounds are enough.
fn cheapest<'a>(
    reason: &Reason,
    items: &'a mut [Var],
    count: i64,
    is_enough: impl Fn(Interval) -> bool,
) -> &'a [Var] {
    let mut front = 0;
    for position in 0..items.len() {
        if is_enough(free_bounds(reason, items[position])) {
            items.swap(front, position);
            front += 1;
        }
    }
    &items[..count.max(0) as usize]
}
