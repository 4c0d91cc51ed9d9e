//! The forms of a file, and of the output.

use crate::support::{UNSATISFIABLE, solve};

const MODEL: &str = r#"% Größe
predicate unused(array [int] of var int: xs, set of int: s);
int: low = -0x2;
bool: yes = true;
set of int: odd = {3, 1};
array [1..2] of int: weights = [1, 0o10];
var -5..5: true_x :: output_var :: mzn_path("a \"quoted\" ; %");
var bool: b :: output_var = yes;
var -5..-2: alias :: output_var = true_x;
var set of 1..9: fixed :: output_var = odd;
array [1..4] of var int: grid :: output_array([0..1, 1..2]) = [true_x, 7, alias, low];
array [1..0] of var bool: none :: output_array([1..0]) = [];
array [1..2] of var set of int: sets :: output_array([1..2]) = [2..4, {}];
constraint int_lin_le(weights, [grid[1], -1], -9) :: "named" :: outer(inner([1, 2], {3}));
solve
  maximize alias;
"#;

const OUTPUT: &str = "true_x = -2;
b = true;
alias = -2;
fixed = {1,3};
grid = array2d(0..1, 1..2, [-2, 7, -2, -2]);
none = array1d(1..0, []);
sets = array1d(1..2, [2..4, {}]);
----------
==========
";

#[test]
fn every_kind_of_item_is_read_and_printed() {
    assert_eq!(solve("", MODEL), OUTPUT);
}

#[test]
fn line_ends_and_encodings_make_no_difference() {
    let marked = format!("\u{FEFF}{}", MODEL.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(bytes));
    let latin1 = Vec::from_iter(MODEL.chars().map(|c| c as u8));
    for file in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin1,
        MODEL.replace('\n', "\r").into(),
        marked.clone().into(),
    ] {
        assert_eq!(solve("", file), OUTPUT);
    }
}

#[test]
fn declared_domains_bind_values_and_aliases() {
    for items in [
        "var 1..0: x;",
        "var {}: x;",
        "var 1..3: x = 4;",
        "var 1..3: x; var 4..6: y = x;",
        "var 1..3: x; array [1..1] of var 5..6: xs = [x];",
        "var bool: b; var 2..3: x; constraint bool2int(b, x);",
        "var 1..2: x; var 1..4: y; var 3..4: z; constraint int_eq(z, y); constraint int_eq(y, x);",
    ] {
        assert_eq!(solve("", format!("{items} solve satisfy;")), UNSATISFIABLE, "{items}");
    }
}

#[test]
fn a_model_may_be_empty_and_an_objective_constant() {
    assert_eq!(solve("-a", "solve satisfy;"), "----------\n==========\n");
    assert_eq!(solve("-a", "var 1..3: x; solve minimize 4;"), "----------\n==========\n");
}

#[test]
fn a_long_chain_is_solved() {
    let n = 20_000;
    let mut model = String::from_iter((0..n).map(|i| format!("var 0..1: x{i};\n")));
    model += "var int: last :: output_var;\n";
    model.extend((1..n).map(|i| format!("constraint int_le(x{}, x{i});\n", i - 1)));
    model +=
        &format!("constraint int_eq(last, x{});\nconstraint int_eq(x0, 1);\nsolve satisfy;", n - 1);
    assert_eq!(solve("", model), "last = 1;\n----------\n");
}
