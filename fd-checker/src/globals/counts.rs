//! Constraints on how often values occur.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, INFINITY, Term};
use crate::formula::{Formula, Global};
use crate::row::Row;

/// The number of the terms that have a value, less the `limit`.
fn occurrences(terms: &[Term], value: i128, limit: Term, is_equality: bool) -> Option<Formula> {
    let (mut row, value) =
        (Row { is_equality, ..Row::default() }, (value.abs() <= 1 << 62).then_some(value as i64)?);
    terms.iter().try_for_each(|&term| row.add_indicator(1, term, value))?;
    row.add_term(-1, limit).and(row.merged()).map(Formula::Row)
}

/// No two terms have the same value, unless that is the `exception`.
pub struct Distinct {
    pub terms: Vec<Term>,
    pub exception: Option<i128>,
}

impl Global for Distinct {
    fn scope(&self) -> Vec<Term> {
        self.terms.clone()
    }

    /// It matches terms with values, by augmenting paths (Kuhn, 1955). A term that lacks a bound, or that can
    /// take the exception, needs no match.
    fn is_false(&self, domains: &Domains) -> bool {
        let width = |&term: &Term| domains.max(term) - domains.min(term);
        let is_excused =
            |&term: &Term| self.exception.is_some_and(|value| domains.contains(term, value));
        let mut terms = Vec::from_iter(self.terms.iter().map(|term| (width(term), *term)));
        terms.retain(|(width, term)| *width < INFINITY / 2 && !is_excused(term));
        // The narrowest go first, since most steps are about two terms with one value.
        terms.sort_unstable_by_key(|(width, term)| (*width, term.var));
        if terms.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            return true;
        }
        let (mut owners, mut matched) = (FxHashMap::<i128, usize>::default(), vec![0; terms.len()]);
        // By term: the latest search that reached it, and from which term.
        let mut reached = vec![(usize::MAX, 0); terms.len()];
        for first in 0..terms.len() {
            let (mut waiting, mut free) = (vec![first], None);
            while free.is_none() {
                let Some(place) = waiting.pop() else { return true };
                free = domains.values(terms[place].1, -INFINITY, INFINITY).find_map(|value| {
                    let Some(&owner) = owners.get(&value) else { return Some((place, value)) };
                    if reached[owner].0 != first {
                        reached[owner] = (first, place);
                        waiting.push(owner);
                    }
                    None
                });
            }
            while let Some((place, value)) = free {
                owners.insert(value, place);
                let released = std::mem::replace(&mut matched[place], value);
                free = (place != first).then_some((reached[place].1, released));
            }
        }
        false
    }

    /// A value that the first known row speaks of is taken at most once.
    fn consequences(&self, _: &Domains, known: &[Row]) -> Vec<Formula> {
        let at_most_once = |&(_, column): &(i128, crate::row::Column)| {
            let term = self.terms.iter().find(|term| term.var == column.var)?;
            let own = i128::from(column.value.unwrap_or(1));
            let value = i128::from(term.sign) * own + i128::from(term.offset);
            occurrences(&self.terms, value, Term::constant(1), false)
                .filter(|_| Some(value) != self.exception)
        };
        Vec::from_iter(known.first().and_then(|row| row.terms.iter().find_map(at_most_once)))
    }
}

/// `times` of the items are equal to the `value`.
pub struct Count {
    pub items: Vec<Term>,
    pub value: Term,
    pub times: Term,
}

impl Count {
    /// Whether no value in `min..=max` will do.
    fn excludes(&self, domains: &Domains, min: i128, max: i128) -> bool {
        let Some(min) = domains.next(self.value, min).filter(|&own| own <= max) else {
            return true;
        };
        let must =
            self.items.iter().filter(|&&item| min == max && domains.value(item) == Some(min));
        let can = self.items.iter().filter(|&&item| domains.meets(item, min, max));
        let middle = (min + max) >> 1;
        !domains.meets(self.times, must.count() as i128, can.count() as i128)
            || (1..INFINITY / 2).contains(&(max - min))
                && self.excludes(domains, min, middle)
                && self.excludes(domains, middle + 1, max)
    }
}

impl Global for Count {
    fn scope(&self) -> Vec<Term> {
        [&self.items[..], &[self.value, self.times]].concat()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let (min, max) = domains.bounds(self.value);
        self.excludes(domains, min, max)
    }

    fn consequences(&self, domains: &Domains, _: &[Row]) -> Vec<Formula> {
        let value = domains.value(self.value);
        Vec::from_iter(value.and_then(|value| occurrences(&self.items, value, self.times, true)))
    }
}

/// The terms have `count` distinct values.
pub struct NValue {
    pub terms: Vec<Term>,
    pub count: Term,
}

impl Global for NValue {
    fn scope(&self) -> Vec<Term> {
        [&self.terms[..], &[self.count]].concat()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let mut used = Vec::from_iter(self.terms.iter().filter_map(|&term| domains.value(term)));
        used.sort_unstable();
        used.dedup();
        let can_add = |&&term: &&Term| {
            domains
                .values(term, -INFINITY, INFINITY)
                .any(|value| used.binary_search(&value).is_err())
        };
        let must_add = |&term: &Term| !used.iter().any(|&value| domains.contains(term, value));
        let least = used.len() + usize::from(self.terms.iter().any(must_add));
        let most = used.len() + self.terms.iter().filter(can_add).count();
        !domains.meets(self.count, least as i128, most as i128)
    }
}
