//! Reification, connectives and `in`.

use clpfd::prelude::*;
use clpfd::testing::check;

#[test]
fn connectives_of_comparisons() {
    agrees!(x in 0..=3, y in 0..=3; { x + 2 #<= y || y + 1 #<= x } == x + 2 <= y || y < x; .widened(..));
    agrees!(x in 0..=3, y in 0..=3; { x #= 1 || y #= 2 || x #= y && x #> 1 } == x == 1 || y == 2 || x == y && x > 1);
    agrees!(x in 0..=3, y in 0..=3; { x #> 1 #==> y #> 1 #==> x #= y } == x <= 1 || y <= 1 || x == y);
    agrees!(x in 0..=3, y in 0..=3; { x #> 1 #<== y #!= x } == x > 1 || y == x);
    agrees!(x in 0..=3, y in 0..=3; { x #> 1 #<==> !(y #< 2) } == (x > 1) == (y >= 2));
    agrees!(x in 0..=3, y in 0..=3; { !x #= y && !(x #< 1 && y #> 2) } == x != y && !(x < 1 && y > 2));
}

#[test]
fn variables_as_truth_values() {
    agrees!(a in 0..=1, b in 0..=1, c in 0..=1, d in 0..=1; { a || !b || c || !d } == a + c + 2 > b + d; .domain_consistent());
    agrees!(a in 0..=1, b in 0..=1, c in 0..=1; { a #<==> b #<==> c } == (a == b) == (c == 1));
    agrees!(a in 0..=1, b in 0..=1, c in 0..=1; { a #<==> b && !c } == a == b * (1 - c); .domain_consistent());
    agrees!(b in 0..=1, x in -2..=2; { b #<==> x #= 1 } == (b == 1) == (x == 1); .domain_consistent());
    agrees!(b in 0..=1, x in -2..=2; { x #> 0 #==> b } == x <= 0 || b == 1; .domain_consistent());
    agrees!(b in 0..=1; { b || 0, 1, true, !false } == b == 1);
}

#[test]
fn constraints_as_terms() {
    agrees!(x in 0..=2, y in 0..=2, n in 0..=3; { (x #= y) + (x #< 1) + (!(y in {1})) #= n }
        == i64::from(x == y) + i64::from(x < 1) + i64::from(y != 1) == n);
    agrees!(x in 0..=2, y in 0..=2; { 2 * (all_different([x, y, 1])) #> (x) } == x != y && x == 0 && y == 2);
    agrees!(x in 0..=2, y in 0..=2; { (all_different([x, y].iter())) #= ({ clpfd! { x #< 1 } }) } == (x != y) == (x < 1));
}

#[test]
fn ranges() {
    let (n, odd) = (2u8, vec![-3, 1, 3]);
    agrees!(x in -5..=5; { x in -1..n | {4, -n * 2} } == (-1..=2).contains(&x) || x.abs() == 4; .domain_consistent());
    agrees!(x in -5..=5; { x in -(inf..-3 | 3..=sup) & -<0, 1> } == matches!(x, -2 | -1 | 2); .widened(..));
    agrees!(x in -5..=5; { x in (0..2) * 3 - n | -5 } == matches!(x, -5 | -2 | 1 | 4));
    agrees!(x in -3..=3, y in 0..=2; { x + y in odd } == odd.contains(&(x + y)));
    agrees!(x in -3..=3; { x in {} || x in 2..1 || x in [0, abs(-3)] } == x == 0 || x == 3);
}

#[test]
fn lists_of_constraints() {
    let each = |x: &[Var]| Vec::from_iter(x.windows(2).map(|w| clpfd! { w[0] #< w[1] }));
    check(vec![0..=2; 4], |x| any_of(each(x)), |v| v.windows(2).any(|w| w[0] < w[1])).assert();
    check(vec![0..=3; 3], |x| all_of(each(x)), |v| v.windows(2).all(|w| w[0] < w[1])).assert();
    check([0..=1], |x| any_of(each(x)), |_| false).assert();
    check([0..=1], |x| all_of(each(x)), |_| true).assert();
}

#[test]
fn a_truth_value_in_a_list_of_constraints_needs_no_temporary() {
    let mut store = Store::new();
    let flags = store.vars(4, 0..=1);
    let before = store.context().vars().len();
    store.post(any_of(flags.iter().map(|flag| clpfd! { flag }))).unwrap();
    store.post(any_of(flags.iter().map(|flag| clpfd! { flag #= 0 }))).unwrap();
    assert_eq!(store.context().vars().len(), before);
    assert_eq!(store.labeling(&flags).count(), Ok(14));
}
