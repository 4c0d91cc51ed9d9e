//! Merges constraints which say that at most one of some literals is true, into cliques of the
//! conflict graph (Atamtürk, Nemhauser and Savelsbergh, 2000).
//!
//! One long row is a far better relaxation than its pairs, and takes less memory.

use fd_runtime::{Error, Literal};

use super::Presolver;
use super::locks::index;
use crate::problem::{Constraint, Kind, LinearExpr, Problem, Relation};
use crate::support::sort::Sort;

/// A longer row gives the conflict graph no edges, since it would give too many.
const LONGEST_ROW: usize = 100;

/// The literals of a constraint which says that at most one of them is true, or exactly one.
pub(super) fn as_at_most_one(constraint: &Constraint, problem: &Problem) -> Option<Vec<Literal>> {
    match &constraint.kind {
        _ if !constraint.is_unconditional() => None,
        Kind::Clause(literals) if literals.len() == 2 => Some(vec![!literals[0], !literals[1]]),
        Kind::Linear(expr, relation @ (Relation::AtMost | Relation::Equal))
            if expr
                .terms
                .iter()
                .all(|term| term.0.abs() == 1 && problem.bounds(term.1) == (0, 1)) =>
        {
            let is_rising = match expr.bounds(problem) {
                (Some(-1), _) => true,
                (_, Some(1)) if *relation == Relation::Equal => false,
                _ => return None,
            };
            Some(
                expr.terms
                    .iter()
                    .map(|&(sign, x)| Literal::new(x, (sign > 0) == is_rising))
                    .collect(),
            )
        }
        _ => None,
    }
}

impl Presolver<'_> {
    pub(super) fn merge_cliques(&mut self) -> Result<usize, Error> {
        let sets = self.problem.constraints.iter().map(|own| as_at_most_one(own, &self.problem));
        let sets = Vec::from_iter(
            sets.map(|set| set.filter(|set| set.len() <= LONGEST_ROW).unwrap_or_default()),
        );
        if !self.spend(sets.iter().map(|set| 32 * set.len().pow(2) as u64).sum())? {
            return Ok(0);
        }
        // By literal: those that it excludes, and the constraints that begin with it.
        let mut rivals = vec![Vec::new(); 2 * self.problem.var_count()];
        let mut begun = vec![Vec::new(); rivals.len()];
        for (place, set) in sets.iter().enumerate().filter(|own| !own.1.is_empty()) {
            begun[index(set[0])].push(place);
            for &literal in set {
                rivals[index(literal)]
                    .extend(set.iter().copied().filter(|&other| other != literal));
            }
        }
        for list in &mut rivals {
            self.limits.poll(16 * list.len())?;
            list.sort_unstable();
            list.dedup();
        }
        let mut seeds = Vec::from_iter((0..sets.len()).filter(|&place| !sets[place].is_empty()));
        seeds.stable_sort_by_key(|&place| std::cmp::Reverse(sets[place].len()));
        let (mut is_dropped, mut rows) = (vec![false; sets.len()], Vec::new());
        for seed in seeds {
            if is_dropped[seed] || is_equation(&self.problem.constraints[seed]) {
                continue;
            }
            let (clique, steps) = extend(&sets[seed], &rivals);
            if !self.spend(steps)? {
                break;
            } else if clique.len() == sets[seed].len()
                || clique.len() < self.parameters.smallest_clique
            {
                continue;
            }
            let mut covered =
                Vec::from_iter(clique.iter().flat_map(|&own| &begun[index(own)]).copied());
            covered.retain(|&place| {
                !is_dropped[place]
                    && !is_equation(&self.problem.constraints[place])
                    && sets[place].iter().all(|literal| clique.binary_search(literal).is_ok())
            });
            // A clique that mostly repeats earlier ones would only make the problem larger.
            if covered.iter().map(|&place| sets[place].len()).sum::<usize>() >= clique.len() {
                covered.into_iter().for_each(|place| is_dropped[place] = true);
                let mut row = LinearExpr::from(-1);
                clique.into_iter().try_for_each(|literal| row.add(1, &literal.into()))?;
                rows.push(Constraint::new(
                    self.problem.constraints[seed].origin,
                    Kind::Linear(row, Relation::AtMost),
                ));
            }
        }
        let dropped = self.problem.drop_constraints(&is_dropped);
        self.problem.constraints.extend(rows);
        Ok(dropped)
    }
}

pub(super) fn is_equation(constraint: &Constraint) -> bool {
    matches!(constraint.kind, Kind::Linear(_, Relation::Equal))
}

/// A maximal clique around a set, in ascending order, and the steps that it took to find it.
fn extend(set: &[Literal], rivals: &[Vec<Literal>]) -> (Vec<Literal>, u64) {
    let mut clique = set.to_vec();
    clique.stable_sort_by_key(|&literal| rivals[index(literal)].len());
    let (mut candidates, mut next, mut steps) = (rivals[index(clique[0])].clone(), 1, 0);
    while !candidates.is_empty() {
        if next == clique.len() {
            clique.push(candidates[0]);
        }
        steps += 20 * candidates.len() as u64;
        let own = &rivals[index(clique[next])];
        candidates.retain(|literal| own.binary_search(literal).is_ok());
        next += 1;
    }
    clique.sort_unstable();
    (clique, steps)
}
