//! Finds symmetries of a problem, and adds constraints that keep one of each set of symmetric solutions.
//!
//! `encoding` makes a coloured `graph` whose automorphisms are symmetries (Crawford et al., 1996; Puget,
//! 2005). It has a node for each variable, and one for each value of a variable whose values are
//! only told apart, never ordered. `involutions` looks for automorphisms that swap two like nodes,
//! which is what like bins, machines, people and colours give. `breaking` orders the two sides of each.

mod breaking;
mod encoding;
mod graph;
mod involutions;

use fd_runtime::{Error, Var};

use super::postsolve::Step;
use super::{Presolver, Wanted};

/// What a symmetry moves: the value of a variable, or the truth of its having one value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    Var(Var),
    Value(Var, i64),
}

impl Item {
    fn at(self, values: &[i64]) -> i64 {
        match self {
            Self::Var(x) => values[x.index()],
            Self::Value(x, value) => (values[x.index()] == value).into(),
        }
    }
}

/// A symmetry that swaps the two items of each pair. A solution is kept if the list of the first items
/// is lexicographically at least that of the second ones.
pub(super) struct Swap(Vec<[Item; 2]>);

/// The most passes in which a solution is brought nearer to the one that is kept.
const MOST_PASSES: usize = 200;

/// Replaces a solution, by variable, with a symmetric one that these swaps keep.
pub(super) fn canonicalize(swaps: &[Swap], values: &mut [i64]) {
    for _ in 0..MOST_PASSES {
        let mut has_changed = false;
        for Swap(pairs) in swaps {
            let sides = pairs.iter().map(|pair| pair.map(|item| item.at(values)));
            if sides
                .clone()
                .find(|[first, second]| first != second)
                .is_none_or(|[first, second]| first > second)
            {
                continue;
            }
            for (pair, [first, second]) in pairs.iter().zip(Vec::from_iter(sides)) {
                for (item, amount) in [(pair[0], second), (pair[1], first)] {
                    match item {
                        Item::Var(x) => values[x.index()] = amount,
                        Item::Value(x, value) if amount == 1 => values[x.index()] = value,
                        Item::Value(..) => {}
                    }
                }
            }
            has_changed = true;
        }
        if !has_changed {
            return;
        }
    }
}

/// About the steps that it takes to make and to refine the graph, for each of its edges.
const STEPS_OF_EDGE: u64 = 250;

impl Presolver<'_> {
    pub(super) fn break_symmetries(&mut self) -> Result<usize, Error> {
        let objective = if let Wanted::Best(x) = self.wanted { Some(x) } else { None };
        let most_edges = (self.budget / 4 / STEPS_OF_EDGE).min(self.parameters.symmetry_edges);
        let Some((graph, items)) =
            encoding::encode(&self.problem, objective, most_edges as usize, self.limits)?
        else {
            return Ok(0);
        };
        let mut search = involutions::Search::new(&graph, &items, self.limits)?;
        search.run(self.budget / 4)?;
        self.spend(STEPS_OF_EDGE * graph.edge_count() as u64 + search.steps)?;
        let swaps = breaking::order(&graph, &items, search);
        breaking::add_constraints(&mut self.problem, &swaps, self.parameters.longest_lex_leader)?;
        let count = swaps.len();
        self.postsolve.push(Step::Canonicalize(swaps));
        Ok(count)
    }
}
