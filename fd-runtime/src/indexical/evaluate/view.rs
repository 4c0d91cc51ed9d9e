//! Ranges that are never built: each finds its intervals when it is asked for them.

use super::Domains;
use super::extended::{INFINITY, add_down, add_up, widen};
use super::term::Term;
use super::truth::Truth;
use crate::base::{Var, to_bound};
use crate::domain::Context;

/// The integers from the first to the second. Either may be an infinity.
pub type Piece = (i128, i128);

/// The largest shift or factor that is followed exactly. Beyond it, nothing is known.
pub const LARGEST_STEP: i128 = 1 << 100;

/// The number of values that is too many to walk one at a time.
pub const WIDE: u64 = 1 << 12;

/// Which of the two sets that enclose a range is meant. They meet once its variables are fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The values that may be in it.
    Outer,
    /// The values that surely are.
    Inner,
}

/// The part of a range that a question is about. It is never empty.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub from: i128,
    pub to: i128,
    pub side: Side,
    /// Whether each value is negated, which is how a range is walked downwards.
    pub mirrored: bool,
    /// The variable that is being narrowed to the answers, if it is wide.
    pub wide_target: Option<Var>,
}

impl Window {
    #[inline]
    pub fn over(interval: (i64, i64), side: Side) -> Self {
        let (from, to) = widen(interval);
        Self { from, to, side, mirrored: false, wide_target: None }
    }

    /// The same values, for a question about the complement.
    #[inline]
    pub fn other_side(self) -> Self {
        Self { side: if self.side == Side::Outer { Side::Inner } else { Side::Outer }, ..self }
    }

    #[inline]
    pub fn clip(self, (min, max): Piece) -> Option<Piece> {
        let (min, max) = (min.max(self.from), max.min(self.to));
        (min <= max && min != INFINITY && max != -INFINITY).then_some((min, max))
    }

    /// The answer of a range of which nothing is known, unless it is not `defined`.
    pub fn unknown(self, defined: Truth) -> Option<Piece> {
        (self.side == Side::Outer && defined != Truth::No).then_some((self.from, self.to))
    }

    #[inline]
    fn mirror(self, (min, max): Piece) -> Piece {
        if self.mirrored { (-max, -min) } else { (min, max) }
    }

    #[inline]
    fn admits(self, truth: Truth) -> bool {
        truth == Truth::Yes || truth == Truth::Maybe && self.side == Side::Outer
    }
}

pub trait LazyRange<D = Context> {
    /// The first values of the range in the window. The next ones may touch them.
    fn first(&self, cx: &D, window: Window) -> Option<Piece>;

    /// The first values in the window that are not in the range.
    #[inline]
    fn first_gap(&self, cx: &D, mut window: Window) -> Option<Piece> {
        loop {
            match self.first(cx, window) {
                None => return Some((window.from, window.to)),
                Some((min, _)) if min > window.from => return Some((window.from, min - 1)),
                Some((_, max)) if max >= window.to => return None,
                Some((_, max)) => window.from = max + 1,
            }
        }
    }
}

/// A closure as a view.
pub(super) struct Lazy<F>(pub F);

impl<D, F: Fn(&D, Window) -> Option<Piece>> LazyRange<D> for Lazy<F> {
    #[inline]
    fn first(&self, cx: &D, window: Window) -> Option<Piece> {
        (self.0)(cx, window)
    }
}

/// `min..max`
#[inline]
pub fn interval<D>(min: Term, max: Term) -> impl LazyRange<D> {
    Lazy(move |_: &D, window: Window| {
        let ends = if window.side == Side::Outer { (min.min, max.max) } else { (min.max, max.min) };
        window.clip(window.mirror(ends)).filter(|_| window.admits(min.defined & max.defined))
    })
}

/// `{a, b}`
#[inline]
pub fn set<D, const N: usize>(items: [Term; N]) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window| {
        items.iter().filter_map(|&item| interval(item, item).first(cx, window)).min()
    })
}

/// `dom(x)`
#[inline]
pub fn dom<D: Domains>(x: Var) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window: Window| {
        let found = match window.mirrored {
            _ if window.side == Side::Inner && !cx.is_fixed(x) => None,
            // In `X in dom(X) + 5` each hole makes the next one, so the walk would not end.
            _ if window.wide_target == Some(x) => Some(cx.bounds(x)),
            false => cx.interval_after(x, to_bound(window.from)),
            true => cx.interval_before(x, to_bound(-window.from)),
        };
        window.clip(window.mirror(widen(found?)))
    })
}

