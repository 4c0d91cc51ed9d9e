//! Questions that take many rounds under assumptions, which share their nogoods.

use std::collections::HashSet;

use fd_runtime::__private::Atom;
use fd_runtime::range::{IntoDomain, Open};
use fd_runtime::{Error, Kernel, Var};

use super::automatic::AUTOMATIC_RESTARTS;
use super::exchange::Worker;
use super::searcher::{Outcome, Round, Searcher};
use crate::search::job::Job;

/// Asks `question` of a searcher, or gives `None` if propagation finds no solution.
fn ask<T>(
    kernel: &Kernel,
    job: Job,
    question: impl FnOnce(&mut Searcher) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let Some(mut searcher) = Searcher::new(kernel, job, 0, Worker::alone(job.strategy.seed), None)?
    else {
        return Ok(None);
    };
    searcher.prefer(job.strategy.phases.hints.iter().copied());
    let answer = question(&mut searcher);
    searcher.flush(job);
    answer.map(Some)
}

/// `None` if the assumptions have a solution, which the searcher then holds. Otherwise some that do not.
#[inline]
fn refute(
    searcher: &mut Searcher,
    job: Job,
    assumptions: &[Atom],
) -> Result<Option<Vec<Atom>>, Error> {
    let mut round = 0;
    loop {
        match searcher
            .search(job, Round::strict(assumptions.to_vec(), AUTOMATIC_RESTARTS.cutoff(round)))?
        {
            Outcome::Solution => return Ok(None),
            Outcome::Exhausted => return Ok(Some(Vec::new())),
            Outcome::Refuted(core) => return Ok(Some(core)),
            Outcome::Cutoff => {
                (round, searcher.stats.restarts) = (round + 1, searcher.stats.restarts + 1)
            }
        }
    }
}

/// The positions of a minimal set of the `selectors` that has no solution, if there is one. They are
/// atoms of different 0/1 variables.
#[inline]
pub(in crate::search) fn minimal_core(
    kernel: &Kernel,
    job: Job,
    selectors: &[Atom],
) -> Result<Option<Vec<usize>>, Error> {
    let core = ask(kernel, job, |searcher| {
        let Some(mut open) = refute(searcher, job, selectors)? else { return Ok(None) };
        let mut needed = Vec::new();
        loop {
            let Some(tried) = open.pop() else { return Ok(Some(needed)) };
            let rest = [&needed[..], &open[..]].concat();
            let kept = HashSet::<Var>::from_iter(rest.iter().map(|atom| atom.var));
            // With the other selectors false, the search is spared their constraints.
            let off = selectors.iter().filter(|atom| !kept.contains(&atom.var));
            searcher.prefer(off.map(|atom| (atom.var, 0)));
            match refute(searcher, job, &rest)? {
                Some(core) => open.retain(|atom| core.contains(atom)),
                None => needed.push(tried),
            }
        }
    })?;
    let core = core.unwrap_or(Some(Vec::new()));
    Ok(core.map(|core| {
        (0..selectors.len()).filter(|&place| core.contains(&selectors[place])).collect()
    }))
}

/// The values that each of `vars` has in some solution.
#[inline]
pub(in crate::search) fn possible_values(
    kernel: &Kernel,
    job: Job,
    vars: &[Var],
) -> Result<Vec<Open>, Error> {
    if !vars.iter().all(|&x| kernel.knows(x)) {
        return Err(Error::UnknownVar);
    }
    // By position in `vars`: the values that solutions have shown.
    let mut seen = vec![HashSet::new(); vars.len()];
    ask(kernel, job, |searcher| {
        let mut wanted = None;
        if let Some(&x) = vars.iter().find(|&&x| !searcher.solver.kernel.context().is_bounded(x)) {
            return Err(job.stop_without_bound(kernel, x));
        }
        // For each position that is open, the least value of the root that is neither seen nor refuted.
        let mut unsettled =
            Vec::from_iter(vars.iter().map(|&x| searcher.solver.kernel.min(x)).enumerate());
        loop {
            let core = refute(searcher, job, wanted.as_slice())?;
            if core.is_none() {
                searcher.stats.solutions += 1;
                for &(place, _) in &unsettled {
                    seen[place].insert(searcher.solver.kernel.min(vars[place]));
                }
            } else if wanted.is_none() {
                return Ok(());
            }
            searcher.restart(job)?;
            if let Some(refuted) = wanted.filter(|_| core.is_some()) {
                searcher.solver.assume(!refuted)?;
            }
            let (cx, automatic) = (searcher.solver.kernel.context(), &mut searcher.automatic);
            // The next solution is steered toward new values for all the variables at once.
            unsettled.retain_mut(|(place, next)| {
                let x = vars[*place];
                while let Some((value, _)) = cx.interval_after(x, *next) {
                    *next = value;
                    if !seen[*place].contains(&value) {
                        automatic.iter_mut().for_each(|automatic| automatic.prefer(x, value));
                        return true;
                    }
                    *next += 1;
                }
                false
            });
            let Some(&(place, value)) = unsettled.last() else { return Ok(()) };
            wanted = Some(Atom::equal(vars[place], value));
        }
    })?;
    seen.into_iter().map(|values| Vec::from_iter(values).to_domain()).collect()
}
