//! The choice of an engine for one thread.

use fd_runtime::{Error, Kernel, Mark};

use super::branching::Cursor;
use super::depth_first::{self, Path};
use super::hybrid::Hybrid;
use super::job::{Goal, Job};
use super::learning::Worker;
use super::strategy::Part;
use super::{Solution, Tree};

pub(super) enum Engine<'t> {
    DepthFirst(Box<depth_first::Engine<'t>>),
    Learning(Box<Hybrid<'t>>),
    Part(Box<Subtrees<'t>>),
}

impl<'t> Engine<'t> {
    pub fn new(kernel: &mut Kernel, job: Job, tree: Option<&'t mut Tree>) -> Self {
        match job.strategy.part {
            Some(part) => Self::Part(Subtrees { part, paths: None, current: None, tree }.into()),
            None => Self::below(kernel, job, None, tree),
        }
    }

    /// An engine for the whole tree, or for the subtree at `cursor` that the kernel is in.
    fn below(
        kernel: &mut Kernel,
        job: Job,
        cursor: Option<Cursor>,
        tree: Option<&'t mut Tree>,
    ) -> Self {
        let (strategy, seed) = (job.strategy, job.strategy.seed);
        // A search that learns begins at the first phase, so it would make a choice a second time.
        let is_past_choice = |cursor: Cursor| {
            strategy
                .phases
                .list
                .iter()
                .take(usize::from(cursor.phase) + 1)
                .any(|phase| phase.of_vars().is_none())
        };
        if strategy.learns && !cursor.is_some_and(is_past_choice) {
            return Self::Learning(Hybrid::new(kernel, job, Worker::alone(seed), tree).into());
        }
        let mut engine = depth_first::Engine::new(kernel, job, seed, tree);
        engine.start = cursor.unwrap_or_default();
        Self::DepthFirst(engine.into())
    }

    /// Goes on with `goal`, from where the last call stopped.
    pub fn search(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        match self {
            Self::DepthFirst(engine) => engine.search(goal, kernel, job),
            Self::Learning(engine) => engine.search(goal, kernel, job),
            Self::Part(subtrees) => subtrees.search(goal, kernel, job),
        }
    }
}

/// The subtrees of one part of a search, each with an engine of its own in turn.
pub(super) struct Subtrees<'t> {
    part: Part,
    /// Those that are left, once the tree has been cut.
    paths: Option<std::vec::IntoIter<Path>>,
    /// The state before the present one, and its engine.
    current: Option<(Mark, Engine<'t>)>,
    /// The picture shows the first.
    tree: Option<&'t mut Tree>,
}

impl Subtrees<'_> {
    fn search(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        let paths = match &mut self.paths {
            Some(paths) => paths,
            uncut => uncut.insert(depth_first::cut_part(kernel, job, self.part)?.into_iter()),
        };
        let mut found = Vec::new();
        loop {
            if let Some((before, engine)) = &mut self.current {
                found.extend(engine.search(goal, kernel, job)?);
                if matches!(goal, Goal::First) && !found.is_empty() {
                    return Ok(found);
                }
                kernel.undo(*before)?;
            }
            self.current = paths.next().map(|path| {
                let before = kernel.mark();
                let cursor = depth_first::enter(kernel, &path);
                (before, Engine::below(kernel, job, Some(cursor), self.tree.take()))
            });
            if self.current.is_none() {
                return Ok(found);
            }
        }
    }
}
