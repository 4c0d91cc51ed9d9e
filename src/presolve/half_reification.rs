//! Weakens `b ↔ C` to `b → C` where no other constraint can be broken by making `b` true (Feydy, Somogyi and
//! Stuckey, "Half reification and flattening", 2011).
//!
//! The negation of `C` then needs no propagator. Postsolve makes `b` true wherever `C` holds. The
//! test counts the `locks` of `b`.

use fd_runtime::{Error, Literal};

use super::Presolver;
use super::equivalences::Usage;
use super::locks::{count_locks, for_each_lock, index};
use super::postsolve::Step;

impl Presolver<'_> {
    pub(super) fn halve_reifications(&mut self) -> Result<(), Error> {
        let (mut locks, mut definitions) =
            (vec![0u32; 2 * self.usage.len()], vec![None; self.usage.len()]);
        let mut open = Vec::new();
        for (place, constraint) in self.problem.constraints.iter().enumerate() {
            self.limits.poll(4 * constraint.size())?;
            count_locks(constraint, &mut locks);
            // A literal that stands for a fact about one variable costs two clauses, and nogoods
            // gain from both.
            let (x, is_unary) = (constraint.holds.var(), constraint.size() <= 2);
            if constraint.is_equivalence()
                && self.usage[x.index()] != Usage::Pinned
                && !is_unary
                && self.problem.bounds(x) == (0, 1)
            {
                definitions[x.index()] = Some(place);
                open.push(x);
            }
        }
        while let Some(x) = open.pop() {
            let Some(place) = definitions[x.index()] else { continue };
            let constraint = &mut self.problem.constraints[place];
            let truth = constraint.holds;
            // The one lock is that of the definition itself.
            let (dropped, is_positive) = match [!truth, truth].map(|literal| locks[index(literal)])
            {
                [1, _] => (&mut constraint.fails, false),
                [_, 1] => (&mut constraint.holds, true),
                _ => continue,
            };
            (*dropped, definitions[x.index()]) = (Literal::FALSE, None);
            for_each_lock(&constraint.kind, is_positive, |literal| {
                locks[index(literal)] -= 1;
                open.extend((locks[index(literal)] == 1).then_some(literal.var()));
            });
            self.postsolve.push(Step::Evaluate(truth, constraint.kind.clone()));
        }
        Ok(())
    }
}
