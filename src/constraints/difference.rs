//! The reasons of constraints on the difference of two variables, which several families share.

use fd_runtime::{INF, MAX_VALUE, MIN_VALUE, Reason, SUP, Var, to_bound};

/// Whether the bounds contradict `before + gap ≤ after`.
#[inline]
pub(crate) fn violates_precedence(reason: &Reason, before: Var, gap: i64, after: Var) -> bool {
    let (min, max) = (reason.min(before), reason.max(after));
    min != INF && max != SUP && min + gap > max
}

/// Explains why `before + gap ≤ after` fails, as `before ≥ t` and `after < t + gap`. Where there is
/// a choice of `t`, it takes one that makes either fact free.
pub(crate) fn explain_precedence(reason: &mut Reason, before: Var, gap: i64, after: Var) {
    let from_after = |max: i64| to_bound(i128::from(max) - i128::from(gap) + 1);
    let (lowest, highest) = (from_after(reason.max(after)), reason.min(before));
    let (supposed_min, supposed_max) = (reason.supposed(before).0, reason.supposed(after).1);
    let (root_min, root_max) = (reason.root_bounds(before).0, reason.root_bounds(after).1);
    let wanted = match (supposed_min, supposed_max) {
        (INF, SUP) if root_min >= lowest => root_min,
        (INF, SUP) if from_after(root_max) <= highest => from_after(root_max),
        (INF, SUP) => lowest.midpoint(highest),
        (INF, max) => from_after(max),
        (min, _) => min,
    };
    let threshold = wanted.max(lowest).max(MIN_VALUE).min(highest);
    reason.at_least(before, threshold);
    reason.at_most(after, (threshold + gap - 1).min(MAX_VALUE));
}

/// Explains why no value of `x` is `offset` more than a value of `y`. The offset is a value.
pub(crate) fn explain_disjoint(reason: &mut Reason, x: Var, y: Var, offset: i64) {
    if violates_precedence(reason, x, -offset, y) {
        return explain_precedence(reason, x, -offset, y);
    } else if violates_precedence(reason, y, offset, x) {
        return explain_precedence(reason, y, offset, x);
    }
    // Each value of one variable, best the subject, is missing from the other.
    let span = |x: Var| reason.max(x).abs_diff(reason.min(x));
    let is_y_first = reason.subject().map_or(span(y) < span(x), |subject| subject == y);
    let (x, y, offset) = if is_y_first { (y, x, -offset) } else { (x, y, offset) };
    let of_y = |value: i64| match value {
        INF | SUP => value,
        _ => to_bound(i128::from(value) - i128::from(offset)),
    };
    reason.domain(x);
    let mut from = INF;
    while let Some((min, max)) = reason.interval_after(x, from) {
        reason.outside(y, of_y(min), of_y(max));
        from = max + 1;
    }
}
