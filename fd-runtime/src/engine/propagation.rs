//! The propagation loop.

use super::chains::QUEUED;
use super::fault::Cause;
use super::propagator::Status;
use super::{Kernel, Model};
use crate::base::{Error, Var};

/// How far [`Kernel::propagate`] got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Progress {
    /// No propagator has anything left to do.
    Fixpoint,
    /// The effort was spent first. The rest stays queued.
    Paused,
}

impl Kernel {
    /// Runs propagators until none has work, or for about `effort` runs of a cheap one.
    ///
    /// Posting does this itself. Call it after [`narrow`](Self::narrow), or to go on with
    /// propagation that creeps.
    #[inline]
    pub fn propagate(&mut self, effort: u64) -> Result<Progress, Error> {
        self.status()?;
        let limit = self.effort.saturating_add(effort);
        let outcome = match self.model.observer {
            None => self.run::<false>(limit),
            Some(_) => self.run::<true>(limit),
        };
        match outcome {
            Err(id) => Err(self.fail(Error::Inconsistent, Cause::Propagator(id))),
            Ok(_) if self.model.cx.overflowed => {
                Err(self.fail(Error::Overflow, Cause::Posting(None)))
            }
            Ok(progress) => Ok(progress),
        }
    }

    #[inline(never)]
    fn run<const OBSERVED: bool>(&mut self, limit: u64) -> Result<Progress, u32> {
        loop {
            while let Some((index, events)) = self.model.cx.next_change() {
                self.wake_chains::<OBSERVED>(index, events)?;
                if self.effort >= limit {
                    return Ok(self.progress());
                }
            }
            let Some(id) = self.model.cx.agenda.next_task() else { return Ok(Progress::Fixpoint) };
            let outcome = self.run_task::<OBSERVED>(id);
            self.model.cx.agenda.release(id);
            outcome?;
            if self.effort >= limit {
                return Ok(self.progress());
            }
        }
    }

    /// Whether propagation has work left.
    #[inline]
    pub fn progress(&self) -> Progress {
        if self.model.cx.agenda.is_empty() { Progress::Fixpoint } else { Progress::Paused }
    }

    #[inline(always)]
    fn wake_chains<const OBSERVED: bool>(&mut self, index: u32, events: u8) -> Result<(), u32> {
        if OBSERVED {
            return self.wake_chains_observed(index, events);
        }
        let Model { cx, network, .. } = &mut self.model;
        for (head, members) in network.chains[index as usize].runs() {
            if head.chains() & events == 0 {
                continue;
            }
            self.effort += members.len() as u64;
            if head.pool() == QUEUED {
                members.iter().for_each(|&id| cx.agenda.wake(id));
            } else {
                self.propagations += members.len() as u64;
                network.pools[usize::from(head.pool())].run(members, cx)?;
            }
        }
        Ok(())
    }

    fn wake_chains_observed(&mut self, index: u32, events: u8) -> Result<(), u32> {
        let chains = self.model.network.chains[index as usize].clone();
        for (head, members) in chains.runs().filter(|run| run.0.chains() & events != 0) {
            self.effort += members.len() as u64;
            for &member in members {
                if head.pool() == QUEUED {
                    self.model.cx.agenda.wake(member);
                } else {
                    self.propagations += 1;
                    self.run_observed(head.pool(), member)?;
                }
            }
        }
        Ok(())
    }

    fn run_observed(&mut self, pool: u16, member: u32) -> Result<Status, u32> {
        let Model { cx, network, observer, .. } = &mut self.model;
        let id = network.pools[usize::from(pool)].id(member);
        let Some(observer) = observer.as_ref().filter(|_| !cx.agenda.is_retired(id)) else {
            return Ok(Status::Active);
        };
        let origin = network.origin(id);
        observer.started(origin);
        let outcome = network.pools[usize::from(pool)].run(&[member], cx);
        observer.finished(origin);
        self.model.report(origin, outcome.is_err());
        outcome
    }

    /// Runs a queued propagator, which cannot be woken until the caller releases it.
    #[inline(always)]
    fn run_task<const OBSERVED: bool>(&mut self, id: u32) -> Result<(), u32> {
        let Model { cx, network, .. } = &mut self.model;
        let task = cx.agenda.tasks[id as usize];
        self.effort += task.effort();
        self.propagations += 1;
        let status = match OBSERVED {
            true => self.run_observed(task.pool, task.position)?,
            false => network.pools[usize::from(task.pool)].run(&[task.position], cx)?,
        };
        if status == Status::Stable {
            // The queue held no variable before, so all that it holds now is this run's doing.
            // Taking those out first lets any later change of them wake the propagator again.
            self.own_changes.clear();
            while let Some(change) = self.model.cx.next_change() {
                self.own_changes.push(change);
            }
            for position in 0..self.own_changes.len() {
                let (index, events) = self.own_changes[position];
                self.wake_chains::<OBSERVED>(index, events)?;
            }
        }
        Ok(())
    }

    /// How many propagators have run in this store, those that had retired included.
    pub fn propagations(&self) -> u64 {
        self.propagations
    }

    /// The effort that propagation has taken so far, in the unit of [`propagate`](Self::propagate).
    #[inline]
    pub fn effort(&self) -> u64 {
        self.effort
    }

    /// The number of propagators on the chains of `x` that have not retired.
    pub fn degree(&self, x: Var) -> usize {
        let Model { cx, network, .. } = &self.model;
        let Some(chains) = network.chains.get(self.known(x).index()) else { return 0 };
        let live = |pool: u16, member: u32| {
            let id =
                if pool == QUEUED { member } else { network.pools[usize::from(pool)].id(member) };
            !cx.agenda.is_retired(id)
        };
        let runs = chains.runs();
        runs.map(|(head, members)| members.iter().filter(|&&m| live(head.pool(), m)).count()).sum()
    }
}
