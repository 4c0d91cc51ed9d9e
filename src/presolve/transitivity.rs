//! Adds that equality is transitive, where Booleans say which variables are equal: if two sides of a
//! triangle are true, so is the third (Grötschel and Wakabayashi, 1989).
//!
//! Propagation sees that only once the variables have values. As clauses it holds for the Booleans
//! alone, and gives models of clustering a relaxation that is nearly exact.

use std::collections::BTreeMap;

use fd_runtime::{Error, Literal, Var};

use super::Presolver;
use crate::problem::{Constraint, Kind, OriginId, Relation};

/// With more triangles than this, none is added.
const MOST_TRIANGLES: usize = 30_000;

impl Presolver<'_> {
    pub(super) fn add_transitivity(&mut self) -> Result<usize, Error> {
        // By variable: the later ones, each with the truth of their being equal.
        let mut sides = BTreeMap::<Var, BTreeMap<Var, Literal>>::new();
        for constraint in &self.problem.constraints {
            self.limits.poll(16)?;
            if let Kind::Linear(expr, relation @ (Relation::Equal | Relation::NotEqual)) =
                &constraint.kind
                && let ([(1, x), (-1, y)], 0) = (&expr.terms[..], expr.constant)
                && constraint.is_equivalence()
            {
                let is_equal =
                    if *relation == Relation::Equal { constraint.holds } else { constraint.fails };
                sides.entry(*x).or_default().insert(*y, is_equal);
            }
        }
        let mut triangles = Vec::new();
        for (later, (y, &first)) in
            sides.values().flat_map(|later| later.iter().map(move |side| (later, side)))
        {
            let Some(onward) = sides.get(y) else { continue };
            if !self.spend(32 * onward.len() as u64)? || triangles.len() > MOST_TRIANGLES {
                return Ok(0);
            }
            triangles.extend(
                onward.iter().filter_map(|(z, &second)| Some([first, second, *later.get(z)?])),
            );
        }
        // Variables that are merely all different have triangles too, and nothing to gain.
        triangles.retain(|sides| sides.iter().filter(|&&side| side == Literal::FALSE).count() < 2);
        for &[a, b, c] in &triangles {
            let clauses =
                [[!a, !b, c], [!a, b, !c], [a, !b, !c]].map(|clause| Kind::Clause(clause.into()));
            self.problem
                .constraints
                .extend(clauses.map(|clause| Constraint::new(OriginId::NONE, clause)));
        }
        Ok(triangles.len())
    }
}
