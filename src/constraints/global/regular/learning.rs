//! An automaton under learning: as a chain of tables, or by its reasons.

use fd_runtime::{Clauses, Error, Model, Reason, Var};

use super::Automaton;
use crate::constraints::global::support::{BitSet, MissingValues, has_repeats, keep_sorted};
use crate::constraints::global::table::learning::{MAX_CELLS, encode};

impl Automaton {
    /// For each position and for the end, the states from which a word can still be accepted.
    /// `allowed` says for each symbol whether a position can have it, or gives up.
    fn live_states(
        &self,
        len: usize,
        mut allowed: impl FnMut(usize) -> Option<Vec<bool>>,
    ) -> Option<Vec<BitSet>> {
        let mut live = vec![BitSet::new(self.transitions.len()); len];
        live.push(self.accepting.clone());
        for position in (0..len).rev() {
            let allowed = allowed(position)?;
            for (from, onward) in self.transitions.iter().enumerate() {
                let later = &live[position + 1];
                if onward.iter().any(|&(s, to)| allowed[s as usize] && later.contains(to as usize))
                {
                    live[position].insert(from);
                }
            }
        }
        Some(live)
    }

    fn is_deterministic(&self) -> bool {
        self.transitions.iter().all(|onward| onward.is_sorted_by(|a, b| a.0 < b.0))
    }
}

/// Gives each position a variable for its state, and a table of its transitions. With several ways
/// to read a word the states would not follow from it, so the automaton must be deterministic.
#[inline]
pub(super) fn decompose(
    model: &mut Model,
    clauses: Clauses,
    automaton: &Automaton,
    vars: &[Var],
) -> Result<bool, Error> {
    if !automaton.is_deterministic()
        || model.is_proving()
        || automaton.size * vars.len() > MAX_CELLS
        || has_repeats(vars.iter().filter(|&&x| !model.is_fixed(x)))
    {
        return Ok(false);
    }
    let allowed =
        |at: usize| Some(automaton.symbols.iter().map(|&s| model.contains(vars[at], s)).collect());
    let Some(live) = automaton.live_states(vars.len(), allowed) else { return Ok(false) };
    let mut state = model.var(automaton.start_state() as i64)?;
    for (&x, live) in vars.iter().zip(&live[1..]) {
        model.poll(64 * automaton.size)?;
        let (mut rows, mut targets) = (Vec::new(), BitSet::new(automaton.transitions.len()));
        for from in model.values(state) {
            for &(symbol, to) in &automaton.transitions[from as usize] {
                let symbol = automaton.symbols[symbol as usize];
                if live.contains(to as usize) && model.contains(x, symbol) {
                    rows.push([from, symbol, to.into()]);
                    targets.insert(to as usize);
                }
            }
        }
        let next = model.temporary(0, automaton.transitions.len() as i64 - 1)?;
        keep_sorted(model, next, targets.iter().map(|to| to as i64))?;
        encode(model, clauses, &[state, x, next], rows.iter().map(|row| &row[..]));
        state = next;
    }
    Ok(true)
}

/// Explains why no word is accepted, after Gange, Stuckey and Szymanek. It goes forward, and allows
/// each missing symbol again unless that would reach a state from which a word is accepted.
#[inline]
pub(super) fn explain(reason: &mut Reason, automaton: &Automaton, vars: &[Var]) {
    let allowed = |at: usize| {
        let goes_on = !reason.is_interrupted(automaton.size);
        goes_on.then(|| automaton.symbols.iter().map(|&s| reason.contains(vars[at], s)).collect())
    };
    let Some(live) = automaton.live_states(vars.len(), allowed) else { return };
    let mut reached = automaton.start.clone();
    for (&x, live) in vars.iter().zip(&live[1..]) {
        if reason.is_interrupted(automaton.size) {
            return;
        }
        let onward = || reached.iter().flat_map(|from| &automaton.transitions[from]);
        let mut barred = BitSet::new(automaton.symbols.len());
        onward().filter(|t| live.contains(t.1 as usize)).for_each(|t| barred.insert(t.0 as usize));
        let value = reason.value(x).filter(|_| barred.len() > 1);
        if let Some(value) = value {
            reason.equal(x, value);
        } else {
            let mut missing = MissingValues::new(reason, x);
            for symbol in barred.iter() {
                let is_missing = missing.try_add(reason, automaton.symbols[symbol]);
                debug_assert!(is_missing, "no word is accepted");
            }
            missing.finish(reason);
        }
        let is_allowed = |symbol: usize| match value {
            Some(value) => automaton.symbols[symbol] == value,
            None => !barred.contains(symbol),
        };
        let mut next = BitSet::new(automaton.transitions.len());
        onward().filter(|t| is_allowed(t.0 as usize)).for_each(|t| next.insert(t.1 as usize));
        reached = next;
    }
}
