//! Variables that are pushed beyond the values.
//!
//! No domain can say that, so it is noted beside the domain and propagation goes on, which may yet
//! show that there is no solution.

use super::Context;
use super::slot::SPILLED;
use crate::base::{INF, MAX_VALUE, MIN_VALUE, SUP};

/// Where a variable has been told to lie.
#[derive(Clone, Copy, Default)]
pub(crate) struct Beyond {
    below: bool,
    above: bool,
}

impl Context {
    /// Notes that a variable must lie above the values, or else below. Its bound moves as far as it can.
    #[cold]
    pub(super) fn overflow(&mut self, index: usize, is_above: bool) {
        self.overflows.resize(self.overflows.len().max(index + 1), Beyond::default());
        let Beyond { below, above } = &mut self.overflows[index];
        let (side, min, max) =
            if is_above { (above, MAX_VALUE, SUP) } else { (below, INF, MIN_VALUE) };
        *side = true;
        let slot = self.slots[index];
        if slot.bits != SPILLED && (min, max) != (slot.min, slot.max) {
            self.update(index, min, max, slot.bits, slot.chains_woken(min, max));
        }
    }

    #[inline(always)]
    pub(crate) fn has_overflowed(&self) -> bool {
        !self.overflows.is_empty()
    }

    /// The index of a variable that cannot lie where it overflowed to, as it has got a bound there since.
    #[cold]
    pub(crate) fn refuted_overflow(&self) -> Option<usize> {
        self.overflows.iter().zip(&self.slots).position(|(beyond, slot)| {
            beyond.above && (beyond.below || slot.max != SUP) || beyond.below && slot.min != INF
        })
    }
}
