//! Lex-leader constraints (Crawford et al., 1996), in the compact form of Devriendt et al. (2016).
//!
//! All of them compare the items in one order, so the solution that is greatest in that order
//! satisfies them all. For swaps of neighbouring values they amount to value precedence, and for
//! swaps of neighbouring columns to the lexicographic order of the columns.

use std::cmp::Reverse;

use fd_runtime::{Error, Literal};

use super::graph::{Graph, Node};
use super::involutions::Search;
use super::{Item, Swap};
use crate::problem::{Builder, Formula, Kind, LinearExpr, Problem, Relation};
use crate::support::sort::Sort;

/// The swaps, each with its pairs in the common order.
///
/// Small orbits come first: the load of a bin says more than the place of one of many like items. Then
/// come the nodes with large coefficients, which decide the most.
pub(super) fn order(graph: &Graph, items: &[Option<Item>], mut search: Search) -> Vec<Swap> {
    let orbits = Vec::from_iter((0..items.len() as Node).map(|node| search.orbit(node)));
    let (mut sizes, mut weights) = (vec![0u32; items.len()], vec![0u64; items.len()]);
    for (node, &orbit) in (0..).zip(&orbits) {
        sizes[orbit as usize] += 1;
        weights[orbit as usize] =
            graph.edges(node).iter().map(|edge| edge.0.unsigned_abs()).fold(0, u64::saturating_add);
    }
    let rank = |node: Node| {
        let orbit = orbits[node as usize] as usize;
        (sizes[orbit], Reverse(weights[orbit]), orbit, node)
    };
    let swap = |mut pairs: Vec<[Node; 2]>| {
        pairs.iter_mut().for_each(|pair| pair.sort_unstable());
        pairs.stable_sort_by_key(|pair| rank(pair[0]));
        Swap(
            pairs
                .iter()
                .filter_map(|&[a, b]| Some([items[a as usize]?, items[b as usize]?]))
                .collect(),
        )
    };
    // Two values of one variable that nothing tells apart are a symmetry too, but not one that costs a search anything.
    let matters = |Swap(pairs): &Swap| !matches!(pairs[..], [[Item::Value(..), _]]);
    search.found.into_iter().map(swap).filter(matters).collect()
}

/// Compares the first `longest` pairs of each swap.
pub(super) fn add_constraints(
    problem: &mut Problem,
    swaps: &[Swap],
    longest: usize,
) -> Result<(), Error> {
    let mut builder = Builder::new(problem);
    for Swap(pairs) in swaps {
        let (pairs, mut is_tied) = (&pairs[..pairs.len().min(longest)], Literal::TRUE);
        for (place, pair) in pairs.iter().enumerate() {
            let stays_tied = (place + 1 < pairs.len()).then(|| builder.new_literal());
            let literals = pair.map(|item| match item {
                Item::Value(x, value) => Some(builder.literal(Formula::equal(x, value))),
                Item::Var(x) => {
                    (builder.problem.bounds(x) == (0, 1)).then(|| Literal::new(x, true))
                }
            });
            let mut require = |kind| builder.push(kind, is_tied, Literal::FALSE);
            if let [Some(first), Some(second)] = literals {
                let ties = stays_tied.into_iter().flat_map(|next| [[first, next], [!second, next]]);
                ties.chain([[first, !second]])
                    .for_each(|clause| require(Kind::Clause(clause.into_iter().collect())));
            } else if let [Item::Var(first), Item::Var(second)] = *pair {
                let mut shortfall = LinearExpr::new([(-1, first), (1, second)], 0);
                stays_tied.iter().try_for_each(|&next| shortfall.add(1, &(!next).into()))?;
                require(Kind::Linear(shortfall, Relation::AtMost));
            }
            is_tied = stays_tied.unwrap_or(is_tied);
        }
    }
    Ok(())
}
