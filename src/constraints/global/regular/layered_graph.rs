//! Pesant's layered graph.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, Model, Propagator, Reason, State, States, Status, Var,
    Watches,
};

use super::{Automaton, learning};
use crate::constraints::global::support::decomposition::check_memory;
use crate::constraints::global::support::{BitSet, has_repeats, keep_sorted, ones};

/// In a longer word, an advisor on each variable notes where a run must look.
const LONGEST_SCANNED: usize = 256;

/// Widens the range of changed positions to take in that of `x`.
#[derive(Clone)]
struct Advisor {
    x: Var,
    position: i64,
    changed: [State; 2],
}

impl Propagator for Advisor {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [first, end] = self.changed;
        cx.set(first, cx.get(first).min(self.position));
        cx.set(end, cx.get(end).max(self.position + 1));
        Ok(Status::Active)
    }

    /// It is no constraint of its own.
    fn degree(&self) -> usize {
        0
    }
}

/// The automaton, unfolded into a layer of states before and after each variable.
#[derive(Clone)]
pub(super) struct LayeredGraph {
    automaton: Arc<Automaton>,
    vars: Arc<[Var]>,
    /// The states that are left in each layer, as bits.
    layers: States,
    /// The size of each domain when its position was last revised.
    sizes: States,
    /// For a long word: the first position that may have changed since the last run, and the one
    /// after the last.
    changed: Option<[State; 2]>,
    /// The positions whose following layer lost a state in the forward pass. The backward pass
    /// revises them.
    stale: Vec<usize>,
    /// Scratch: the states and symbols of the transitions that are left at one position.
    sources: BitSet,
    targets: BitSet,
    symbols: BitSet,
}

impl LayeredGraph {
    #[inline]
    pub fn new(model: &mut Model, automaton: Arc<Automaton>, vars: &[Var]) -> Result<Self, Error> {
        let bits = vars.len() as u128 * automaton.transitions.len() as u128;
        check_memory(bits / 8, "`regular` needs a bit for each state at each position")?;
        let is_long = vars.len() > LONGEST_SCANNED && !has_repeats(vars);
        let changed = is_long.then(|| [0, vars.len() as i64].map(|position| model.state(position)));
        for ((changed, &x), position) in changed.into_iter().cycle().zip(vars).zip(0..) {
            model.add(Advisor { x, position, changed })?;
        }
        let none = BitSet::new(automaton.transitions.len());
        let mut all = none.clone();
        (0..automaton.transitions.len()).for_each(|state| all.insert(state));
        let layer = |position| match position {
            0 => automaton.start.words(),
            _ if position == vars.len() => automaton.accepting.words(),
            _ => all.words(),
        };
        Ok(Self {
            changed,
            layers: model.states((0..=vars.len()).flat_map(layer).map(|&word| word as i64)),
            sizes: model.states(vars.iter().map(|_| 0)),
            vars: vars.into(),
            stale: Vec::new(),
            sources: none.clone(),
            targets: none,
            symbols: BitSet::new(automaton.symbols.len()),
            automaton,
        })
    }

    /// Keeps what the transitions at a position support. Says whether the layer before it shrank,
    /// and whether the one after it did.
    #[inline]
    fn revise(&mut self, cx: &mut Context, position: usize) -> Result<(bool, bool), Failure> {
        let (x, automaton, width) =
            (self.vars[position], &*self.automaton, self.sources.words().len());
        let word = |layer: usize, index: usize| self.layers.at(layer * width + index);
        cx.check_limits(automaton.size)?;
        self.sources.clear();
        self.targets.clear();
        self.symbols.clear();
        for index in 0..width {
            for from in ones(cx.get(word(position, index)) as u64).map(|bit| 64 * index + bit) {
                for &(symbol, to) in &automaton.transitions[from] {
                    let (symbol, to) = (symbol as usize, to as usize);
                    if cx.get(word(position + 1, to / 64)) >> (to % 64) & 1 != 0
                        && cx.contains(x, automaton.symbols[symbol])
                    {
                        self.sources.insert(from);
                        self.targets.insert(to);
                        self.symbols.insert(symbol);
                    }
                }
            }
        }
        let size = self.symbols.len();
        if size < cx.size(x) {
            keep_sorted(cx, x, self.symbols.iter().map(|symbol| automaton.symbols[symbol]))?;
        }
        cx.set(self.sizes.at(position), size as i64);
        let mut store = |layer: usize, states: &BitSet| {
            let mut shrank = false;
            for (index, &bits) in states.words().iter().enumerate() {
                if cx.get(word(layer, index)) != bits as i64 {
                    cx.set(word(layer, index), bits as i64);
                    shrank = true;
                }
            }
            shrank
        };
        Ok((store(position, &self.sources), store(position + 1, &self.targets)))
    }
}

impl Propagator for LayeredGraph {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.stale.clear();
        let mut layer_shrank = false;
        let len = self.vars.len();
        let [first, end] = self.changed.map_or([0, len], |[first, end]| {
            let changed = [first, end].map(|state| cx.get(state) as usize);
            cx.set(first, len as i64);
            cx.set(end, 0);
            changed
        });
        for position in first..len {
            if position >= end && !layer_shrank {
                break;
            }
            if layer_shrank
                || cx.size(self.vars[position]) != cx.get(self.sizes.at(position)) as u64
            {
                let (before, after) = self.revise(cx, position)?;
                self.stale.extend(position.checked_sub(1).filter(|_| before));
                layer_shrank = after;
            }
        }
        // The backward pass removes only states that have no transition onward. They support
        // nothing later, so no second forward pass is needed.
        while let Some(position) = self.stale.pop() {
            let (before, after) = self.revise(cx, position)?;
            if after && position + 1 < self.vars.len() {
                // A later layer shrinks here only if a variable is repeated. Its change wakes this
                // propagator again, and the size of 0 makes that run revise the position.
                cx.set(self.sizes.at(position + 1), 0);
            }
            if before && position > 0 && self.stale.last() != Some(&(position - 1)) {
                self.stale.push(position - 1);
            }
        }
        Ok(Status::Stable)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        learning::explain(reason, &self.automaton, &self.vars);
    }
}
