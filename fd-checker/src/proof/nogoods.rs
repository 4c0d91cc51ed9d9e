//! Inferences and nogoods, as in DRCP (Flippo, Sidorov, Marijnissen, Smits and Demirović, 2024).
//!
//! Both say that some atoms cannot all be true. An inference follows from one constraint. A nogood follows
//! from earlier steps by reverse unit propagation (Goldberg and Novikov, 2003).

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Checker;
use super::syntax::{Result, Words};
use crate::domains::{Atom, Conflict, Domains, INFINITY, Term};

#[derive(Default)]
pub struct Nogoods {
    held: FxHashMap<u64, Box<[Atom]>>,
    /// The inferences since the latest nogood, each with its part of `atoms`.
    inferences: Vec<(u64, Range<usize>)>,
    atoms: Vec<Atom>,
}

impl Nogoods {
    pub fn delete(&mut self, step: u64) -> bool {
        self.held.remove(&step).is_some()
    }

    fn get(&self, step: u64) -> Result<&[Atom]> {
        let found = match self.inferences.first() {
            Some(&(first, _)) if first <= step => {
                self.inferences.binary_search_by_key(&step, |own| own.0).ok()
            }
            _ => None,
        };
        (found.map(|place| &self.atoms[self.inferences[place].1.clone()]))
            .or_else(|| self.held.get(&step).map(|own| &own[..]))
            .ok_or_else(|| {
                format!("it cites step {step}, which is no inference or nogood that is still held")
            })
    }
}

/// If all the atoms of a nogood but one are true, that one is false.
fn propagate(nogood: &[Atom], domains: &mut Domains) -> std::result::Result<(), Conflict> {
    let mut open = nogood.iter().filter(|&&atom| !domains.is_true(atom));
    let &first = open.next().ok_or(Conflict)?;
    // One fact may have two names, such as `b = 1` and `b ≥ 1`.
    let others = Vec::from_iter(open);
    let mark = domains.mark();
    let is_unit = others.is_empty()
        || domains.assume(first).is_err()
        || others.iter().all(|&&own| domains.is_true(own));
    domains.undo(mark);
    if is_unit { domains.assume(!first) } else { Ok(()) }
}

impl Checker {
    pub(super) fn check_inference(&mut self, words: &mut Words) -> Result<()> {
        let (start, mut atoms) =
            (self.nogoods.atoms.len(), std::mem::take(&mut self.nogoods.atoms));
        words.literals(&self.names, &mut atoms)?;
        let is_fact = atoms.len() == start;
        if !words.is_done() && !words.peek().is_some_and(|word| word.starts_with("c:")) {
            atoms.extend(words.literal(&self.names)?.map(|conclusion| !conclusion));
        }
        let row = words
            .next()
            .map(|word| Words::new(word.strip_prefix("c:").unwrap_or("")).step())
            .transpose()?;
        if !self.is_refuted && !self.is_nogood(&mut atoms[start..], row)? {
            return Err(match row {
                Some(row) => format!("the inference does not follow from the row of step {row}"),
                None => "the inference does not follow from any constraint".to_owned(),
            });
        }
        if is_fact {
            self.add_fact(atoms.drain(start..).next().map_or(false.into(), |atom| !atom));
        } else {
            self.nogoods.inferences.push((self.step, start..atoms.len()));
        }
        self.nogoods.atoms = atoms;
        Ok(())
    }

    /// Whether a row, or else some constraint, keeps the atoms from all being true.
    fn is_nogood(&mut self, atoms: &mut [Atom], row: Option<u64>) -> Result<bool> {
        if let Some(step) = row {
            let (row, domains) = (super::rows::cited(&self.rows, step)?, &mut self.domains);
            let fails =
                atoms.iter().any(|&atom| domains.assume(atom).is_err()) || row.is_false(domains);
            domains.undo(0);
            return Ok(fails);
        }
        let mut refute =
            |atoms: &[Atom]| self.constraints.refute(atoms, Vec::new(), &mut self.domains);
        // A variable that is concluded to have a value can be neither below it nor above it.
        let Some(&last) = atoms.last().filter(|last| !last.is_inside && last.min == last.max)
        else {
            return Ok(refute(atoms));
        };
        let (term, value) = (Term::from(last.var), i128::from(last.min));
        let follows =
            [term.within(-INFINITY, value - 1), term.at_least(value + 1)].into_iter().all(|side| {
                atoms[atoms.len() - 1] = side;
                refute(atoms)
            });
        atoms[atoms.len() - 1] = last;
        Ok(follows)
    }

    pub(super) fn check_nogood(&mut self, words: &mut Words) -> Result<()> {
        let mut atoms = Vec::new();
        words.literals(&self.names, &mut atoms)?;
        let mut fails =
            self.is_refuted || atoms.iter().any(|&atom| self.domains.assume(atom).is_err());
        while !words.is_done() {
            let step = words.step()?;

            fails = fails || propagate(self.nogoods.get(step)?, &mut self.domains).is_err();
        }
        self.domains.undo(0);
        if !fails {
            return Err("the nogood does not follow from the steps that it cites".to_owned());
        }
        match atoms[..] {
            [] => self.is_refuted = true,
            [only] => self.add_fact(!only),
            _ => {}
        }
        self.nogoods.inferences.clear();
        self.nogoods.atoms.clear();
        self.nogoods.held.insert(self.step, atoms.into());
        Ok(())
    }
}
