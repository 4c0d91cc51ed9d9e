//! Shortens a nogood. A fact is dropped if the others imply it through the reasons of events
//! (Sörensson and Biere, "Minimizing learned clauses", 2009), or if another fact about its variable
//! implies it.

use std::ops::Range;

use fd_runtime::__private::{Event, Fact, Relation};
use fd_runtime::{Atom, Error};

use super::analysis::{MOST_COMPARED, Marks};
use super::clauses::Cause;
use super::reasons::Reasons;
use crate::parameters::Parameters;

/// A fact whose reason is being examined. What is left of that is `pending[start..]`.
struct Frame {
    fact: Fact,
    start: usize,
    /// The links of a proof that its reason has made.
    links: Range<usize>,
}

#[derive(Default)]
pub(super) struct Minimizer {
    /// The parameters that begin with `minimization_`.
    depth: usize,
    effort: u64,
    factor: u64,
    /// Counts the nogoods, so that the tables below need no clearing.
    serial: u32,
    /// By event: the serial of the latest nogood for which it could not be shown redundant.
    is_needed: Vec<u32>,
    /// By level: the serial of the latest nogood that had a fact there.
    has_level: Vec<u32>,
    /// By variable: one more than the place of its latest fact in `kept`, or 0.
    latest_of_var: Vec<u32>,
    /// The facts that stay, ascending by event, each with the one before it on its variable.
    kept: Vec<(Fact, u32)>,
    /// The effort of explanations at which it stops asking for more.
    last_effort: u64,
    frames: Vec<Frame>,
    pending: Vec<Fact>,
}

impl Minimizer {
    pub fn new(parameters: &Parameters) -> Self {
        let Parameters {
            minimization_depth: depth,
            minimization_effort: effort,
            minimization_factor: factor,
            ..
        } = *parameters;
        Self { depth, effort, factor, ..Self::default() }
    }

    /// Shortens a nogood whose facts ascend by event. They still do afterwards, and the last one is
    /// still from the last event.
    pub fn run(
        &mut self,
        reasons: &mut Reasons,
        marks: &mut Marks,
        nogood: &mut Vec<Fact>,
        analysis_effort: u64,
    ) -> Result<(), Error> {
        let kernel = reasons.kernel;
        self.last_effort = reasons.scratch.effort + self.effort + self.factor * analysis_effort;
        self.serial = self.serial.checked_add(1).unwrap_or_else(|| {
            (self.is_needed, self.has_level) = Default::default();
            1
        });
        self.is_needed.resize(self.is_needed.len().max(kernel.latest_event().index() + 1), 0);
        self.has_level.resize(self.has_level.len().max(kernel.level() as usize + 1), 0);
        self.latest_of_var.resize(kernel.context().vars().len() + 1, 0);
        // In this order a fact is only ever dropped for earlier ones, so no two excuse each other.
        for (place, &fact) in nogood.iter().enumerate() {
            let level = kernel.level_of(fact.event) as usize;
            let is_first_of_level = self.has_level[level] != self.serial;
            if is_first_of_level
                || place + 1 == nogood.len()
                || !self.is_redundant(reasons, marks, fact)?
            {
                self.has_level[level] = self.serial;
                let latest = &mut self.latest_of_var[fact.atom.var.index()];
                self.kept.push((fact, *latest));
                *latest = self.kept.len() as u32;
            }
        }
        self.merge_by_variable(nogood);
        Ok(())
    }

    /// Some kept facts of a variable, from the one before place `next` back.
    fn earlier(&self, mut next: u32) -> impl Iterator<Item = (usize, Fact)> + '_ {
        std::iter::from_fn(move || {
            let place = next.checked_sub(1)? as usize;
            next = self.kept[place].1;
            Some((place, self.kept[place].0))
        })
        .take(MOST_COMPARED)
    }

    /// Whether a fact follows from the kept ones by the reasons of events.
    fn is_redundant(
        &mut self,
        reasons: &mut Reasons,
        marks: &mut Marks,
        fact: Fact,
    ) -> Result<bool, Error> {
        let mut is_redundant = self.open(reasons, fact)?;
        while let Some(frame) = self.frames.last().filter(|_| is_redundant) {
            if self.pending.len() == frame.start {
                marks.insert(frame.fact);
                self.frames.pop();
            } else if let Some(next) = self.pending.pop() {
                let mut kept = self.earlier(self.latest_of_var[next.atom.var.index()]);
                if marks.implies(next) || kept.any(|(_, kept)| kept.atom.implies(next.atom)) {
                    continue;
                }
                drop(kept);
                let level = reasons.kernel.level_of(next.event) as usize;
                is_redundant = self.has_level[level] == self.serial
                    && self.is_needed[next.event.index()] != self.serial
                    && self.open(reasons, next)?;
            }
        }
        self.pending.clear();
        for frame in self.frames.drain(..) {
            self.is_needed[frame.fact.event.index()] = self.serial;
            reasons.prover.iter_mut().for_each(|prover| prover.drop_links(frame.links.clone()));
        }
        Ok(is_redundant)
    }

    /// Begins to examine the reason of a fact, if it has one that is worth it.
    fn open(&mut self, reasons: &mut Reasons, fact: Fact) -> Result<bool, Error> {
        let cause = reasons.cause(fact.event);
        if self.frames.len() == self.depth
            || cause.is_none() && reasons.scratch.effort >= self.last_effort
            || matches!(cause, Some(Cause::Decision | Cause::Consequence))
        {
            return Ok(false);
        }
        let link_count =
            |reasons: &Reasons| reasons.prover.as_ref().map_or(0, |prover| prover.link_count());
        let (start, first_link) = (self.pending.len(), link_count(reasons));
        reasons.explain(fact.event, &[fact.atom], &mut self.pending)?;
        self.frames.push(Frame { fact, start, links: first_link..link_count(reasons) });
        Ok(true)
    }

    /// Drops the atoms that a later one on their variable implies, and joins two bounds that meet.
    fn merge_by_variable(&mut self, nogood: &mut Vec<Fact>) {
        nogood.clear();
        for place in (0..self.kept.len()).rev() {
            let (mut fact, before) = self.kept[place];
            self.latest_of_var[fact.atom.var.index()] = 0;
            if fact.event == Event::ROOT {
                continue;
            }
            if self.earlier(before).any(|(_, other)| are_bounds_that_meet(fact.atom, other.atom)) {
                fact.atom = Atom::equal(fact.atom.var, fact.atom.value);
            }
            let mut next = before;
            for _ in 0..MOST_COMPARED {
                let Some((other, earlier)) = self.kept.get_mut((next as usize).wrapping_sub(1))
                else {
                    break;
                };
                if fact.atom.implies(other.atom) {
                    // No fact of a nogood is from the root, so this marks one that is dropped.
                    other.event = Event::ROOT;
                }
                next = *earlier;
            }
            nogood.push(fact);
        }
        self.kept.clear();
        nogood.reverse();
    }
}

fn are_bounds_that_meet(a: Atom, b: Atom) -> bool {
    use Relation::{AtLeast, AtMost};
    a.value == b.value && matches!((a.relation, b.relation), (AtLeast, AtMost) | (AtMost, AtLeast))
}
