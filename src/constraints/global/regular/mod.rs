//! `regular`: the words that an automaton accepts.

mod layered_graph;
mod learning;

use std::borrow::Borrow;
use std::sync::Arc;

use fd_runtime::{Error, Integer, Literal, Model, Var};

use self::layered_graph::LayeredGraph;
use super::support::decomposition::{MAX_COMPARISONS, disjunction, has_value, literals};
use super::support::{
    Argument, Arguments, BitSet, ConditionalModel, Definition, Global, Ranks, inputs, integers,
};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// The values of `vars`, read in order, can lead an automaton from `start` to an `accepting` state.
///
/// A transition is `(from, symbol, to)`. States are any integers, and a state may have several
/// transitions for one symbol, or none.
///
/// Domain-consistent. A run takes a step for each transition at each position that a change
/// reaches, and it keeps a bit for each state at each position.
///
/// ```
/// use clpfd::prelude::*;
///
/// // Never two nights (1) in a row. State 1 is "just after a night".
/// let mut store = Store::new();
/// let days = store.vars(5, 0..=1);
/// store.post(regular(&days, 0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], [0, 1]))?;
/// assert_eq!(store.labeling(&days).count()?, 13);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn regular<S: Integer, V: Integer>(
    vars: impl IntoIterator<Item: Argument>,
    start: impl Integer,
    transitions: impl IntoIterator<Item: Borrow<(S, V, S)>>,
    accepting: impl IntoIterator<Item: Integer>,
) -> Global {
    let triples = transitions.into_iter().flat_map(|transition| {
        let (from, symbol, to) = transition.borrow();
        [from.bound(), symbol.bound(), to.bound()]
    });
    let definition = integers(triples).and_then(|triples| {
        Ok(Regular(Arc::new(Automaton::new(
            integers([start])?[0],
            &triples,
            &integers(accepting)?,
        ))))
    });
    Global::new("regular", &[&inputs(vars)], definition)
}

/// States and symbols are numbered by their ranks.
pub(crate) struct Automaton {
    symbols: Ranks,
    /// For each state, the symbol and the target of each transition.
    transitions: Vec<Vec<(u32, u32)>>,
    /// The number of transitions.
    size: usize,
    start: BitSet,
    accepting: BitSet,
}

impl Automaton {
    /// Each transition as the number of its source, its symbol, and the number of its target.
    pub fn triples(&self) -> impl Iterator<Item = (usize, i64, usize)> {
        let onward = self.transitions.iter().enumerate();
        onward.flat_map(move |(from, list)| {
            list.iter().map(move |&(symbol, to)| (from, self.symbols[symbol as usize], to as usize))
        })
    }

    pub fn state_count(&self) -> usize {
        self.transitions.len()
    }

    pub fn start_state(&self) -> usize {
        self.start.iter().next().expect("there is a start")
    }

    pub fn accepting_states(&self) -> impl Iterator<Item = usize> {
        self.accepting.iter()
    }

    #[inline]
    fn new(start: i64, triples: &[i64], accepting: &[i64]) -> Self {
        let states = Ranks::new(triples.chunks(3).flat_map(|t| [t[0], t[2]]).chain([start]));
        let symbols = Ranks::new(triples.chunks(3).map(|triple| triple[1]));
        let mut transitions = vec![Vec::new(); states.len()];
        for triple in triples.chunks(3) {
            let (symbol, to) = (symbols.rank(triple[1]), states.rank(triple[2]));
            transitions[states.rank(triple[0])].push((symbol as u32, to as u32));
        }
        for onward in &mut transitions {
            onward.stable_sort();
            onward.dedup();
        }
        let set = |members: &[i64]| {
            let mut set = BitSet::new(states.len());
            members
                .iter()
                .flat_map(|state| states.binary_search(state))
                .for_each(|s| set.insert(s));
            set
        };
        let size = transitions.iter().map(Vec::len).sum();
        Self { symbols, transitions, size, start: set(&[start]), accepting: set(accepting) }
    }
}

struct Regular(Arc<Automaton>);

impl Definition for Regular {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::Regular { vars, automaton: &self.0 }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let Automaton { symbols, transitions, start, accepting, .. } = &*self.0;
        let (mut now, mut next) = (start.clone(), start.clone());
        for &value in values {
            next.clear();
            let taken = now.iter().flat_map(|state| &transitions[state]);
            taken
                .filter(|transition| symbols[transition.0 as usize] == value)
                .for_each(|transition| next.insert(transition.1 as usize));
            std::mem::swap(&mut now, &mut next);
        }
        now.iter().any(|state| accepting.contains(state))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let graph = LayeredGraph::new(conditional.model, self.0.clone(), vars)?;
        let (automaton, vars) = (self.0.clone(), vars.to_vec());
        conditional.add_decomposable(graph, move |model, clauses| {
            learning::decompose(model, clauses, &automaton, &vars)
        })
    }

    /// A literal for each state at each position says whether the word so far can lead there.
    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let Automaton { symbols, transitions, start, accepting, .. } = &*self.0;
        if self.0.size * vars.len() > MAX_COMPARISONS {
            return Ok(None);
        }
        let mut reached = Vec::from_iter((0..transitions.len()).map(|s| start.contains(s).into()));
        for &x in vars {
            let is_read = literals(model, symbols.iter().map(|&symbol| has_value(x, symbol)))?;
            let mut ways = vec![Vec::new(); transitions.len()];
            for (&is_here, onward) in reached.iter().zip(transitions) {
                for &(symbol, to) in onward {
                    let is_taken = conjunction(model, vec![is_here, is_read[symbol as usize]])?;
                    ways[to as usize].push(is_taken);
                }
            }
            reached =
                ways.into_iter().map(|ways| disjunction(model, ways)).collect::<Result<_, _>>()?;
        }
        disjunction(model, accepting.iter().map(|state| reached[state]).collect()).map(Some)
    }
}
