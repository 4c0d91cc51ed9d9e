//! `c = pow(a, b)`.

use fd_runtime::{Chain, Context, Failure, Propagator, Reason, SUP, Status, Var, Watches};

use super::explain::{Bounds, explain_bounds, explain_domains};
use super::interval::{CaseHull, INFINITY, WideInterval, times};

/// With an exponent this large, only the bases −1, 0 and 1 give a power that is a value, so only
/// the parity of the exponent matters.
const LARGE_EXPONENT: i128 = 63;

/// `c = pow(a, b)`, as `[a, b, c]`. Each exponent is a case of its own.
#[derive(Clone)]
pub(crate) struct Power(pub [Var; 3]);

/// `base` to a positive `exponent`, saturating at [`INFINITY`].
fn power(base: i128, exponent: u32) -> i128 {
    (1..exponent).fold(base, |product, _| times(product, base))
}

/// The `exponent`-th root, rounded down. Requires that `number` is not negative.
#[inline]
fn root(number: i128, exponent: u32) -> i128 {
    debug_assert!(number >= 0);
    if number > SUP.into() || exponent == 1 {
        return number;
    }
    if exponent == 2 {
        return (number as u64).isqrt().into();
    }
    // The float is off by at most one, and the loop makes the result exact on any platform.
    let mut root = (number as f64).powf(f64::from(exponent).recip()) as i128 + 2;
    while power(root, exponent) > number {
        root -= 1;
    }
    root
}

/// Narrows `a` and `c` for `c = a^exponent`. Requires a positive exponent, and that neither
/// interval has a negative number.
#[inline]
fn narrow_non_negative(
    a: WideInterval,
    exponent: u32,
    c: WideInterval,
) -> (WideInterval, WideInterval) {
    debug_assert!(exponent > 0 && a.min >= 0 && c.min >= 0);
    if a.is_empty() || c.is_empty() {
        return (WideInterval::EMPTY, WideInterval::EMPTY);
    }
    let min = if power(a.min, exponent) < c.min { root(c.min - 1, exponent) + 1 } else { a.min };
    let max = if power(a.max, exponent) > c.max { root(c.max, exponent) } else { a.max };
    (WideInterval { min, max }, c.within(power(min, exponent), power(max, exponent)))
}

/// Adds the cases in which `b` is in `exponents`, all of which give the same powers as `exponent`.
#[inline]
fn add_case(
    cases: &mut CaseHull,
    a: WideInterval,
    exponents: WideInterval,
    exponent: u32,
    c: WideInterval,
) {
    if exponent == 0 {
        return cases.add_case([a, exponents, c.within(1, 1)]);
    }
    for negative in [false, true] {
        let flips = negative && exponent % 2 == 1;
        let (a, c) = narrow_non_negative(
            a.negated_if(negative).at_least(0),
            exponent,
            c.negated_if(flips).at_least(0),
        );
        cases.add_case([a.negated_if(negative), exponents, c.negated_if(flips)]);
    }
}

/// Moves both bounds inward to the nearest numbers with the parity of `representative`.
#[inline]
fn with_parity(interval: WideInterval, representative: u32) -> WideInterval {
    let differs = |bound: i128| (bound ^ i128::from(representative)) & 1;
    WideInterval {
        min: interval.min + differs(interval.min),
        max: interval.max - differs(interval.max),
    }
}

#[inline]
fn cases([a, b, c]: Bounds) -> CaseHull {
    let mut cases = CaseHull::new();
    for exponent in b.min.max(0)..b.max.min(LARGE_EXPONENT - 1) + 1 {
        add_case(&mut cases, a, b.within(exponent, exponent), exponent as u32, c);
    }
    for representative in [LARGE_EXPONENT as u32, LARGE_EXPONENT as u32 + 1] {
        if b.max >= LARGE_EXPONENT {
            add_case(
                &mut cases,
                a,
                with_parity(b.at_least(LARGE_EXPONENT), representative),
                representative,
                c,
            );
        }
        if b.min < 0 {
            let negative = with_parity(b.within(-INFINITY, -1), representative);
            add_case(&mut cases, a.within(1, 1), negative, representative, c);
            add_case(&mut cases, a.within(-1, -1), negative, representative, c);
        }
    }
    cases
}

impl Propagator for Power {
    const BOXED: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cases(WideInterval::of_each(cx, self.0)).impose(cx, self.0).map(|()| Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !explain_bounds(reason, &self.0, &|bounds| cases(bounds).is_empty()) {
            explain_domains(reason, &self.0);
        }
    }
}
