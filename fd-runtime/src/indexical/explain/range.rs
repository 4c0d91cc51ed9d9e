//! Claims about ranges.
//!
//! A [`Window`] is the claim. On the outer side it says that the range has none of its values, and
//! on the inner side that the range has them all. It is never mirrored.

use super::condition::{PastCondition, ordered};
use super::term::{Claim, Signed, Terms};
use crate::base::{INF, MAX_VALUE, MIN_VALUE, SUP, Var, to_bound};
use crate::explain::Reason;
use crate::indexical::evaluate::extended::{INFINITY, add_down, add_up, div_down, div_up, widen};
use crate::indexical::evaluate::truth::Truth;
use crate::indexical::evaluate::view::{self, LazyRange, Piece, Side, Window};

/// A range over the domains of a reason.
pub trait PastRange {
    /// [`LazyRange::first`]
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece>;

    /// Names the facts behind a claim. Requires that it holds.
    fn explain(&self, reason: &mut Reason, claim: Window);

    /// Whether it is known to read no variable.
    fn is_constant(&self) -> bool {
        false
    }
}

/// Any range as one type of view.
#[derive(Clone, Copy)]
pub struct Past<'a>(pub &'a dyn PastRange);

/// Shows each of some ranges to a visitor.
pub type Ranges<'a> = &'a dyn Fn(&mut dyn FnMut(Past));

impl LazyRange<Reason<'_>> for Past<'_> {
    fn first(&self, reason: &Reason, window: Window) -> Option<Piece> {
        self.0.past(reason, window)
    }
}

impl Past<'_> {
    /// The least value for which a claim is not known to hold.
    fn first_exception(self, reason: &Reason, claim: Window) -> Option<i128> {
        match claim.side {
            Side::Outer => self.first(reason, claim),
            Side::Inner => self.first_gap(reason, claim),
        }
        .map(|piece| piece.0)
    }

    fn last_exception(self, reason: &Reason, claim: Window) -> Option<i128> {
        let downwards = Window { from: -claim.to, to: -claim.from, mirrored: true, ..claim };
        self.first_exception(reason, downwards).map(|value| -value)
    }

    fn satisfies(self, reason: &Reason, claim: Window) -> bool {
        self.first_exception(reason, claim).is_none()
    }

    /// Explains a claim. One that does not hold can only come from a function of the user's that
    /// has changed its result, and gets the reason that is always right.
    pub fn explain(self, reason: &mut Reason, claim: Window) {
        if self.satisfies(reason, claim) {
            self.0.explain(reason, claim)
        } else {
            reason.decisions()
        }
    }
}

/// Adds that `x` is none of `from..=to`, which may reach beyond the values.
fn outside(x: Var, reason: &mut Reason, from: i128, to: i128) {
    match (to_bound(from), to_bound(to)) {
        (SUP, _) => reason.at_most(x, MAX_VALUE),
        (_, INF) => reason.at_least(x, MIN_VALUE),
        (min, max) => reason.outside(x, min, max),
    }
}

/// Explains why `x in range` holds, or why it does not.
///
/// Each integer must either be covered by the claim about the range, or be no value of `x`. The
/// claim takes all that it can at either end, where it costs one bound however far it reaches. In
/// between it takes little more than the values of `x`.
pub fn membership(x: Var, range: Past, reason: &mut Reason, holds: bool) {
    let whole = Window::over(reason.supposed(x), if holds { Side::Inner } else { Side::Outer });
    let Some(first) = range.first_exception(reason, whole) else {
        return range.0.explain(reason, whole);
    };
    let last = range.last_exception(reason, whole).unwrap_or(first).max(first);
    let part = |from, to| Window { from, to, ..whole };
    let mut from = whole.from;
    while let Some(values) = reason.interval_after(x, to_bound(from)) {
        let (min, max) = widen(values);
        let mut claim = part(min.max(from), max);
        let wider = part(
            if min < first {
                whole.from
            } else if min > last {
                last + 1
            } else {
                min
            }
            .max(from),
            if max > last {
                whole.to
            } else if max < first {
                first - 1
            } else {
                max
            },
        );
        if range.satisfies(reason, wider) {
            claim = wider;
        }
        // A hole of `x` needs no fact if the claim holds across it.
        while claim.to < whole.to
            && let Some(next) = reason.interval_after(x, to_bound(claim.to + 1))
            && range.satisfies(reason, part(claim.from, widen(next).1))
        {
            claim.to = widen(next).1;
        }
        if claim.from > from {
            outside(x, reason, from, claim.from - 1);
        }
        range.explain(reason, claim);
        if claim.to >= whole.to {
            return;
        }
        from = claim.to + 1;
    }
    outside(x, reason, from, whole.to);
}

/// `min..max`
pub fn interval([min, max]: [Signed; 2], reason: &mut Reason, claim: Window) {
    let (above, below) = (add_up(claim.to, 1), add_down(claim.from, -1));
    if claim.side == Side::Inner {
        min.explain(reason, Claim::Defined);
        max.explain(reason, Claim::Defined);
        min.at_most(reason, claim.from);
        max.at_least(reason, claim.to);
    } else if min.explain_if_undefined(reason) || max.explain_if_undefined(reason) {
        // An undefined end empties the interval.
    } else if min.past(reason).min >= above {
        min.at_least(reason, above);
    } else if max.past(reason).max <= below {
        max.at_most(reason, below);
    } else {
        ordered([max, min], 1, reason);
    }
}

