//! The reasons of linear constraints.

use fd_runtime::{INF, MAX_VALUE, MIN_VALUE, Reason, SUP, Var};
use smallvec::SmallVec;

/// A term at its least value, and what it would take to leave it out of the reason.
#[derive(Clone, Copy)]
struct Least {
    coefficient: i64,
    x: Var,
    bound: i64,
    /// How much lower the term can be at the root.
    cost: i64,
}

impl Least {
    /// Adds the bound, weakened by as much as `slack` pays for. Gives what is left of that.
    #[inline]
    fn add(self, reason: &mut Reason, slack: i64) -> i64 {
        let weight = self.coefficient.abs();
        let steps = if slack < weight { 0 } else { slack.min(self.cost) / weight };
        match self.coefficient > 0 {
            true => reason.at_least(self.x, (self.bound - steps).max(MIN_VALUE)),
            false => reason.at_most(self.x, (self.bound + steps).min(MAX_VALUE)),
        }
        slack - steps * weight
    }
}

/// The terms that a reason may need: those that are above their least value at the root.
#[derive(Default)]
pub(super) struct LeastValues {
    terms: SmallVec<[Least; 12]>,
    subject: SmallVec<[Least; 1]>,
}

impl LeastValues {
    /// Notes a term, and gives the bound at which it is least.
    #[inline]
    pub fn push(&mut self, reason: &Reason, coefficient: i64, x: Var) -> i64 {
        let side = |(min, max)| if coefficient > 0 { min } else { max };
        let (bound, supposed) = (side(reason.bounds(x)), reason.supposed(x));
        let is_subject = supposed != (INF, SUP) && side(supposed).abs() != SUP;
        let free = side(if is_subject { supposed } else { reason.root_bounds(x) });
        if bound != free {
            let cost = match free.abs() {
                SUP => i64::MAX,
                _ => (bound - free).saturating_mul(coefficient),
            };
            let least = Least { coefficient, x, bound, cost };
            if is_subject { self.subject.push(least) } else { self.terms.push(least) }
        }
        bound
    }

    /// Adds the bounds to the reason, given that they put the sum `slack` further than it must be.
    ///
    /// The slack first spares the holes that the subject's bound jumped over. Then it buys whole
    /// terms out of the reason, the cheapest first, and what is left weakens the other bounds.
    pub fn explain(mut self, reason: &mut Reason, mut slack: i64) {
        for term in self.subject {
            slack = term.add(reason, slack);
        }
        if self.terms.iter().any(|term| term.cost <= slack) {
            self.terms.sort_unstable_by_key(|term| term.cost);
        }
        for term in self.terms {
            slack = if term.cost <= slack { slack - term.cost } else { term.add(reason, slack) };
        }
    }
}

/// Explains why `sign * (terms + constant)` is at least `least`, if its bounds show that. The sum
/// must fit 64 bits.
pub(super) fn explain_at_least(
    reason: &mut Reason,
    terms: impl Iterator<Item = (i64, Var)>,
    constant: i64,
    (sign, least): (i64, i64),
) -> bool {
    let (mut values, mut slack) = (LeastValues::default(), sign * constant - least);
    terms.for_each(|(c, x)| slack += sign * c * values.push(reason, sign * c, x));
    if slack >= 0 {
        values.explain(reason, slack);
    }
    slack >= 0
}

/// Explains why `terms + constant` is not 0. The sum must fit 64 bits.
pub(super) fn explain_equation(
    reason: &mut Reason,
    terms: impl Iterator<Item = (i64, Var)> + Clone,
    constant: i64,
) {
    // A subject that is supposed to be large is most likely to make the sum too large.
    let subject = reason.subject();
    let term = terms.clone().find(|term| Some(term.1) == subject);
    let sign =
        term.map_or(1, |(c, x)| if (reason.supposed(x).0 == INF) == (c > 0) { -1 } else { 1 });
    if ![sign, -sign].into_iter().any(|s| explain_at_least(reason, terms.clone(), constant, (s, 1)))
    {
        // The values that one variable would need fall in a hole, or between two integers.
        terms.for_each(|(_, x)| reason.domain(x));
    }
}
