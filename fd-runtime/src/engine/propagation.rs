//! The propagation loop.

use super::chains::{LINEAR, RunHeader};
use super::failure::Cause;
use super::{Kernel, Model};
use crate::base::{Error, Var};
use crate::domain::Event;
use crate::scheduler::UNSEEN;

/// The loop is compiled three times, so that a plain search pays for neither a log nor an observer.
type Mode = u8;
const PLAIN: Mode = 0;
const LOGGED: Mode = 1;
const OBSERVED: Mode = 2;

/// With fewer variables and propagators waiting than this, the queue is quick enough.
const FEWEST_WAVES: usize = 64;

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
    pub fn propagate(&mut self, effort: u64) -> Result<Progress, Error> {
        self.propagate_inlined(effort)
    }

    /// [`propagate`](Self::propagate) for the loop of a search.
    #[doc(hidden)]
    #[inline(always)]
    pub fn propagate_inlined(&mut self, effort: u64) -> Result<Progress, Error> {
        if self.model.cx.is_small() {
            self.status()?;
            let outcome = self.run_small(self.effort().saturating_add(effort));
            return self.conclude(outcome);
        }
        if self.model.observer.is_some() || self.model.cx.is_logging() {
            return self.propagate_logged(effort, Event(u32::MAX));
        }
        self.status()?;
        let outcome = self.run::<PLAIN>(self.effort().saturating_add(effort), Event::ROOT);
        self.conclude(outcome)
    }

    /// Propagates with a log or an observer, and pauses once the log has gone past `last`.
    #[inline]
    pub(super) fn propagate_logged(&mut self, effort: u64, last: Event) -> Result<Progress, Error> {
        self.status()?;
        let limit = self.effort().saturating_add(effort);
        let outcome = match self.model.observer {
            None => self.run::<LOGGED>(limit, last),
            Some(_) => self.run::<OBSERVED>(limit, last),
        };
        self.conclude(outcome)
    }

    #[inline(always)]
    fn conclude(&mut self, outcome: Result<Progress, u32>) -> Result<Progress, Error> {
        match outcome {
            Err(id) => {
                let id = self.model.cx.blamed.take().unwrap_or(id);
                Err(self.fail(Error::Inconsistent, Cause::Propagator(id)))
            }
            Ok(Progress::Fixpoint) if self.model.cx.has_overflowed() => {
                Err(self.fail_by_overflow())
            }
            Ok(progress) => Ok(progress),
        }
    }

    /// A failure is the id of the propagator that found it.
    #[inline(never)]
    fn run<const MODE: Mode>(&mut self, limit: u64, last: Event) -> Result<Progress, u32> {
        loop {
            if let Some((index, woken, time)) = self.model.cx.next_change() {
                self.wake_chains::<MODE>(index, woken, time)?;
            } else if let Some(id) = self.model.cx.scheduler.next_propagator() {
                self.run_queued::<MODE>(id)?;
            } else {
                return Ok(Progress::Fixpoint);
            }
            if MODE != PLAIN && self.model.cx.latest_event() > last {
                return Ok(Progress::Paused);
            }
            if self.effort() >= limit {
                return Ok(self.progress());
            }
        }
    }

    /// Runs the cheap propagators that are queued, and then the pending chains of all variables,
    /// from the last to the first and back.
    ///
    /// Many posts that were left unfinished may each have sent a wave along one chain of precedences. The
    /// queue would move them all in step, in quadratic time. Here the strongest overtakes the rest.
    #[doc(hidden)]
    pub fn sweep(&mut self) -> Result<(), Error> {
        self.status()?;
        let (cx, vars) = (&self.model.cx, self.model.cx.var_count() as u32);
        if cx.scheduler.changed.items().len() + cx.scheduler.cheap().len() < FEWEST_WAVES
            || self.model.observer.is_some()
            || cx.is_logging()
        {
            return Ok(());
        }
        let outcome = self.run_sweep(vars);
        self.conclude(outcome).map(drop)
    }

    /// At a limit it leaves the rest queued.
    fn run_sweep(&mut self, vars: u32) -> Result<Progress, u32> {
        let queued = self.model.cx.scheduler.cheap().len() as u32;
        for step in 0..queued + 2 * vars {
            let effort = self.effort();
            if let Some(step) = step.checked_sub(queued) {
                let index = if step < vars { vars - 1 - step } else { step - vars };
                let woken = self.model.cx.take_pending(index);
                if woken != 0 {
                    self.wake_chains::<PLAIN>(index, woken, UNSEEN)?;
                }
            } else if let Some(id) = self.model.cx.scheduler.next_propagator() {
                self.run_queued::<PLAIN>(id)?;
            }
            if self.model.cx.poll(1 + 4 * (self.effort() - effort) as usize).is_err() {
                break;
            }
        }
        Ok(Progress::Paused)
    }

    /// Whether propagation has work left.
    #[inline]
    pub fn progress(&self) -> Progress {
        if self.model.cx.scheduler.is_empty() { Progress::Fixpoint } else { Progress::Paused }
    }

    #[inline(always)]
    fn wake_chains<const MODE: Mode>(
        &mut self,
        index: u32,
        woken: u8,
        time: u64,
    ) -> Result<(), u32> {
        if MODE == OBSERVED {
            return self.wake_chains_observed(index, woken, time);
        }
        let Model { cx, network, .. } = &mut self.model;
        for (header, members) in network.chains[index as usize].runs() {
            if header.chains() & woken == 0 {
                continue;
            }
            cx.scheduler.effort += members.len() as u64;
            if MODE == LOGGED {
                cx.author.pool = header.pool();
            }
            // A run of queued propagators has a reserved pool number, for which there is no pool.
            match network.pools.get_mut(usize::from(header.pool())) {
                Some(pool) => pool.run(members, time, cx)?,
                None => {
                    self.overhead += members.len() as u64;
                    cx.scheduler.wake_all(header.queued_cost(), members, time);
                }
            }
        }
        Ok(())
    }

    fn wake_chains_observed(&mut self, index: u32, woken: u8, time: u64) -> Result<(), u32> {
        let chains = self.model.network.chains[index as usize].clone();
        for (header, members) in chains.runs().filter(|run| run.0.chains() & woken != 0) {
            self.model.cx.scheduler.effort += members.len() as u64;
            for &member in members {
                if header.pool() >= LINEAR {
                    self.overhead += 1;
                    self.model.cx.scheduler.wake(member, time);
                } else {
                    self.run_observed(header.pool(), member, time)?;
                }
            }
        }
        Ok(())
    }

    fn run_observed(&mut self, pool: u16, member: u32, time: u64) -> Result<(), u32> {
        let Model { cx, network, observer, .. } = &mut self.model;
        let id = network.pools[usize::from(pool)].id(member);
        let Some(observer) = observer.as_ref().filter(|_| !cx.scheduler.has_seen(id, time)) else {
            return Ok(());
        };
        let origin = network.origin(id);
        cx.author.pool = pool;
        observer.started(origin);
        let outcome = network.pools[usize::from(pool)].run(&[member], time, cx);
        observer.finished(origin);
        self.model.report(origin, outcome.is_err());
        outcome
    }

    /// Runs a queued propagator, which cannot be woken until it has finished.
    #[inline(always)]
    fn run_queued<const MODE: Mode>(&mut self, id: u32) -> Result<(), u32> {
        let Model { cx, network, .. } = &mut self.model;
        let registration = cx.scheduler.propagators[id as usize];
        cx.scheduler.effort += registration.effort();
        self.overhead += registration.effort() - 1;
        if MODE == LOGGED {
            cx.author.pool = registration.pool;
        }
        let outcome = match MODE == OBSERVED {
            true => self.run_observed(registration.pool, registration.position, UNSEEN),
            false => network.pools[usize::from(registration.pool)].run(
                &[registration.position],
                UNSEEN,
                cx,
            ),
        };
        self.model.cx.scheduler.release(id);
        outcome
    }

    /// How often a propagator has had its turn in this store, even if it then had nothing to do.
    pub fn propagations(&self) -> u64 {
        self.effort() - self.overhead
    }

    /// The effort that propagation has taken so far, in the unit of [`propagate`](Self::propagate).
    #[inline]
    pub fn effort(&self) -> u64 {
        self.model.cx.scheduler.effort
    }

    /// The number of constraints on the chains of `x` whose propagators have not retired.
    pub fn degree(&self, x: Var) -> usize {
        let Model { cx, network, .. } = &self.model;
        let Some(chains) = network.chains.get(self.known(x).index()) else { return 0 };
        let degree = |pool: u16, member: u32| {
            let pool = network.pools.get(usize::from(pool));
            let registration = pool.map_or(member, |pool| pool.id(member));
            if cx.scheduler.is_retired(registration) {
                0
            } else {
                pool.map_or(1, |pool| pool.degree(member))
            }
        };
        let of_run = |(header, members): (RunHeader, &[u32])| -> usize {
            members.iter().map(|&member| degree(header.pool(), member)).sum()
        };
        chains.runs().map(of_run).sum()
    }
}
