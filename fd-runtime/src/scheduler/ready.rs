//! The scheduler of a small store, which keeps the propagators that are waiting to run as bits.
//!
//! A change of a domain then wakes all its propagators by an `or`, with no queue and no branch, and
//! a propagator that several changes wake runs once.

use alloc::vec::Vec;

use crate::base::{Chain, SmallSet};

/// The propagators that a change of one variable wakes, by its chains. Every change wakes the dom
/// chain, so that bit is shifted out of the index.
pub(crate) type Watchers = [SmallSet; 8];

/// Those that a change wakes, given which of the two bounds have `moved`.
#[inline(always)]
pub(crate) fn woken_by(watchers: &Watchers, moved: [bool; 2], is_fixed: bool) -> SmallSet {
    watchers[usize::from(u8::from(moved[0]) + 2 * u8::from(moved[1]) + 4 * u8::from(is_fixed))]
}

/// One word of each set. They are interleaved so that the compiler does not pair the two words of
/// `woken` in one wide load, which would stall behind the store of either.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Words {
    /// The propagators that have been woken, retired or not.
    pub woken: u64,
    /// The propagators that have not retired.
    pub active: u64,
    /// The variables that are fixed.
    pub fixed: u64,
    /// The variables that were fixed at the latest fixpoint.
    pub settled: u64,
}

#[derive(Clone, Default)]
pub(crate) struct ReadySet {
    /// By variable. It is empty unless this scheduler is in use.
    pub watchers: Vec<Watchers>,
    pub words: [Words; 2],
    /// The variables that have a propagator on their dom chain.
    pub dom_watched: SmallSet,
    /// The propagators whose work others do, and that changes do not wake.
    pub delegated: SmallSet,
}

impl ReadySet {
    #[inline]
    pub fn is_on(&self) -> bool {
        !self.watchers.is_empty()
    }

    pub fn turn_off(&mut self) {
        self.watchers.clear();
        (self.dom_watched, self.delegated) = Default::default();
    }

    #[inline]
    pub fn set(&self, word: impl Fn(&Words) -> u64) -> SmallSet {
        SmallSet([word(&self.words[0]), word(&self.words[1])])
    }

    #[inline]
    pub fn ready(&self) -> SmallSet {
        self.set(|words| words.woken & words.active)
    }

    /// One word of [`ready`](Self::ready).
    #[inline(always)]
    pub fn ready_in(&self, word: usize) -> u64 {
        self.words[word % 2].woken & self.words[word % 2].active
    }

    /// The propagators that would be waiting in a store that is not small.
    pub fn ready_ids(&self) -> impl Iterator<Item = u32> + use<> {
        let has_work = self.is_on() && !self.ready().is_empty();
        let ready = if has_work { self.ready() | self.delegated } else { SmallSet::default() };
        (ready.first() as u32..SmallSet::CAPACITY as u32)
            .filter(move |&id| ready.contains(id as usize))
    }

    #[inline(always)]
    pub fn wake(&mut self, ids: SmallSet) {
        self.words[0].woken |= ids.0[0];
        self.words[1].woken |= ids.0[1];
    }

    #[inline]
    pub fn clear(&mut self) {
        self.words.iter_mut().for_each(|words| words.woken = 0);
    }

    /// Hangs a propagator on these `chains` of the variable at `index`.
    pub fn watch(&mut self, index: usize, chains: u8, id: u32) {
        for (others, watchers) in (0..).zip(&mut self.watchers[index]) {
            if (others << 1 | Chain::Dom as u8) & chains != 0 {
                watchers.insert(id as usize);
            }
        }
    }

    /// Fills [`dom_watched`](Self::dom_watched), once the watchers are all there.
    pub fn note_dom_watchers(&mut self) {
        let is_watched = |&index: &usize| !self.watchers[index][0].is_empty();
        self.dom_watched = (0..self.watchers.len()).filter(is_watched).collect();
    }
}
