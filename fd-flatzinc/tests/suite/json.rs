//! FlatZinc JSON.

use serde_json::Value;

use crate::errors::error_of;
use crate::support::{UNSATISFIABLE, run, solutions, solve};

const MODEL: &str = r#"{
  "variables": {
    "alias": { "type": "int", "domain": [[-infinity, 8]], "rhs": "x" },
    "x": { "type": "int", "domain": [[1, 2], [7, 9]], "ann": ["note", { "string": "\"]" }] },
    "largest": { "type": "int", "domain": [[0, 3]], "introduced": true, "defined": false },
    "b": { "type": "bool", "domain": [[true, true]] },
    "c": { "type": "bool", "rhs": false, "ann": null },
    "s": { "type": "set of int", "domain": [[1, 9]], "rhs": { "set": [[1, 1], [3, 4]] } }
  },
  "arrays": {
    "weights": { "a": [1, 2] },
    "pair": { "a": ["x", "largest"], "introduced": true },
    "none": { "a": [] },
    "floats": { "a": [0.5, 1e3] },
    "grid": { "a": [true, "c"], "ann": [{ "id": "output_array", "args": [[{ "set": [[0, 0]] }, { "set": [[1, 2]] }]] }] }
  },
  "constraints": [
    { "id": "int_lin_le", "args": ["weights", "pair", 11], "ann": ["domain"] },
    { "id": "set_in_reif", "args": ["largest", "s", "b"], "defines": "b" },
    { "id": "int_ne", "args": ["\u0078", -1], "ann": [{ "id": "note", "args": ["floats", { "set": [[0.5, 1.5]] }] }] }
  ],
  "output": ["alias", "b", "c", "s", "pair", "none", "grid"],
  "solve": { "method": "maximize", "objective": "x", "ann": [
    { "id": "seq_search", "args": [[{ "id": "int_search", "args": ["pair", "largest", "indomain_max", "complete"] }]] },
    { "id": "restart_geometric", "args": [1.5, 100] }
  ] },
  "version": "1.0"
}"#;

const OUTPUT: &str = "alias = 8;
b = true;
c = false;
s = {1,3,4};
pair = array1d(1..2, [8, 1]);
none = array1d(1..0, []);
grid = array2d(0..0, 1..2, [true, false]);
----------
==========
";

/// A file with `variables` beside `x`, and these `constraints`. They stand on lines 2 and 3.
fn file(variables: &str, constraints: &str, solve: &str) -> String {
    format!(
        r#"{{ "variables": {{ "x": {{ "type": "int", "domain": [[1, 2]] }},
           {variables} }}, "constraints": [
           {constraints} ], "output": ["x"], "solve": {{ {solve} }} }}"#
    )
}

const SATISFY: &str = r#""method": "satisfy""#;

#[test]
fn every_kind_of_item_is_read_and_printed() {
    let run = run("-a", MODEL);
    assert_eq!(run.err, "warning: unknown annotation `note`: ignoring it\n");
    assert_eq!(run.success(), OUTPUT);
}

