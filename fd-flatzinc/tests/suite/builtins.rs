//! Each predicate against brute force: plain, reified and implied, in the solver and in the checker.

use std::ops::RangeInclusive;

use crate::proofs::check_predicate;
use crate::support::{solutions, solve};

const INTS: RangeInclusive<i64> = -3..=4;

/// The names that a constraint may use: x, y and z are integers, and the others Booleans.
const NAMES: [&str; 7] = ["x", "y", "z", "a", "b", "c", "truth"];

#[track_caller]
fn agrees(constraint: &str, meaning: impl Fn([i64; 7]) -> bool) {
    let words = Vec::from_iter(constraint.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let used = Vec::from_iter((0..NAMES.len()).filter(|&place| words.contains(&NAMES[place])));
    let (mut model, mut assignments) = (String::new(), vec![[0; 7]]);
    for &place in &used {
        let (kind, values) = if place < 3 {
            (format!("{}..{}", INTS.start(), INTS.end()), INTS)
        } else {
            ("bool".into(), 0..=1)
        };
        model += &format!("var {kind}: {} :: output_var;\n", NAMES[place]);
        let extended = |old: [i64; 7]| {
            values
                .clone()
                .map(move |value| std::array::from_fn(|i| if i == place { value } else { old[i] }))
        };
        assignments = assignments.into_iter().flat_map(extended).collect();
    }
    let point = |values: &[i64; 7]| Vec::from_iter(used.iter().map(|&i| values[i]));
    let expected = Vec::from_iter(assignments.iter().filter(|&&values| meaning(values)).map(point));
    model += &format!("constraint {constraint};\n");
    let output = solve("-a", format!("{model}solve satisfy;"));
    let mut found = solutions(&output);
    found.sort();
    assert_eq!(found, expected, "{constraint}");
    let names = Vec::from_iter(used.iter().map(|&place| NAMES[place]));
    check_predicate(&model, &names, &Vec::from_iter(assignments.iter().map(point)), &expected);
    assert!(output.ends_with("=====\n"), "{constraint} did not finish");
}

#[track_caller]
fn agrees_in_all_forms(constraint: &str, meaning: impl Fn([i64; 7]) -> bool) {
    agrees(constraint, &meaning);
    let form = |suffix: &str| {
        constraint.replacen('(', &format!("{suffix}("), 1).replacen(')', ", truth)", 1)
    };
    agrees(&form("_reif"), |values| meaning(values) == (values[6] == 1));
    agrees(&form("_imp"), |values| meaning(values) || values[6] == 0);
}

fn item(items: &[i64], index: i64) -> Option<i64> {
    items.get(usize::try_from(index - 1).ok()?).copied()
}

#[test]
fn comparisons() {
    agrees_in_all_forms("int_eq(x, y)", |[x, y, ..]| x == y);
    agrees_in_all_forms("int_eq(2, x)", |[x, ..]| x == 2);
    agrees_in_all_forms("int_ne(x, y)", |[x, y, ..]| x != y);
    agrees_in_all_forms("int_le(x, y)", |[x, y, ..]| x <= y);
    agrees_in_all_forms("int_lt(x, y)", |[x, y, ..]| x < y);
    agrees_in_all_forms("int_lt(x, x)", |_| false);
    agrees_in_all_forms("int_le(1, 2)", |_| true);
    agrees_in_all_forms("set_in(x, {-2, 0, 1})", |[x, ..]| matches!(x, -2 | 0 | 1));
    agrees_in_all_forms("set_in(x, 2..infinity)", |[x, ..]| x >= 2);
    agrees_in_all_forms("set_in(x, 1..0)", |_| false);
}

#[test]
fn sums() {
    agrees_in_all_forms("int_plus(x, y, z)", |[x, y, z, ..]| x + y == z);
    for annotation in ["", ":: domain"] {
        let equation = format!("int_lin_eq([3, 1, -2, 2], [x, y, z, 1], 3) {annotation}");
        agrees_in_all_forms(&equation, |[x, y, z, ..]| 3 * x + y - 2 * z == 1);
    }
    agrees_in_all_forms("int_lin_le([2, -3, 1], [x, y, x], -1)", |[x, y, ..]| x < y);
    agrees_in_all_forms("int_lin_ne([2, 0, 1], [x, y, z], 1)", |[x, _, z, ..]| 2 * x + z != 1);
    agrees_in_all_forms("int_lin_eq([], [], 0)", |_| true);
    agrees_in_all_forms("bool_lin_eq([2, -1], [a, b], x)", |[x, _, _, a, b, ..]| 2 * a - b == x);
    agrees_in_all_forms("bool_lin_le([2, -1], [a, b], 1)", |[.., a, b, _, _]| 2 * a - b <= 1);
}

#[test]
fn functions() {
    agrees_in_all_forms("int_abs(x, y)", |[x, y, ..]| x.abs() == y);
    agrees_in_all_forms("int_times(x, y, z)", |[x, y, z, ..]| x * y == z);
    agrees_in_all_forms("int_times(x, x, z)", |[x, _, z, ..]| x * x == z);
    agrees_in_all_forms("int_times(a, b, c)", |[.., a, b, c, _]| a * b == c);
    agrees_in_all_forms("int_min(x, y, z)", |[x, y, z, ..]| x.min(y) == z);
    agrees_in_all_forms("int_max(x, 1, z)", |[x, _, z, ..]| x.max(1) == z);
    agrees_in_all_forms("array_int_minimum(z, [x, 2, y])", |[x, y, z, ..]| x.min(y).min(2) == z);
    agrees_in_all_forms("array_int_maximum(z, [x, y])", |[x, y, z, ..]| x.max(y) == z);
}

#[test]
fn division_truncates_and_a_negative_power_is_a_quotient() {
    let pow = |x: i64, y: i64| {
        let power = x.pow(y.unsigned_abs() as u32);
        if y < 0 { 1_i64.checked_div(power) } else { Some(power) }
    };
    agrees_in_all_forms("int_div(x, y, z)", |[x, y, z, ..]| x.checked_div(y) == Some(z));
    agrees_in_all_forms("int_mod(x, y, z)", |[x, y, z, ..]| x.checked_rem(y) == Some(z));
    agrees_in_all_forms("int_div(x, 0, z)", |_| false);
    agrees_in_all_forms("int_pow(x, y, z)", |[x, y, z, ..]| pow(x, y) == Some(z));
    agrees_in_all_forms("int_pow(2, y, z)", |[_, y, z, ..]| pow(2, y) == Some(z));
    for y in -2..=2 {
        agrees(&format!("int_pow_fixed(x, {y}, z)"), |[x, _, z, ..]| pow(x, y) == Some(z));
    }
}

#[test]
fn indices_count_from_one() {
    agrees_in_all_forms("array_int_element(x, [4, 0, -1], y)", |[x, y, ..]| {
        item(&[4, 0, -1], x) == Some(y)
    });
    agrees_in_all_forms("array_var_int_element(x, [y, 2, x], z)", |[x, y, z, ..]| {
        item(&[y, 2, x], x) == Some(z)
    });
    agrees_in_all_forms("array_bool_element(x, [true, false], a)", |[x, _, _, a, ..]| {
        item(&[1, 0], x) == Some(a)
    });
    agrees_in_all_forms("array_var_bool_element(x, [b, true], a)", |[x, _, _, a, b, ..]| {
        item(&[b, 1], x) == Some(a)
    });
    agrees_in_all_forms("array_int_element(x, [], y)", |_| false);
}

#[test]
fn connectives() {
    agrees_in_all_forms("bool2int(a, x)", |[x, _, _, a, ..]| x == a);
    agrees_in_all_forms("bool_eq(a, b)", |[.., a, b, _, _]| a == b);
    agrees_in_all_forms("bool_not(a, b)", |[.., a, b, _, _]| a != b);
    agrees_in_all_forms("bool_le(a, b)", |[.., a, b, _, _]| a <= b);
    agrees_in_all_forms("bool_lt(a, b)", |[.., a, b, _, _]| a < b);
    agrees_in_all_forms("bool_xor(a, b)", |[.., a, b, _, _]| a != b);
    agrees_in_all_forms("bool_clause([a, false], [b, c])", |[.., a, b, c, _]| a >= b * c);
    agrees_in_all_forms("bool_clause([], [])", |_| false);
    agrees_in_all_forms("array_bool_xor([a, b, true, c])", |[.., a, b, c, _]| a ^ b ^ c == 0);
    agrees_in_all_forms("array_bool_xor([])", |_| false);
    agrees("bool_and(a, b, c)", |[.., a, b, c, _]| a & b == c);
    agrees("bool_or(a, b, c)", |[.., a, b, c, _]| a | b == c);
    agrees("bool_xor(a, b, c)", |[.., a, b, c, _]| a ^ b == c);
    agrees("array_bool_and([a, true, b], c)", |[.., a, b, c, _]| a & b == c);
    agrees("array_bool_or([a, b], c)", |[.., a, b, c, _]| a | b == c);
    agrees("array_bool_or([a, b], false)", |[.., a, b, _, _]| a | b == 0);
    agrees("array_bool_and([], c)", |[.., c, _]| c == 1);
    agrees("array_bool_and_imp([a, b], c)", |[.., a, b, c, _]| a & b >= c);
}

#[test]
fn globals_with_index_sets() {
    let is_tour = |next| next == [1, 2, 0] || next == [2, 0, 1];
    for first in [-2, 0, 1] {
        let tour = format!("clpfd_circuit([x, y, z], {first})");
        agrees_in_all_forms(&tour, |[x, y, z, ..]| is_tour([x - first, y - first, z - first]));
    }
    for (f, g) in [(1, 1), (0, 0), (-1, 2)] {
        let channel = format!("clpfd_inverse([x, y], {f}, [z, {f}], {g})");
        agrees_in_all_forms(&channel, |[x, y, z, ..]| [x, y, z] == [g + 1, g, f + 1]);
    }
}

#[test]
fn predicates_over_constant_sets() {
    agrees_in_all_forms("set_card({1, 3, 4}, x)", |[x, ..]| x == 3);
    agrees_in_all_forms("set_card(1..0, x)", |[x, ..]| x == 0);
    agrees_in_all_forms("set_in(x, -infinity..-2 union {4, 0} union 0..1)", |[x, ..]| {
        x <= -2 || matches!(x, 0 | 1 | 4)
    });
    for name in ["array_set_element", "array_var_set_element"] {
        let element = format!("{name}(x, [1..2, {{1, 2}}, {{}}, {{2, 1}}], 1..2)");
        agrees_in_all_forms(&element, |[x, ..]| matches!(x, 1 | 2 | 4));
    }
}

#[test]
fn relations_between_constant_sets() {
    let members = |set: u8| Vec::from_iter((0..3).filter(|i| set >> i & 1 == 1));
    let text = |set: u8| format!("{:?}", members(set)).replace('[', "{").replace(']', "}");
    let mut calls = Vec::new();
    for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
        let relations = [
            ("eq", a == b),
            ("ne", a != b),
            ("subset", a & b == a),
            ("superset", a & b == b),
            ("le", members(a) <= members(b)),
            ("lt", members(a) < members(b)),
        ];
        let pair = format!("{}, {}", text(a), text(b));
        calls.extend(relations.map(|(name, holds)| (name, pair.clone(), holds)));
        for (name, result) in
            [("union", a | b), ("intersect", a & b), ("diff", a & !b), ("symdiff", a ^ b)]
        {
            calls.extend((0..8).map(|c| (name, format!("{pair}, {}", text(c)), c == result)));
        }
    }
    let model = String::from_iter(calls.iter().enumerate().map(|(i, (name, args, _))| {
        format!("var bool: b{i} :: output_var; constraint set_{name}_reif({args}, b{i});")
    }));
    let found = solutions(&solve("-a", model + "solve satisfy;"));
    assert_eq!(found, [Vec::from_iter(calls.iter().map(|call| i64::from(call.2)))]);
}
