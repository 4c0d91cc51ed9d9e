//! Reading the log: what a domain was before an event, and which event made an atom true.
//!
//! A question about bounds, or about a domain in a word, is a search among the events of one variable. It
//! follows their jump pointers, and so takes a logarithm of their number. A question about a spilled
//! domain takes a look in its [`HoleTree`] for each hole that it meets.

use super::Context;
use super::hole_tree::HoleTree;
use super::log::Event;
use super::slot::{SPILLED, Slot};
use crate::base::{INF, SUP};
use crate::range::{Interval, Range};

impl Context {
    /// The slot of a variable just before `event`, with its latest event until then as its stamp.
    #[inline]
    pub(super) fn slot_before(&self, index: usize, event: Event) -> Slot {
        let mut slot = self.slots[index];
        while slot.saved_at >= event.0 {
            let (latest, jump) = (Event(slot.saved_at), self.jump_of(Event(slot.saved_at)));
            slot = self.saved_slot(if jump >= event { jump } else { latest }).1;
        }
        slot
    }

    #[inline]
    pub(crate) fn bounds_before(&self, index: usize, event: Event) -> Interval {
        let slot = self.slot_before(index, event);
        (slot.min, slot.max)
    }

    /// The first event after which the bounds passed a test, unless they do not pass it now.
    #[inline(always)]
    pub(crate) fn first_event_with(
        &self,
        index: usize,
        test: impl Fn(Interval) -> bool,
    ) -> Option<Event> {
        let slot = &self.slots[index];
        if test(self.root_bounds(index)) {
            return Some(Event::ROOT);
        }
        test((slot.min, slot.max))
            .then(|| self.first_event(index, |slot| test((slot.min, slot.max))))
    }

    /// The first event after which the slot passed a test. Requires that it has passed it ever since.
    #[inline(always)]
    fn first_event(&self, index: usize, test: impl Fn(&Slot) -> bool) -> Event {
        let mut event = Event(self.slots[index].saved_at);
        while event != Event::ROOT {
            let before = self.saved_slot(event).1;
            if !test(&before) {
                break;
            }
            let (previous, jump) = (Event(before.saved_at), self.jump_of(event));
            let can_jump =
                jump != previous && jump != Event::ROOT && test(&self.saved_slot(jump).1);
            event = if can_jump { jump } else { previous };
        }
        event
    }

    /// The event that removed `value`, unless it is still in the domain.
    pub(crate) fn removal_of(&self, index: usize, value: i64) -> Option<Event> {
        let (min, max) = self.root_bounds(index);
        if value < min || value > max {
            return Some(Event::ROOT);
        }
        if self.contains_at(index, value) {
            return None;
        }
        if self.root_domain(index).is_some_and(|domain| !domain.contains(value)) {
            return Some(Event::ROOT);
        }
        let holes = self.holes_of(index, &self.slots[index]);
        Some(match holes.and_then(|(tree, count)| tree.last_up_to(count, value)) {
            Some(hole) if hole.last >= value => hole.event,
            _ => self.first_event(index, |slot| match slot.bits {
                SPILLED => !slot.covers(value),
                _ => !slot.has(value),
            }),
        })
    }

    /// The last of the consecutive values from `value` up that are known to have left with it. It was
    /// removed from between the bounds, by `removal`.
    pub(crate) fn end_of_hole(&self, index: usize, value: i64, removal: Event) -> i64 {
        if removal != Event::ROOT {
            return self.hole_of(removal).map_or(value, |hole| hole.1);
        }
        let next = self.root_domain(index).and_then(|domain| domain.interval_after(value));
        next.map_or(value, |next| value.max(next.0 - 1))
    }

    #[inline]
    pub(crate) fn contained_before(&self, index: usize, event: Event, value: i64) -> bool {
        let slot = self.slot_before(index, event);
        if slot.bits != SPILLED {
            return slot.has(value);
        }
        slot.covers(value) && self.removal_of(index, value).is_none_or(|removal| removal >= event)
    }

    /// [`interval_after`](Self::interval_after) as it was before `event`.
    pub(crate) fn past_interval_after(
        &self,
        index: usize,
        event: Event,
        value: i64,
    ) -> Option<Interval> {
        let slot = self.slot_before(index, event);
        let mut value = value.max(slot.min);
        if value > slot.max {
            return None;
        } else if slot.bits != SPILLED {
            return Some(slot.interval_from(value));
        } else if slot.saved_at == self.slots[index].saved_at {
            return Some(self.spilled_after(index, value));
        }
        let (root, holes) = (self.root_domain(index), self.holes_of(index, &slot));
        loop {
            let (first, last) = root.map_or(Some((value, SUP)), |d| d.interval_after(value))?;
            match holes.and_then(|(tree, count)| tree.last_up_to(count, first)) {
                Some(hole) if hole.last >= first => value = hole.last + 1,
                _ => {
                    let next = holes.and_then(|(tree, count)| tree.first_from(count, first));
                    let end = next.map_or(SUP, |hole| hole.first - 1);
                    return Some((first, last.min(end).min(slot.max)));
                }
            }
        }
    }

    /// The greatest value up to `value` that the domain had before `event`.
    pub(crate) fn past_value_up_to(&self, index: usize, event: Event, value: i64) -> Option<i64> {
        let slot = self.slot_before(index, event);
        let mut value = value.min(slot.max);
        if value < slot.min {
            return None;
        } else if slot.bits != SPILLED {
            return Some(value - i64::from(slot.bits_up_to(value).leading_zeros()));
        }
        let (root, holes) = (self.root_domain(index), self.holes_of(index, &slot));
        loop {
            let (_, last) = root.map_or(Some((INF, value)), |d| d.interval_before(value))?;
            match holes.and_then(|(tree, count)| tree.last_up_to(count, last)) {
                Some(hole) if hole.last >= last => value = hole.first - 1,
                _ => return Some(last),
            }
        }
    }

    /// The tree of a variable, and how many of its holes there were when it had this slot, if any.
    #[inline]
    fn holes_of(&self, index: usize, slot: &Slot) -> Option<(&HoleTree, u32)> {
        let count = self.hole_count(Event(slot.saved_at));
        (count > 0).then(|| (self.hole_tree(index), count))
    }
}
