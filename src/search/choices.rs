//! Runs the pipeline below the choices that closures make.
//!
//! Such a choice exists only in its own branch, so nothing can be learnt about it. The phases up to
//! the last one that makes any are searched depth-first, and each of their leaves gets a pipeline
//! of its own. Most searches have no such phase, and then the root is the only leaf.
//!
//! A closure may well make no choice at all, as that of `widen` makes none for a variable that gets
//! its bounds on the way. So a search that may start again assumes that, until it sees one. A free
//! search cannot assume it of a user's closure, which VSIDS would never ask.

use fd_runtime::{Error, Kernel, Mark};

use super::Solution;
use super::branching::{Cursor, Phase};
use super::depth_first::{Event, Explorer};
use super::job::{Goal, Job};
use super::pipeline::Pipeline;
use super::presolved::add_selectors;

pub(super) struct BelowChoices {
    /// The walk over the first phases, if any must be searched depth-first.
    explorer: Option<Explorer>,
    pipeline: Option<Pipeline>,
    /// The count of solutions when that began.
    solutions_before: u64,
    root: Mark,
    is_root_visited: bool,
}

impl BelowChoices {
    pub fn new(kernel: &mut Kernel, job: Job) -> Self {
        let (phases, mark) = (&job.strategy.phases, kernel.mark());
        let can_reify =
            matches!(add_selectors(kernel, phases, 0), Ok(_) | Err(Error::Inconsistent));
        let _ = kernel.undo(mark);
        let last = phases.list.iter().rposition(|phase| match phase {
            Phase::Vars(_) => false,
            Phase::Choices(_) => !can_reify,
            Phase::ChoicesBy(_) => {
                job.strategy.is_listing || job.strategy.is_free && phases.has_own_choices
            }
        });
        let explorer = last.map(|last| explorer_up_to(last as u16, kernel, job));
        Self {
            explorer,
            pipeline: None,
            solutions_before: 0,
            root: kernel.mark(),
            is_root_visited: false,
        }
    }

    /// Searches on. An optimisation leaves its solutions with the monitor.
    pub fn search(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        let mut found = Vec::new();
        loop {
            // The picture shows the walk if there is one.
            let below = Job { recorder: job.recorder.filter(|_| self.explorer.is_none()), ..job };
            if let Some(pipeline) = &mut self.pipeline {
                found.extend(pipeline.search(goal, kernel, below)?);
                if matches!(goal, Goal::First) && !found.is_empty() {
                    return Ok(found);
                } else if let Some(phase) = pipeline.phase_with_choice() {
                    kernel.undo(self.root)?;
                    (self.root, self.explorer) =
                        (kernel.mark(), Some(explorer_up_to(phase, kernel, job)));
                } else if let Some(explorer) = &mut self.explorer
                    && !matches!(goal, Goal::Best(_))
                    && job.monitor.stats().solutions > self.solutions_before
                {
                    explorer.cut_completions(kernel, &job.strategy.phases);
                }
                self.pipeline = None;
                continue;
            }
            let Some(first_phase) = self.next_leaf(kernel, job)? else { return Ok(found) };
            self.solutions_before = job.monitor.stats().solutions;
            self.pipeline = Pipeline::new(kernel, below, first_phase)?;
        }
    }

    /// Moves to the next leaf, if there is one, and gives the first phase that is left there.
    fn next_leaf(&mut self, kernel: &mut Kernel, job: Job) -> Result<Option<u16>, Error> {
        let Some(explorer) = &mut self.explorer else {
            return Ok((!std::mem::replace(&mut self.is_root_visited, true)).then_some(0));
        };
        let event = explorer.advance(kernel, job);
        explorer.flush(kernel, job.monitor);
        Ok((event? == Event::Solution).then_some(explorer.brancher.horizon))
    }
}

/// A depth-first search of the phases up to `last`, from the kernel's state.
fn explorer_up_to(last: u16, kernel: &Kernel, job: Job) -> Explorer {
    let mut explorer = Explorer::new(kernel, &job.strategy.phases, job.strategy.seed);
    explorer.brancher.horizon = last + 1;
    explorer.start(Cursor::default(), u64::MAX, job);
    explorer
}
