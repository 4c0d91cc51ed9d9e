//! Terms, as the bounds on the value that they will have.

use core::ops::{Add, Mul, Neg, Sub};

use super::Domains;
use super::extended::{INFINITY, add_down, add_up, div_down, is_finite, mul_down, mul_up, widen};
use super::truth::Truth;
use crate::base::{Var, div_floor};
use crate::domain::Context;

/// What is known of a term. With its variables fixed the bounds meet, unless it outgrew `i128`.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub min: i128,
    pub max: i128,
    pub defined: Truth,
}

/// An integer.
#[inline(always)]
pub fn exactly(value: i64) -> Term {
    Term::between(value.into(), value.into())
}

/// The value of `x`, whether it was read by `min`, `max` or `val`.
#[inline(always)]
pub fn bounds(cx: &impl Domains, x: Var) -> Term {
    let (min, max) = widen(cx.bounds(x));
    Term::between(min, max)
}

/// The size of the domain of `x`, which ends as 1.
#[inline]
pub fn card(cx: &Context, x: Var) -> Term {
    Term::between(1, if cx.is_bounded(x) { cx.size(x).into() } else { INFINITY })
}

/// The user's function, which is called only once its arguments are known.
#[inline]
pub fn call<const N: usize>(
    function: &impl Fn([i64; N]) -> Option<i64>,
    arguments: [Term; N],
) -> Term {
    let mut values = [0; N];
    if arguments.iter().any(|argument| argument.defined == Truth::No) {
        return Term::UNDEFINED;
    }
    for (value, argument) in values.iter_mut().zip(arguments) {
        match argument.value().map(i64::try_from) {
            Some(Ok(known)) => *value = known,
            _ => return Term::UNKNOWN,
        }
    }
    function(values).map_or(Term::UNDEFINED, |bound| {
        let (min, max) = widen((bound, bound));
        Term::between(min, max)
    })
}

impl Term {
    pub const INF: Self = Self::between(-INFINITY, -INFINITY);
    pub const SUP: Self = Self::between(INFINITY, INFINITY);
    const UNDEFINED: Self = Self { min: 0, max: 0, defined: Truth::No };
    pub const UNKNOWN: Self = Self { min: -INFINITY, max: INFINITY, defined: Truth::Maybe };

    #[inline(always)]
    const fn between(min: i128, max: i128) -> Self {
        Self { min, max, defined: Truth::Yes }
    }

    /// The result of an operation that is defined where both operands are.
    #[inline(always)]
    fn joined(self, other: Self, min: i128, max: i128) -> Self {
        Self { min, max, defined: self.defined & other.defined }
    }

    /// The integer that it surely is.
    #[inline]
    pub fn value(self) -> Option<i128> {
        let known = self.min == self.max && self.defined == Truth::Yes && is_finite(self.min);
        known.then_some(self.min)
    }

    /// The same, undefined where it is zero.
    #[inline]
    fn as_divisor(self) -> Self {
        Self { defined: self.differs(exactly(0)), ..self }
    }

    #[inline]
    pub fn least(self, other: Self) -> Self {
        self.joined(other, self.min.min(other.min), self.max.min(other.max))
    }

    #[inline]
    pub fn greatest(self, other: Self) -> Self {
        -(-self).least(-other)
    }

    /// `/<`
    pub fn div_down(self, divisor: Self) -> Self {
        if let Some(by @ 1..) = divisor.value() {
            return Self { min: div_down(self.min, by), max: div_down(self.max, by), ..self };
        }
        let (mut min, mut max) = (INFINITY, -INFINITY);
        let signs = [(divisor.min, divisor.max.min(-1)), (divisor.min.max(1), divisor.max)];
        for (first, last) in signs.into_iter().filter(|(first, last)| first <= last) {
            for (a, b) in [(self.min, first), (self.min, last), (self.max, first), (self.max, last)]
            {
                let quotient = div_down(a, b);
                (min, max) = (min.min(quotient), max.max(quotient));
            }
        }
        self.joined(divisor.as_divisor(), min, max)
    }

    /// `mod`, which has the sign of the divisor.
    pub fn modulo(self, divisor: Self) -> Self {
        let (min, max) = match self.value().zip(divisor.value()) {
            Some((a, b)) if b != 0 => {
                // The product may not fit, but the difference does.
                let rest = a.wrapping_sub(div_floor(a, b).wrapping_mul(b));
                (rest, rest)
            }
            _ => (add_down(divisor.min, 1).min(0), add_up(divisor.max, -1).max(0)),
        };
        self.joined(divisor.as_divisor(), min, max)
    }

    /// A comparison is false if either side is undefined.
    #[inline(always)]
    fn compared(self, other: Self, surely: bool, surely_not: bool) -> Truth {
        Truth::new(surely, surely_not) & self.defined & other.defined
    }

    #[inline]
    pub fn at_most(self, other: Self) -> Truth {
        self.compared(other, self.max <= other.min, self.min > other.max)
    }

    #[inline]
    pub fn less(self, other: Self) -> Truth {
        self.compared(other, self.max < other.min, self.min >= other.max)
    }

    #[inline]
    pub fn equals(self, other: Self) -> Truth {
        self.at_most(other) & other.at_most(self)
    }

    #[inline]
    pub fn differs(self, other: Self) -> Truth {
        self.less(other) | other.less(self)
    }
}

impl Neg for Term {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { min: -self.max, max: -self.min, ..self }
    }
}

impl Add for Term {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.joined(other, add_down(self.min, other.min), add_up(self.max, other.max))
    }
}

impl Sub for Term {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Term {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        // The sign of each end of one factor says which end of the other gives the extreme.
        let by = |factor: i128| {
            let (low, high) = if factor < 0 { (self.max, self.min) } else { (self.min, self.max) };
            (mul_down(low, factor), mul_up(high, factor))
        };
        let first = by(other.min);
        let last = if other.min == other.max { first } else { by(other.max) };
        self.joined(other, first.0.min(last.0), first.1.max(last.1))
    }
}
