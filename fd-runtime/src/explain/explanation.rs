//! The atoms of a reason, each with the event that made it true.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::base::{Atom, Var};
use crate::domain::{Context, Event};
use crate::range::Interval;

/// An atom that is true, and the event that made it so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    /// What is true.
    pub atom: Atom,
    /// Since when.
    pub event: Event,
}

/// Several values that one event removed from inside a domain. No atom can say that they are gone,
/// so the reason for their removal takes their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gap {
    /// The variable.
    pub var: Var,
    /// The first and the last of the values.
    pub values: Interval,
    /// Their removal.
    pub event: Event,
}

/// The answer to one question about an event or a failure. It is reused, to spare allocations.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// The atoms of the reason, except those that are true at the root. Some may repeat.
    pub facts: Vec<Fact>,
    /// Whether all the decisions before the event belong to the reason too. The search adds them.
    pub needs_decisions: bool,
    /// An atom of the reason that was not true before the event: a fault of the propagator.
    pub untrue: Option<Atom>,
    /// The effort of all the propagators that have been asked. Clearing does not reset it.
    pub effort: u64,
    pub(crate) gaps: Vec<Gap>,
    /// The same gaps, so that each is added once.
    known_gaps: BTreeSet<Gap>,
    /// Each mention of a gap, and where the reason of each of `gaps` begins in `facts` and among those.
    mentions: Vec<Gap>,
    starts: Vec<(usize, usize)>,
}

impl Explanation {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.facts.clear();
        if !self.gaps.is_empty() {
            self.gaps.clear();
            self.known_gaps.clear();
            self.mentions.clear();
            self.starts.clear();
        }
        (self.needs_decisions, self.untrue) = (false, None);
    }

    /// Begins the reason of the next gap.
    pub(crate) fn begin_part(&mut self) {
        self.starts.push((self.facts.len(), self.mentions.len()));
    }

    /// Whether the reasons of some gaps are among its facts.
    #[inline]
    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    /// What each propagator has said, for a proof: first the one that was asked, and then the one that made each
    /// gap. Each part has the gap that it explains, its facts, and the gaps that it rests on.
    pub fn parts(&self) -> impl Iterator<Item = (Option<Gap>, &[Fact], &[Gap])> {
        let starts = [(0, 0)].into_iter().chain(self.starts.iter().copied());
        let ends = self.starts.iter().copied().chain([(self.facts.len(), self.mentions.len())]);
        let gaps = [None].into_iter().chain(self.gaps.iter().copied().map(Some));
        gaps.zip(starts.zip(ends)).map(|(gap, (start, end))| {
            (gap, &self.facts[start.0..end.0], &self.mentions[start.1..end.1])
        })
    }

    /// Adds an atom that should have been true before `now`, and is true since `event`.
    #[inline(always)]
    fn push(&mut self, atom: Atom, event: Option<Event>, now: Event) {
        match event {
            Some(Event::ROOT) => {}
            Some(event) if event < now => self.facts.push(Fact { atom, event }),
            _ => self.untrue = Some(atom),
        }
    }

    #[inline]
    pub(crate) fn add_at_least(&mut self, cx: &Context, now: Event, x: Var, value: i64) {
        let event = cx.first_event_with(x.index(), |(min, _)| min >= value);
        self.push(Atom::at_least(x, value), event, now);
    }

    #[inline]
    pub(crate) fn add_at_most(&mut self, cx: &Context, now: Event, x: Var, value: i64) {
        let event = cx.first_event_with(x.index(), |(_, max)| max <= value);
        self.push(Atom::at_most(x, value), event, now);
    }

    /// At a bound of the root domain, an equality is the other bound.
    #[inline]
    pub(crate) fn add_equal(&mut self, cx: &Context, now: Event, x: Var, value: i64) {
        match cx.root_bounds(x.index()) {
            (min, _) if value == min => self.add_at_most(cx, now, x, value),
            (_, max) if value == max => self.add_at_least(cx, now, x, value),
            _ => {
                let event = cx.first_event_with(x.index(), |bounds| bounds == (value, value));
                self.push(Atom::equal(x, value), event, now);
            }
        }
    }

    /// At a bound of the root domain, a disequality is a bound.
    fn add_not_equal(&mut self, cx: &Context, now: Event, x: Var, value: i64) {
        match cx.root_bounds(x.index()) {
            (min, _) if value == min => self.add_at_least(cx, now, x, value + 1),
            (_, max) if value == max => self.add_at_most(cx, now, x, value - 1),
            _ => self.push(Atom::not_equal(x, value), cx.removal_of(x.index(), value), now),
        }
    }

    /// Adds that `x` had no value from `first` to `last`.
    pub(crate) fn add_outside(
        &mut self,
        cx: &Context,
        now: Event,
        x: Var,
        (first, last): Interval,
    ) {
        let (root_min, root_max) = cx.root_bounds(x.index());
        let (mut first, last) = (first.max(root_min), last.min(root_max));
        if first >= last {
            return if first == last {
                self.add_not_equal(cx, now, x, first)
            };
        }
        let (min, max) = cx.bounds_before(x.index(), now);
        if last < min {
            return self.add_at_least(cx, now, x, last + 1);
        } else if first > max {
            return self.add_at_most(cx, now, x, first - 1);
        }
        while first <= last {
            let removal = cx.removal_of(x.index(), first).filter(|&event| event < now);
            let Some(event) = removal.filter(|_| min < first && last < max) else {
                self.untrue = Some(Atom::not_equal(x, if last < max { first } else { max }));
                return;
            };
            let end = cx.end_of_hole(x.index(), first, event).min(last);
            let gap = Gap { var: x, values: (first, end), event };
            if end == first || event == Event::ROOT {
                self.push(Atom::not_equal(x, first), Some(event), now);
            } else {
                self.mentions.push(gap);
                self.gaps.extend(self.known_gaps.insert(gap).then_some(gap));
            }
            first = end + 1;
        }
    }
}
