//! What a store knows after it has failed.

use alloc::vec::Vec;
use core::fmt;

use super::Kernel;
use super::observer::Name;
use super::propagator::Watches;
use crate::base::{Error, Origin, Var};
use crate::scheduler::Registration;

/// What failed. It prints as `x #> y (src/main.rs:12) emptied x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culprit<'a> {
    /// The constraint, unless it has no name or a decision failed.
    pub origin: Option<Origin>,
    /// The variable that had no value left, unless the constraint failed without narrowing. It is
    /// never a temporary: one of the constraint's own variables is named instead.
    pub var: Option<Var>,
    /// The name of that variable, if it has one.
    pub name: Option<&'a str>,
    /// The name of the constraint, if it was made at run time.
    text: Option<&'a str>,
}

impl fmt::Display for Culprit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.origin, self.text) {
            (Some(origin), Some(text)) => {
                write!(f, "{text} ({}:{})", origin.file(), origin.line())?
            }
            (Some(origin), None) => origin.fmt(f)?,
            (None, _) => f.write_str("an unnamed constraint")?,
        }
        match self.var {
            Some(x) => write!(f, " emptied {}", Name(x, self.name)),
            None => f.write_str(" failed"),
        }
    }
}

/// Why a store is failed.
#[derive(Clone, Copy)]
pub(super) struct FailedState {
    pub error: Error,
    pub emptied: Option<u32>,
    pub cause: Cause,
}

impl FailedState {
    /// It is out of line so that the usual case, no failure, does not copy an error.
    #[cold]
    #[inline(never)]
    fn error(&self) -> Error {
        self.error
    }
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Propagator(u32),
    /// The constraint that was being posted, and one of its variables; or else a decision or an overflow.
    Posting(Option<Origin>, Option<Var>),
}

impl Kernel {
    /// Makes the store a failed one, and gives the error that it will repeat.
    #[inline(always)]
    pub(super) fn fail(&mut self, error: Error, cause: Cause) -> Error {
        let cx = &mut self.model.cx;
        self.failed = Some(FailedState { error, emptied: cx.emptied.take(), cause });
        cx.overflows.clear();
        cx.clear_queues();
        if cx.error.is_some() { self.take_abort().unwrap_or(error) } else { error }
    }

    /// Ends a propagation in which a variable overflowed, and that has reached its fixpoint.
    #[cold]
    pub(super) fn fail_by_overflow(&mut self) -> Error {
        let refuted = self.model.cx.refuted_overflow();
        self.model.cx.emptied = refuted.map(|index| index as u32);
        let error = if refuted.is_some() { Error::Inconsistent } else { Error::Overflow };
        self.fail(error, Cause::Posting(None, None))
    }

    /// Makes the error with which a propagator aborted that of the failure.
    #[cold]
    fn take_abort(&mut self) -> Option<Error> {
        let error = self.model.cx.error.take()?;
        self.failed.as_mut()?.error = error;
        Some(error)
    }

    /// The error of a failed store.
    #[inline]
    pub fn status(&self) -> Result<(), Error> {
        match &self.failed {
            None => Ok(()),
            Some(failed) => Err(failed.error()),
        }
    }

    /// Which constraint emptied which variable, if the store has failed.
    pub fn culprit(&self) -> Option<Culprit<'_>> {
        let failed = self.failed.as_ref()?;
        let (origin, operands) = match failed.cause {
            Cause::Propagator(id) => (self.model.network.origin(id), self.suspects()),
            Cause::Posting(origin, operand) => (origin, Vec::from_iter(operand)),
        };
        let var = self.emptied().and_then(|emptied| {
            let mut operands = operands.into_iter().filter(|&x| self.model.is_declared(x));
            let named = operands.clone().find(|&x| self.name(x).is_some());
            Some(emptied).filter(|&x| self.model.is_declared(x)).or(named).or(operands.next())
        });
        let text = match failed.cause {
            Cause::Propagator(id) => self
                .model
                .network
                .texts
                .iter()
                .find(|text| text.0.contains(&id))
                .map(|text| &*text.1),
            Cause::Posting(..) => self.model.text.as_deref(),
        };
        Some(Culprit { origin, var, text, name: var.and_then(|x| self.name(x)) })
    }

    fn emptied(&self) -> Option<Var> {
        Some(self.model.cx.lineage.var(self.failed.as_ref()?.emptied? as usize))
    }

    /// The variables that had a part in the failure: those that the failed propagator watches, and
    /// the one that it emptied. A search can learn from them where the problem is hard.
    pub fn suspects(&self) -> Vec<Var> {
        self.suspects_in(&mut Watches::default()).to_vec()
    }

    /// [`suspects`](Self::suspects) in the memory of `scratch`, for a search that asks at each failure.
    #[doc(hidden)]
    pub fn suspects_in<'w>(&self, scratch: &'w mut Watches) -> &'w [Var] {
        scratch.clear();
        if let Some(FailedState { cause: Cause::Propagator(id), .. }) = self.failed {
            let Registration { pool, position, .. } =
                self.model.cx.scheduler.propagators[id as usize];
            self.model.network.pools[usize::from(pool)].watch(position, scratch);
        }
        let Watches { chains, mentioned: vars } = scratch;
        vars.extend(chains.iter().map(|watch| watch.0).chain(self.emptied()));
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}
