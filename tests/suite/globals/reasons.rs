//! How short the reasons are, of the globals and of the functions. `check` sees that they are right.

use clpfd::prelude::*;

/// Posts the constraint on variables in `root`, narrows them all at once to `bounds`, and gives the
/// reason for the failure. The variables are called a, b, c and so on.
fn reason<const N: usize, C: Constraint>(
    root: std::ops::RangeInclusive<i64>,
    bounds: [(i64, i64); N],
    constraint: impl Fn([Var; N]) -> C,
) -> String {
    let mut store = Store::new();
    let vars = store.array(root);
    store.post(constraint(vars)).unwrap();
    store.start_log().expect("there is no limit");
    store.mark();
    for (x, (min, max)) in vars.into_iter().zip(bounds) {
        store.narrow(|cx| cx.set_bounds(x, min, max)).unwrap();
    }
    assert_eq!(store.propagate(u64::MAX), Err(Error::Inconsistent));
    let mut answer = Default::default();
    store.explain_failure(&mut answer);
    assert!(!answer.needs_decisions && answer.untrue.is_none());
    let mut atoms = Vec::from_iter(answer.facts.iter().map(|fact| fact.atom));
    atoms.sort_unstable();
    atoms.dedup();
    let rename =
        |text: String, (x, name): (&Var, char)| text.replace(&format!("{x:?}"), &name.to_string());
    vars.iter().zip('a'..).fold(format!("{atoms:?}"), rename)
}

#[test]
fn a_product_names_two_bounds_and_the_signs_that_the_root_lacks() {
    let product = |[a, b, c]: [Var; 3]| clpfd! { c #= a * b };
    assert_eq!(reason(0..=99, [(5, 8), (4, 9), (2, 19)], product), "[a ≥ 5, b ≥ 4, c ≤ 19]");
    assert_eq!(reason(0..=99, [(2, 5), (1, 4), (21, 50)], product), "[a ≤ 5, b ≤ 4, c ≥ 21]");
    assert_eq!(
        reason(-99..=99, [(2, 5), (1, 4), (21, 50)], product),
        "[a ≤ 5, b ≥ 0, b ≤ 4, c ≥ 21]"
    );
    assert_eq!(reason(-99..=99, [(-8, -5), (4, 9), (-19, 7)], product), "[a ≤ -5, b ≥ 4, c ≥ -19]");
}

#[test]
fn a_function_weakens_the_bounds_that_it_names() {
    let root = || 0..=1_000_000_000_000;
    assert_eq!(
        reason(root(), [(900, 950), (7, 90)], |[a, b]| clpfd! { b #= a * a }),
        "[a ≥ 10, b ≤ 99]"
    );
    let quotient = |[a, b, c]: [Var; 3]| clpfd! { c #= a / b };
    assert_eq!(reason(root(), [(3, 20), (10, 12), (7, 9)], quotient), "[a ≤ 69, b ≥ 10, c ≥ 7]");
}

#[test]
fn a_maximum_names_one_item_that_is_too_great_or_all_that_are_too_small() {
    let greatest = |[a, b, c]: [Var; 3]| maximum([a, b], c);
    assert_eq!(reason(0..=9, [(1, 3), (6, 8), (2, 5)], greatest), "[b ≥ 6, c ≤ 5]");
    assert_eq!(reason(0..=9, [(1, 3), (2, 4), (7, 8)], greatest), "[a ≤ 6, b ≤ 6, c ≥ 7]");
}

#[test]
fn a_lookup_names_bounds_where_they_suffice() {
    let of_constants = |[a, b]: [Var; 2]| element([5, 1, 3, 2, 8, 9], a, b);
    assert_eq!(reason(0..=9, [(1, 3), (8, 8)], of_constants), "[a ≥ 1, a ≤ 3, b ≥ 4]");
    let of_variables = |[a, b, c, d, e]: [Var; 5]| element([c, d, e], a, b);
    let bounds = [(0, 1), (5, 8), (1, 4), (2, 4), (3, 7)];
    assert_eq!(reason(0..=9, bounds, of_variables), "[a ≤ 1, b ≥ 5, c ≤ 4, d ≤ 4]");
}

#[test]
fn a_count_names_just_enough_items() {
    let fives = |[a, b, c, d]: [Var; 4]| count([a, b, c], 5, d);
    assert_eq!(reason(0..=9, [(5, 5), (5, 5), (5, 5), (1, 1)], fives), "[a = 5, b = 5, d ≤ 1]");
    assert_eq!(reason(0..=9, [(1, 2), (5, 5), (7, 8), (2, 2)], fives), "[a ≠ 5, c ≠ 5, d ≥ 2]");
}

#[test]
fn all_different_names_a_clash_or_a_hall_set() {
    let bounds = [(4, 4), (4, 4), (1, 2), (0, 5)];
    assert_eq!(reason(0..=9, bounds, all_different), "[a = 4, b = 4]");
    let bounds = [(3, 4), (3, 4), (3, 4), (0, 5)];
    let crowd = "[a ≥ 3, a ≤ 4, b ≥ 3, b ≤ 4, c ≥ 3, c ≤ 4]";
    assert_eq!(reason(0..=9, bounds, all_different_bounds), crowd);
    assert_eq!(reason(0..=9, bounds, all_distinct), crowd);
}

#[test]
fn a_table_and_an_automaton_name_only_the_columns_that_matter() {
    let rows = [[1, 0, 5], [5, 9, 1], [0, 4, 9], [9, 2, 0]];
    let bounds = [(1, 1), (0, 4), (0, 1)];
    assert_eq!(reason(0..=9, bounds, |x| table(x, rows)), "[a = 1, c ≠ 5]");
    let no_two_ones = |x| regular(x, 0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], [0, 1]);
    assert_eq!(reason(0..=1, [(0, 0), (1, 1), (1, 1), (0, 0)], no_two_ones), "[b ≥ 1, c ≥ 1]");
}

#[test]
fn a_resource_names_the_tasks_that_cover_one_point() {
    let bounds = [(4, 4), (4, 5), (0, 1)];
    let shared = |x| cumulative(x, [4, 4, 2], [2, 2, 1], 3);
    assert_eq!(reason(0..=19, bounds, shared), "[a ≥ 3, a ≤ 6, b ≥ 3, b ≤ 6]");
}

#[test]
fn a_circuit_names_the_arcs_of_a_subtour() {
    let bounds = [(2, 3), (2, 2), (1, 1), (0, 2), (0, 3)];
    assert_eq!(reason(0..=4, bounds, circuit), "[b = 2, c = 1]");
}
