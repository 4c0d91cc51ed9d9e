//! What a search that learns asks of the kernel. None of it is part of the API.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::failure::{Cause, FailedState};
use super::{Kernel, Model, Nogood, Observer, Progress, Relaxation, Row, Watches};
use crate::base::{Atom, Error, INF, Origin, Relation, SUP, Var};
use crate::domain::{Author, Event, Narrowing};
use crate::explain::{Explanation, Reason};
use crate::range::Interval;

/// Two words that a search leaves with a narrowing of its own, to know later why it made it.
pub type Note = [u32; 2];

#[doc(hidden)]
impl Kernel {
    /// Logs every narrowing from now on, with the present domains as the root. The store can no
    /// longer return to its present marks, nor take variables in the usual way, so this is meant for a clone.
    pub fn start_log(&mut self) -> Result<(), Error> {
        self.model.cx.start_log()
    }

    /// Turns on [`Context::is_proving`](crate::Context::is_proving).
    pub fn start_proving(&mut self) {
        self.model.cx.is_proving = true;
    }

    /// Tells the log of the next variable that has been made since it began. Requires level 0.
    pub fn extend_log(&mut self) {
        self.model.cx.extend_log();
    }

    /// By variable, as far as the last of them: whether the user made it.
    pub fn declared(&self) -> &Arc<Vec<bool>> {
        &self.model.declared
    }

    /// Makes the present domains the root, and empties the log. Requires level 0.
    pub fn clear_log(&mut self) {
        self.model.cx.clear_log();
    }

    /// The number of marks that were set since the log began, and are still open.
    #[inline]
    pub fn level(&self) -> u32 {
        self.model.cx.level()
    }

    #[inline]
    pub fn latest_event(&self) -> Event {
        self.model.cx.latest_event()
    }

    /// The level at which an event happened.
    #[inline]
    pub fn level_of(&self, event: Event) -> u32 {
        self.model.cx.level_of(event)
    }

    #[inline]
    pub fn narrowing(&self, event: Event) -> Narrowing {
        self.model.cx.narrowing(event)
    }

    /// The index of the variable that an event narrowed.
    #[inline]
    pub fn var_index_of(&self, event: Event) -> usize {
        self.model.cx.saved_slot(event).0
    }

    /// The note of an event that the search made. One of a propagator's has none.
    #[inline]
    pub fn note_of(&self, event: Event) -> Option<Note> {
        let Author { pool, member, detail } = self.model.cx.author_of(event);
        (pool == Author::SEARCH).then_some([member, detail])
    }

    /// The bounds of `x` at the root of the log.
    #[inline]
    pub fn root_bounds(&self, x: Var) -> Interval {
        self.model.cx.root_bounds(x.index())
    }

    /// The event that made `atom` true, if it is.
    pub fn event_of(&self, Atom { var, relation, value }: Atom) -> Option<Event> {
        let (cx, index) = (&self.model.cx, var.index());
        match relation {
            Relation::AtLeast => cx.first_event_with(index, |(min, _)| min >= value),
            Relation::AtMost => cx.first_event_with(index, |(_, max)| max <= value),
            Relation::Equal => cx.first_event_with(index, |bounds| bounds == (value, value)),
            Relation::NotEqual => cx.removal_of(index, value),
        }
    }

    /// Makes `atom` true without propagating.
    #[inline(always)]
    pub fn assert(&mut self, atom: Atom, [member, detail]: Note) -> Result<(), Error> {
        self.model.cx.author = Author { pool: Author::SEARCH, member, detail };
        if self.failed.is_none() && self.model.cx.fix_two_valued(atom) {
            Ok(())
        } else {
            self.narrow_to(atom)
        }
    }

    #[inline(never)]
    fn narrow_to(&mut self, Atom { var, relation, value }: Atom) -> Result<(), Error> {
        self.narrow(|cx| match relation {
            Relation::AtLeast => cx.set_min(var, value),
            Relation::AtMost => cx.set_max(var, value),
            Relation::Equal => cx.fix(var, value),
            Relation::NotEqual => cx.prune(var, value),
        })
    }

    /// The observer, if there is one.
    #[inline]
    pub fn observer(&self) -> Option<&Arc<dyn Observer>> {
        self.model.observer.as_ref()
    }

    /// Tells the observer that the next [`assert`](Self::assert) is the work of a constraint.
    pub fn attribute_to(&mut self, origin: Option<Origin>) {
        self.model.origin = origin;
    }

    /// The rows that a propagator gives, and the variables that it watches or mentions.
    pub fn describe_propagator(&self, id: u32) -> (Vec<Row>, Vec<Var>) {
        let (place, mut watches) =
            (self.model.cx.scheduler.propagators[id as usize], Watches::default());
        let pool = &self.model.network.pools[usize::from(place.pool)];
        pool.watch(place.position, &mut watches);
        (Relaxation::rows_of(|rows| pool.relax(place.position, rows)), watches.vars().collect())
    }

    /// Whether a propagator has said that its constraint holds for all the values that are left.
    pub fn is_retired(&self, id: u32) -> bool {
        self.model.cx.scheduler.is_retired(id)
    }

