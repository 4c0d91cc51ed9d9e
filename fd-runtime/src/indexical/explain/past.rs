//! The views over the domains of a reason, each compiled once for parts of any type.

use super::condition::PastCondition;
use super::range::Past;
use super::term::{PastTerm, Signed, Terms};
use crate::base::Var;
use crate::explain::Reason;
use crate::indexical::evaluate;
use crate::indexical::evaluate::term::Term;
use crate::indexical::evaluate::truth::{self, Truth};
use crate::indexical::evaluate::view::{self, LazyRange, Piece, Window};

/// An operation on two terms, or their comparison.
#[inline(never)]
pub fn pair<T>([a, b]: [&dyn PastTerm; 2], join: fn(Term, Term) -> T, reason: &Reason) -> T {
    join(a.past(reason), b.past(reason))
}

pub fn interval([min, max]: [Signed; 2], reason: &Reason, window: Window) -> Option<Piece> {
    view::interval(min.past(reason), max.past(reason)).first(reason, window)
}

pub fn set(items: Terms, reason: &Reason, window: Window) -> Option<Piece> {
    let mut first = None;
    items(&mut |item| first = view::earlier(first, interval([item, item], reason, window)));
    first
}

pub fn complement(range: Past, reason: &Reason, window: Window) -> Option<Piece> {
    view::complement(range).first(reason, window)
}

pub fn union([a, b]: [Past; 2], reason: &Reason, window: Window) -> Option<Piece> {
    view::union(a, b).first(reason, window)
}

pub fn intersection([a, b]: [Past; 2], reason: &Reason, window: Window) -> Option<Piece> {
    view::intersection(a, b).first(reason, window)
}

pub fn either(
    condition: &dyn PastCondition,
    [then, otherwise]: [Past; 2],
    reason: &Reason,
    window: Window,
) -> Option<Piece> {
    view::either(condition.past(reason), || then, || otherwise).first(reason, window)
}

pub fn shifted(range: Past, offset: Signed, reason: &Reason, window: Window) -> Option<Piece> {
    view::shifted(range, offset.past(reason)).first(reason, window)
}

pub fn times(range: Past, factor: Signed, reason: &Reason, window: Window) -> Option<Piece> {
    evaluate::times(range, factor.past(reason)).first(reason, window)
}

pub fn member(x: Var, range: Past, reason: &Reason) -> Truth {
    truth::member(reason, x, &range)
}
