//! The exact reasons that are derived from a rule.

use clpfd::prelude::*;
use fd_runtime::__private::{Atom, Explanation, Relation};

const NAMES: [&str; 4] = ["x", "y", "z", "b"];
const WIDE: i64 = 1_000_000_000_000;

/// An atom over `vars`, written as `x >= 3`.
fn parse(vars: [Var; 4], text: &str) -> Atom {
    let [name, relation, value] = text.split(' ').collect::<Vec<_>>()[..] else { panic!("{text}") };
    let var = vars[NAMES.iter().position(|&known| known == name).unwrap()];
    let relation = match relation {
        ">=" => Relation::AtLeast,
        "<=" => Relation::AtMost,
        "=" => Relation::Equal,
        _ => Relation::NotEqual,
    };
    Atom { var, relation, value: value.parse().unwrap() }
}

/// Asserts the reason for an atom after some decisions, with `x`, `y` and `z` first small, then
/// wide, then unbounded.
#[track_caller]
fn assert_reason(post: fn(&mut Store, [Var; 4]), decisions: &str, asked: &str, expected: &str) {
    for width in [Some(30), Some(WIDE), None] {
        let mut store = Store::new();
        let [x, y, z] = match width {
            Some(width) => store.array(-width..=width),
            None => store.array(..),
        };
        let vars = [x, y, z, store.var(0..=1)];
        let atoms = |text: &str| -> Vec<_> {
            text.split_terminator(", ").map(|atom| parse(vars, atom)).collect()
        };
        post(&mut store, vars);
        store.start_log().expect("there is no limit");
        store.mark();
        for decision in atoms(decisions) {
            store.assert(decision, [0, 0]).unwrap();
        }
        store.propagate(u64::MAX).unwrap();
        let (asked, mut answer) = (parse(vars, asked), Explanation::default());
        store.explain(store.event_of(asked).unwrap(), asked, None, &mut answer);
        assert!(!answer.needs_decisions && answer.untrue.is_none(), "{answer:?}");
        let mut facts: Vec<_> = answer.facts.iter().map(|fact| fact.atom).collect();
        facts.sort();
        facts.dedup();
        assert_eq!(facts, atoms(expected), "with a width of {width:?}");
    }
}

macro_rules! reasons {
    ([$($var:pat_param),*] $constraint:expr; $($decisions:literal: $asked:literal <= $expected:literal;)*) => {
        let post = |store: &mut Store, [$($var,)* ..]: [Var; 4]| store.post($constraint).unwrap();
        $(assert_reason(post, $decisions, $asked, $expected);)*
    };
}

#[test]
fn a_bound_needs_only_the_reads_of_its_term() {
    reasons! {
        [x, y, z] indexical! { x in min(y) + min(z)..max(y) + max(z) };
        "y >= 3, y <= 8, z >= 4, z <= 9, x >= 2": "x >= 7" <= "y >= 3, z >= 4";
        "y >= 3, y <= 8, z >= 4, z <= 9": "x >= 5" <= "y >= 1, z >= 4";
        "y >= 3, y <= 8, z >= 4, z <= 9": "x <= 17" <= "y <= 8, z <= 9";
    }
}

#[test]
fn a_hole_needs_one_hole() {
    reasons! {
        [x, y] indexical! { x in dom(y) + 1 };
        "y >= 0, y != 2, y != 4, y <= 9": "x != 5" <= "y != 4";
        "y >= 0, y != 2, y != 4, y <= 9": "x <= 12" <= "y <= 11";
    }
    reasons! {
        [x, y] indexical! { x in dom(y) * -1 };
        "y >= 0, y != 2, y != 4, y <= 9": "x != -4" <= "y != 4";
    }
}

#[test]
fn a_removed_value_needs_the_value_that_was_read() {
    reasons! {
        [x, y] indexical! { x in -{val(y) + c(2)} };
        "y = 4": "x != 6" <= "y = 4";
        "x >= 6, y = 4": "x >= 7" <= "x >= 6, y = 4";
    }
    reasons! {
        [x, y, z] indexical! { x in -{val(y), val(z) - 1} };
        "y = 4, z = 9": "x != 8" <= "z = 9";
    }
}

#[test]
fn arithmetic_asks_no_more_than_it_needs() {
    reasons! {
        [x, y] indexical! { x in 3 * min(y)..max(y) /< 2 + 25 };
        "y >= 4": "x >= 8" <= "y >= 3";
        "y <= 2": "x <= 26" <= "y <= 3";
    }
    reasons! {
        [x, y, z] indexical! { x in min(y) * min(z)..sup };
        "y >= 3, y <= 8, z >= 4, z <= 9": "x >= 8" <= "y >= 2, z >= 4";
    }
    reasons! {
        [x, y, z] indexical! { x in max(min(v) for v in [y, z])..sup };
        "y >= 3, z >= 6": "x >= 5" <= "z >= 5";
    }
}

#[test]
fn a_branch_needs_its_condition() {
    reasons! {
        [x, y, z] indexical! { x in if y in {1} || min(y) > 5 { min(z)..sup } else { inf..sup } };
        "y >= 9, z >= 2, z <= 4": "x >= 2" <= "y >= 6, z >= 2";
        "y = 1, z >= 2": "x >= 2" <= "y >= 1, y <= 1, z >= 2";
    }
}

#[test]
fn a_function_needs_its_arguments() {
    reasons! {
        [x, y, z] indexical! { x in i64::abs(val(y))..max(z) };
        "y = -3, z <= 9": "x >= 3" <= "y = -3";
        "y = -3, z <= 9": "x <= 9" <= "z <= 9";
    }
}

#[test]
fn a_reified_rule_is_explained_both_ways() {
    reasons! {
        [x, y, _, b] clpfd! { b #<==> (indexical! { x in min(y) + 1..sup }) };
        "b >= 1, y >= 3, y <= 9": "x >= 4" <= "y >= 3, b >= 1";
        "b <= 0, y >= 3, y <= 9": "x <= 9" <= "y <= 9, b <= 0";
        "x >= 0, x <= 1, y >= 3, y <= 9": "b <= 0" <= "x <= 3, y >= 3";
        "x >= 12, y >= 3, y <= 9": "b >= 1" <= "x >= 10, y <= 9";
    }
}
