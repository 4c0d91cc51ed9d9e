//! What each range prunes, and when.

use clpfd::prelude::*;

use super::leaves;

indexical! {
    // As the paper prints it.
    idx_diff(X, Y, I) +:
        X in -{val(Y), val(Y)+c(I), val(Y)-c(I)},
        Y in -{val(X), val(X)+c(I), val(X)-c(I)}.

    successor(X, Y) +: X in min(Y)+1..max(Y)+1.
    shifted(X, Y, I) +: X in dom(Y) + c(I).
    angled(X, Y, I) +: X in -<val(Y), val(Y)+c(I)>.
}

#[test]
fn queens_has_the_known_search_tree() -> Result<(), Error> {
    let mut store = Store::new();
    let q = store.vars(16, 1..=16);
    for i in 0..16 {
        for j in i + 1..16_usize {
            store.post(idx_diff(q[i], q[j], j - i))?;
        }
    }
    let solution = store.labeling(&q).first()?.unwrap();
    let rows: Vec<i64> = q.iter().map(|&x| solution[x]).collect();
    assert_eq!(rows, [1, 3, 5, 2, 13, 9, 14, 12, 15, 6, 16, 7, 4, 11, 8, 10]);
    assert_eq!(store.stats().failures, 1833);
    Ok(())
}

#[test]
fn a_full_stop_ends_a_definition() {
    assert_eq!(super::after(.., 1..=3, successor).unwrap(), "2..4; 1..3");
    assert_eq!(super::after(.., [1, 3], |x, y| shifted(x, y, -2)).unwrap(), "-1 | 1; 1 | 3");
    assert_eq!(super::after(0..=5, [1], |x, y| angled(x, y, 2)).unwrap(), "0 | 2 | 4..5; 1");
}

#[test]
fn each_range_prunes() {
    leaves!(x: .., y: [1, 2, 7], { x in dom(y) - 1 | 20..=21 } => "0..1 | 6 | 20..21; 1..2 | 7");
    leaves!(x: .., y: 1..=3, { x in dom(y) * -2 + 1 } => "-5 | -3 | -1; 1..3");
    leaves!(x: .., y: 1..=3, { x in dom(y) * 0 } => "0; 1..3");
    leaves!(x: .., y: 1..=3, { x in -(max(y)..min(y) + 4) } => "inf..2 | 6..sup; 1..3");
    leaves!(x: .., y: 1..=9, { x in (dom(y) & -{4}) + 1 & 3..6 } => "3..4 | 6; 1..9");
    leaves!(x: .., y: [1, 5, 9], { x in 0..card(y) } => "0..3; 1 | 5 | 9");
    leaves!(x: .., y: -7..=7, { x in min(y) /> 2..max(y) /< 2 } => "-3..3; -7..7");
    leaves!(x: .., y: [-7], { x in {val(y) mod 3, val(y) mod -3} } => "-1 | 2; -7");
    leaves!(x: .., y: 0..=9, { x in {} } => Err(Inconsistent));
}

#[test]
fn a_rule_waits_for_each_val() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y, z] = store.array(0..=9);
    store.post(indexical! { x in val(y)..max(z) - 2 })?;
    store.tell(y, 3..)?;
    assert_eq!(store.domain(x).to_string(), "0..9");
    store.tell(y, [3])?;
    assert_eq!(store.domain(x).to_string(), "3..7");
    store.tell(z, ..=6)?;
    assert_eq!(store.domain(x).to_string(), "3..4");
    Ok(())
}

#[test]
fn a_sign_chooses_the_bound_at_run_time() {
    for (k, left) in [(2, "2..10; 1..5"), (0, "0; 1..5"), (-2, "-10..-2; 1..5")] {
        leaves!(x: .., y: 1..=5, { x in min(y) * c(k)..max(y) * c(k) } => left);
    }
}

#[test]
fn an_undecided_condition_keeps_both_branches() {
    leaves!(x: .., y: 0..=1, { x in if min(y) > 0 { 1..2 } else { {7} } } => "1..2 | 7; 0..1");
    leaves!(x: .., y: 1..=2, { x in if min(y) > 0 { 1..2 } else { {7} } } => "1..2; 1..2");
    leaves!(x: .., y: [0, 2], { x in if y in {1} { {1} } else if c(true) { {2} } } => "2; 0 | 2");
}

#[test]
fn a_function_is_called_only_in_the_branch_that_is_taken() {
    let log = |value: i64| value.ilog2();
    leaves!(x: .., y: [9], { x in if val(y) > 0 { {log(val(y))} } else { {-1} } } => "3; 9");
    leaves!(x: .., y: [0], { x in if val(y) > 0 { {log(val(y))} } else { {-1} } } => "-1; 0");
}

#[test]
fn a_product_makes_its_holes_once_its_variable_is_narrow() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(..);
    store.post(indexical! { x in (1..sup) * 3 & (inf..sup) * 2 })?;
    assert_eq!(store.domain(x).to_string(), "6..sup");
    store.tell(x, ..=20)?;
    assert_eq!(store.domain(x).to_string(), "6 | 12 | 18");
    Ok(())
}

#[test]
fn a_wide_variable_that_reads_its_own_domain_does_not_hang() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(..);
    store.post(indexical! { x in -{0}, x in dom(x) + 5, y in -{0}, y in dom(y) + 5 | {-9} })?;
    assert_eq!(store.clone().tell(x, [7]), Err(Error::Inconsistent));
    assert_eq!(store.clone().tell(y, [7]), Err(Error::Inconsistent));
    store.tell(y, [-9])
}
