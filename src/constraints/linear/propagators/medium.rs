//! Equations of a few dozen terms, added up anew on each run from the first that is not fixed.
//!
//! Most of a search is near its leaves, where few terms are open and each moves many times. There
//! this costs less than following each move, as `long` does: a market split takes 22% more
//! instructions with that, and 71% more with the general propagator. In a small store, `system` does the work.

use fd_runtime::{
    Chain, Context, Error, Failure, Model, Propagator, Reason, State, Status, Var, Watches,
};

use super::explain::explain_equation;
use super::slack::propagate_weighted_equation;
use super::system::System;
use crate::constraints::linear::Sum;

/// `sum = 0`, on bounds.
#[derive(Clone)]
struct MediumEquation {
    terms: Box<[(i64, Var)]>,
    /// For each position, the constant plus the terms before it, as of when they were last fixed.
    constants: Box<[i64]>,
    /// The terms before this position are fixed.
    first_open: State,
    /// This equation and those that have joined it. In a small store, that runs in the place of them all.
    system: Option<System>,
}

impl MediumEquation {
    #[inline(never)]
    fn propagate_alone(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let before = cx.get(self.first_open) as usize;
        let (mut first, mut constant) = (before, self.constants[before]);
        while let Some(&(coefficient, x)) = self.terms.get(first)
            && let Some(value) = cx.value(x)
        {
            (first, constant) = (first + 1, constant + coefficient * value);
        }
        if first != before {
            self.constants[first] = constant;
            cx.set(self.first_open, first as i64);
        }
        propagate_weighted_equation(&self.terms[first..], constant, cx)
    }
}

impl Propagator for MediumEquation {
    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|term| watches.add(term.1, Chain::Bounds));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        match &mut self.system {
            Some(system) if cx.is_small() => system.propagate(cx),
            _ => self.propagate_alone(cx),
        }
    }

    fn explain(&self, reason: &mut Reason) {
        explain_equation(reason, self.terms.iter().copied(), self.constants[0]);
    }
}

/// Adds `form = 0`. Requires distinct variables, and that the form fits 64 bits.
pub fn add_medium_equation(model: &mut Model, form: &Sum) -> Result<(), Error> {
    debug_assert!(form.has_distinct_vars(model) && form.fits_64_bits(model));
    let (terms, constant) = (form.terms.0.as_slice(), form.constant as i64);
    let (mut system, mut joined) = (None, None);
    if model.may_be_small() && System::admits(model, terms) {
        let has_room = |other: &MediumEquation| {
            other.system.as_ref().is_some_and(|system| system.has_room_for(terms))
        };
        match model.find(terms[0].1, has_room) {
            Some((id, MediumEquation { system: Some(other), .. })) => {
                other.push(terms, constant);
                joined = Some(id);
            }
            _ => system = Some(System::new(terms, constant, model.state(0))),
        }
    }
    let (constants, first_open) = (vec![constant; terms.len() + 1].into(), model.state(0));
    let id = model.add(MediumEquation { terms: terms.into(), constants, first_open, system })?;
    if let Some(first) = joined {
        model.stand_in(first, &[id]);
    }
    Ok(())
}
