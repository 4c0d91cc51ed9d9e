//! Constraints that look a value up. Their indices count from 0.

use std::rc::Rc;

use crate::domains::{Domains, Term};
use crate::formula::{Formula, Global};
use crate::row::Row;

/// The item at the `index` is the `value`.
pub struct Element {
    pub items: Vec<Term>,
    pub index: Term,
    pub value: Term,
}

impl Element {
    /// The indices that are left, each with its item.
    fn possible(&self, domains: &Domains) -> impl Iterator<Item = (i128, Term)> {
        let indices = domains.values(self.index, 0, self.items.len() as i128 - 1);
        indices
            .map(|index| (index, self.items[index as usize]))
            .filter(|own| domains.overlap(own.1, self.value))
    }
}

impl Global for Element {
    fn scope(&self) -> Vec<Term> {
        [&self.items[..], &[self.index, self.value]].concat()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        self.possible(domains).next().is_none()
    }

    fn consequences(&self, domains: &Domains, _: &[Row]) -> Vec<Formula> {
        let case = |(index, item)| {
            Formula::All(vec![self.index.equals(index).into(), Formula::equal(item, self.value)])
        };
        vec![Formula::any(self.possible(domains).map(case))]
    }
}

/// The terms are one of the rows. There is at least one term.
pub struct Table {
    pub terms: Vec<Term>,
    pub cells: Rc<[i64]>,
}

impl Global for Table {
    fn scope(&self) -> Vec<Term> {
        self.terms.clone()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        // The narrowest columns rule out the most rows.
        let column = |(place, &term): (usize, &Term)| (domains.bounds(term), place, term);
        let mut columns = Vec::from_iter(self.terms.iter().enumerate().map(column));
        columns.sort_unstable_by_key(|&((min, max), _, term)| (max - min, term.var));
        !self.cells.chunks(self.terms.len()).any(|row| {
            columns.iter().all(|&((min, max), place, _)| (min..=max).contains(&row[place].into()))
                && columns.iter().all(|&(_, place, term)| domains.contains(term, row[place].into()))
                && columns
                    .windows(2)
                    .all(|pair| pair[0].2 != pair[1].2 || row[pair[0].1] == row[pair[1].1])
        })
    }
}

/// `forward[i]` is `j` exactly when `backward[j]` is `i`. The lists have one length.
pub struct Inverse {
    pub forward: Vec<Term>,
    pub backward: Vec<Term>,
}

impl Global for Inverse {
    fn scope(&self) -> Vec<Term> {
        [&self.forward[..], &self.backward].concat()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let has_no_partner = |own: &[Term], others: &[Term]| {
            own.iter().zip(0..).any(|(&term, place)| {
                let mut partners = domains.values(term, 0, others.len() as i128 - 1);
                !partners.any(|partner| domains.contains(others[partner as usize], place))
            })
        };
        has_no_partner(&self.forward, &self.backward)
            || has_no_partner(&self.backward, &self.forward)
    }
}
