//! What a propagator sees and says when it is asked to explain.

use core::cell::Cell;

use core::fmt;
use core::iter::successors;

use super::Explanation;
use crate::base::{Atom, INF, Literal, Relation, SUP, Var};
use crate::domain::{Context, Event};
use crate::range::Interval;

/// A question to a propagator, and its answer: see [`Propagator::explain`](crate::Propagator::explain).
///
/// It shows domains in which the constraint has no solution, and the propagator names the facts
/// about them that make it so. The fewer and the weaker those are, the more the search learns.
///
/// After a failure, the domains are those that the propagator failed on. For a narrowing they are
/// those just before it, except that the narrowed variable, the [`subject`](Self::subject), is
/// supposed to have one of the values that it lost. So "why is `x ≥ 7`?" is asked as "why does
/// `x ≤ 6` fail?", and one piece of code answers for every narrowing and every failure.
pub struct Reason<'a> {
    cx: &'a Context,
    /// The domains are those from before this event.
    now: Event,
    supposed: Supposition,
    answer: &'a mut Explanation,
    /// How often bounds have been looked up, as a measure of work.
    reads: Cell<u64>,
    /// Whether the propagator fell back on whole domains, or on the decisions.
    pub(crate) is_weak: bool,
}

/// That the variable at `index` has one of these `values`.
#[derive(Clone, Copy)]
struct Supposition {
    /// `usize::MAX` if nothing is supposed.
    index: usize,
    values: Interval,
    /// The least and the greatest of those that the variable had.
    bounds: Interval,
}

impl<'a> Reason<'a> {
    #[inline]
    pub(crate) fn for_failure(cx: &'a Context, answer: &'a mut Explanation) -> Self {
        let supposed = Supposition { index: usize::MAX, values: (INF, SUP), bounds: (INF, SUP) };
        Self {
            cx,
            now: Event(cx.latest_event().0 + 1),
            supposed,
            answer,
            reads: Cell::new(0),
            is_weak: false,
        }
    }

    /// The question why `event` left `x` without any of `values`. Requires that it removed one.
    #[inline]
    pub(crate) fn for_removal(
        cx: &'a Context,
        event: Event,
        x: Var,
        values: Interval,
        answer: &'a mut Explanation,
    ) -> Self {
        let (index, (first, last)) = (x.index(), values);
        let (mut min, mut max) = cx.bounds_before(index, event);
        debug_assert!(cx.past_value_up_to(index, event, last).is_some_and(|value| value >= first));
        if first == last {
            (min, max) = values;
        } else if min + 1 == max && (first > min || last < max) {
            (min, max) = if first > min { (max, max) } else { (min, min) };
        }
        if first > min {
            min = cx.past_interval_after(index, event, first).map_or(first, |run| run.0);
        }
        if last < max {
            max = cx.past_value_up_to(index, event, last).unwrap_or(last);
        }
        let supposed = Supposition { index, values, bounds: (min, max) };
        Self { cx, now: event, supposed, answer, reads: Cell::new(0), is_weak: false }
    }
}

/// # The domains
impl Reason<'_> {
    /// The variable whose narrowing is to be explained, or `None` for a failure.
    #[inline]
    pub fn subject(&self) -> Option<Var> {
        (self.supposed.index != usize::MAX).then(|| self.cx.lineage.var(self.supposed.index))
    }

    /// The interval that `x` is supposed to lie in: `(INF, 6)` if the question is why `x ≥ 7`, and
    /// `(INF, SUP)` if `x` is not the subject. A fact that follows from it costs nothing.
    #[inline]
    pub fn supposed(&self, x: Var) -> Interval {
        if self.is_subject(x) { self.supposed.values } else { (INF, SUP) }
    }

    #[inline]
    fn is_subject(&self, x: Var) -> bool {
        x.index() == self.supposed.index
    }

    /// The lower and the upper bound of `x`.
    #[inline]
    pub fn bounds(&self, x: Var) -> Interval {
        self.reads.set(self.reads.get() + 1);
        if self.is_subject(x) {
            self.supposed.bounds
        } else {
            self.cx.bounds_before(x.index(), self.now)
        }
    }

    /// The lower bound of `x`, or [`INF`].
    #[inline]
    pub fn min(&self, x: Var) -> i64 {
        self.bounds(x).0
    }

    /// The upper bound of `x`, or [`SUP`].
    #[inline]
    pub fn max(&self, x: Var) -> i64 {
        self.bounds(x).1
    }

    /// The value of `x`, if it has only one.
    #[inline]
    pub fn value(&self, x: Var) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    /// Whether `literal` is true.
    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        let (min, max) = self.bounds(literal.var());
        min + max == 2 * i64::from(literal.is_positive())
    }

    /// Whether `value` is in the domain of `x`.
    #[inline]
    pub fn contains(&self, x: Var, value: i64) -> bool {
        let (value, (min, max)) = (value.clamp(INF, SUP), self.supposed.bounds);
        (!self.is_subject(x) || (min..=max).contains(&value))
            && self.cx.contained_before(x.index(), self.now, value)
    }

    /// The first interval of the part of the domain of `x` that is at least `value`.
    pub fn interval_after(&self, x: Var, value: i64) -> Option<Interval> {
        let (min, max) = if self.is_subject(x) { self.supposed.bounds } else { (INF, SUP) };
        let (first, last) = self.cx.past_interval_after(x.index(), self.now, value.max(min))?;
        (first <= max).then_some((first, last.min(max)))
    }

    /// The intervals of the domain of `x`, ascending.
    pub fn intervals(&self, x: Var) -> impl Iterator<Item = Interval> + '_ {
        successors(self.interval_after(x, INF), move |&(_, max)| self.interval_after(x, max + 1))
    }

    /// The bounds that `x` has in every branch of the search. A fact that follows from them costs
    /// nothing, so a propagator that has a choice should prefer those.
    #[inline]
    pub fn root_bounds(&self, x: Var) -> Interval {
        self.cx.root_bounds(x.index())
    }
}