    /// The number of variables and propagators.
    pub fn model_size(&self) -> usize {
        self.model.cx.var_count() + self.model.cx.scheduler.propagators.len()
    }

    /// [`propagate`](Self::propagate), but it pauses as soon as it has narrowed something, so that
    /// the nogoods, which are cheaper, can go first.
    #[inline]
    pub fn propagate_until_narrowed(&mut self, effort: u64) -> Result<Progress, Error> {
        self.propagate_logged(effort, self.latest_event())
    }

    /// Explains how `event` made `atom` true. A propagator's event gets its whole reason. For one of
    /// the search's own, `asserted` is the atom that it asserted, and the explanation only has what
    /// else was needed, such as the holes that a bound jumped over.
    pub fn explain(
        &self,
        event: Event,
        atom: Atom,
        asserted: Option<Atom>,
        answer: &mut Explanation,
    ) {
        answer.clear();
        let (cx, Atom { var: x, relation, value }) = (&self.model.cx, atom);
        let removal = |values: Interval, answer: &mut Explanation| match asserted {
            Some(asserted) => Reason::for_removal(cx, event, x, values, answer).atom(!asserted),
            None => self.explain_removal(event, x, values, answer),
        };
        match relation {
            Relation::AtLeast => removal((INF, value - 1), answer),
            Relation::AtMost => removal((value + 1, SUP), answer),
            Relation::NotEqual => removal((value, value), answer),
            Relation::Equal => {
                let (min, max) = cx.bounds_before(x.index(), event);
                match min < value {
                    true => removal((INF, value - 1), answer),
                    false => answer.add_at_least(cx, event, x, value),
                }
                match max > value {
                    true => removal((value + 1, SUP), answer),
                    false => answer.add_at_most(cx, event, x, value),
                }
            }
        }
        self.explain_gaps(answer);
    }

    /// Explains the failure of the store. Requires that propagation failed.
    pub fn explain_failure(&self, answer: &mut Explanation) {
        answer.clear();
        let Some(FailedState { cause: Cause::Propagator(id), .. }) = self.failed else {
            // An overflow was refuted. It has no event, so only the decisions can stand for its cause.
            answer.needs_decisions = true;
            return;
        };
        let place = self.model.cx.scheduler.propagators[id as usize];
        self.ask(place.pool, place.position, Reason::for_failure(&self.model.cx, answer));
        self.explain_gaps(answer);
    }

    #[inline]
    fn explain_removal(&self, event: Event, x: Var, values: Interval, answer: &mut Explanation) {
        let cx = &self.model.cx;
        let Author { pool, member, .. } = cx.author_of(event);
        self.ask(pool, member, Reason::for_removal(cx, event, x, values, answer));
    }

    #[inline]
    fn explain_gaps(&self, answer: &mut Explanation) {
        // Only a propagator removes several values at once, and its reason may have more gaps.
        let mut done = 0;
        while let Some(&gap) = answer.gaps.get(done) {
            answer.begin_part();
            self.explain_removal(gap.event, gap.var, gap.values, answer);
            done += 1;
        }
    }

    #[inline]
    fn ask(&self, pool: u16, member: u32, mut reason: Reason) {
        let Model { cx, network, observer, .. } = &self.model;
        let pool = &network.pools[usize::from(pool)];
        let id = pool.explain(member, &mut reason);
        reason.add_effort(cx.scheduler.propagators[id as usize].effort());
        if let Some(observer) = observer {
            observer.explained(network.origin(id), reason.is_weak);
        }
    }

    /// The constraint that caused an event, or else the failure of the store, for a message.
    pub fn origin_of(&self, event: Option<Event>) -> Option<Origin> {
        let Some(event) = event else { return self.culprit()?.origin };
        let (network, Author { pool, member, .. }) =
            (&self.model.network, self.model.cx.author_of(event));
        network.origin(network.pools.get(usize::from(pool))?.id(member))
    }

    /// Hands over the propagators that are no more than clauses, and drops those that have retired.
    /// Like [`start_log`](Self::start_log), it cannot be undone. Requires a fixpoint.
    /// With an observer, each clause comes with its origin.
    pub fn take_clauses(
        &mut self,
        clauses: &mut dyn FnMut(&[Atom], Option<Origin>),
    ) -> Result<(), Error> {
        debug_assert_eq!(self.progress(), Progress::Fixpoint);
        let Model { cx, network, observer, .. } = &mut self.model;
        for id in 0..cx.scheduler.propagators.len() as u32 {
            let place = cx.scheduler.propagators[id as usize];
            let origin = observer.as_ref().and_then(|_| network.origin(id));
            cx.poll(256)?;
            if !cx.scheduler.is_retired(id)
                && network.pools[usize::from(place.pool)].clauses(
                    place.position,
                    cx,
                    &mut |atoms| clauses(atoms, origin),
                )
            {
                cx.scheduler.retire(id, false);
            }
        }
        network.unlink_retired(cx)
    }

    /// Tells the observer, if there is one, that these atoms cannot all hold.
    pub fn report_nogood(&self, atoms: impl Iterator<Item = Atom>) {
        if let Some(observer) = &self.model.observer {
            observer.learnt(&Nogood { atoms: &Vec::from_iter(atoms), names: &self.model.names });
        }
    }
}
