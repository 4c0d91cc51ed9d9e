//! Constraints that read a list from its start.

use rustc_hash::FxHashMap;

use crate::domains::{Domains, Term};
use crate::formula::{Formula, Global};
use crate::row::Row;

/// The first terms of the pairs are lexicographically before the second ones.
pub struct Lex {
    pub pairs: Vec<(Term, Term)>,
    pub is_strict: bool,
}

impl Global for Lex {
    fn scope(&self) -> Vec<Term> {
        self.pairs.iter().flat_map(|&(a, b)| [a, b]).collect()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let pairs = self.pairs.iter().filter(|(a, b)| a != b);
        let mut orders = pairs.map(|&(a, b)| domains.min(a).cmp(&domains.max(b)));
        orders.find(|order| order.is_ne()).map_or(self.is_strict, |order| order.is_gt())
    }
}

/// The value `later` occurs among the terms only after `earlier` has. The two differ.
pub struct Precedence {
    pub terms: Vec<Term>,
    pub earlier: i64,
    pub later: i64,
}

impl Precedence {
    /// The terms up to the first that can be `earlier`.
    fn too_early(&self, domains: &Domains) -> &[Term] {
        let first = self.terms.iter().position(|&term| domains.contains(term, self.earlier.into()));
        first.map_or(&self.terms, |place| &self.terms[..=place])
    }
}

impl Global for Precedence {
    fn scope(&self) -> Vec<Term> {
        self.terms.clone()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        self.too_early(domains).iter().any(|term| domains.is_true(term.equals(self.later)))
    }

    fn consequences(&self, domains: &Domains, _: &[Row]) -> Vec<Formula> {
        self.too_early(domains).iter().map(|term| (!term.equals(self.later)).into()).collect()
    }
}

/// The terms are a word that an automaton accepts. It starts in the state 0.
pub struct Regular {
    terms: Vec<Term>,
    /// By state: the symbol and the target of each transition.
    transitions: Vec<Vec<(i128, usize)>>,
    is_accepting: Vec<bool>,
}

impl Regular {
    /// A transition is its source, its symbol and its target.
    pub fn new(
        terms: Vec<Term>,
        start: i64,
        triples: &[i64],
        is_accepting: impl Fn(i64) -> bool,
    ) -> Self {
        let (mut own, mut numbers) = (
            Self { terms, transitions: Vec::new(), is_accepting: Vec::new() },
            FxHashMap::default(),
        );
        let mut number = |own: &mut Self, state: i64| {
            *numbers.entry(state).or_insert_with(|| {
                own.transitions.push(Vec::new());
                own.is_accepting.push(is_accepting(state));
                own.transitions.len() - 1
            })
        };
        number(&mut own, start);
        for triple in triples.chunks_exact(3) {
            let (from, to) = (number(&mut own, triple[0]), number(&mut own, triple[2]));
            own.transitions[from].push((triple[1].into(), to));
        }
        own
    }
}

impl Global for Regular {
    fn scope(&self) -> Vec<Term> {
        self.terms.clone()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let (mut states, mut next, mut reached_at) =
            (vec![0], Vec::new(), vec![usize::MAX; self.transitions.len()]);
        for (place, &term) in self.terms.iter().enumerate() {
            for &(symbol, to) in states.drain(..).flat_map(|state| &self.transitions[state]) {
                if reached_at[to] != place && domains.contains(term, symbol) {
                    reached_at[to] = place;
                    next.push(to);
                }
            }
            std::mem::swap(&mut states, &mut next);
        }
        !states.into_iter().any(|state| self.is_accepting[state])
    }
}
