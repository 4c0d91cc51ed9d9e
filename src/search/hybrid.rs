//! A search that learns, below a depth-first search of the phases in which it cannot.
//!
//! A choice that a closure makes in one branch does not exist in the others, so nothing can be
//! learnt about it. The phases up to the last such one are searched depth-first, and each of their
//! leaves gets a learning engine of its own. Most searches have no such phase, and one leaf.
//!
//! A closure may well make no choice at all, as that of `widen` makes none for a variable that gets
//! its bounds on the way. So a search that may start again assumes that, until it sees one. A free
//! search cannot assume it of a user's closure, which most of its rounds would never ask.

use fd_runtime::{Error, Kernel, Mark};

use super::branching::{Cursor, Phase};
use super::depth_first::{Event, Explorer};
use super::job::{Goal, Job};
use super::learning::{Subtree, Worker};
use super::{Solution, Tree, learning};

pub(super) struct Hybrid<'t> {
    /// The number of phases that are searched depth-first.
    horizon: u16,
    explorer: Explorer<'t>,
    /// The engine of the present leaf, and whether it has found a solution.
    leaf: Option<(learning::Engine<'t>, bool)>,
    root: Mark,
    is_root_visited: bool,
    worker: Worker,
    /// What learning has left of a listing, the next last, and the state before the one in hand.
    remainder: Vec<Subtree>,
    before_subtree: Option<Mark>,
}

impl<'t> Hybrid<'t> {
    pub fn new(kernel: &mut Kernel, job: Job, worker: Worker, tree: Option<&'t mut Tree>) -> Self {
        let phases = &job.strategy.phases;
        let can_reify = learning::can_reify(kernel, phases);
        let last = phases.list.iter().rposition(|phase| match phase {
            Phase::Vars(_) => false,
            Phase::Choices(_) => !can_reify,
            Phase::ChoicesBy(_) => {
                job.strategy.is_listing || job.strategy.is_free && phases.has_own_choices
            }
        });
        let mut explorer = Explorer::new(kernel, phases, worker.seed);
        explorer.recorder = tree.map(Tree::recorder);
        let mut hybrid = Self {
            horizon: 0,
            explorer,
            leaf: None,
            root: kernel.mark(),
            is_root_visited: false,
            worker,
            remainder: Vec::new(),
            before_subtree: None,
        };
        if let Some(last) = last {
            hybrid.explore_up_to(last as u16);
        }
        hybrid
    }

    /// Starts a depth-first search of the phases up to `last`, from the kernel's state.
    fn explore_up_to(&mut self, last: u16) {
        (self.horizon, self.explorer.brancher.horizon) = (last + 1, last + 1);
        self.explorer.start(Cursor::default(), u64::MAX);
    }

    /// Searches on. An optimisation leaves its solutions with the monitor.
    pub fn search(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        let found = self.run(goal, kernel, job);
        self.leaf.iter_mut().for_each(|(engine, _)| engine.searcher.flush(job));
        self.explorer.flush(kernel, job.monitor);
        found
    }

    /// Moves to the next solution of the remainder, if there is one.
    fn next_without_learning(&mut self, kernel: &mut Kernel, job: Job) -> Result<bool, Error> {
        loop {
            if let Some(mark) = self.before_subtree {
                self.explorer.cut_completions(kernel, &job.strategy.phases);
                if self.explorer.advance(kernel, job)? == Event::Solution {
                    self.explorer.stats.solutions += 1;
                    return Ok(true);
                }
                self.before_subtree = None;
                kernel.undo(mark)?;
            }
            let Some(subtree) = self.remainder.pop() else { return Ok(false) };
            self.before_subtree = Some(kernel.mark());
            subtree.enter(kernel);
            self.explorer.start(Cursor::default(), u64::MAX);
        }
    }

    fn run(&mut self, goal: Goal, kernel: &mut Kernel, job: Job) -> Result<Vec<Solution>, Error> {
        let mut found = Vec::new();
        loop {
            if let Some((engine, is_solved)) = &mut self.leaf {
                let leaf_job = Job { store: Some(kernel), ..job };
                if let Goal::Best(objective) = goal {
                    engine.optimize(leaf_job, objective)?;
                } else if engine.next(leaf_job)? {
                    *is_solved = true;
                    if goal.collect(job, &mut found, || engine.searcher.solution()) {
                        continue;
                    }
                    return Ok(found);
                }
                engine.searcher.flush(job);
                if *is_solved {
                    self.explorer.cut_completions(kernel, &job.strategy.phases);
                }
                self.remainder = std::mem::take(&mut engine.searcher.remainder);
            }
            if let Some((mut engine, _)) = self.leaf.take()
                && let Some(phase) = engine.searcher.phase_with_choice
            {
                kernel.undo(self.root)?;
                self.root = kernel.mark();
                self.explorer.recorder =
                    self.explorer.recorder.take().or(engine.searcher.recorder.take());
                self.explore_up_to(phase);
            }
            while self.next_without_learning(kernel, job)? {
                if !goal.collect(job, &mut found, || Solution::of(kernel)) {
                    return Ok(found);
                }
            }
            let recorder = match self.horizon {
                0 if std::mem::replace(&mut self.is_root_visited, true) => return Ok(found),
                0 => self.explorer.recorder.take(),
                _ if self.explorer.advance(kernel, job)? == Event::Solution => None,
                _ => return Ok(found),
            };
            let engine =
                learning::Engine::new(kernel, job, self.horizon, self.worker.clone(), recorder)?;
            self.leaf = engine.map(|engine| (engine, false));
        }
    }
}
