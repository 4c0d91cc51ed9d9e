//! Backtracking.

use alloc::sync::Arc;

use super::failure::FailedState;
use super::network::NetworkSize;
use super::record::RecordSize;
use super::{Kernel, Progress};
use crate::base::Error;
use crate::domain::PendingWork;

/// A state of a store to come back to, from [`Kernel::mark`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    depth: u32,
    serial: u32,
    /// The record's stamp of unrecorded changes.
    unrecorded: u64,
}

/// What a mark restores beside the domains. Only a mark after which the model grew, or that was
/// set in a failed or unfinished store, has one.
#[derive(Clone)]
pub(super) struct Checkpoint {
    depth: usize,
    vars: usize,
    network: NetworkSize,
    record: RecordSize,
    failed: Option<FailedState>,
    pending_work: PendingWork,
}

impl Kernel {
    /// Marks the present state.
    #[inline]
    pub fn mark(&mut self) -> Mark {
        let serial = self.model.cx.push_level();
        if self.failed.is_some()
            || self.model.cx.has_overflowed()
            || self.progress() == Progress::Paused
        {
            self.checkpoint(self.failed, self.model.cx.pending_work());
        }
        Mark {
            depth: self.model.cx.depth() as u32,
            serial,
            unrecorded: self.model.record.unrecorded,
        }
    }

    /// Returns to a mark: restores domains and states, and removes the variables, the constraints
    /// and the failure that came since. That mark and all later ones are used up.
    pub fn undo(&mut self, mark: Mark) -> Result<(), Error> {
        if self.model.cx.serial(mark.depth as usize) != Some(mark.serial) {
            return Err(Error::UnknownMark);
        }
        while self.model.cx.depth() >= mark.depth as usize {
            self.backtrack();
        }
        self.model.record.unrecorded = mark.unrecorded;
        Ok(())
    }

    /// Returns to the latest mark, as [`undo`](Self::undo) does. Without one, it does nothing.
    #[inline]
    pub fn backtrack(&mut self) {
        let cx = &mut self.model.cx;
        let depth = cx.depth();
        if depth == 0 {
            return;
        }
        if self.failed.take().is_none() {
            cx.clear_queues();
            cx.overflows.clear();
        }
        cx.pop_level();
        if self.checkpoints.last().is_some_and(|last| last.depth == depth) {
            self.restore_checkpoint();
        }
    }

    /// The length of the record and the number of variables, at each open mark after which the model may
    /// have grown, the oldest first.
    #[doc(hidden)]
    pub fn marked_sizes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.checkpoints.iter().map(|checkpoint| (checkpoint.record[0], checkpoint.vars))
    }

    #[cold]
    fn restore_checkpoint(&mut self) {
        let Some(checkpoint) = self.checkpoints.pop() else { return };
        let model = &mut self.model;
        model.network.truncate(&mut model.cx, checkpoint.network);
        model.record.truncate(checkpoint.record);
        model.cx.truncate_vars(checkpoint.vars);
        if model.declared.len() > checkpoint.vars {
            Arc::make_mut(&mut model.declared).truncate(checkpoint.vars);
        }
        model.names.0.truncate(checkpoint.vars);
        model.cx.resume(checkpoint.pending_work);
        self.failed = checkpoint.failed;
    }

    /// Records the model's size for the latest mark. To be called before a variable or a propagator
    /// is added.
    pub(super) fn prepare_to_grow(&mut self) {
        if self.model.cx.is_small() {
            self.model.cx.leave_small();
        }
        if self.checkpoints.last().map_or(0, |last| last.depth) != self.model.cx.depth() {
            self.checkpoint(None, PendingWork::default());
        }
        let kept = self.checkpoints.last().map_or(0, |last| last.network.propagators);
        self.model.network.first_unmarked = kept as u32;
    }

    #[cold]
    fn checkpoint(&mut self, failed: Option<FailedState>, pending_work: PendingWork) {
        let cx = &self.model.cx;
        let (depth, vars, network) = (cx.depth(), cx.var_count(), self.model.network.size(cx));
        let record = self.model.record.size();
        self.checkpoints.push(Checkpoint { depth, vars, network, record, failed, pending_work });
    }
}
