//! The quantities that grow along a route, such as a load or the time, and what they say of the
//! routes through some nodes.
//!
//! A *dimension* is read from constraints `sign · list[i] + transit ≤ sign · list[successor of i]`.
//! The local search reads more such forms, but in floating point and by guesses, and a cut must be
//! exact.

use fd_runtime::{Context, Error, Var};

use super::super::program::Names;
use crate::constraints::global::{Arguments, Constants};
use crate::problem::{Kind, LinearExpr, Problem, Relation};
use crate::support::hash::Map;

/// Larger numbers than this are left out, so that sums along a route fit 64 bits.
const LARGEST: i64 = 1 << 44;
/// The most nodes among which a path is looked for, and the most states of that search.
const LONGEST_PATH: usize = 24;
const MOST_STATES: usize = 2000;

#[derive(Clone)]
pub(in super::super) struct Dimension {
    /// By node: the bounds of the quantity.
    pub windows: Vec<(i64, i64)>,
    /// By node and then by its successor: the least by which the quantity grows.
    transits: Vec<Vec<i64>>,
    /// By node: the least of those that are possible.
    pub least_transits: Vec<i64>,
    /// The greatest upper bound.
    pub ceiling: i64,
}

/// Each `element` on integers by its value: the list and the index.
type Lookups<'p> = Map<Var, (&'p Constants, Var)>;

/// The dimensions of the routes through `nodes` nodes, of which the first have these successors.
/// Requires the root.
pub(super) fn read(
    problem: &Problem,
    successors: &[Var],
    nodes: usize,
    names: &Names,
    cx: &Context,
) -> Result<Vec<Dimension>, Error> {
    let node_of =
        Map::from_iter(successors.iter().enumerate().map(|(node, &x)| (names.original(x).0, node)));
    // The node whose successor a variable is a copy of, and what is added to that.
    let shifted = |x: Var| {
        node_of
            .get(&names.original(x).0)
            .map(|&node| (node, names.original(x).1 - names.original(successors[node]).1))
    };
    let (mut lookups, mut elements, mut dimensions) =
        (Lookups::default(), Map::default(), Vec::<((&[Var], i64), Dimension)>::new());
    for arguments in problem.globals() {
        match arguments {
            Arguments::Lookup { items, index, value } => _ = lookups.insert(value, (items, index)),
            Arguments::Element { items, index, value } => {
                let list = |(node, offset): (usize, i64)| {
                    Some((value, (node, items.get(usize::try_from(offset).ok()?..)?.get(..nodes)?)))
                };
                elements.extend(shifted(index).and_then(list));
            }
            _ => {}
        }
    }
    let transits = |expr: &LinearExpr,
                    turn: i64,
                    (value, node, own): (Var, usize, Var),
                    sign: i64| {
        let mut row = vec![i128::from(turn) * expr.constant; nodes];
        // The item of the node is added and taken away, so that what is left of it is taken at its
        // bound like any other term.
        let of_own =
            expr.terms.iter().filter(|term| term.1 == own).map(|term| turn * term.0).sum::<i64>()
                - sign;
        let others = expr
            .terms
            .iter()
            .filter(|term| term.1 != value && term.1 != own)
            .map(|term| (turn * term.0, term.1));
        for (coefficient, x) in others.chain([(of_own, own)]).filter(|term| term.0 != 0) {
            let lookup = lookups.get(&x).and_then(|&(items, index)| {
                Some((items, shifted(index).filter(|own| own.0 == node)?.1))
            });
            for (to, transit) in (0..).zip(&mut row) {
                let item = lookup
                    .filter(|own| (0..own.0.ranks.len() as i64).contains(&(to + own.1)))
                    .map(|own| own.0.at(to + own.1));
                let least = item.unwrap_or(if coefficient > 0 { cx.min(x) } else { cx.max(x) });
                *transit = transit.checked_add(i128::from(coefficient) * i128::from(least))?;
            }
        }
        row.into_iter()
            .map(|transit| {
                i64::try_from(transit).ok().filter(|own| (-LARGEST..LARGEST).contains(own))
            })
            .collect::<Option<Vec<_>>>()
    };
    for constraint in
        problem.constraints.iter().filter(|own| own.is_unconditional() && own.size() < 8)
    {
        let Kind::Linear(expr, relation @ (Relation::AtMost | Relation::Equal)) = &constraint.kind
        else {
            continue;
        };
        for turn in [1, -1].into_iter().take(1 + usize::from(*relation == Relation::Equal)) {
            for (sign, value) in expr
                .terms
                .iter()
                .filter(|term| term.0.abs() == 1)
                .map(|term| (-turn * term.0, term.1))
            {
                let Some(&(node, list)) = elements.get(&value) else { continue };
                cx.poll(16 * nodes)?;
                let is_small = list.iter().all(|&x| cx.min(x) > -LARGEST && cx.max(x) < LARGEST);
                let Some(row) =
                    transits(expr, turn, (value, node, list[node]), sign).filter(|_| is_small)
                else {
                    continue;
                };
                let place =
                    dimensions.iter().position(|own| own.0 == (list, sign)).unwrap_or_else(|| {
                        dimensions.push(((list, sign), Dimension::new(list, sign, cx)));
                        dimensions.len() - 1
                    });
                let dimension = &mut dimensions[place].1;
                let possible =
                    (0..nodes).filter(|&to| to != node && cx.contains(successors[node], to as i64));
                let least = possible.map(|to| row[to]).min().unwrap_or(0);
                if least > dimension.least_transits[node] {
                    (dimension.least_transits[node], dimension.transits[node]) = (least, row);
                }
            }
        }
    }
    Ok(dimensions
        .into_iter()
        .map(|own| own.1)
        .filter(|own| own.least_transits.iter().any(|&transit| transit > 0))
        .collect())
}

