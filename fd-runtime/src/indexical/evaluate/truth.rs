//! Conditions, as far as the current domains decide them.

use core::ops::{BitAnd, BitOr, Not};

use super::Domains;
use super::view::{LazyRange, Side, Window};
use crate::base::{INF, Var};

/// Whether something will hold once its variables are fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

impl Truth {
    #[inline(always)]
    pub fn new(surely: bool, surely_not: bool) -> Self {
        match (surely, surely_not) {
            (_, true) => Self::No,
            (true, _) => Self::Yes,
            _ => Self::Maybe,
        }
    }
}

impl Not for Truth {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::new(self == Self::No, self == Self::Yes)
    }
}

impl BitAnd for Truth {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl BitOr for Truth {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.max(other)
    }
}

/// `x in range`.
pub fn member<D: Domains>(cx: &D, x: Var, range: &(impl LazyRange<D> + ?Sized)) -> Truth {
    let windows =
        |side| cx.intervals_from(x, INF).map(move |interval| Window::over(interval, side));
    if windows(Side::Outer).all(|window| range.first(cx, window).is_none()) {
        Truth::No
    } else if windows(Side::Inner).all(|window| range.first_gap(cx, window).is_none()) {
        Truth::Yes
    } else {
        Truth::Maybe
    }
}
