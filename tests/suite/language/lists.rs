//! Terms and global constraints over lists and generators.

use clpfd::prelude::*;

#[test]
fn elements() {
    let costs = [4, -1, 4];
    agrees!(i in -1..=3, c in -1..=4; { c #= element(costs, i) } == usize::try_from(i).is_ok_and(|i| costs.get(i) == Some(&c)); .domain_consistent());
    agrees!(i in -1..=3, x in 0..=2, y in 0..=2; { element([x, 1, y + 1], i - 1) #> x }
        == (1..=3).contains(&i) && [x, 1, y + 1][i as usize - 1] > x);
    agrees!(i in 0..=1; { !(element([], i) #= 0) } == i == i);
}

#[test]
fn counts_and_extremes() {
    agrees!(x in 0..=2, y in 0..=2, z in 0..=2; { count([x, y, 2, z - 1], x) #= z }
        == [x, y, 2, z - 1].iter().filter(|&&v| v == x).count() as i64 == z);
    agrees!(x in -2..=2, y in -2..=2; { max(x * k for k in -1..=2) #= min([y, y].iter()) } == (2 * x).max(-x) == y);
}

#[test]
fn generators() {
    agrees!(x in 0..=2, y in 0..=2; { sum((k * x for k in 1..3)) #> y, all_different((v + 1 for v in [x, y])) } == 3 * x > y && x != y);
    agrees!(x in -2..=2, y in -2..=2; { sum(k * x + y * y for k in 0..4 if k != 2) #= 7 } == 4 * x + 3 * y * y == 7);
    agrees!(x in 0..=3, y in 0..=3; { sum((v #= k) for v in [x, y] for k in 1..3) #= 1 }
        == (1..3).contains(&x) != (1..3).contains(&y));
    agrees!(x in -1..=3; { sum(sum(6 / (x + j) for j in 0..i) for i in 1..=2) #> 7 } == x > 0 && 12 / x.max(1) + 6 / (x + 1).max(1) > 7);
    agrees!(x in 0..=3, y in 0..=3; { all_different(v + i for (i, v) in [x, y].iter().enumerate()) } == x != y + 1);
}

#[test]
fn terms_in_global_constraints() {
    agrees!(x in -1..=2, y in 0..=2; { all_different([x, 1, 2 / x, y + 1]) }
        == x == -1 && y > 0);
    agrees!(x in 0..=2, y in 0..=2; { count(&[x, y, 1], 1, x + 1) } == i64::from(x == 1) + i64::from(y == 1) == x);
    agrees!(x in 0..=1; { all_different([]), x #> 0 } == x == 1);
}

#[test]
fn lists_are_read_and_not_moved() -> Result<(), Error> {
    let mut store = Store::new();
    let owned = store.vars(3, 0..=3);
    let (slice, iterator) = (&owned[..], owned.iter());
    store.post(clpfd! {
        all_different(owned), sum(owned) #= 6, sum(&slice) #= sum(iterator),
        max(slice) #= element(owned.iter().rev(), 0), min(&owned[..2]) #= owned[0],
    })?;
    assert_eq!(store.labeling(&owned).first()?.unwrap().values(slice), [1, 2, 3]);
    assert_eq!(iterator.len(), 3);
    Ok(())
}

#[test]
fn a_constraint_of_the_users_may_have_a_name_of_the_librarys() -> Result<(), Error> {
    fn maximum(vars: &[Var], most: i64) -> impl Constraint + use<> {
        clpfd! { max(vars) #<= most }
    }

    let mut store = Store::new();
    let xs = store.vars(2, 0..=9);
    store.post(clpfd! { maximum(&xs, 2), maximum(xs, 3) })?;
    assert_eq!(store.labeling(&xs).count()?, 9);
    Ok(())
}
