//! The non-linear terms, for every mix of signs.

use clpfd::MAX_VALUE;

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

#[test]
fn products() {
    agrees!(x in -4..=4, y in -4..=4, z in -9..=9; { x * y #= z } == x * y == z; .widened(..));
    agrees!(x in 0..=6, y in 0..=6, z in 0..=30; { z #= x * y } == x * y == z);
    agrees!(x in -4..=4, z in -2..=17; { z #= x * x } == x * x == z; .bounds_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3;
        { (x + 1) * (y - z) #< 2 * x * y * z } == (x + 1) * (y - z) < 2 * x * y * z);
    agrees!(x in -3..=3, y in -3..=3; { (x - y) * (x - y) #!= 4 } == (x - y).abs() != 2);
}

#[test]
fn quotients() {
    agrees!(a in -7..=7, b in -3..=3, q in -4..=4; { a / b #= q } == a.checked_div(b) == Some(q); .widened(..));
    agrees!(a in -7..=7, b in -3..=3, q in -4..=4; { q #= a div b } == div(a, b) == Some(q); .widened(..));
    agrees!(a in HUGE, b in HUGE, q in HUGE; { a / b #= q } == a.checked_div(b) == Some(q));
    agrees!(a in HUGE, b in HUGE, q in HUGE; { a div b #< q } == div(a, b).is_some_and(|d| d < q));
}

#[test]
fn remainders() {
    agrees!(a in -8..=8, b in -4..=4, r in -4..=4; { a % b #= r } == a.checked_rem(b) == Some(r); .widened(..));
    agrees!(a in -8..=8, b in -4..=4, r in -4..=4; { r #= a mod b } == modulo(a, b) == Some(r); .widened(..));
    agrees!(a in HUGE, b in HUGE, r in HUGE; { a % b #= r } == a.checked_rem(b) == Some(r));
    agrees!(a in HUGE, b in HUGE, r in HUGE; { a mod b #>= r } == modulo(a, b).is_some_and(|m| m >= r));
    agrees!(a in -20..=20, r in -1..=5; { a mod 5 #= r } == a.rem_euclid(5) == r; .bounds_consistent());
    agrees!(a in -20..=20; { a % -3 #!= 1 } == a % 3 != 1; .domain_consistent());
}

#[test]
fn powers() {
    agrees!(a in -3..=3, b in -3..=4, c in -28..=28; { c #= pow(a, b) } == pow(a, b) == Some(c));
    agrees!(a in -3..=3, b in -3..=3, c in -2..=2; { pow(a, b) #!= c } == pow(a, b).is_some_and(|p| p != c));
    agrees!(a in -1..=1, b in [-MAX_VALUE, -64, 62, 63, 64, 65, MAX_VALUE - 1], c in -2..=2;
        { c #= pow(a, b) } == if a == 0 { b > 0 && c == 0 } else { pow(a, b) == Some(c) });
    agrees!(a in [-2, 2, 3], b in [39, 61, 62, 63, 200], c in [-(1 << 61), 1 << 61, 3i64.pow(39)];
        { c #= pow(a, b) } == pow(a, b) == Some(c); .not_reifiable());
}

#[test]
fn absolute_values_and_extremes() {
    agrees!(x in -5..=5, y in -2..=5; { y #= abs(x) } == x.abs() == y; .domain_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3; { z #= min(x, y) } == x.min(y) == z; .bounds_consistent().widened(..));
    agrees!(x in -3..=3, y in -3..=3, z in -3..=3; { z #= max(x, y) } == x.max(y) == z; .bounds_consistent().widened(..));
    agrees!(x in -2..=2, y in -2..=2, z in -2..=2;
        { max(x, y + 1, -z, 0, x * y) #> abs(min(x, y, z)) }
        == x.max(y + 1).max(-z).max(0).max(x * y) > x.min(y).min(z).abs());
}

#[test]
fn distances() {
    agrees!(x in -3..=3, y in -2..=4, z in -1..=6; { z #= abs(x - y + 1) } == (x - y + 1).abs() == z; .bounds_consistent().widened(..));
    agrees!(x in -90..=90, y in [3], z in 0..=70; { z #= abs(x - y) } == (x - y).abs() == z; .domain_consistent().rounds(16));
    agrees!(x in HUGE, y in HUGE, z in HUGE; { z #= abs(x - y) } == (x - y).abs() == z; .not_reifiable());
    agrees!(x in -2..=2, y in -2..=2, z in -1..=3; { z #!= abs(x - y) } == (x - y).abs() != z);
    for k in [-1, 0, 2] {
        agrees!(x in -2..=3, y in -2..=3; { abs(x - y) #!= k } == (x - y).abs() != k; .rounds(8));
    }
}

#[test]
fn functions_of_integers() {
    for (a, b) in (-3..=3i64).flat_map(|a| (-2..=2).map(move |b| (a, b))) {
        agrees!(x in -9..=9; { x #= a / b || x #= a % b + 5 } == b != 0 && (x == a / b || x == a % b + 5); .rounds(0));
        agrees!(x in -9..=9; { x #= 3 * (a div b) + a mod b } == b != 0 && Some(x) == div(a, b).zip(modulo(a, b)).map(|(d, m)| 3 * d + m); .rounds(0));
        agrees!(x in -9..=9; { x #= pow(a, b) } == Some(x) == pow(a, b); .rounds(0));
        agrees!(x in -9..=9; { x * abs(a) #>= min(a, b) * max(a, b) } == x * a.abs() >= a * b; .rounds(0));
    }
}

#[test]
fn an_undefined_term_falsifies_only_its_nearest_comparison() {
    agrees!(x in -2..=2, y in -2..=2; { 0 * (x / y) #= 0 } == y != 0 && x == x);
    agrees!(x in -2..=2, y in -2..=2; { !(x / y #!= 1) } == y == 0 || x / y == 1);
    agrees!(x in -2..=2, y in -2..=2; { (x % y #= 0) + (y / x #> 0) #= 1 }
        == (y != 0 && x % y == 0) != (x != 0 && y / x > 0));
    agrees!(x in -2..=2, y in -2..=2; { abs(2 / (x / y)) in 1..2 } == y != 0 && x / y != 0);
}