/// # The answer
///
/// Each fact must hold in the domains that the reason shows.
impl Reason<'_> {
    /// Adds that `x ≥ value`.
    #[inline]
    pub fn at_least(&mut self, x: Var, value: i64) {
        if !self.is_subject(x) {
            self.answer.add_at_least(self.cx, self.now, x, value);
        } else if value > self.supposed.values.0 {
            self.exclude(x, INF, value - 1);
        }
    }

    /// Adds that `x ≤ value`.
    #[inline]
    pub fn at_most(&mut self, x: Var, value: i64) {
        if !self.is_subject(x) {
            self.answer.add_at_most(self.cx, self.now, x, value);
        } else if value < self.supposed.values.1 {
            self.exclude(x, value + 1, SUP);
        }
    }

    /// Adds that `x = value`.
    #[inline]
    pub fn equal(&mut self, x: Var, value: i64) {
        if self.is_subject(x) {
            self.at_least(x, value);
            self.at_most(x, value);
        } else {
            self.answer.add_equal(self.cx, self.now, x, value);
        }
    }

    /// Adds that `x ≠ value`.
    #[inline]
    pub fn not_equal(&mut self, x: Var, value: i64) {
        self.outside(x, value, value);
    }

    /// Adds that `x` is none of `min..=max`.
    pub fn outside(&mut self, x: Var, min: i64, max: i64) {
        // Like `prune_between`, this says nothing of the integers that `INF` and `SUP` stand for,
        // unless it covers them all.
        if min < SUP && max > INF {
            self.exclude(x, min, max);
        }
    }

    fn exclude(&mut self, x: Var, min: i64, max: i64) {
        let (first, last) = self.supposed(x);
        self.answer.add_outside(self.cx, self.now, x, (min.max(first), max.min(last)));
    }

    /// Adds that `literal` is true.
    #[inline]
    pub fn literal(&mut self, literal: Literal) {
        if literal.is_positive() {
            self.at_least(literal.var(), 1)
        } else {
            self.at_most(literal.var(), 0)
        }
    }

    /// Adds the whole domain of `x`: its value, or else its bounds and its holes.
    pub fn domain(&mut self, x: Var) {
        let (min, max) = self.bounds(x);
        if min == max {
            return self.equal(x, min);
        }
        self.at_least(x, min);
        self.at_most(x, max);
        let mut end = self.interval_after(x, min).map_or(max, |run| run.1);
        while let Some((first, last)) = self.interval_after(x, end + 1) {
            self.outside(x, end + 1, first - 1);
            end = last;
        }
    }

    #[inline]
    pub(crate) fn atom(&mut self, Atom { var, relation, value }: Atom) {
        match relation {
            Relation::AtLeast => self.at_least(var, value),
            Relation::AtMost => self.at_most(var, value),
            Relation::Equal => self.equal(var, value),
            Relation::NotEqual => self.not_equal(var, value),
        }
    }

    /// Counts `steps` of work, and says whether the search has reached a limit. The explanation is
    /// then complete.
    #[doc(hidden)]
    #[inline]
    pub fn is_interrupted(&mut self, steps: usize) -> bool {
        self.cx.poll(steps).inspect_err(|_| self.decisions()).is_err()
    }

    /// Counts the effort of a run of the propagator, or that of its lookups if that is more.
    #[inline]
    pub(crate) fn add_effort(&mut self, effort: u64) {
        self.answer.effort += effort.max(self.reads.take() / 2);
    }

    /// Adds all the decisions so far.
    pub(crate) fn decisions(&mut self) {
        (self.is_weak, self.answer.needs_decisions) = (true, true);
    }
}

impl fmt::Debug for Reason<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reason").field("subject", &self.subject()).finish_non_exhaustive()
    }
}
