//! The non-linear terms, for every mix of signs.

use clpfd::MAX_VALUE;
use clpfd::prelude::*;

/// `agrees!`, for constraints that must also explain all that they do.
macro_rules! explains {
    ($($x:ident in $domain:expr),+; $constraints:tt == $meaning:expr $(; $($option:tt)*)?) => {
        agrees!($($x in $domain),+; $constraints == $meaning; .explained() $($($option)*)?)
    };
}

fn div(a: i64, b: i64) -> Option<i64> {
    (b != 0).then(|| if b > 0 { a.div_euclid(b) } else { (-a).div_euclid(-b) })
}

fn modulo(a: i64, b: i64) -> Option<i64> {
    Some((i128::from(a) - i128::from(div(a, b)?) * i128::from(b)) as i64)
}

fn pow(a: i64, b: i64) -> Option<i64> {
    if a.abs() == 1 { Some(a.pow((b & 1) as u32)) } else { a.checked_pow(b.try_into().ok()?) }
}

const HUGE: [i64; 7] = [-MAX_VALUE, -(1 << 31), -1, 0, 2, (1 << 31) + 1, MAX_VALUE];

/// Values with holes between them: in one word, and in a domain too wide for that.
const SPARSE: [[i64; 8]; 2] =
    [[-9, -6, -2, 0, 1, 3, 4, 12], [-7000, -70, -3, 0, 2, 100, 140, 4900]];

