//! FlatZinc keeps Booleans apart from integers, and converts them with `bool2int`. In a store a
//! Boolean is a 0/1 integer, so the two share one variable.

use fd_reader::program::{ConstraintItem, Expr, Program, Term};

/// The Boolean and the integer, if `call` is a conversion of one variable to another.
pub fn conversion(call: &ConstraintItem) -> Option<(usize, usize)> {
    match (call.name, &call.args[..]) {
        ("bool2int", &[Expr::Term(Term::BoolVar(boolean)), Expr::Term(Term::IntVar(integer))]) => {
            Some((boolean, integer))
        }
        _ => None,
    }
}

/// For each variable: the first Boolean that is converted to it, or else itself.
pub fn sources(program: &Program) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..program.variables.len());
    program
        .constraints
        .iter()
        .rev()
        .filter_map(conversion)
        .for_each(|(boolean, integer)| sources[integer] = boolean);
    sources
}
