//! Rows that follow from a constraint, sums of rows, and cuts.
//!
//! A cut is shown by sums that contradict its negation: one for a Chvátal–Gomory cut, and one on each
//! side of a disjunction for a split cut (Cook, Kannan and Schrijver, 1990), which mixed-integer rounding gives.

use rustc_hash::FxHashMap;

use super::Checker;
use super::syntax::{Result, Words, too_large};
use crate::domains::Atom;
use crate::formula::Formula;
use crate::row::Row;

pub fn cited(rows: &FxHashMap<u64, Row>, step: u64) -> Result<&Row> {
    rows.get(&step)
        .ok_or_else(|| format!("it cites step {step}, which is no row that is still held"))
}

impl Checker {
    /// Requires that one constraint keeps the atoms from being true while a row has the other `truth`.
    fn follow(&mut self, atoms: &[Atom], comparison: Option<(&Row, bool)>) -> Result<()> {
        let cases = match comparison {
            Some((row, true)) => row.signs().iter().map(|&sign| Some(row.beyond(sign))).collect(),
            other => vec![other.map(|own| own.0.clone())],
        };
        for row in cases {
            let expanded = row
                .as_ref()
                .and_then(|own| self.expanded(own))
                .filter(|own| Some(own) != row.as_ref());
            let rows = Vec::from_iter(row.into_iter().chain(expanded));
            if !self.is_refuted && !self.constraints.refute(atoms, rows, &mut self.domains) {
                return Err("it does not follow from any constraint".to_owned());
            }
        }
        Ok(())
    }

    /// A row in which each fresh variable that is a sum has been replaced by that.
    fn expanded(&self, row: &Row) -> Option<Row> {
        let mut row = row.clone();
        // Each round takes off a level of definitions. Those that the solver nests are balanced trees.
        for _ in 0..32 {
            let (sums, others): (Vec<_>, _) = row
                .terms
                .iter()
                .partition(|term| term.1.value.is_none() && self.sums.contains_key(&term.1.var));
            row.terms = others;
            if sums.is_empty() {
                return Some(row);
            }
            sums.into_iter().try_for_each(|(coefficient, column)| {
                row.add(coefficient, &self.sums[&column.var])
            })?;
            row = row.merged()?;
        }
        None
    }

    pub(super) fn check_implied_constraint(&mut self, words: &mut Words) -> Result<()> {
        let mut atoms = Vec::new();
        words.literals(&self.names, &mut atoms)?;
        let comparison = if words.is_done() { None } else { Some(words.comparison(&self.names)?) };
        self.follow(&atoms, comparison.as_ref().map(|(row, holds)| (row, *holds)))?;
        let conclusion = comparison
            .map(|(row, holds)| if holds { Formula::Row(row) } else { !Formula::Row(row) });
        self.constraints
            .add(Formula::any(atoms.into_iter().map(|atom| (!atom).into()).chain(conclusion)));
        Ok(())
    }

    pub(super) fn check_row(&mut self, words: &mut Words) -> Result<()> {
        let row = words.row(&self.names)?;
        self.follow(&[], Some((&row, true)))?;
        self.rows.insert(self.step, row);
        Ok(())
    }

    /// Reads multipliers with their rows up to a colon, and adds those up. `!` and `?` stand for the `supposed` rows.
    fn sum(&self, words: &mut Words, supposed: &[Row]) -> Result<Row> {
        let mut sum = Row { is_equality: true, ..Row::default() };
        while !words.is_done() && !words.eat(":") {
            let multiplier = words.integer()?;
            let row = match ["!", "?"].into_iter().zip(supposed).find(|own| words.eat(own.0)) {
                Some((_, row)) => row,
                None => cited(&self.rows, words.step()?)?,
            };
            if multiplier < 0 && !row.is_equality {
                return Err("an inequality has a negative multiplier".to_owned());
            }
            sum.is_equality &= row.is_equality;
            sum.add(multiplier, row).ok_or_else(too_large)?;
        }
        sum.merged().ok_or_else(too_large)
    }

    pub(super) fn check_sum(&mut self, words: &mut Words) -> Result<()> {
        let sum = self.sum(words, &[])?;
        self.rows.insert(self.step, sum);
        Ok(())
    }

    pub(super) fn check_cut(&mut self, words: &mut Words) -> Result<()> {
        let cut = words.row(&self.names)?;
        let cases = match (cut.is_equality, words.eat("?")) {
            (true, _) => vec![vec![cut.beyond(1)], vec![cut.beyond(-1)]],
            (false, false) => vec![vec![cut.beyond(1)]],
            (false, true) => {
                let split = words.row(&self.names)?;
                vec![vec![cut.beyond(1), split.side(1)], vec![cut.beyond(1), split.beyond(1)]]
            }
        };
        words.expect(":")?;
        for supposed in cases {
            let sum = self.sum(words, &supposed)?;
            let fails = self.is_refuted
                || sum.is_false(&self.domains)
                || supposed[0].is_false(&self.domains)
                || supposed[0].narrow(&mut self.domains).is_err()
                || sum.is_false(&self.domains);
            self.domains.undo(0);
            if !fails {
                return Err("the cut does not follow: a sum is no contradiction".to_owned());
            }
        }
        self.rows.insert(self.step, cut);
        Ok(())
    }
}
