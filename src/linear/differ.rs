//! `x ≠ y + k` for several `k` at once.

use fd_runtime::{Chain, Constraint, Error, Literal, Model, Var};

use super::comparison::{Comparison, IsNotEqual};
use super::{Relation, Sum};
use crate::logic::reify_conjunction;

/// Makes `x` differ from `y` plus each offset. The offsets are values.
pub(super) fn add_differ<const N: usize>(
    model: &mut Model,
    x: Var,
    y: Var,
    offsets: [i64; N],
) -> Result<(), Error> {
    for (x, y, offsets) in [(x, y, offsets), (y, x, offsets.map(|offset| -offset))] {
        model.on(y, Chain::Val, move |cx| {
            let value = cx.min(y);
            cx.prune_each(x, offsets.map(|offset| value + offset))
        })?;
    }
    Ok(())
}

/// Several `#!=` that seem to be about the same two variables. If they are, one removal serves all.
#[derive(Clone, Debug)]
pub struct Fused<const N: usize>([Sum; N]);

/// None of the sums is 0.
pub fn fuse<const N: usize>(parts: [Sum; N]) -> Fused<N> {
    Fused(parts)
}

impl<L> Comparison<L, IsNotEqual> {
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
            Some((x, y, offsets)) => add_differ(model, x, y, offsets),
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
