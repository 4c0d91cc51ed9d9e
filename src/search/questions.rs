//! Questions that take many searches under assumptions. One solver makes them all, and keeps its nogoods.

use fd_runtime::range::{IntoDomain, Open};
use fd_runtime::{Atom, Error, Kernel, Var};

use super::Restarts;
use super::cdcl::{Assumptions, Outcome, Solver};
use super::completion::Rejection;
use super::job::Job;
use super::presolved::{Presolved, SharedStore};
use crate::support::hash::Set;
use crate::support::minimal::minimal_subset;

/// Asks `question` of a solver in which the `asked` variables keep their meaning. It is `None` if
/// the solver finds that there is no solution at all.
fn ask<T>(
    store: &mut Kernel,
    job: Job,
    asked: &[Var],
    question: impl FnOnce(&mut Solver, &Presolved) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let answer = Presolved::new(store, job, 0, asked).and_then(|presolved| {
        let mut solver = presolved.load(&SharedStore::new(store), job.strategy.seed, job)?;
        let answer = question(&mut solver, &presolved);
        solver.report(job);
        answer
    });
    answer
        .map(Some)
        .or_else(|error| if error == Error::Inconsistent { Ok(None) } else { Err(error) })
}

/// `None` if the assumptions have a solution, which the solver then holds. Otherwise some of them
/// that have none.
fn refute(
    solver: &mut Solver,
    presolved: &Presolved,
    assumptions: &[Atom],
    job: Job,
) -> Result<Option<Vec<Atom>>, Error> {
    let (restarts, mut round) = (Restarts::Luby { scale: job.parameters().restart_scale }, 0);
    loop {
        match solver.solve(
            Assumptions::strict(assumptions.to_vec()),
            restarts.cutoff(round).max(1),
            job,
        )? {
            Outcome::Solution => {
                return presolved
                    .postsolve(&solver.values())
                    .map(|_| None)
                    .map_err(Rejection::into_error);
            }
            Outcome::Refuted(core) => return Ok(Some(core)),
            Outcome::Paused => {
                round += 1;
                solver.counters.stats.restarts += 1;
            }
        }
    }
}

/// The positions of a minimal set of the `selectors` that has no solution, if there is one. They
/// are atoms of different 0/1 variables.
pub(super) fn minimal_core(
    store: &mut Kernel,
    job: Job,
    selectors: &[Atom],
) -> Result<Option<Vec<usize>>, Error> {
    let vars = Vec::from_iter(selectors.iter().map(|atom| atom.var));
    let core = ask(store, job, &vars, |solver, presolved| {
        let Some(core) = refute(solver, presolved, selectors, job)? else { return Ok(None) };
        let refute_subset = |subset: Vec<Atom>| {
            // With the other selectors false, the search is spared their constraints.
            let kept = Set::from_iter(subset.iter().map(|atom| atom.var));
            solver.prefer(vars.iter().filter(|x| !kept.contains(x)).map(|&x| (x, 0)));
            refute(solver, presolved, &subset, job)
        };
        minimal_subset(core, refute_subset).map(Some)
    })?;
    let core = core.unwrap_or(Some(Vec::new()));
    Ok(core.map(|core| {
        (0..selectors.len()).filter(|&place| core.contains(&selectors[place])).collect()
    }))
}

/// The values that each of `vars` has in some solution.
pub(super) fn possible_values(
    store: &mut Kernel,
    job: Job,
    vars: &[Var],
) -> Result<Vec<Open>, Error> {
    if !vars.iter().all(|&x| store.knows(x)) {
        return Err(Error::UnknownVar);
    }
    // By position in `vars`: the values that solutions have shown.
    let mut seen = vec![Set::default(); vars.len()];
    ask(store, job, vars, |solver, presolved| {
        solver.restart(job)?;
        if let Some(&x) = vars.iter().find(|&&x| !solver.kernel.context().is_bounded(x)) {
            return Err(job.stop_without_bound(&solver.kernel, x));
        }
        // For each position that is open, the least value of the root that is neither seen nor refuted.
        let mut unsettled = Vec::from_iter(vars.iter().map(|&x| solver.kernel.min(x)).enumerate());
        let mut wanted = None;
        loop {
            let is_possible = refute(solver, presolved, wanted.as_slice(), job)?.is_none();
            if is_possible {
                solver.counters.stats.solutions += 1;
                unsettled
                    .iter()
                    .for_each(|&(place, _)| _ = seen[place].insert(solver.kernel.min(vars[place])));
            }
            solver.restart(job)?;
            if let Some(refuted) = wanted.filter(|_| !is_possible) {
                solver.impose(!refuted)?;
            }
            let cx = solver.kernel.context();
            unsettled.retain_mut(|(place, next)| {
                let values = std::iter::successors(cx.interval_after(vars[*place], *next), |run| {
                    cx.interval_after(vars[*place], run.0 + 1)
                });
                values
                    .map(|run| run.0)
                    .find(|value| !seen[*place].contains(value))
                    .map(|value| *next = value)
                    .is_some()
            });
            // The next solution is steered toward new values for all the variables at once.
            solver.prefer(unsettled.iter().map(|&(place, value)| (vars[place], value)));
            let Some(&(place, value)) = unsettled.last() else { return Ok(()) };
            wanted = Some(Atom::equal(vars[place], value));
        }
    })?;
    seen.into_iter().map(|values| Vec::from_iter(values).to_domain()).collect()
}
