//! Several `#!=` in one `clpfd!`, posted as one constraint if they share their two variables.

use fd_runtime::__private::Entry;
use fd_runtime::{Constraint, Error, Literal, Model, Var};

use super::comparison::{Comparison, NotEqualToZero};
use super::propagators::add_not_equal_offsets;
use super::{Relation, Sum};
use crate::constraints::logic::reify_conjunction;

/// Disequalities whose text names the same two variables. Only posting can tell whether they are
/// the same, and then one narrowing removes the values of them all.
#[derive(Clone, Debug)]
pub struct Fused<const N: usize>([Sum; N]);

/// None of the sums is 0.
pub fn fuse<const N: usize>(parts: [Sum; N]) -> Fused<N> {
    Fused(parts)
}

impl<L> Comparison<L, NotEqualToZero> {
    /// This comparison as a part for [`fuse`].
    pub fn part(self) -> Result<Sum, Error> {
        self.sum
    }
}

impl<const N: usize> Fused<N> {
    fn as_offsets(&self) -> Option<(Var, Var, [i64; N])> {
        let (x, y, _) = self.0.first()?.as_difference()?;
        let mut offsets = [0; N];
        for (offset, part) in offsets.iter_mut().zip(&self.0) {
            *offset = match part.as_difference()? {
                (a, b, offset) if (a, b) == (x, y) => offset,
                (a, b, offset) if (b, a) == (x, y) => -offset,
                _ => return None,
            };
        }
        Some((x, y, offsets))
    }
}

impl<const N: usize> Constraint for Fused<N> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        match self.as_offsets() {
            Some((x, y, offsets)) => {
                let (x, y) = (model.var(x)?, model.var(y)?);
                model.record(Entry::Disequalities, (Literal::TRUE, Literal::FALSE), |record| {
                    record.var(x).var(y).count(N).ints(&offsets);
                });
                model.unrecorded(|model| add_not_equal_offsets(model, x, y, offsets))
            }
            None => self.reify(model, Literal::TRUE, Literal::FALSE),
        }
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        let mut literals = Vec::new();
        for part in self.0.iter().cloned() {
            if model.is_true(!fails) {
                part.reify(model, Relation::NotEqual, holds, fails)?;
            } else {
                let literal = model.temporary_literal();
                part.reify(model, Relation::NotEqual, literal, !literal)?;
                literals.push(literal);
            }
        }
        reify_conjunction(model, literals, holds, fails)
    }
}

/// Makes `x` differ from `y` plus each of the offsets, which are values. It records nothing.
pub(crate) fn post_disequalities(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: &[i64],
) -> Result<(), Error> {
    model.unrecorded(|model| match *offsets {
        [a, b, c] => add_not_equal_offsets(model, x, y, [a, b, c]),
        _ => offsets.iter().try_for_each(|&offset| add_not_equal_offsets(model, x, y, [offset])),
    })
}