impl Dimension {
    /// One whose transits say nothing yet.
    fn new(list: &[Var], sign: i64, cx: &Context) -> Self {
        let windows = Vec::from_iter(
            list.iter().map(|&x| if sign > 0 { cx.bounds(x) } else { (-cx.max(x), -cx.min(x)) }),
        );
        let ceiling = windows.iter().map(|window| window.1).max().unwrap_or(0);
        let least_transits = windows.iter().map(|window| -2 * LARGEST - window.1.abs()).collect();
        Self { transits: vec![Vec::new(); list.len()], least_transits, ceiling, windows }
    }

    /// The least quantity at `to` for this one at `from`, unless that misses its window.
    #[inline]
    pub fn arrival(&self, (from, quantity): (usize, i64), to: usize) -> Option<i64> {
        let (open, close) = self.windows[to];
        Some(self.transits[from].get(to).map_or(open, |transit| open.max(quantity + transit)))
            .filter(|&own| own <= close)
    }

    /// Whether always going on to a node that is near and urgent keeps all the windows.
    fn has_greedy_path(&self, nodes: &[usize]) -> bool {
        let (mut left, mut last) = (nodes.to_vec(), None);
        while !left.is_empty() {
            let arrival = |node: usize| {
                last.map_or(Some(self.windows[node].0), |last| self.arrival(last, node))
            };
            let urgency = |(place, &node): (usize, &usize)| {
                arrival(node).map(|own| (4 * own + self.windows[node].1, place, own))
            };
            let Some((_, place, quantity)) = left.iter().enumerate().map(urgency).min().flatten()
            else {
                return false;
            };
            last = Some((left.swap_remove(place), quantity));
        }
        true
    }

    /// Whether one route may visit all these nodes in a row. It is also `true` if that is too hard to tell.
    pub fn has_path(&self, nodes: &[usize], steps: &mut usize) -> bool {
        *steps += 4 * nodes.len() * nodes.len();
        if nodes.len() > LONGEST_PATH || self.has_greedy_path(nodes) {
            return true;
        }
        // By the set of the nodes that are left and by the last one: the least quantity there.
        let all = (1u32 << nodes.len()) - 1;
        let mut states = Vec::from_iter(
            nodes
                .iter()
                .enumerate()
                .map(|(place, &node)| ((all ^ 1 << place, place), self.windows[node].0)),
        );
        let is_rising = nodes.iter().all(|&node| self.least_transits[node] >= 0);
        for _ in 1..nodes.len() {
            if states.len() > MOST_STATES {
                return true;
            }
            *steps += 16 * states.len() * nodes.len();
            let mut next = Vec::new();
            for &((left, last), quantity) in &states {
                let places = || crate::support::bits::ones(left.into());
                if !is_rising
                    || places().all(|place| {
                        quantity + self.least_transits[nodes[last]] <= self.windows[nodes[place]].1
                    })
                {
                    next.extend(places().filter_map(|place| {
                        Some((
                            (left ^ 1 << place, place),
                            self.arrival((nodes[last], quantity), nodes[place])?,
                        ))
                    }));
                }
            }
            next.sort_unstable();
            next.dedup_by_key(|state| state.0);
            states = next;
        }
        !states.is_empty()
    }
}
