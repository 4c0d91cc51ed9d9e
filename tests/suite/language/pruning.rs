//! What is noticed before the variables are fixed, and how many temporaries that takes.

use clpfd::prelude::*;

fn temporaries<C: Constraint>(constraint: impl FnOnce([Var; 3]) -> C) -> usize {
    let mut store = Store::new();
    let vars = store.array(1..=9);
    store.post(constraint(vars)).unwrap();
    let cx = store.context();
    cx.vars_from(3).filter(|&x| !cx.is_fixed(x)).count()
}

#[test]
fn only_non_linear_terms_take_temporaries() {
    let (i, j) = (2, 5);
    assert_eq!(temporaries(|[x, y, z]| clpfd! { (i + 1) * (x - 2 * y) #< abs(i - j) * z + x }), 0);
    assert_eq!(temporaries(|[x, y, z]| clpfd! { z #= x * y }), 0);
    assert_eq!(temporaries(|[x, y, z]| clpfd! { x * y + z #> 9, y * x #< 50 + 2 * x * y }), 1);
    assert_eq!(temporaries(|[x, y, z]| clpfd! { x #< y #==> y #< z }), 1);
}

#[test]
fn a_reified_comparison_is_decided_early() -> Result<(), Error> {
    let mut store = Store::new();
    let ([x, y], [below, three, outside]) = (store.array(0..=9), store.array(0..=1));
    store.post(clpfd! { below #<==> x #< y, three #<==> x #= 3, outside #<==> x in 3 | 8..9 })?;
    store.post(clpfd! { x #!= 3, x #<= 5, y #> 5 })?;
    assert_eq!([below, three, outside].map(|b| store.value(b)), [Some(1), Some(0), Some(0)]);
    assert_eq!(store.size(x), 5);
    Ok(())
}

#[test]
fn a_square_is_not_negative() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, y) = (store.var(-5..=5), store.var(..));
    store.post(clpfd! { y #= x * x + 1 })?;
    assert_eq!(store.domain(y).to_string(), "1..26");
    store.post(clpfd! { y #< 17 })?;
    assert_eq!(store.domain(x).to_string(), "-3..3");
    Ok(())
}

#[test]
fn fused_disequalities_are_one_propagator_each_way() -> Result<(), Error> {
    let mut store = Store::new();
    let ([x, y], i) = (store.array(1..=8), 2);
    store.post(clpfd! { x #!= y, x #!= y + i, x + i #!= y })?;
    assert_eq!((store.degree(x), store.degree(y)), (1, 1));
    store.tell(y, [4])?;
    assert_eq!(store.domain(x).to_string(), "1 | 3 | 5 | 7..8");
    Ok(())
}

/// What is left of `y`, from 1 to 8, once `x` is fixed to 4.
fn left_by<C: Constraint>(constraint: impl FnOnce([Var; 3]) -> C) -> String {
    let mut store = Store::new();
    let vars @ [x, y, _] = store.array(1..=8);
    store.post(constraint(vars)).unwrap();
    store.tell(x, [4]).unwrap();
    store.domain(y).to_string()
}

#[test]
fn a_distance_from_a_fixed_variable_makes_holes() {
    let k = 2;
    assert_eq!(left_by(|[x, y, _]| clpfd! { abs(x - y) #!= k }), "1 | 3..5 | 7..8");
    assert_eq!(left_by(|[x, y, z]| clpfd! { abs(x - y) #= z, z #!= 2 }), "1 | 3 | 5 | 7..8");
    assert_eq!(left_by(|[x, y, _]| clpfd! { abs(y - x) #= k }), "2 | 6");
    assert_eq!(left_by(|[x, y, _]| clpfd! { abs(x - y) #> k }), "1 | 7..8");
    assert_eq!(temporaries(|[x, y, z]| clpfd! { abs(x - y) #!= k, abs(x - y) #= z }), 0);
}

#[test]
fn a_remainder_sifts_a_small_domain() {
    assert_eq!(left_by(|[x, y, _]| clpfd! { y mod x #= 2 }), "2 | 6");
    assert_eq!(left_by(|[_, y, _]| clpfd! { y % 3 #!= 2 }), "1 | 3..4 | 6..7");
}
