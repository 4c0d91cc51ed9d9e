//! Presolve rewrites a problem to a simpler one, and postsolve turns a solution of that into one of
//! the original.
//!
//! Each file has one rule. A variable that is *pinned* keeps its place and its meaning: the values
//! that the pinned variables take together in solutions are the same before and after. Each other
//! variable may be eliminated.

mod duplicates;
mod equivalences;
mod half_reification;
mod indexicals;
mod postsolve;
mod simplify;
#[cfg(test)]
mod tests;

use fd_runtime::{Context, Error, Var};

use crate::parameters::Parameters;
use crate::problem::{Kind, Problem};
use equivalences::{Affine, Usage};
pub(crate) use postsolve::Postsolve;

/// The variables that presolve must keep.
#[derive(Clone, Copy)]
pub(crate) enum Pinned<'a> {
    /// All those of the problem as it was posted.
    All,
    These(&'a [Var]),
}

struct Presolver<'a> {
    problem: Problem,
    /// By variable.
    usage: Vec<Usage>,
    /// By variable: what it was replaced by, if it was.
    replacements: Vec<Option<Affine>>,
    postsolve: Postsolve,
    /// It is asked whether the search has reached a limit.
    limits: &'a Context,
}

/// The simpler problem, and the way back. It is [`Error::Inconsistent`] if presolve finds that
/// there is no solution.
pub(crate) fn presolve(
    mut problem: Problem,
    pinned: Pinned,
    parameters: &Parameters,
    limits: &Context,
) -> Result<(Problem, Postsolve), Error> {
    let posted_vars = problem.var_count();
    indexicals::lower(&mut problem, parameters.lowering, limits)?;
    let mut usage = equivalences::usage(&problem, limits)?;
    let reads_anything =
        |kind: &Kind| matches!(kind, Kind::Opaque(opaque) if opaque.is_handwritten);
    match pinned {
        Pinned::These(vars) if !problem.constraints.iter().any(|own| reads_anything(&own.kind)) => {
            vars.iter().for_each(|x| usage[x.index()] = Usage::Pinned);
        }
        _ => usage[..posted_vars].fill(Usage::Pinned),
    }
    let replacements = vec![None; problem.var_count()];
    let mut presolver =
        Presolver { problem, usage, replacements, postsolve: Postsolve::default(), limits };
    // A variable that a pass eliminates is still in the constraints before that place, so the last
    // pass eliminates none.
    for round in 0..=parameters.presolve_rounds {
        let (is_last, eliminated) =
            (round == parameters.presolve_rounds, presolver.postsolve.len());
        presolver.simplify(parameters.equivalences && !is_last)?;
        let has_eliminated = presolver.postsolve.len() > eliminated;
        let has_merged =
            parameters.duplicates && !is_last && !has_eliminated && presolver.merge_duplicates()?;
        if !has_eliminated && !has_merged {
            break;
        }
    }
    if parameters.half_reification {
        presolver.halve_reifications()?;
    }
    Ok((presolver.problem, presolver.postsolve))
}
