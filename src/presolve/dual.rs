//! Dual fixing: a variable that no constraint keeps from moving one way, and whose moving that way
//! does not worsen the objective, is fixed at that end (Achterberg et al., 2020, section 4.4).

use fd_runtime::range::{Open, Range};
use fd_runtime::{Error, Literal, SUP};

use super::equivalences::is_small;
use super::locks::{count_locks, index};
use super::{Presolver, Wanted};
use crate::problem::{Constraint, Kind, Relation};

impl Presolver<'_> {
    pub(super) fn fix_by_locks(&mut self) -> Result<usize, Error> {
        let (mut locks, occurrences) = (vec![0; 2 * self.problem.var_count()], self.occurrences()?);
        for constraint in &self.problem.constraints {
            self.limits.poll(4 * constraint.size())?;
            count_locks(
                self.as_epigraph(constraint, &occurrences).as_ref().unwrap_or(constraint),
                &mut locks,
            );
        }
        if let Wanted::Least(sign, x) = self.wanted {
            locks[index(Literal::new(x, sign < 0))] += 1;
        }
        let mut fixed = 0;
        for x in Vec::from_iter(self.problem.vars()) {
            let (min, max) = self.problem.bounds(x);
            let is_free = |&(end, is_least): &(i64, bool)| {
                locks[index(Literal::new(x, is_least))] == 0 && end.abs() != SUP
            };
            if let Some((end, _)) =
                [(min, true), (max, false)].into_iter().find(is_free).filter(|_| min < max)
            {
                self.problem.narrow(x, &Open::singleton(end)?)?;
                fixed += 1;
            }
        }
        Ok(fixed)
    }

    /// If the constraint is an equation that defines the objective, the half of it which says that
    /// the cost is at least its sum. The other half forbids no move that lowers the sum, as long as
    /// the objective can follow.
    fn as_epigraph(&self, constraint: &Constraint, occurrences: &[u32]) -> Option<Constraint> {
        let (Wanted::Least(sign, x), Kind::Linear(expr, Relation::Equal)) =
            (self.wanted, &constraint.kind)
        else {
            return None;
        };
        let coefficient = expr.terms.iter().find(|term| term.1 == x)?.0;
        let is_plain = coefficient.abs() == 1
            && occurrences[x.index()] == 1
            && constraint.is_unconditional()
            && is_small(expr, &self.problem)
            && self.problem.domain(x).intervals().count() == 1;
        let excess = if coefficient == sign { expr.clone().negated() } else { expr.clone() };
        // At its least the sum is above the greatest cost by this, and the costs span the width.
        let ((min, max), least) = (self.problem.bounds(x), excess.bounds(&self.problem).0?);
        (is_plain && least + i128::from(max - min) >= 0)
            .then(|| Constraint::new(constraint.origin, Kind::Linear(excess, Relation::AtMost)))
    }
}
