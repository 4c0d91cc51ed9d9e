//! Searches a neighbourhood as a small problem of its own, in a solver that lasts for one turn.

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, INF, Kernel, SUP};

use crate::problem::Subproblem;
use crate::search::branching::Objective;
use crate::search::cdcl::{Assumptions, Outcome, Solver};
use crate::search::scratch::Scratch;
use crate::search::shared::{Incumbent, Shared};

/// Improves on the incumbent within a subproblem around it, for as long as the conflicts last. It is a
/// [`Solution`](Outcome::Solution) if the whole problem accepts the result. The work is added to `effort`.
pub(super) fn search(
    part: Subproblem,
    best: &Incumbent,
    objective: Objective,
    effort: &mut u64,
    shared: Shared,
) -> Result<Outcome, Error> {
    let (job, Subproblem { mut problem, vars, .. }) = (shared.job, part);
    let objective = Objective { var: vars[&objective.var], ..objective };
    let mut better = None;
    *effort += job.parameters().load_effort * problem.size();
    let improve = || {
        let limit = objective.cost(best.cost - 1);
        problem.narrow(
            objective.var,
            &if objective.maximize {
                Open::interval(limit, SUP)
            } else {
                Open::interval(INF, limit)
            }?,
        )?;
        let (mut blank, mut kernel) = (Kernel::new(), Kernel::new());
        blank.set_interrupt(shared.store.lock().interrupt());
        problem.declare_in(&mut kernel, &blank)?;
        let mut solver = Solver::load(Scratch::new(kernel, &blank), problem.into(), 0, job)?;
        solver.prefer(vars.iter().map(|(x, &own)| (own, best.values[x.index()])));
        let outcome = descend(&mut solver, objective, &mut better, shared);
        *effort += solver.effort();
        outcome
    };
    let outcome = match improve() {
        // Here only the subproblem has no better solution, and an overflow is for the complete search to meet.
        Err(Error::Inconsistent | Error::Overflow) => Outcome::Refuted(Vec::new()),
        outcome => outcome.map(|()| Outcome::Paused)?,
    };
    let Some(found) = better else { return Ok(outcome) };
    let mut values = best.values[..shared.presolved.problem.var_count()].to_vec();
    vars.iter().for_each(|(x, own)| values[x.index()] = found[own.index()]);
    *effort += shared.presolved.size / 4;
    Ok(if shared.propose(values)? { Outcome::Solution } else { Outcome::Paused })
}

/// Leaves the values of each better solution in `better`.
fn descend(
    solver: &mut Solver,
    objective: Objective,
    better: &mut Option<Vec<i64>>,
    shared: Shared,
) -> Result<(), Error> {
    let (job, mut solutions) = (shared.job, 0);
    loop {
        // A solution counts as a conflict, so that a descent in small steps ends too.
        let conflicts = job
            .parameters()
            .neighbourhood_conflicts
            .saturating_sub(solver.counters.stats.failures + solutions);
        let Outcome::Solution = solver.solve(Assumptions::default(), conflicts, job)? else {
            return Ok(());
        };
        let values = better.insert(solver.values());
        solver.follow(values, job)?;
        solver.impose(objective.at_most(objective.cost(values[objective.var.index()]) - 1))?;
        solutions += 1;
    }
}