#[test]
fn the_order_of_keys_and_the_layout_make_no_difference() {
    let sorted: Value = serde_json::from_str(&MODEL.replace("-infinity", "0")).unwrap();
    assert!(sorted.to_string().starts_with(r#"{"arrays":"#));
    let windows = format!("\u{FEFF}\r\n{}", MODEL.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    for file in [sorted.to_string().into(), windows.into(), utf16] {
        assert_eq!(solve("-a", file), OUTPUT);
    }
}

#[test]
fn domains_bind_values_and_aliases() {
    for variable in [
        r#"{ "type": "int", "domain": [] }"#,
        r#"{ "type": "int", "domain": [[3, 4]], "rhs": "x" }"#,
        r#"{ "type": "int", "domain": [[3, 4]], "rhs": 5 }"#,
        r#"{ "type": "bool", "domain": [[false, false]], "rhs": true }"#,
    ] {
        assert_eq!(solve("", file(&format!("\"y\": {variable}"), "", SATISFY)), UNSATISFIABLE);
    }
}

#[test]
fn an_unknown_key_is_one_warning() {
    let variables = r#""y": { "type": "bool", "note": [{}] }, "z": { "note": 1, "type": "bool" }"#;
    let run = run("-a", file(variables, "", SATISFY));
    assert_eq!(run.err, "warning: line 2: unknown key \"note\": ignoring it\n");
    assert_eq!(solutions(&run.success()), [[1], [2]]);
}

#[test]
fn a_declared_array_holds_no_array() {
    let arrays = r#""arrays": { "inner": { "a": [1] }, "outer": { "a": ["inner"] } }"#;
    let text = format!(r#"{{ "variables": {{}}, {arrays}, "constraints": [], "output": [] }}"#);
    assert!(error_of(&text).contains("in array `outer`: an item is itself an array"));
}

#[test]
fn sequences_may_nest_up_to_the_limit() {
    let nested = |depth| {
        let search = r#"{ "id": "int_search", "args": [["x"], "input_order", "indomain_max"] }"#;
        let (open, close) = (r#"{"id":"seq_search","args":[["#.repeat(depth), "]]}".repeat(depth));
        file("", "", &format!(r#"{SATISFY}, "ann": [{open}{search}{close}]"#))
    };
    assert_eq!(solve("", nested(9_999)), "x = 2;\n----------\n");
    assert!(error_of(&nested(100_000)).contains("nest more than 20000 deep"));
}

#[test]
fn each_fault_is_named_with_its_place() {
    let variables = [
        (r#"{ "type": "float" }"#, "floats are not supported"),
        (r#"{ "type": "int", "domain": [[0.5, 2]] }"#, "floats are not supported"),
        (r#"{ "type": "set of int" }"#, "set variables are not supported"),
        (r#"{ "type": "integer" }"#, "not \"integer\""),
        (r#"{ "domain": [[1, 2]] }"#, "the key \"type\" is missing"),
        (r#"{ "type": "int", "type": "bool" }"#, "the key \"type\" is given twice"),
        (r#"{ "type": "int", "domain": [1, 2] }"#, "expected a range such as `[1, 5]`, found `1`"),
        (r#"{ "type": "int", "domain": [[1, "2"]] }"#, "found the string \"2\""),
        (r#"{ "type": "int", "domain": [[0, 4611686018427387904]] }"#, "out of range"),
        (r#"{ "type": "int", "defined": 1 }"#, "expected `true` or `false`"),
        (r#"{ "type": "int", "rhs": "z" }"#, "`z` is not declared"),
        (r#"{ "type": "bool", "rhs": "x" }"#, "not of its type"),
        (r#"{ "type": "\q" }"#, "malformed escape"),
        (r#"{ "type": "int" }, "y": { "type": "int" }"#, "`y` is declared twice"),
    ];
    for (variable, cause) in variables {
        let error = error_of(&file(&format!("\"y\": {variable}"), "", SATISFY));
        assert!(error.contains("line 2: in variable `y`: ") && error.contains(cause), "{error}");
    }
    let constraints = [
        (r#"{ "args": [] }"#, "the key \"id\" is missing"),
        (r#"{ "id": "int_le" }"#, "the key \"args\" is missing"),
        (r#"{ "id": "int_le", "args": ["x"] }"#, "takes 2 arguments, not 1"),
        (r#"{ "id": "int_le", "args": ["x", "y"] }"#, "`y` is not declared"),
        (r#"{ "id": "int_le", "args": ["x", 1.5] }"#, "floats are not supported"),
        (r#"{ "id": "int_le", "args": ["x", null] }"#, "expected a value, found `null`"),
        (r#"{ "id": "int_le", "args": ["x", {}] }"#, "an object needs the key"),
        (
            r#"{ "id": "int_le", "args": ["x", { "id": "f", "args": [] }] }"#,
            "only in an annotation",
        ),
        (r#"{ "id": "int_frob", "args": [] }"#, "unknown predicate `int_frob`"),
    ];
    let solves = [
        (r#""method": "minimise""#, "not \"minimise\""),
        (r#""method": "minimize""#, "the key \"objective\" is missing"),
        (r#""method": "minimize", "objective": ["x"]"#, "the objective must be an integer"),
    ];
    let constraints = constraints.map(|(item, cause)| (file("", item, SATISFY), cause));
    let solves = solves.map(|(item, cause)| (file("", "", item), cause));
    for (file, cause) in constraints.into_iter().chain(solves) {
        let error = error_of(&file);
        assert!(error.contains("line 3: ") && error.contains(cause), "{error}");
    }
    for (file, cause) in [
        ("{}".into(), "the key \"variables\" is missing"),
        (MODEL.replace("\"1.0\"", "\"2.0\""), "version \"2.0\""),
        (MODEL.replace("[\"alias\",", "[\"absent\","), "in \"output\": `absent` is not declared"),
        (MODEL.repeat(2), "expected the end of the file"),
    ] {
        let error = error_of(&file);
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let file = r#"{"solve":{"method":"satisfy"},"variables":{"x":{"type":"int","domain":[[1,2]]}},
        "constraints":[{"id":"int_le","args":["x",1]}],"output":["x"]}"#;
    assert_eq!(solve("", file), "x = 1;\n----------\n");
    for end in 0..file.len() {
        assert!(error_of(&file[..end]).contains("line "), "{}", &file[..end]);
    }
}
