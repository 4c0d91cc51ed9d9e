//! What a store knows after it has failed.

use alloc::vec::Vec;
use core::fmt;

use super::Kernel;
use super::observer::Name;
use super::propagator::Watches;
use crate::base::{Error, Origin, Var};

/// What failed. It prints as `x #> y (src/main.rs:12) emptied x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culprit<'a> {
    /// The constraint, unless it has no name or a decision failed.
    pub origin: Option<Origin>,
    /// The variable that had no value left, unless the constraint failed without narrowing.
    pub var: Option<Var>,
    /// The name of that variable, if it has one.
    pub name: Option<&'a str>,
}

impl fmt::Display for Culprit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin {
            Some(origin) => origin.fmt(f)?,
            None => f.write_str("an unnamed constraint")?,
        }
        match self.var {
            Some(x) => write!(f, " emptied {}", Name(x, self.name)),
            None => f.write_str(" failed"),
        }
    }
}

/// Why a store is failed.
#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub error: Error,
    pub emptied: Option<u32>,
    pub cause: Cause,
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Propagator(u32),
    Posting(Option<Origin>),
}

impl Kernel {
    /// Makes the store a failed one, and gives the error that it will repeat.
    #[inline]
    pub(super) fn fail(&mut self, error: Error, cause: Cause) -> Error {
        let cx = &mut self.model.cx;
        let error = cx.error.take().unwrap_or(error);
        self.fault = Some(Fault { error, emptied: cx.emptied.take(), cause });
        cx.overflowed = false;
        cx.clear_agenda();
        error
    }

    /// The error of a failed store.
    #[inline]
    pub fn status(&self) -> Result<(), Error> {
        self.fault.as_ref().map_or(Ok(()), |fault| Err(fault.error))
    }

    /// Which constraint emptied which variable, if the store has failed.
    pub fn culprit(&self) -> Option<Culprit<'_>> {
        let fault = self.fault.as_ref()?;
        let var = fault.emptied.map(|index| self.model.cx.lineage.var(index as usize));
        let origin = match fault.cause {
            Cause::Propagator(id) => self.model.network.origin(id),
            Cause::Posting(origin) => origin,
        };
        Some(Culprit { origin, var, name: var.and_then(|x| self.name(x)) })
    }

    /// The variables that had a part in the failure: those that the failed propagator watches, and
    /// the one that it emptied. A search can learn from them where the problem is hard.
    pub fn suspects(&self) -> Vec<Var> {
        let Some(fault) = &self.fault else { return Vec::new() };
        let mut watches = Watches::default();
        if let Cause::Propagator(id) = fault.cause {
            let task = self.model.cx.agenda.tasks[id as usize];
            self.model.network.pools[usize::from(task.pool)].watch(task.position, &mut watches);
        }
        let emptied = fault.emptied.map(|index| self.model.cx.lineage.var(index as usize));
        let mut vars: Vec<Var> = watches.vars().chain(emptied).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}
