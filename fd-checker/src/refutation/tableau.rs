//! Looks for a contradiction among a few formulas, in the manner of a semantic tableau (Smullyan, 1968).
//!
//! A formula that is assumed narrows the domains, and its rows become *known*. A disjunction is
//! refuted when each of its parts is. A row is refuted by the domains, or by adding known rows to it so
//! that variables cancel.

use crate::domains::{Conflict, Domains, INFINITY, Term, Var};
use crate::formula::Formula;
use crate::row::Row;

/// The most rows that are known at once, and the most of them in one sum.
const MOST_KNOWN: usize = 32;
const MOST_ADDED: usize = 3;
/// The most passes over the formulas. Bounds could else creep for ever.
const MOST_PASSES: usize = 16;
/// The most case splits on one branch, which is enough to fix three variables of 64 bits.
const DEEPEST: usize = 256;

pub struct Tableau<'d> {
    pub domains: &'d mut Domains,
    known: Vec<Row>,
    /// The terms and formulas that it has read, as a measure of work.
    pub work: u64,
}

impl<'d> Tableau<'d> {
    pub fn new(domains: &'d mut Domains) -> Self {
        Self { domains, known: Vec::new(), work: 0 }
    }

    /// Whether something leads to a conflict. All that it assumes is undone.
    pub fn fails(&mut self, trial: impl FnOnce(&mut Self) -> Result<(), Conflict>) -> bool {
        let (mark, known) = (self.domains.mark(), self.known.len());
        let outcome = trial(self);
        self.domains.undo(mark);
        self.known.truncate(known);
        outcome.is_err()
    }

    /// Whether a row is false, alone or with up to `more` of the known rows before `end` added.
    fn is_refuted(&mut self, row: &Row, more: usize, unused: u32) -> bool {
        self.work += row.terms.len() as u64;
        row.is_false(self.domains)
            || (0..self.known.len()).filter(|place| more > 0 && unused >> place & 1 == 1).any(
                |place| {
                    let sum = row.cancel(&self.known[place], self.domains);
                    // Only a sum that gets no longer is followed, which keeps this search small.
                    let longest = row.terms.len().max(self.known[place].terms.len());
                    sum.is_some_and(|sum| {
                        self.is_refuted(
                            &sum,
                            if sum.terms.len() <= longest { more - 1 } else { 0 },
                            unused & !(1 << place),
                        )
                    })
                },
            )
    }

    pub fn assume_row(&mut self, row: &Row) -> Result<(), Conflict> {
        row.narrow(self.domains)?;
        let place = self.known.iter().position(|known| known == row);
        if self.is_refuted(row, MOST_ADDED, !place.map_or(0, |place| 1 << place)) {
            return Err(Conflict);
        } else if place.is_none() && self.known.len() < MOST_KNOWN && !row.is_true(self.domains) {
            self.known.push(row.clone());
        }
        Ok(())
    }

    /// Assumes that one of some cases holds. It learns nothing while two are left.
    fn assume_either<T: Copy>(
        &mut self,
        cases: impl Iterator<Item = T>,
        assume: impl Fn(&mut Self, T) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        let is_possible = |&case: &T| {
            !self.fails(|own| {
                assume(own, case)?;
                if own.known.iter().any(|row| row.is_false(own.domains)) {
                    Err(Conflict)
                } else {
                    Ok(())
                }
            })
        };
        match Vec::from_iter(cases.filter(is_possible).take(2))[..] {
            [] => Err(Conflict),
            [only] => assume(self, only),
            _ => Ok(()),
        }
    }

    /// Assumes that a formula has this `truth`.
    pub fn assume(&mut self, formula: &Formula, truth: bool) -> Result<(), Conflict> {
        self.work += 1;
        match (formula, truth) {
            (&Formula::Atom(atom), _) => self.domains.assume(if truth { atom } else { !atom }),
            (Formula::Row(row), true) => self.assume_row(row),
            (Formula::Row(row), false) if !row.is_equality => self.assume_row(&row.beyond(1)),
            (Formula::Row(row), false) => self
                .assume_either([1, -1].into_iter(), |own, sign| own.assume_row(&row.beyond(sign))),
            (Formula::Global(_), _) if formula.excludes(truth, self.domains) => Err(Conflict),
            (Formula::Global(global), _) => {
                self.work += global.scope().len() as u64;
                let parts =
                    if truth { global.consequences(self.domains, &self.known) } else { Vec::new() };
                parts.iter().try_for_each(|part| self.assume(part, true))
            }
            (Formula::Not(inner), _) => self.assume(inner, !truth),
            (Formula::All(parts), true) | (Formula::Any(parts), false) => {
                parts.iter().try_for_each(|part| self.assume(part, truth))
            }
            (Formula::All(parts), false) | (Formula::Any(parts), true) => {
                self.work += parts.len() as u64;
                let open =
                    Vec::from_iter(parts.iter().filter(|part| !part.excludes(truth, self.domains)));
                match open[..] {
                    [only] => self.assume(only, truth),
                    _ => self.assume_either(open.into_iter(), |own, part| own.assume(part, truth)),
                }
            }
            (&Formula::Iff(atom, ref inner), _) => {
                let case = |own: &mut Self, is_true: bool| {
                    own.domains.assume(if is_true { atom } else { !atom })?;
                    own.assume(inner, is_true == truth)
                };
                match (self.domains.is_true(atom), self.domains.is_true(!atom)) {
                    (false, false) => self.assume_either([true, false].into_iter(), case),
                    (is_true, _) => case(self, is_true),
                }
            }
        }
    }

    /// Assumes the formulas again and again, forward and backward, until that brings nothing new.
    pub fn saturate(&mut self, formulas: &[&Formula]) -> Result<(), Conflict> {
        for pass in 0..MOST_PASSES {
            let before = (self.domains.mark(), self.known.len());
            for place in 0..formulas.len() {
                self.assume(
                    formulas[if pass % 2 == 0 { place } else { formulas.len() - 1 - place }],
                    true,
                )?;
            }
            if before == (self.domains.mark(), self.known.len()) {
                break;
            }
        }
        Ok(())
    }

    /// Refutes the formulas by cutting domains in two, until the work has reached the `limit`. The Booleans among
    /// the `vars` go first, and then the others take turns.
    pub fn split(
        &mut self,
        formulas: &[&Formula],
        vars: &[Var],
        depth: usize,
        limit: u64,
    ) -> Result<(), Conflict> {
        self.saturate(formulas)?;
        self.work += vars.len() as u64;
        let open = Vec::from_iter(
            vars.iter().map(|&var| (var, self.domains.bounds(var))).filter(|own| own.1.0 < own.1.1),
        );
        let boolean = open.iter().find(|(_, (min, max))| min + 1 == *max);
        let chosen = boolean
            .or(open.get(depth % open.len().max(1)))
            .filter(|_| depth < DEEPEST && self.work < limit);
        let Some(&(var, (min, max))) = chosen else { return Ok(()) };
        // A domain that lacks a bound is cut ever further from 0.
        let middle = match (min == -INFINITY, max == INFINITY) {
            (true, true) => 0,
            (true, false) => max - max.abs() - 2,
            (false, true) => min + min.abs() + 1,
            (false, false) => (min + max) >> 1,
        };
        let lower = Term::from(var).at_most(middle.clamp(-(1 << 62), 1 << 62));
        let mut is_refuted = |side| {
            self.fails(|own| {
                own.domains.assume(side).and_then(|()| own.split(formulas, vars, depth + 1, limit))
            })
        };
        if is_refuted(lower) && is_refuted(!lower) { Err(Conflict) } else { Ok(()) }
    }
}
