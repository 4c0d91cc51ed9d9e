//! Finds the machines of a model that keeps its tasks apart in pairs, as `a + 3 ≤ b ∨ b + 2 ≤ a`. A
//! machine is a clique of such pairs.

use std::collections::{BTreeMap, BTreeSet};

use fd_runtime::{Literal, Var};

use crate::problem::{Kind, LinearExpr, Problem, Relation};
use crate::support::hash::Map;

/// The first variable, plus a positive length, is at most the second.
type Order = (Var, i64, Var);

fn as_order(expr: &LinearExpr) -> Option<Order> {
    let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = expr.terms[..] else { return None };
    Some((x, i64::try_from(expr.constant).ok().filter(|&length| length > 0)?, y))
}

/// Each machine as its starts and their lengths. Only the variables that `is_open` accepts are
/// taken for starts.
pub(super) fn machines(problem: &Problem, is_open: impl Fn(Var) -> bool) -> Vec<Vec<(Var, i64)>> {
    let (mut orders, mut choices) = (Map::<Literal, Order>::default(), Vec::new());
    for constraint in &problem.constraints {
        match &constraint.kind {
            Kind::Linear(expr, Relation::AtMost)
                if expr.terms.len() == 2 && !constraint.is_unconditional() =>
            {
                let opposite = expr.clone().opposite(Relation::AtMost).0;
                for (literal, expr) in [(constraint.holds, expr), (constraint.fails, &opposite)] {
                    if let Some(order) = as_order(expr).filter(|order| {
                        literal != Literal::FALSE && is_open(order.0) && is_open(order.2)
                    }) {
                        orders.insert(literal, order);
                        choices.push([literal, !literal]);
                    }
                }
            }
            Kind::Clause(literals) if constraint.is_unconditional() => {
                choices.extend(<[Literal; 2]>::try_from(&literals[..]))
            }
            _ => {}
        }
    }
    let (mut neighbours, mut lengths) =
        (BTreeMap::<Var, BTreeSet<Var>>::new(), Map::<Var, i64>::default());
    for [first, second] in
        choices.into_iter().filter_map(|[a, b]| Some([*orders.get(&a)?, *orders.get(&b)?]))
    {
        for (x, length, y) in
            [first, second].into_iter().filter(|_| (first.0, first.2) == (second.2, second.0))
        {
            neighbours.entry(x).or_default().insert(y);
            // Where the gap depends on the pair, the longest is safe for all.
            lengths.insert(x, lengths.get(&x).map_or(length, |&other| length.max(other)));
        }
    }
    let (mut uncovered, mut machines) = (neighbours.clone(), Vec::new());
    while let Some((x, mut others)) = uncovered.pop_first() {
        while let Some(y) = others.pop_first() {
            let mut clique = vec![x, y];
            for &z in &neighbours[&x] {
                if clique[1..].iter().all(|member| neighbours[&z].contains(member)) {
                    clique.push(z);
                }
            }
            for member in &clique {
                let own = if *member == x { Some(&mut others) } else { uncovered.get_mut(member) };
                own.into_iter()
                    .for_each(|own| clique.iter().for_each(|other| _ = own.remove(other)));
            }
            machines.push(clique.into_iter().map(|start| (start, lengths[&start])).collect());
        }
    }
    machines
}
