//! Which of some constraints cannot hold together.

use std::fmt;

use fd_runtime::{Atom, Constraint, Error, Kernel, Literal, Model};

use super::Rule;
use super::job::Job;
use super::questions::ask;
use super::rules::{stage, try_out};
use crate::support::minimal::minimal_subset;
use crate::support::sort::Sort;

/// Why there is no solution, from [`why`](super::Solve::why): assumptions and rules that cannot hold
/// together, though they can without any one of them. It prints one to a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Why {
    /// The positions of the assumptions, rising.
    pub assumptions: Vec<usize>,
    /// The rules, in the order of their adding.
    pub rules: Vec<Rule>,
    /// Each of those assumptions and then each of those rules: its name, or else its text with the
    /// names of its variables and its integers.
    pub descriptions: Vec<String>,
}

impl fmt::Display for Why {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.descriptions.len() {
            0 => "there is no solution even without the rules and assumptions",
            1 => "this cannot hold:",
            _ => "these cannot hold together:",
        })?;
        self.descriptions.iter().try_for_each(|text| write!(f, "\n  {text}"))
    }
}

/// A constraint of any type.
pub(super) trait Assumption {
    fn impose(&self, model: &mut Model) -> Result<(), Error>;

    /// A new literal that implies the constraint.
    fn selector(&self, model: &mut Model) -> Result<Literal, Error>;
}

impl<C: Constraint> Assumption for C {
    fn impose(&self, model: &mut Model) -> Result<(), Error> {
        self.post(model)
    }

    fn selector(&self, model: &mut Model) -> Result<Literal, Error> {
        let selector = model.temporary_literal();
        self.reify(model, selector, Literal::FALSE).map(|()| selector)
    }
}

/// The positions of a minimal set of the assumptions that has no solution, if there is one.
///
/// An assumption gets a selector, so that one search with its nogoods can try all the sets. One that
/// cannot be reified must be posted, and takes a new search to be tried without. If `rules` are given, they are
/// the last of the assumptions.
#[inline]
pub(super) fn minimal_core(
    kernel: &mut Kernel,
    job: Job,
    all: &[&dyn Assumption],
    rules: Option<&[Rule]>,
) -> Result<Option<Vec<usize>>, Error> {
    if kernel.status().is_err() {
        return Ok(Some(Vec::new()));
    }
    if let Some(memory) = &job.strategy.memory {
        match memory.minimal_core(
            kernel,
            &all[..all.len() - rules.map_or(0, <[_]>::len)],
            rules,
            job,
        ) {
            Err(Error::Inconsistent) => return Ok(Some(Vec::new())),
            outcome => {
                if let Some(core) = outcome? {
                    return Ok(core);
                }
            }
        }
    }
    let can_reify =
        |&place: &usize| try_out(kernel, &|model| all[place].selector(model).map(drop)).is_ok();
    let (selected, posted): (Vec<_>, Vec<_>) = (0..all.len()).partition(can_reify);
    let mut core_with = |posted: &[usize]| {
        let mark = kernel.mark();
        let selectors = stage(kernel, |model| {
            let selectors =
                selected.iter().map(|&place| all[place].selector(model).map(Atom::from));
            let selectors = selectors.collect::<Result<Vec<_>, _>>()?;
            posted.iter().try_for_each(|&place| all[place].impose(model)).map(|()| selectors)
        });
        let core = match selectors {
            Err(Error::Inconsistent) => Ok(Some(Vec::new())),
            selectors => selectors.and_then(|selectors| {
                let vars = Vec::from_iter(selectors.iter().map(|atom| atom.var));
                let core = ask(kernel, job, &vars, |oracle| oracle.minimal_core(&selectors, job))?;
                Ok(core.unwrap_or(Some(Vec::new())))
            }),
        };
        kernel.undo(mark).and(core)
    };
    let Some(mut core) = core_with(&posted)? else { return Ok(None) };
    let mut posted = minimal_subset(posted, |mut rest| {
        rest.stable_sort();
        Ok(core_with(&rest)?.map(|smaller| core = smaller).map(|()| rest))
    })?;
    posted.extend(core.into_iter().map(|place| selected[place]));
    posted.stable_sort();
    Ok(Some(posted))
}
