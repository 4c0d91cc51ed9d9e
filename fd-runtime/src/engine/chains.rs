//! The chains of one variable, packed into a list of words.
//!
//! The list is a sequence of *runs*: a [`RunHeader`], then its members. The members of a run are
//! propagators of one type that wait on the same chains, each given by its position in the pool of
//! that type. So a whole run takes one indirect call.

use smallvec::SmallVec;

use crate::domain::Context;
use crate::scheduler::Cost;

/// Two pool numbers are reserved for runs of propagators that a chain only queues, by their cost.
/// The members of those runs are propagator ids.
pub(super) const LINEAR: u16 = u16::MAX - 1;
pub(super) const COSTLY: u16 = u16::MAX;

const LONGEST_RUN: u32 = 0xfff;

/// A member joins an existing run only if at most this many words must move to make room.
const REACH: usize = 2048;

/// Four bits of chains, twelve of length and sixteen of pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RunHeader(u32);

impl RunHeader {
    pub fn new(pool: u16, chains: u8) -> Self {
        Self(u32::from(pool) << 16 | u32::from(chains))
    }

    #[inline]
    pub fn chains(self) -> u8 {
        self.0 as u8 & 0xf
    }

    #[inline]
    pub fn pool(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// The cost of the members, if they are only queued.
    #[inline]
    pub fn queued_cost(self) -> Cost {
        if self.pool() == LINEAR { Cost::Linear } else { Cost::Costly }
    }

    #[inline]
    fn len(self) -> usize {
        (self.0 >> 4 & LONGEST_RUN) as usize
    }

    fn is_like(self, other: Self) -> bool {
        (self.pool(), self.chains()) == (other.pool(), other.chains())
    }
}

#[derive(Clone, Default)]
pub(super) struct Chains(SmallVec<[u32; 4]>);

impl Chains {
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = (RunHeader, &[u32])> {
        let mut rest = self.0.as_slice();
        core::iter::from_fn(move || {
            let (&header, tail) = rest.split_first()?;
            let members;
            (members, rest) = tail.split_at(RunHeader(header).len());
            Some((RunHeader(header), members))
        })
    }

    /// Where the last run like `header` begins and ends.
    fn last_run(&self, header: RunHeader) -> Option<(usize, usize)> {
        let (mut start, mut found) = (0, None);
        for (other, members) in self.runs() {
            let end = start + 1 + members.len();
            if other.is_like(header) {
                found = Some((start, end));
            }
            start = end;
        }
        found
    }

    pub fn add(&mut self, header: RunHeader, member: u32) {
        match self.last_run(header) {
            Some((start, end))
                if end - start <= LONGEST_RUN as usize && self.0.len() - end <= REACH =>
            {
                self.0[start] += 1 << 4;
                self.0.insert(end, member);
            }
            _ => self.0.extend([header.0 + (1 << 4), member]),
        }
    }

    /// The chains with each member replaced, or left out.
    pub fn filter_map(&self, mut map: impl FnMut(RunHeader, u32) -> Option<u32>) -> Self {
        let mut kept = SmallVec::new();
        for (header, members) in self.runs() {
            let start = kept.len();
            kept.push(RunHeader::new(header.pool(), header.chains()).0);
            kept.extend(members.iter().filter_map(|&member| map(header, member)));
            match kept.len() - start - 1 {
                0 => kept.truncate(start),
                len => kept[start] += (len as u32) << 4,
            }
        }
        Self(kept)
    }

    /// Tells the slot at `index` anew which chains hold one propagator, and which more.
    pub fn note_watched(&self, cx: &mut Context, index: usize) {
        cx.clear_watched(index);
        for (header, members) in self.runs() {
            members.iter().take(2).for_each(|_| cx.set_watched(index, header.chains()));
        }
    }

    /// Takes back the latest `add` with this header, and gives its member.
    pub fn remove_last(&mut self, header: RunHeader) -> Option<u32> {
        let (start, end) = self.last_run(header)?;
        self.0[start] -= 1 << 4;
        self.0.drain(if end - start == 2 { start } else { end - 1 }..end).next_back()
    }
}
