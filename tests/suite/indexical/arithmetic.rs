//! Huge values, missing bounds and undefined terms.

use clpfd::prelude::*;
use clpfd::primitives::{equal_const, times};
use clpfd::{MAX_VALUE, MIN_VALUE};

use super::{after, leaves};

#[test]
fn a_missing_bound_is_an_infinity() {
    leaves!(x: .., y: .., { x in min(y) + 5..max(y) - 5 } => "inf..sup; inf..sup");
    leaves!(x: .., y: 0.., { x in min(y) /> 2..max(y) /< 2 } => "0..sup; 0..sup");
    leaves!(x: .., y: 1.., { x in -3 * max(y) + c(MAX_VALUE)..-3 * min(y) } => "inf..-3; 1..sup");
    leaves!(x: .., y: .., { x in min(y) * c(0)..max(y) * 0 } => "0; inf..sup");
    leaves!(x: .., y: 2.., { x in 7 /< max(y)..7 /< min(y) } => "0..3; 2..sup");
    leaves!(x: .., y: ..=0, { x in dom(y) * -1 + 3 } => "3..sup; inf..0");
    leaves!(x: .., y: .., { x in inf + 1..min(sup, 4) } => "inf..4; inf..sup");
    leaves!(x: .., y: .., { x in {sup} } => Err(Inconsistent));
}

#[test]
fn intermediate_values_are_exact() {
    let both = format!("{MAX_VALUE}; {MAX_VALUE}");
    leaves!(x: .., y: [MAX_VALUE], { x in {val(y) + val(y) + val(y) - 2 * val(y)} } => both);
    leaves!(x: .., y: [MAX_VALUE], { x in {val(y) * val(y) /< val(y)} } => both);
    leaves!(x: .., y: [MAX_VALUE], { x in dom(y) + 4 * val(y) - 4 * val(y) } => both);
    let untouched = format!("-9..9; {MIN_VALUE}");
    leaves!(x: -9..=9, y: [MIN_VALUE], { x in -{val(y) + val(y), 4 * val(y)} } => untouched);
}

#[test]
fn a_value_that_is_too_large_is_an_overflow_only_where_it_could_be_taken() {
    leaves!(x: .., y: [MAX_VALUE], { x in min(y) + 1..sup } => Err(Overflow));
    leaves!(x: 0.., y: [MAX_VALUE], { x in -(0..2 * val(y)) } => Err(Overflow));
    leaves!(x: .., y: [MAX_VALUE], { x in dom(y) + 1 } => Err(Overflow));
    leaves!(x: 0..=MAX_VALUE, y: [MAX_VALUE], { x in dom(y) + 1 } => Err(Inconsistent));
    assert_eq!(after(.., [1 << 40], |x, y| times(y, y, x)), Err(Error::Overflow));
    assert_eq!(after(0..=100, [1 << 40], |x, y| times(y, y, x)), Err(Error::Inconsistent));
}

#[test]
fn beyond_128_bits_a_rule_is_decided_or_an_overflow() {
    let kept = format!("5; {MAX_VALUE}");
    leaves!(x: [5], y: [MAX_VALUE], { x in inf..val(y) * val(y) * val(y) } => kept);
    leaves!(x: [5], y: [MAX_VALUE], { x in val(y) * val(y) * val(y)..sup } => Err(Inconsistent));
    leaves!(x: [5], y: [MAX_VALUE], { x in {val(y) * val(y) * val(y) mod 7} } => Err(Overflow));
    leaves!(x: [5], y: [MAX_VALUE], { x in -{val(y) * val(y) * val(y) mod 7} } => Err(Overflow));
    leaves!(x: [5], y: [0], { x in {sup + inf} } => Err(Overflow));
}

#[test]
fn an_integer_that_is_no_value_is_an_overflow() {
    leaves!(x: 0..=9, y: .., { x in 0..c(u64::MAX) } => Err(Overflow));
    assert_eq!(after(.., .., |x, _| equal_const(x, i128::MIN)), Err(Error::Overflow));
    assert_eq!(after(.., .., |_, _| equal_const(i64::MAX, 0)), Err(Error::Overflow));
}

#[test]
fn an_undefined_term_empties_its_nearest_range() {
    leaves!(x: 0..=9, y: [0], { x in 0..6 /< val(y) } => Err(Inconsistent));
    leaves!(x: 0..=9, y: [0], { x in 0..6 /< val(y) | 7..8 } => "7..8; 0");
    leaves!(x: 0..=9, y: [0], { x in {3, 0 * (1 mod val(y))} } => "3; 0");
    leaves!(x: 0..=9, y: [0], { x in -((0..9) + 1 /> val(y)) } => "0..9; 0");
    leaves!(x: 0..=9, y: [0], { x in if 1 /< val(y) != 5 { {1} } else { {2} } } => "2; 0");
    leaves!(x: 0..=9, y: [-4], { x in {i64::checked_isqrt(val(y)), 5} } => "5; -4");
}

#[test]
fn a_thousand_terms_compile() {
    macro_rules! tenfold {
        ($x:ident [] $($terms:tt)*) => { indexical! { $x in 0 $($terms)*..sup } };
        ($x:ident [* $($more:tt)*] $($t:tt)*) => {
            tenfold!($x [$($more)*] $($t)* $($t)* $($t)* $($t)* $($t)* $($t)* $($t)* $($t)* $($t)* $($t)*)
        };
    }
    assert_eq!(after(.., 2..=3, |x, y| tenfold!(x [* * *] + min(y))).unwrap(), "2000..sup; 2..3");
}
