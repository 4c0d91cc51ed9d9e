//! `inverse`: two permutations that undo each other.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Error, Failure, Literal, Model, Propagator, Reason, States, Status, Var,
    Watches,
};

use super::support::decomposition::{
    MAX_COMPARISONS, check_memory, disjunction, has_value, literals,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs, ones, same_length,
};
use crate::constraints::logic::conjunction;

/// `forward[i]` is `j` exactly when `backward[j]` is `i`, counting from 0.
///
/// Each value that leaves one list takes its partner from the other, in O(1) for each. That is as
/// strong as [`all_different`](crate::global::all_different()) on both. It keeps a bit for each pair.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let job_of = store.vars(3, ..);
/// store.post(inverse([2, 0, 1], &job_of))?;
/// assert_eq!(store.value(job_of[0]), Some(1));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn inverse(
    forward: impl IntoIterator<Item: Argument>,
    backward: impl IntoIterator<Item: Argument>,
) -> Global {
    let (forward, backward) = (inputs(forward), inputs(backward));
    let lengths = same_length("the lists of `inverse`", forward.len(), backward.len());
    Global::new("inverse", &[&forward, &backward], lengths.map(|()| Inverse))
}

struct Inverse;

impl Definition for Inverse {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (forward, backward) = vars.split_at(vars.len() / 2);
        Arguments::Inverse { forward, backward }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (forward, backward) = values.split_at(values.len() / 2);
        let undone = |(&j, i)| usize::try_from(j).is_ok_and(|j| backward.get(j) == Some(&i));
        forward.iter().zip(0..).all(undone)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (forward, backward) = vars.split_at(vars.len() / 2);
        let n = forward.len();
        check_memory((n as u128).pow(2) / 4, "`inverse` needs two bits for each pair")?;
        for (list, partners) in [(forward, backward), (backward, forward)] {
            let partners = Arc::<[Var]>::from(partners);
            for (&x, position) in list.iter().zip(0..) {
                let word = |first: usize| (u64::MAX >> (first + 64).saturating_sub(n)) as i64;
                let known = conditional.model.states((0..n).step_by(64).map(word));
                conditional.add(Channel { x, position, partners: partners.clone(), known })?;
            }
        }
        Ok(())
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (forward, backward) = vars.split_at(vars.len() / 2);
        if vars.len() * forward.len() > MAX_COMPARISONS {
            return Ok(None);
        }
        let is_undone = |(&x, i): (&Var, i64)| {
            let is_paired = |(&y, j): (&Var, i64)| {
                let both = literals(model, [has_value(x, j), has_value(y, i)])?;
                conjunction(model, both)
            };
            let partners = backward.iter().zip(0..).map(is_paired).collect::<Result<_, _>>()?;
            disjunction(model, partners)
        };
        let each = forward.iter().zip(0..).map(is_undone).collect::<Result<_, _>>()?;
        conjunction(model, each).map(Some)
    }
}

/// The propagator of one variable `x`, at `position` in its list. When `x` loses the value `j`, it
/// removes `position` from `partners[j]`.
#[derive(Clone)]
struct Channel {
    x: Var,
    position: i64,
    partners: Arc<[Var]>,
    /// The domain of `x` at the last run, as bits.
    known: States,
}

impl Propagator for Channel {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.set_bounds(self.x, 0, self.partners.len() as i64 - 1)?;
        cx.check_limits(self.partners.len() / 8)?;
        let value = cx.value(self.x);
        if let Some(value) = value {
            cx.fix(self.partners[value as usize], self.position)?;
        }
        for (index, partners) in self.partners.chunks(64).enumerate() {
            let known = cx.get(self.known.at(index)) as u64;
            let lost = if known == 0 { 0 } else { known & !cx.window(self.x, 64 * index as i64) };
            if lost != 0 {
                cx.set(self.known.at(index), (known ^ lost) as i64);
                ones(lost).try_for_each(|bit| cx.prune(partners[bit], self.position))?;
            }
        }
        Ok(Status::entailed_if(value.is_some()))
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let Self { x, position, ref partners, .. } = *self;
        if let Some(value) = reason.value(x)
            && let Some(&partner) = usize::try_from(value).ok().and_then(|j| partners.get(j))
            && !reason.contains(partner, position)
        {
            reason.equal(x, value);
            return reason.not_equal(partner, position);
        }
        let points_back_in_vain = |&(&partner, j): &(&Var, i64)| {
            reason.subject().is_none_or(|subject| subject == partner)
                && reason.value(partner) == Some(position)
                && !reason.contains(x, j)
        };
        match partners.iter().zip(0..).find(points_back_in_vain) {
            Some((&partner, j)) => {
                reason.equal(partner, position);
                reason.not_equal(x, j);
            }
            None => reason.outside(x, 0, partners.len() as i64 - 1),
        }
    }
}