/// `{item}`
struct Single<'a>(Signed<'a>);

impl PastRange for Single<'_> {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        view::set([self.0.past(reason)]).first(reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        if claim.side == Side::Outer {
            return interval([self.0; 2], reason, claim);
        }
        self.0.explain(reason, Claim::Defined);
        self.0.explain(reason, Claim::Bounds);
    }
}

/// `{a, b}`
pub fn set(items: Terms, reason: &mut Reason, claim: Window) {
    junction(&|visit| items(&mut |item| visit(Past(&Single(item)))), Side::Outer, reason, claim);
}

/// `dom(x)`
pub fn dom(x: Var, reason: &mut Reason, claim: Window) {
    match claim.side {
        Side::Outer => outside(x, reason, claim.from, claim.to),
        Side::Inner => reason.equal(x, reason.min(x)),
    }
}

/// A union, if a claim on the outer side is the one that needs all `parts`, or else an intersection.
/// For the other claim each value needs one part, and the part that goes furthest is taken.
pub fn junction(parts: Ranges, needs_all: Side, reason: &mut Reason, mut claim: Window) {
    if claim.side == needs_all {
        return parts(&mut |part| part.explain(reason, claim));
    }
    loop {
        // The index of the part, how far it goes, and whether it does so without any fact.
        let (mut best, mut index) = (None, 0_usize);
        parts(&mut |part| {
            let end = part.first_exception(reason, claim).map_or(claim.to, |value| value - 1);
            let merit = (end, part.0.is_constant());
            if end >= claim.from && best.is_none_or(|(_, known)| merit > known) {
                best = Some((index, merit));
            }
            index += 1;
        });
        let Some((chosen, (to, _))) = best else { return reason.decisions() };
        index = 0;
        parts(&mut |part| {
            if index == chosen {
                part.explain(reason, Window { to, ..claim });
            }
            index += 1;
        });
        if to == claim.to {
            return;
        }
        claim.from = to + 1;
    }
}

/// The [`junction`] of two ranges.
pub fn pair(parts: [Past; 2], needs_all: Side, reason: &mut Reason, claim: Window) {
    junction(&|visit| parts.into_iter().for_each(visit), needs_all, reason, claim);
}

/// `if condition { then } else { otherwise }`
pub fn either(
    condition: &dyn PastCondition,
    [then, otherwise]: [Past; 2],
    reason: &mut Reason,
    claim: Window,
) {
    let truth = condition.past(reason);
    let (taken, other) = if truth == Truth::No { (otherwise, then) } else { (then, otherwise) };
    taken.explain(reason, claim);
    if truth == Truth::Maybe {
        other.explain(reason, claim);
    } else if !(other.0.is_constant() && other.satisfies(reason, claim)) {
        condition.explain(reason, truth == Truth::Yes);
    }
}

/// Explains whether the shift or the factor of a range is defined, as far as a claim depends on
/// that. Says whether its value still matters.
fn step_matters(step: Signed, reason: &mut Reason, claim: Window) -> bool {
    if claim.side == Side::Inner {
        step.explain(reason, Claim::Defined);
    }
    !step.explain_if_undefined(reason)
}

/// `range + offset`. A claim that is open at one end needs only one bound of the offset.
pub fn shifted(range: Past, offset: Signed, reason: &mut Reason, claim: Window) {
    if !step_matters(offset, reason, claim) {
        return;
    }
    let shift = offset.past(reason);
    match (claim.from == -INFINITY, claim.to == INFINITY) {
        (true, true) => {}
        (true, false) => _ = offset.at_least(reason, shift.min),
        (false, true) => offset.at_most(reason, shift.max),
        (false, false) => _ = offset.explain(reason, Claim::Bounds),
    }
    let (from, to) = (add_down(claim.from, -shift.max), add_up(claim.to, -shift.min));
    range.explain(reason, Window { from, to, ..claim });
}

/// `range * factor`
pub fn times(range: Past, factor: Signed, reason: &mut Reason, claim: Window) {
    if !step_matters(factor, reason, claim) {
        return;
    }
    factor.explain(reason, Claim::Bounds);
    let anywhere = Window { from: -INFINITY, to: INFINITY, ..claim };
    let (from, to) = match factor.past(reason).min {
        0 if claim.clip((0, 0)).is_none() => return,
        // The product holds 0 unless the range is empty, and any one value shows that it is not.
        0 => range
            .first(reason, anywhere)
            .map_or((-INFINITY, INFINITY), |(min, max)| (0.clamp(min, max), 0.clamp(min, max))),
        step @ 1.. => (div_up(claim.from, step), div_down(claim.to, step)),
        step => (div_up(claim.to, step), div_down(claim.from, step)),
    };
    if from <= to {
        range.explain(reason, Window { from, to, ..claim });
    }
}
