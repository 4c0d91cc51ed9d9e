//! The pointwise product, the one range that can have more intervals than fit in memory.

use super::extended::{INFINITY, div_down, div_up, mul_down, mul_up};
use super::term::Term;
use super::view::{LARGEST_STEP, Lazy, LazyRange, Piece, Side, WIDE, Window};

/// `range * factor`
///
/// In a window with `WIDE` multiples or more, only the ends of each interval count. So a rule
/// with a product also wakes when its own variable narrows.
#[inline]
pub fn times<D>(range: impl LazyRange<D>, factor: Term) -> impl LazyRange<D> {
    Lazy(move |cx: &D, window: Window| match factor.value() {
        Some(0) => {
            let anywhere = Window { from: -INFINITY, to: INFINITY, ..window };
            range.first(cx, anywhere).and(window.clip((0, 0)))
        }
        Some(factor) if factor.abs() <= LARGEST_STEP => first_multiples(&range, cx, window, factor),
        _ => window.unknown(factor.defined),
    })
}

fn first_multiples<D>(
    range: &dyn LazyRange<D>,
    cx: &D,
    window: Window,
    factor: i128,
) -> Option<Piece> {
    let (step, mirrored) = (factor.abs(), window.mirrored != (factor < 0));
    let (from, to) = (div_up(window.from, step), div_down(window.to, step));
    if from > to {
        return None;
    }
    let (min, max) = range.first(cx, Window { from, to, mirrored, ..window })?;
    let last = match window.side {
        _ if step == 1 => max,
        _ if to.abs_diff(from) < WIDE.into() => min,
        Side::Outer => max,
        Side::Inner => return None,
    };
    window.clip((mul_down(min, step), mul_up(last, step)))
}
