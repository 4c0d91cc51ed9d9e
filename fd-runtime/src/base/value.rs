//! The integers that a variable can take, and the two bounds that lie beyond them.

use super::Error;

/// The largest value of a variable: 2^62 − 1.
pub const MAX_VALUE: i64 = (1 << 62) - 1;

/// The smallest value of a variable: −(2^62 − 1).
pub const MIN_VALUE: i64 = -MAX_VALUE;

/// The upper bound of a domain that has none. It stands for every integer above [`MAX_VALUE`].
pub const SUP: i64 = MAX_VALUE + 1;

/// The lower bound of a domain that has none. It stands for every integer below [`MIN_VALUE`].
pub const INF: i64 = -SUP;

/// The bound that stands for `number`: itself if it is a value, else [`INF`] or [`SUP`].
#[inline]
pub fn to_bound(number: i128) -> i64 {
    number.clamp(INF.into(), SUP.into()) as i64
}

/// `number` if it is a value, else [`Error::Overflow`].
#[inline]
pub fn to_value(number: i128) -> Result<i64, Error> {
    match to_bound(number) {
        INF | SUP => Err(Error::Overflow),
        value => Ok(value),
    }
}

/// The quotient, rounded down. It panics if `b` is 0.
#[inline]
pub fn div_floor(a: i128, b: i128) -> i128 {
    // A 128-bit division is a library call, and most operands are small.
    let quotient = match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) if a != i64::MIN => i128::from(a / b),
        _ => a / b,
    };
    quotient - i128::from((a < 0) != (b < 0) && quotient * b != a)
}

/// The quotient, rounded up. It panics if `b` is 0.
#[inline]
pub fn div_ceil(a: i128, b: i128) -> i128 {
    -div_floor(-a, b)
}
