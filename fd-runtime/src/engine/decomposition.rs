//! Decompositions that wait for a search that learns. None of this is part of the API.
//!
//! Nogoods can only speak of variables. So a global constraint may teach more as clauses and extra
//! variables, which a search without learning should not pay for.

use alloc::sync::Arc;
use core::mem::take;
use core::ops::Range;

use super::{Clauses, Kernel, Model};
use crate::base::{Error, Origin};

/// Posts a decomposition, and says whether it replaces the propagators that it came with. The
/// variables that it makes must be fixed once those of its constraint are.
pub type Decompose = Arc<dyn Fn(&mut Model, Clauses) -> Result<bool, Error> + Send + Sync>;

#[derive(Clone)]
pub(super) struct Decomposition {
    origin: Option<Origin>,
    propagators: Range<u32>,
    post: Decompose,
}

#[doc(hidden)]
impl Model {
    /// Adds propagators by `add`, and keeps a decomposition for them.
    pub fn add_decomposable(
        &mut self,
        add: impl FnOnce(&mut Self) -> Result<(), Error>,
        post: Decompose,
    ) -> Result<(), Error> {
        let first = self.cx.scheduler.propagators.len() as u32;
        add(self)?;
        let propagators = first..self.cx.scheduler.propagators.len() as u32;
        self.network.decompositions.push(Decomposition { origin: self.origin, propagators, post });
        Ok(())
    }
}

#[doc(hidden)]
impl Kernel {
    /// Posts the decompositions whose propagators have not retired, without propagating. It cannot
    /// be undone, so this is meant for a clone.
    pub fn decompose(&mut self, clauses: Clauses) -> Result<(), Error> {
        for Decomposition { origin, propagators, post } in
            take(&mut self.model.network.decompositions)
        {
            self.model.cx.poll(1024)?;
            if propagators.clone().all(|id| self.model.cx.scheduler.is_retired(id)) {
                continue;
            }
            self.stage(&mut |model| {
                model.set_origin(origin);
                if post(model, clauses)? {
                    propagators.clone().for_each(|id| model.cx.scheduler.retire(id, false));
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}
