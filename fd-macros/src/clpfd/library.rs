//! The names that the macro knows: its own functions, and the library's global constraints.

use crate::syntax::Call;

/// Each built-in function, with how it is called.
pub const FUNCTIONS: &[(&str, &str)] = &[
    ("abs", "abs(a)"),
    ("count", "count(list, value)"),
    ("element", "element(list, index)"),
    ("max", "max(a, b, ..)` or `max(list)"),
    ("min", "min(a, b, ..)` or `min(list)"),
    ("pow", "pow(base, exponent)"),
    ("sum", "sum(list)"),
];

/// What a global constraint takes in one place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    List,
    Term,
    /// Plain Rust, such as the rows of a table.
    Data,
}

/// The parameters of the global constraint that is called, if the call can be of one.
pub fn parameters(call: &Call) -> Option<&'static [Parameter]> {
    use Parameter::{Data, List, Term};

    let (name, module) = call.path.split_last()?;
    let own = |word: &str| matches!(word, "clpfd" | "global" | "prelude");
    if module.last().is_some_and(|word| !own(&word.to_string())) {
        return None;
    }
    Some(match name.to_string().as_str() {
        "all_different" | "all_different_bounds" | "all_distinct" | "circuit" => &[List],
        "disjunctive" | "inverse" | "lex_less" | "lex_less_equal" => &[List, List],
        "count" | "element" => &[List, Term, Term],
        "maximum" | "minimum" => &[List, Term],
        "cumulative" => &[List, List, List, Term],
        "global_cardinality" => &[List, Data, List],
        "regular" => &[List, Data, Data, Data],
        "table" => &[List, Data],
        _ => return None,
    })
}
