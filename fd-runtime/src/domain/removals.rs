//! Removing one value from many variables, with one bit of trail for each.
//!
//! Fixing the n variables of an `all_different` removes n²/2 values, and a saved slot for each
//! would be 32 bytes. A removal from a wide domain can be undone from the value alone. Undoing a
//! level restores its saved slots and states first, which leaves each such variable as its last
//! removal did.

use super::Context;
use super::slot::SPILLED;
use super::spill::Spill;
use super::trail::RareChange;
use crate::base::{Failure, Var};

/// With fewer variables, saving their slots takes too little memory to matter.
const FEWEST_VARS: usize = 256;

/// The variables that lost `value`, as the last `words` of the trail's `removed`. Bit 0 is for the
/// index `first`.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    value: i64,
    first: u32,
    words: u32,
}

impl Context {
    /// [`prune`](Self::prune) for each of `vars`.
    #[doc(hidden)]
    pub fn prune_from_each(&mut self, vars: &[Var], value: i64) -> Result<(), Failure> {
        let indices = || vars.iter().map(|x| x.index());
        let is_wanted = vars.len() >= FEWEST_VARS && self.depth() > 0 && self.can_snapshot();
        let range = is_wanted.then(|| indices().min().zip(indices().max())).flatten();
        let Some((first, last)) = range.filter(|(first, last)| last - first < 64 * vars.len())
        else {
            return vars.iter().try_for_each(|&x| self.prune(x, value));
        };
        let (start, words) = (self.trail.removed.len(), (last - first) / 64 + 1);
        self.trail.removed.resize(start + words, 0);
        self.trail_rare(RareChange::Removal(Removal {
            value,
            first: first as u32,
            words: words as u32,
        }));
        for &x in vars {
            if !self.contains(x, value) {
                continue;
            }
            if !self.is_saved(x.index()) && self.remove_unsaved(x.index(), value) {
                self.trail.removed[start + (x.index() - first) / 64] |=
                    1 << ((x.index() - first) % 64);
            } else {
                self.prune(x, value)?;
            }
        }
        Ok(())
    }

    /// Removes a value that the variable has, if the domain stays too wide for a word and in the
    /// form that it is in.
    fn remove_unsaved(&mut self, index: usize, value: i64) -> bool {
        let slot = self.slots[index];
        if !slot.is_bounded() {
            return false;
        }
        let (mut min, mut max) =
            (slot.min + i64::from(value == slot.min), slot.max - i64::from(value == slot.max));
        let bitmap = match self.spills.get(index) {
            Some(&Spill::Bitmap(bitmap)) if slot.bits == SPILLED => Some(bitmap),
            _ if slot.bits == u64::MAX && (min, max) != (slot.min, slot.max) => None,
            _ => return false,
        };
        if let Some(bitmap) = bitmap {
            (min, max) = (
                bitmap.scan_up(&self.states, min, max, true),
                bitmap.scan_down(&self.states, max, min, true),
            );
        }
        if max < min + 64 {
            return false;
        }
        if let Some(bitmap) = bitmap.filter(|_| min < value && value < max) {
            bitmap.flip_unsaved(&mut self.states, value);
        }
        (self.slots[index].min, self.slots[index].max) = (min, max);
        self.slots[index].wake(&mut self.scheduler, index, slot.chains_woken(min, max));
        true
    }

    pub(super) fn undo_removal(&mut self, Removal { value, first, words }: Removal) {
        for place in (0..words as usize).rev() {
            let mut word = self.trail.removed.pop().unwrap_or(0);
            while word != 0 {
                let index = first as usize + 64 * place + word.trailing_zeros() as usize;
                let slot = &mut self.slots[index];
                match self.spills.get(index) {
                    Some(Spill::Bitmap(bitmap)) if slot.covers(value) => {
                        bitmap.flip_unsaved(&mut self.states, value)
                    }
                    _ => (slot.min, slot.max) = (slot.min.min(value), slot.max.max(value)),
                }
                word &= word - 1;
            }
        }
    }
}
