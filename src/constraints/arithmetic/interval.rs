//! Interval arithmetic in 128 bits, and the hull of the intervals that several cases allow.

use std::ops::Neg;

use fd_runtime::range::Interval;
use fd_runtime::{Context, Failure, INF, SUP, Var, to_bound};

/// Stands for a missing bound. It exceeds every product of two values, and its quotient by any
/// value still exceeds every value, so most formulas need no special case for it.
pub(super) const INFINITY: i128 = 1 << 126;

/// The integers from `min` to `max`.
#[derive(Clone, Copy, Debug)]
pub(super) struct WideInterval {
    pub min: i128,
    pub max: i128,
}

/// A product that saturates at ±[`INFINITY`].
#[inline]
pub(super) fn times(a: i128, b: i128) -> i128 {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => i128::from(a) * i128::from(b),
        _ => a.saturating_mul(b).clamp(-INFINITY, INFINITY),
    }
}

impl WideInterval {
    pub const EMPTY: Self = Self { min: INFINITY, max: -INFINITY };

    #[inline]
    pub fn of(cx: &Context, x: Var) -> Self {
        cx.bounds(x).into()
    }

    /// The bounds of three variables. It is written out because `array::map` would not be inlined.
    #[inline(always)]
    pub fn of_each(cx: &Context, [a, b, c]: [Var; 3]) -> [Self; 3] {
        [Self::of(cx, a), Self::of(cx, b), Self::of(cx, c)]
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.min >= INF.into() && self.max <= SUP.into()
    }

    #[inline]
    pub fn within(self, min: i128, max: i128) -> Self {
        Self { min: self.min.max(min), max: self.max.min(max) }
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        self.within(other.min, other.max)
    }

    #[inline]
    pub fn misses(self, other: Self) -> bool {
        self.intersection(other).is_empty()
    }

    /// The interval of the absolute values.
    #[inline]
    pub fn abs(self) -> Self {
        Self { min: self.min.max(-self.max).max(0), max: self.max.max(-self.min) }
    }

    /// The part from `min` up.
    #[inline]
    pub fn at_least(self, min: i128) -> Self {
        Self { min: self.min.max(min), ..self }
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        if other.is_empty() {
            return self;
        }
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn plus(self, offset: i128) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    /// The interval of `a + b`, for `a` in this one and `b` in the other.
    #[inline]
    pub fn sum(self, other: Self) -> Self {
        let add = |a: i128, b| a.saturating_add(b).clamp(-INFINITY, INFINITY);
        Self { min: add(self.min, other.min), max: add(self.max, other.max) }
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        if negate { -self } else { self }
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        let (a, b) = (times(self.min, other.min), times(self.min, other.max));
        let (c, d) = (times(self.max, other.min), times(self.max, other.max));
        Self { min: a.min(b).min(c).min(d), max: a.max(b).max(c).max(d) }
    }

    /// Narrows `x` to this interval.
    #[inline]
    pub fn impose(self, cx: &mut Context, x: Var) -> Result<(), Failure> {
        if self.is_empty() {
            return cx.set_bounds(x, SUP, INF);
        }
        cx.set_bounds(x, to_bound(self.min), to_bound(self.max))
    }
}

impl From<Interval> for WideInterval {
    #[inline]
    fn from((min, max): Interval) -> Self {
        Self {
            min: if min == INF { -INFINITY } else { min.into() },
            max: if max == SUP { INFINITY } else { max.into() },
        }
    }
}

impl Neg for WideInterval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { min: -self.max, max: -self.min }
    }
}

/// For each of three variables, the hull of its intervals over several cases, such as the mixes of
/// signs. A value outside the hull belongs to no case, and can be pruned.
pub(super) struct CaseHull([WideInterval; 3]);

impl CaseHull {
    pub fn new() -> Self {
        Self([WideInterval::EMPTY; 3])
    }

    /// Widens the hulls by a case, unless it is impossible because one of its intervals is empty.
    #[inline]
    pub fn add_case(&mut self, case: [WideInterval; 3]) {
        if !case.iter().any(|interval| interval.is_empty()) {
            self.0.iter_mut().zip(case).for_each(|(all, one)| *all = all.hull(one));
        }
    }

    /// Whether no case was possible.
    pub fn is_empty(&self) -> bool {
        self.0[0].is_empty()
    }

    #[inline]
    pub fn impose(self, cx: &mut Context, vars: [Var; 3]) -> Result<(), Failure> {
        vars.into_iter().zip(self.0).try_for_each(|(x, interval)| interval.impose(cx, x))
    }
}
