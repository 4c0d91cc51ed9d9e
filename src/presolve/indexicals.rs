//! Replaces each indexical by its meaning, so that the other rules and the workers treat it as they
//! treat `clpfd!`.
//!
//! Its propagators stay, as an opaque constraint, if they may prune more than the meaning or say more.

use fd_runtime::{Context, Error, Literal};

use crate::problem::{Builder, Kind, Lowered, Problem};

/// If it is not `enabled`, each indexical becomes opaque.
pub(crate) fn lower(problem: &mut Problem, enabled: bool, limits: &Context) -> Result<(), Error> {
    if !problem.constraints.iter().any(|constraint| matches!(constraint.kind, Kind::Indexical(_))) {
        return Ok(());
    }
    let posted = std::mem::take(&mut problem.constraints);
    let mut builder = Builder::new(problem);
    for constraint in posted {
        let Kind::Indexical(indexical) = &constraint.kind else {
            builder.problem.constraints.push(constraint);
            continue;
        };
        limits.poll(256 * constraint.size())?;
        builder.origin = constraint.origin;
        if !enabled
            || indexical.lower(&mut builder, constraint.holds, constraint.fails) != Lowered::Fully
        {
            builder.push(
                Kind::Opaque(indexical.as_opaque(&constraint).into()),
                Literal::TRUE,
                Literal::FALSE,
            );
        }
    }
    Ok(())
}
