//! Where every narrowing ends: in a smaller domain, or in a failure.

use super::Context;
use crate::base::Failure;

impl Context {
    #[cold]
    pub(crate) fn wipe_out(&mut self, index: usize) -> Failure {
        self.emptied = Some(index as u32);
        Failure
    }

    /// Stores a smaller domain and queues its chains.
    #[inline(always)]
    pub(super) fn update(&mut self, index: usize, min: i64, max: i64, bits: u64, events: u8) {
        let slot = &mut self.slots[index];
        if self.trail.save_quickly(slot, index) {
            self.agenda.store(slot, index, (min, max, bits), events);
        } else {
            self.update_slowly(index, min, max, bits, events);
        }
    }

    #[cold]
    #[inline(never)]
    fn update_slowly(&mut self, index: usize, min: i64, max: i64, bits: u64, events: u8) {
        self.save(index);
        self.agenda.store(&mut self.slots[index], index, (min, max, bits), events);
    }
}