/// `-range`
#[inline]
pub fn complement<D>(range: impl LazyRange<D>) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window: Window| range.first_gap(cx, window.other_side()))
}

/// `a | b`
#[inline]
pub fn union<D>(a: impl LazyRange<D>, b: impl LazyRange<D>) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window| earlier(a.first(cx, window), b.first(cx, window)))
}

/// `a & b`
#[inline]
pub fn intersection<D>(a: impl LazyRange<D>, b: impl LazyRange<D>) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window| common(window, |w| [a.first(cx, w), b.first(cx, w)]))
}

/// `union(range for ..)`
#[inline]
pub fn union_of<'a, D, T, V: LazyRange<D>>(
    items: &'a [T],
    range: impl Fn(&D, &'a T) -> V,
) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window| {
        items.iter().map(|item| range(cx, item).first(cx, window)).fold(None, earlier)
    })
}

/// `intersection(range for ..)`
#[inline]
pub fn intersection_of<'a, D, T, V: LazyRange<D>>(
    items: &'a [T],
    range: impl Fn(&D, &'a T) -> V,
) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window| {
        let range = &range;
        common(window, |w| items.iter().map(move |item| range(cx, item).first(cx, w)))
    })
}

/// `if condition { then } else { otherwise }`. A branch that is ruled out is not evaluated.
#[inline]
pub fn either<A, B>(
    condition: Truth,
    then: impl FnOnce() -> A,
    otherwise: impl FnOnce() -> B,
) -> Either<A, B> {
    match condition {
        Truth::Yes => Either::Then(then()),
        Truth::No => Either::Otherwise(otherwise()),
        Truth::Maybe => Either::Undecided(then(), otherwise()),
    }
}

pub enum Either<A, B> {
    Then(A),
    Otherwise(B),
    Undecided(A, B),
}

impl<D, A: LazyRange<D>, B: LazyRange<D>> LazyRange<D> for Either<A, B> {
    #[inline]
    fn first(&self, cx: &D, window: Window) -> Option<Piece> {
        match (self, window.side) {
            (Self::Then(a), _) => a.first(cx, window),
            (Self::Otherwise(b), _) => b.first(cx, window),
            (Self::Undecided(a, b), Side::Outer) => {
                earlier(a.first(cx, window), b.first(cx, window))
            }
            (Self::Undecided(a, b), Side::Inner) => {
                common(window, |w| [a.first(cx, w), b.first(cx, w)])
            }
        }
    }
}

/// `range + offset`
#[inline]
pub fn shifted<D>(range: impl LazyRange<D>, offset: Term) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window: Window| {
        let (least, most) = window.mirror((offset.min, offset.max));
        let followed = least >= -LARGEST_STEP && most <= LARGEST_STEP;
        if !followed || !window.admits(offset.defined) || least < most && window.side == Side::Inner
        {
            return window.unknown(offset.defined);
        }
        let (from, to) = (add_down(window.from, -most), add_up(window.to, -least));
        let (min, max) = range.first(cx, Window { from, to, ..window })?;
        window.clip((add_down(min, least), add_up(max, most)))
    })
}

/// The piece that starts first, or else the longer.
#[inline]
pub fn earlier(a: Option<Piece>, b: Option<Piece>) -> Option<Piece> {
    match (a, b) {
        (Some(a), Some(b)) => Some(if (a.0, b.1) <= (b.0, a.1) { a } else { b }),
        _ => a.or(b),
    }
}

/// The first values that some ranges share. `firsts` gives the first piece of each.
#[inline]
fn common<I>(mut window: Window, firsts: impl Fn(Window) -> I) -> Option<Piece>
where
    I: IntoIterator<Item = Option<Piece>>,
{
    loop {
        let (mut min, mut max) = (window.from, window.to);
        for piece in firsts(window) {
            let piece = piece?;
            (min, max) = (min.max(piece.0), max.min(piece.1));
        }
        if min <= max {
            return Some((min, max));
        }
        window.from = min;
    }
}
