//! The depth-first walk of one search tree, on a stack of its own instead of by recursion.

use std::mem::take;

use fd_runtime::{Atom, Error, Kernel, Progress};

use crate::search::branching::{Branch, Brancher, Cursor, Decision, Phases};
use crate::search::job::{Job, POLL_EFFORT};
use crate::search::monitor::Monitor;
use crate::search::tree::Outcome;
use crate::search::{Choice, Stats};

/// Why [`Explorer::advance`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Event {
    /// Every variable is fixed.
    Solution,
    /// No branch is left.
    Exhausted,
    /// The failures that this tree was allowed are used up.
    Cutoff,
}

pub(in crate::search) struct Explorer {
    /// The branches taken that have a sibling left. The kernel has a mark for each.
    open: Vec<Decision>,
    /// The [`Choice`] of each open branch that is an alternative.
    choices: Vec<Choice>,
    /// The cursor of the current node, or `None` once the node has been visited.
    cursor: Option<Cursor>,
    /// The failures that are left before the cutoff.
    pub budget: u64,
    pub brancher: Brancher,
    /// The counts that the monitor has not been told of.
    pub stats: Stats,
    reported_propagations: u64,
    next_poll: u64,
}

impl Explorer {
    pub fn new(kernel: &Kernel, phases: &Phases, seed: u64) -> Self {
        Self {
            open: Vec::new(),
            choices: Vec::new(),
            cursor: None,
            budget: u64::MAX,
            brancher: Brancher::new(kernel, phases, seed),
            stats: Stats::default(),
            reported_propagations: kernel.propagations(),
            next_poll: 0,
        }
    }

    /// Makes the kernel's state the root of a new tree. The caller has undone the old one.
    pub fn start(&mut self, cursor: Cursor, budget: u64, job: Job) {
        self.open.clear();
        self.choices.clear();
        (self.cursor, self.budget) = (Some(cursor), budget);
        job.record(|recorder| recorder.start());
    }

    /// Visits nodes until a solution, the end of the tree, or the cutoff.
    ///
    /// The usual branching, `x = min` and then `x > min` on the leftmost variable, is written out here.
    pub fn advance(&mut self, kernel: &mut Kernel, job: Job) -> Result<Event, Error> {
        let is_watched = job.monitor.limits_counts() || job.recorder.is_some();
        let leftmost = if is_watched { &[] } else { self.brancher.leftmost(&job.strategy.phases) };
        let mut next = self.cursor.take();
        loop {
            let mut cursor = match (next, self.open.last()) {
                (Some(cursor), _) => cursor,
                (None, None) => return Ok(Event::Exhausted),
                (None, _) if self.budget == 0 => return Ok(Event::Cutoff),
                (None, Some(&Decision { var, value, branch: Branch::Equal, cursor }))
                    if !is_watched =>
                {
                    self.open.pop();
                    kernel.backtrack();
                    let _ = kernel.narrow(|cx| match value == cx.min(var) {
                        true => cx.set_min(var, value + 1),
                        false => cx.prune(var, value),
                    });
                    job.monitor.bound_objective(kernel);
                    cursor
                }
                (None, _) => self.backtrack(kernel, job),
            };
            loop {
                if is_watched && job.monitor.limits_counts() {
                    self.flush(kernel, job.monitor);
                    job.monitor.check_counts()?;
                }
                self.stats.nodes += 1;
                if !self.propagate(kernel, job)? {
                    break;
                }
                let cx = kernel.context();
                if cursor.phase == 0
                    && let Some(rest) = leftmost.get(cursor.done as usize..)
                    && let Some(fixed) = rest.iter().position(|&x| !cx.is_fixed(x))
                {
                    cursor.done += fixed as u32;
                    let (var, value) = (rest[fixed], cx.min(rest[fixed]));
                    kernel.mark();
                    self.open.push(Decision { var, value, branch: Branch::Equal, cursor });
                    let _ = kernel.narrow(|cx| cx.set_max(var, value));
                } else if let Some(below) = self.branch(kernel, job, cursor)? {
                    cursor = below;
                } else {
                    return Ok(Event::Solution);
                }
            }
            self.stats.failures += 1;
            self.budget = self.budget.saturating_sub(1);
            self.brancher.weigh_failure(kernel);
            job.record(|recorder| recorder.finish(Outcome::Failure));
            next = None;
        }
    }

