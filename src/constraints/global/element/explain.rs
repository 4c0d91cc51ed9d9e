//! The reasons of `element`. For each position, either the index cannot be there, or the item there
//! cannot be the value.

use std::ops::RangeInclusive;

use fd_runtime::{Reason, SUP, Var};

use super::Constants;
use crate::constraints::arithmetic::free_bounds;
use crate::constraints::difference::explain_disjoint;
use crate::constraints::global::support::MissingValues;

/// The positions in a list of `len` items that it takes a fact to rule out.
#[inline]
fn positions(reason: &Reason, index: Var, len: usize) -> RangeInclusive<i64> {
    let (first, last) = free_bounds(reason, index);
    first.max(0)..=last.min(len as i64 - 1)
}

#[inline]
pub(super) fn of_constants(reason: &mut Reason, index: Var, value: Var, items: &Constants) {
    let (least, most) = free_bounds(reason, value);
    let [mut indices, mut values] = [index, value].map(|x| MissingValues::new(reason, x));
    if reason.is_interrupted(items.ranks.len() / 8) {
        return;
    }
    let (by_index, by_item) =
        (positions(reason, index, items.ranks.len()), items.positions_within(least, most));
    let rule_out = |position: i64| {
        if !indices.try_add(reason, position) {
            let is_missing = values.try_add(reason, items.at(position));
            debug_assert!(is_missing, "the lookup has no solution");
        }
    };
    // The subject leaves few positions in one of the two orders, and a list may be very long.
    if (by_item.len() as i64) < by_index.end() - by_index.start() {
        by_item
            .iter()
            .map(|&at| i64::from(at))
            .filter(|at| by_index.contains(at))
            .for_each(rule_out);
    } else {
        by_index.filter(|&at| (least..=most).contains(&items.at(at))).for_each(rule_out);
    }
    indices.finish(reason);
    values.finish(reason);
}

#[inline]
pub(super) fn of_variables(reason: &mut Reason, index: Var, value: Var, items: &[Var]) {
    let positions = positions(reason, index, items.len());
    if let Some(position) = reason.value(index).filter(|position| positions.contains(position)) {
        reason.equal(index, position);
        return explain_unequal(reason, items[position as usize], value);
    }
    let (least, most) = free_bounds(reason, value);
    let mut indices = MissingValues::new(reason, index);
    for position in positions {
        let item = items[position as usize];
        let (min, max) = free_bounds(reason, item);
        if min <= most && least <= max && !indices.try_add(reason, position) {
            explain_unequal(reason, item, value);
        }
    }
    indices.finish(reason);
}

/// Explains why `x` and `y` have no value in common.
#[inline]
fn explain_unequal(reason: &mut Reason, x: Var, y: Var) {
    for (known, other) in [(x, y), (y, x)] {
        let (min, max) = free_bounds(reason, known);
        if min == max && min.abs() != SUP {
            return reason.not_equal(other, min);
        }
    }
    // Unless one is the subject, the first has its whole domain named, so that should be the smaller.
    let span = |x: Var| reason.max(x).abs_diff(reason.min(x));
    let (x, y) = if span(x) <= span(y) { (x, y) } else { (y, x) };
    explain_disjoint(reason, x, y, 0);
}
