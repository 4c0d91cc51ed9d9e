//! That successors leave no subtour. That they are distinct nodes is a constraint of its own.

use crate::domains::{Domains, Term};
use crate::formula::Global;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visits {
    /// Each node leads to each other one.
    All,
    /// That holds of the nodes that are not their own successors.
    Some,
    /// Each node leads to the depot, which is the node after the last.
    FromDepot,
}

pub struct Tour {
    pub successors: Vec<Term>,
    pub visits: Visits,
}

/// By node: whether the arcs lead to it from the `root`.
fn reached(arcs: &[Vec<usize>], root: usize) -> Vec<bool> {
    let (mut is_reached, mut waiting) = (vec![false; arcs.len()], vec![root]);
    is_reached[root] = true;
    while let Some(node) = waiting.pop() {
        waiting.extend(
            arcs[node].iter().filter(|&&next| !std::mem::replace(&mut is_reached[next], true)),
        );
    }
    is_reached
}

impl Tour {
    /// Whether the fixed successors make a cycle that a needed node is not on. Most steps are of this
    /// kind, and it takes no look at the other arcs.
    fn has_subtour(&self, domains: &Domains, is_needed: &[bool]) -> bool {
        let needed = is_needed.iter().filter(|&&own| own).count();
        let next = |node: usize| usize::try_from(domains.value(*self.successors.get(node)?)?).ok();
        let mut seen_from = vec![usize::MAX; self.successors.len()];
        (0..self.successors.len()).any(|first| {
            let mut path = std::iter::successors(Some(first), |&node| next(node));
            let end = path.find(|&node| {
                seen_from.get_mut(node).is_none_or(|own| {
                    *own != usize::MAX || {
                        *own = first;
                        false
                    }
                })
            });
            end.filter(|&node| seen_from.get(node) == Some(&first) && is_needed[node]).is_some_and(
                |start| {
                    let others = std::iter::successors(next(start), |&node| next(node))
                        .take_while(|&node| node != start);
                    1 + others.count() < needed
                },
            )
        })
    }
}

impl Global for Tour {
    fn scope(&self) -> Vec<Term> {
        self.successors.clone()
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let has_depot = self.visits == Visits::FromDepot;
        let count = self.successors.len() + usize::from(has_depot);
        let is_needed = Vec::from_iter((0..count).map(|node| {
            self.visits != Visits::Some || !domains.contains(self.successors[node], node as i128)
        }));
        let Some(root) = is_needed.iter().rposition(|&own| own) else { return false };
        if self.has_subtour(domains, &is_needed) {
            return true;
        }
        let (mut forward, mut backward) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (from, &term) in self.successors.iter().enumerate() {
            for to in domains.values(term, 0, count as i128 - 1) {
                forward[from].push(to as usize);
                backward[to as usize].push(from);
            }
        }
        let misses_one = |arcs| {
            reached(arcs, root)
                .into_iter()
                .zip(&is_needed)
                .any(|(is_reached, &is_needed)| is_needed && !is_reached)
        };
        misses_one(&backward) || !has_depot && misses_one(&forward)
    }
}
