//! Inferences that the search makes itself, from several constraints at once. Their reasons are
//! written down when they are made.

use std::ops::Range;

use fd_runtime::__private::{Event, Fact};
use fd_runtime::{Atom, Kernel};

use crate::proof::Derivation;

/// The `premises` are true, and imply each of the `conclusions`.
#[derive(Default)]
pub(in crate::search) struct Lemma {
    pub premises: Vec<Atom>,
    pub conclusions: Vec<Atom>,
    /// For a proof: the row by which they do.
    pub row: Option<Derivation>,
}

/// The conclusions that are in force, each with its premises.
#[derive(Default)]
pub(super) struct Lemmas {
    facts: Vec<Fact>,
    /// Each conclusion, the level at which it was drawn, its part of `facts`, and its row.
    conclusions: Vec<(Atom, usize, Range<usize>, Option<Derivation>)>,
}

impl Lemmas {
    /// Keeps the premises of the conclusions to come.
    pub fn add_premises(&mut self, kernel: &Kernel, atoms: &[Atom]) -> Range<usize> {
        let start = self.facts.len();
        let fact =
            |&atom: &Atom| Fact { atom, event: kernel.event_of(atom).expect("a premise is true") };
        self.facts.extend(atoms.iter().map(fact).filter(|fact| fact.event != Event::ROOT));
        start..self.facts.len()
    }

    /// Gives the number of the conclusion.
    pub fn conclude(
        &mut self,
        atom: Atom,
        level: usize,
        premises: Range<usize>,
        row: Option<Derivation>,
    ) -> u32 {
        self.conclusions.push((atom, level, premises, row));
        self.conclusions.len() as u32 - 1
    }

    pub fn get(&self, number: u32) -> (Atom, &[Fact], Option<&Derivation>) {
        let (atom, _, premises, row) = &self.conclusions[number as usize];
        (*atom, &self.facts[premises.clone()], row.as_ref())
    }

    /// Drops those that were drawn above `level`, or at the root, where none is ever explained.
    pub fn backjump(&mut self, level: usize) {
        while self.conclusions.pop_if(|last| last.1 > level || last.1 == 0).is_some() {}
        self.facts.truncate(self.conclusions.last().map_or(0, |last| last.2.end));
    }
}