    /// Takes the first branch of a node, unless it is a solution.
    #[inline(never)]
    fn branch(
        &mut self,
        kernel: &mut Kernel,
        job: Job,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        let decided = self.brancher.decide(kernel, &job.strategy.phases, cursor);
        let Some((decision, choice)) = decided.map_err(|obstacle| job.stop_at(obstacle))? else {
            job.record(|recorder| recorder.finish(Outcome::Solution));
            return Ok(None);
        };
        let last = choice.as_ref().is_some_and(|choice| choice.len() <= 1);
        Ok(Some(self.descend(kernel, decision, choice, last, job)))
    }

    /// Propagates to the fixpoint, with an eye on the limits. Says whether the node survived.
    #[inline(always)]
    pub fn propagate(&mut self, kernel: &mut Kernel, job: Job) -> Result<bool, Error> {
        loop {
            // A node takes time even if nothing propagates.
            self.brancher.effort += 8;
            let effort = kernel.effort() + self.brancher.effort;
            if effort >= self.next_poll {
                self.next_poll = effort + POLL_EFFORT;
                self.flush(kernel, job.monitor);
                job.poll()?;
            }
            match kernel.propagate_inlined(POLL_EFFORT) {
                Ok(Progress::Fixpoint) => return Ok(true),
                Ok(Progress::Paused) => {}
                Err(Error::Inconsistent) => return Ok(false),
                Err(error) => return Err(error),
            }
        }
    }

    /// Takes a branch. The last of its siblings needs no mark: nothing comes back for it.
    #[inline(always)]
    fn descend(
        &mut self,
        kernel: &mut Kernel,
        decision: Decision,
        choice: Option<Choice>,
        last: bool,
        job: Job,
    ) -> Cursor {
        job.record(|recorder| recorder.descend(self.open.len(), || decision.label(kernel)));
        if !last {
            kernel.mark();
            self.open.push(decision);
        }
        decision.take(kernel, choice.as_ref());
        if !last && let Some(choice) = choice {
            self.choices.push(choice);
        }
        decision.cursor
    }

    /// Takes the next branch. Requires that there is one.
    #[inline(never)]
    fn backtrack(&mut self, kernel: &mut Kernel, job: Job) -> Cursor {
        let Some(decision) = self.open.pop() else { unreachable!("a branch is open") };
        kernel.backtrack();
        job.record(|recorder| recorder.ascend(self.open.len()));
        let is_choice = decision.branch == Branch::Alternative;
        let choice = if is_choice { self.choices.pop() } else { None };
        let (sibling, last) = decision.sibling(kernel, choice.as_ref());
        let cursor = self.descend(kernel, sibling, choice, last, job);
        job.monitor.bound_objective(kernel);
        cursor
    }

    /// The branches that have a sibling left, from the root down. Requires that none is a choice.
    pub fn open_branches(&self) -> impl Iterator<Item = Atom> {
        debug_assert!(self.choices.is_empty());
        self.open.iter().map(Decision::atom)
    }

    /// After a solution, gives up the other completions of the listed variables.
    pub fn cut_completions(&mut self, kernel: &mut Kernel, phases: &Phases) {
        while self.open.pop_if(|decision| phases.is_completion(decision.cursor)).is_some() {
            kernel.backtrack();
        }
    }

    /// Passes the counts on to the monitor.
    pub fn flush(&mut self, kernel: &Kernel, monitor: &Monitor) {
        self.stats.propagations = kernel.propagations() - self.reported_propagations;
        self.reported_propagations = kernel.propagations();
        monitor.add(take(&mut self.stats));
    }
}