#[test]
fn products() {
    explains!(x in -4..=4, y in -4..=4, z in -9..=9; { x * y #= z } == x * y == z; .widened(..));
    explains!(x in 0..=6, y in 0..=6, z in 0..=30; { z #= x * y } == x * y == z);
    explains!(x in -4..=4, z in -2..=17; { z #= x * x } == x * x == z; .bounds_consistent().widened(..));
    explains!(x in -3..=3, y in -3..=3, z in -3..=3;
        { (x + 1) * (y - z) #< 2 * x * y * z } == (x + 1) * (y - z) < 2 * x * y * z);
    explains!(x in -3..=3, y in -3..=3; { (x - y) * (x - y) #!= 4 } == (x - y).abs() != 2);
}

#[test]
fn quotients() {
    explains!(a in -7..=7, b in -3..=3, q in -4..=4; { a / b #= q } == a.checked_div(b) == Some(q); .widened(..));
    explains!(a in -7..=7, b in -3..=3, q in -4..=4; { q #= a div b } == div(a, b) == Some(q); .widened(..));
    explains!(a in HUGE, b in HUGE, q in HUGE; { a / b #= q } == a.checked_div(b) == Some(q));
    explains!(a in HUGE, b in HUGE, q in HUGE; { a div b #< q } == div(a, b).is_some_and(|d| d < q));
}

#[test]
fn remainders() {
    explains!(a in -8..=8, b in -4..=4, r in -4..=4; { a % b #= r } == a.checked_rem(b) == Some(r); .widened(..));
    explains!(a in -8..=8, b in -4..=4, r in -4..=4; { r #= a mod b } == modulo(a, b) == Some(r); .widened(..));
    explains!(a in HUGE, b in HUGE, r in HUGE; { a % b #= r } == a.checked_rem(b) == Some(r));
    explains!(a in HUGE, b in HUGE, r in HUGE; { a mod b #>= r } == modulo(a, b).is_some_and(|m| m >= r));
    explains!(a in -20..=20, r in -1..=5; { a mod 5 #= r } == a.rem_euclid(5) == r; .bounds_consistent());
    explains!(a in -20..=20; { a % -3 #!= 1 } == a % 3 != 1; .domain_consistent());
}

#[test]
fn powers() {
    explains!(a in -3..=3, b in -3..=4, c in -28..=28; { c #= pow(a, b) } == pow(a, b) == Some(c));
    explains!(a in -3..=3, b in -3..=3, c in -2..=2; { pow(a, b) #!= c } == pow(a, b).is_some_and(|p| p != c));
    explains!(a in -1..=1, b in [-MAX_VALUE, -64, 62, 63, 64, 65, MAX_VALUE - 1], c in -2..=2;
        { c #= pow(a, b) } == if a == 0 { b > 0 && c == 0 } else { pow(a, b) == Some(c) });
    explains!(a in [-2, 2, 3], b in [39, 61, 62, 63, 200], c in [-(1 << 61), 1 << 61, 3i64.pow(39)];
        { c #= pow(a, b) } == pow(a, b) == Some(c); .not_reifiable());
}

#[test]
fn absolute_values_and_extremes() {
    explains!(x in -5..=5, y in -2..=5; { y #= abs(x) } == x.abs() == y; .domain_consistent().widened(..));
    explains!(x in -3..=3, y in -3..=3, z in -3..=3; { z #= min(x, y) } == x.min(y) == z; .bounds_consistent().widened(..));
    explains!(x in -3..=3, y in -3..=3, z in -3..=3; { z #= max(x, y) } == x.max(y) == z; .bounds_consistent().widened(..));
    explains!(x in -2..=2, y in -2..=2, z in -2..=2;
        { max(x, y + 1, -z, 0, x * y) #> abs(min(x, y, z)) }
        == x.max(y + 1).max(-z).max(0).max(x * y) > x.min(y).min(z).abs());
}

#[test]
fn distances() {
    explains!(x in -3..=3, y in -2..=4, z in -1..=6; { z #= abs(x - y + 1) } == (x - y + 1).abs() == z; .bounds_consistent().widened(..));
    explains!(x in -90..=90, y in [3], z in 0..=70; { z #= abs(x - y) } == (x - y).abs() == z; .domain_consistent().rounds(16));
    explains!(x in HUGE, y in HUGE, z in HUGE; { z #= abs(x - y) } == (x - y).abs() == z; .not_reifiable());
    explains!(x in -2..=2, y in -2..=2, z in -1..=3; { z #!= abs(x - y) } == (x - y).abs() != z);
    for k in [-1, 0, 2] {
        explains!(x in -2..=3, y in -2..=3; { abs(x - y) #!= k } == (x - y).abs() != k; .rounds(8));
    }
}

#[test]
fn functions_of_integers() {
    for (a, b) in (-3..=3i64).flat_map(|a| (-2..=2).map(move |b| (a, b))) {
        explains!(x in -9..=9; { x #= a / b || x #= a % b + 5 } == b != 0 && (x == a / b || x == a % b + 5); .rounds(0));
        explains!(x in -9..=9; { x #= 3 * (a div b) + a mod b } == b != 0 && Some(x) == div(a, b).zip(modulo(a, b)).map(|(d, m)| 3 * d + m); .rounds(0));
        explains!(x in -9..=9; { x #= pow(a, b) } == Some(x) == pow(a, b); .rounds(0));
        explains!(x in -9..=9; { x * abs(a) #>= min(a, b) * max(a, b) } == x * a.abs() >= a * b; .rounds(0));
    }
}

#[test]
fn an_undefined_term_falsifies_only_its_nearest_comparison() {
    explains!(x in -2..=2, y in -2..=2; { 0 * (x / y) #= 0 } == y != 0 && x == x);
    explains!(x in -2..=2, y in -2..=2; { !(x / y #!= 1) } == y == 0 || x / y == 1);
    explains!(x in -2..=2, y in -2..=2; { (x % y #= 0) + (y / x #> 0) #= 1 }
        == (y != 0 && x % y == 0) != (x != 0 && y / x > 0));
    explains!(x in -2..=2, y in -2..=2; { abs(2 / (x / y)) in 1..2 } == y != 0 && x / y != 0);
}

#[test]
fn reasons_name_the_holes_that_matter() {
    for d in SPARSE {
        explains!(x in d, y in d, z in d; { z #= x * y } == x * y == z; .widened(-9000..=9000));
        explains!(x in d, z in d; { z #= x * x } == x * x == z; .widened(..));
        explains!(a in d, b in d, q in d; { q #= a / b } == a.checked_div(b) == Some(q));
        explains!(a in d, b in d, q in d; { q #= a div b } == div(a, b) == Some(q));
        explains!(a in d, b in d, r in d; { r #= a % b } == a.checked_rem(b) == Some(r));
        explains!(a in d, b in d, r in d; { r #= a mod b } == modulo(a, b) == Some(r));
        explains!(a in d, b in [-1, 0, 2, 3], c in d; { c #= pow(a, b) } == pow(a, b) == Some(c));
        explains!(x in d, y in d; { y #= abs(x) } == x.abs() == y; .widened(..));
        explains!(x in d, y in d, z in d; { z #= abs(x - y - 2) } == (x - y - 2).abs() == z; .widened(..));
        explains!(x in d, y in d, z in d; { z #= min(x, y) } == x.min(y) == z; .widened(..));
        explains!(x in d, y in d, z in d; { z #= max(x, y) } == x.max(y) == z; .widened(..));
    }
}

#[test]
fn reasons_hold_at_the_ends_of_the_values() {
    explains!(x in HUGE, y in HUGE, z in HUGE; { z #= x * y } == x.checked_mul(y) == Some(z); .not_reifiable());
    explains!(x in HUGE, z in [-1, 0, 4, 1 << 61, MAX_VALUE]; { z #= x * x } == x.checked_mul(x) == Some(z); .not_reifiable());
    explains!(x in HUGE, y in HUGE; { y #= abs(x) } == x.abs() == y; .widened(..));
    explains!(x in HUGE, y in HUGE, z in HUGE; { z #= min(x, y) } == x.min(y) == z; .widened(..));
    explains!(x in HUGE, y in HUGE, z in HUGE; { z #= max(x, y) } == x.max(y) == z; .widened(..));
}

#[test]
fn a_product_explains_what_took_several_rounds() {
    explains!(x in 1..=40, y in 1..=40, z in [221, 323, 397, 899]; { z #= x * y } == x * y == z; .not_reifiable());
}

#[test]
fn posting_a_square_wakes_the_only_other_constraint_on_its_variables() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    store.post(clpfd! { x #< y }).unwrap();
    store.post(clpfd! { x * x #= 25 }).unwrap();
    assert_eq!(store.min(y), 6);
    assert_eq!(store.post(clpfd! { y * y #= 4 }), Err(Error::Inconsistent));
}
