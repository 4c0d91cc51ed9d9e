use clpfd::prelude::*;

fn complaint(constraint: Global) -> String {
    Store::new().post(constraint).unwrap_err().to_string()
}

#[test]
fn lists_of_unequal_length_are_named() {
    let cases = [
        (inverse([0], [0, 1]), "the lists of `inverse`"),
        (lex_less([0], [0, 1]), "the lists of `lex_less`"),
        (lex_less_equal([0], [0, 1]), "the lists of `lex_less_equal`"),
        (table([0], [&[0][..], &[0, 1]]), "the variables and a row of `table`"),
        (disjunctive([0], [1, 1]), "the starts and durations of `disjunctive`"),
        (cumulative([0], [1, 1], [1], 1), "the starts and durations of `cumulative`"),
        (cumulative([0], [1], [1, 1], 1), "the starts and demands of `cumulative`"),
        (global_cardinality([0], [0], [1, 1]), "the values and counts of `global_cardinality`"),
    ];
    for (constraint, lists) in cases {
        assert_eq!(complaint(constraint), format!("{lists} differ in length: 1 and 2"));
    }
}

#[test]
fn negative_amounts_are_named() {
    assert_eq!(complaint(disjunctive([0], [-1])), "a duration of `disjunctive` is negative");
    assert_eq!(complaint(cumulative([0], [-1], [1], 1)), "a duration of `cumulative` is negative");
    assert_eq!(complaint(cumulative([0], [1], [-1], 1)), "a demand of `cumulative` is negative");
    assert_eq!(
        complaint(cumulative([0], [1], [1], -1)),
        "the capacity of `cumulative` is negative"
    );
}

#[test]
fn an_integer_that_is_no_value_is_an_overflow() {
    let huge = u64::MAX;
    for constraint in [
        all_different([huge, 0]),
        table([0], [[huge]]),
        regular([0], 0, [(0, huge, 0)], [0]),
        global_cardinality([0], [huge], [0]),
    ] {
        assert_eq!(Store::new().post(constraint), Err(Error::Overflow));
    }
}

#[test]
fn a_variable_of_another_store_is_reported() {
    let foreign = Store::new().vars(2, 0..=1);
    assert_eq!(Store::new().post(all_distinct(foreign)), Err(Error::UnknownVar));
}

#[test]
fn a_failure_names_the_constraint_and_its_line() {
    let mut store = Store::new();
    let xs = store.vars(3, 0..=1);
    let (constraint, line) = (all_distinct(&xs), line!());
    assert_eq!(store.post(constraint), Err(Error::Inconsistent));
    let origin = store.culprit().unwrap().origin.unwrap();
    assert_eq!((origin.text(), origin.file(), origin.line()), ("all_distinct", file!(), line));
}

#[test]
fn empty_lists_hold() {
    let none: [Var; 0] = [];
    for constraint in
        [all_different(none), circuit(none), disjunctive(none, none), inverse(none, none)]
    {
        assert_eq!(Store::new().post(constraint), Ok(()));
    }
}
