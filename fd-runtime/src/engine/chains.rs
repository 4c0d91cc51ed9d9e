//! The chains of one variable, packed into a list of words.
//!
//! The list is a sequence of runs: a [`Head`], then its members. They share their chains and their
//! pool, and each is a position in that pool.

use smallvec::SmallVec;

use crate::domain::Cost;

/// The pools of the propagators that a chain only queues, by their cost. Their members are
/// propagator ids.
pub(super) const LINEAR: u16 = u16::MAX - 1;
pub(super) const COSTLY: u16 = u16::MAX;

const LONGEST_RUN: u32 = 0xfff;

/// How far from the end a member may be inserted, which bounds the words that must move.
const REACH: usize = 2048;

/// Four bits of chains, twelve of length and sixteen of pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Head(u32);

impl Head {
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
    pub fn runs(&self) -> impl Iterator<Item = (Head, &[u32])> {
        let mut rest = self.0.as_slice();
        core::iter::from_fn(move || {
            let (&head, tail) = rest.split_first()?;
            let members;
            (members, rest) = tail.split_at(Head(head).len());
            Some((Head(head), members))
        })
    }

    /// Where the last run like `head` begins and ends.
    fn last_run(&self, head: Head) -> Option<(usize, usize)> {
        let (mut start, mut found) = (0, None);
        for (other, members) in self.runs() {
            let end = start + 1 + members.len();
            if other.is_like(head) {
                found = Some((start, end));
            }
            start = end;
        }
        found
    }

    pub fn add(&mut self, head: Head, member: u32) {
        match self.last_run(head) {
            Some((start, end))
                if end - start <= LONGEST_RUN as usize && self.0.len() - end <= REACH =>
            {
                self.0[start] += 1 << 4;
                self.0.insert(end, member);
            }
            _ => self.0.extend([head.0 + (1 << 4), member]),
        }
    }

    /// Takes back the latest `add` with this head.
    pub fn remove_last(&mut self, head: Head) {
        let Some((start, end)) = self.last_run(head) else { return };
        self.0[start] -= 1 << 4;
        self.0.drain(if end - start == 2 { start } else { end - 1 }..end);
    }
}
