//! Writes a store, and what a search was asked of it, as FlatZinc.
//!
//! `constraints` finds a predicate for each constraint of the problem. What has none is first
//! rewritten: a global by `decompositions`, and Rust code by `tabulation`. `text` knows the syntax.
//! Each variable that the rewriting adds is a function of the others, so the file has as many
//! solutions as the store.

mod constraints;
mod decompositions;
mod tabulation;
mod text;

use std::io::{self, ErrorKind, Write};

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Kernel, Var};

use crate::problem::{Builder, Domains, LinearExpr, Problem};
pub(crate) use text::is_listable;
use text::{Argument, Text};

/// The predicates that a file may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Those of the specification of FlatZinc.
    Standard,
    /// Those, and one for each global constraint, which `fzn-clpfd` reads.
    Own,
}

/// What is written beside the constraints.
pub(crate) struct Request<'r> {
    /// The variables that a solution prints.
    pub shown: Vec<Var>,
    /// The objectives, the most important first. Each has the sign with which it is minimised.
    pub objectives: Vec<(i64, Var)>,
    /// Of two for one variable, the later counts.
    pub hints: &'r [(Var, i64)],
    /// The variables of each phase, and the names of its choice of a variable and of a value.
    pub phases: Vec<(&'r [Var], &'static str, &'static str)>,
}

/// What a file says.
pub(crate) struct Written {
    pub problem: Problem,
    /// The variables that it declares.
    pub names: Vec<(Var, String)>,
    /// With the sign with which it is minimised.
    pub objective: Option<(i64, Var)>,
}

pub(crate) fn write(
    store: &Kernel,
    mut request: Request,
    dialect: Dialect,
    writer: &mut dyn Write,
) -> Result<Written, Error> {
    let mut problem = Problem::read(store, Domains::Declared)?;
    let mut builder = Builder::new(&mut problem);
    tabulation::replace_code(&mut builder, store)?;
    let objective = match request.objectives[..] {
        [] => None,
        [only] => Some(only),
        _ => Some((1, weighted_sum(&mut builder, store, &request.objectives)?)),
    };
    request.shown.extend(request.objectives.iter().chain(&objective).map(|own| own.1));
    let mut text = Text::new(store, &request.shown);
    constraints::write_all(&mut builder, dialect, &mut text, store.context())?;

    let mut searches = Vec::new();
    if !request.hints.is_empty() {
        // In FlatZinc the earlier of two values for a variable counts.
        let (vars, values): (Vec<_>, Vec<_>) = request.hints.iter().rev().copied().unzip();
        searches.push(text.application(
            &problem,
            "warm_start",
            &[Argument::Ints(&vars), Argument::Constants(&values)],
        ));
    }
    for &(vars, select, value) in &request.phases {
        let arguments = [
            Argument::Ints(vars),
            Argument::Word(select),
            Argument::Word(value),
            Argument::Word("complete"),
        ];
        searches.push(text.application(&problem, "int_search", &arguments));
    }
    text.finish(&problem, &searches, objective, writer)
        .and_then(|()| writer.flush())
        .map_err(|error| Error::Write(describe(error)))?;
    let mut names = Vec::new();
    for (x, name, is_boolean) in text.declared() {
        if is_boolean {
            problem.narrow(x, &Open::interval(0, 1)?)?;
        }
        names.push((x, name));
    }
    Ok(Written { problem, names, objective })
}

/// One variable whose order is the lexicographic order of the objectives, which FlatZinc cannot state.
fn weighted_sum(
    builder: &mut Builder,
    store: &Kernel,
    objectives: &[(i64, Var)],
) -> Result<Var, Error> {
    const TOO_WIDE: Error = Error::Write("its objectives are too wide to be weighted into one");
    let (mut sum, mut weight) = (LinearExpr::default(), 1i128);
    for &(sign, x) in objectives.iter().rev() {
        sum.add(weight, &LinearExpr::new([(sign, x)], 0)).map_err(|_| TOO_WIDE)?;
        weight *= i128::from(store.max(x)) - i128::from(store.min(x)) + 1;
    }
    builder.var(sum).map_err(|_| TOO_WIDE)
}

/// An [`Error`] is `Copy`, so it can keep only the kind of the writer's.
pub(crate) fn describe(error: io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::WriteZero | ErrorKind::QuotaExceeded => {
            "the writer has no room left"
        }
        ErrorKind::BrokenPipe => "the reader of the pipe has closed it",
        ErrorKind::PermissionDenied => "the writer lacks the permission",
        _ => "the writer has failed",
    }
}
