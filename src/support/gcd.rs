//! Euclid's algorithm.

/// The greatest common divisor, which is 0 only for two zeros.
pub(crate) fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// [`gcd`] in 128 bits.
pub(crate) fn wide_gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { wide_gcd(b, a % b) }
}
