//! Equations of a few dozen terms, added up anew on each run from the first that is not fixed.
//!
//! Most of a search is near its leaves, where few terms are open and each moves many times. There
//! this costs less than following each move, as `long` does: a market split takes 22% more
//! instructions with that, and 71% more with the general propagator.

use fd_runtime::__private::Relaxation;
use fd_runtime::{
    Chain, Context, Error, Failure, Model, Propagator, Reason, State, Status, Var, Watches,
};

use super::explain::{explain_at_least, explain_equation};
use super::slack::propagate_weighted_equation;
use super::system::{ROWS, System};
use crate::constraints::linear::Sum;

/// `sum = 0`, on bounds.
#[derive(Clone)]
struct MediumEquation {
    terms: Box<[(i64, Var)]>,
    /// For each position, the constant plus the terms before it, as of when they were last fixed.
    constants: Box<[i64]>,
    /// The terms before this position are fixed.
    first_open: State,
    /// Whether it can be a row of a system.
    is_admitted: bool,
    /// This equation and those that have joined it, if any has.
    system: Option<Box<System>>,
}

impl MediumEquation {
    /// Whether this equation can take another into its system, which must have just the same variables.
    fn can_join(&self, terms: &[(i64, Var)]) -> bool {
        self.is_admitted
            && self.system.as_ref().is_none_or(|system| system.rows < ROWS)
            && terms.len() == self.terms.len()
            && terms.iter().all(|term| self.terms.iter().any(|own| own.1 == term.1))
    }
}

impl Propagator for MediumEquation {
    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|term| watches.add(term.1, Chain::Bounds));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some(system) = &mut self.system {
            return system.propagate(cx, self.first_open);
        }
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

    fn explain(&self, reason: &mut Reason) {
        let Some(system) = &self.system else {
            return explain_equation(reason, self.terms.iter().copied(), self.constants[0]);
        };
        let is_shown = system.equations().any(|(terms, constant)| {
            [1, -1]
                .into_iter()
                .any(|sign| explain_at_least(reason, terms.clone(), constant, (sign, 1)))
        });
        if !is_shown {
            self.terms.iter().for_each(|term| reason.domain(term.1));
        }
    }

    fn relax(&self, relaxation: &mut Relaxation) {
        match &self.system {
            Some(system) => {
                system.equations().for_each(|(terms, constant)| relaxation.equal(terms, constant))
            }
            None => relaxation.equal(self.terms.iter().copied(), self.constants[0]),
        }
    }

    fn degree(&self) -> usize {
        self.system.as_ref().map_or(1, |system| system.rows)
    }
}

/// Adds `form = 0`. Requires distinct variables, and that the form fits 64 bits.
pub fn add_medium_equation(model: &mut Model, form: &Sum) -> Result<(), Error> {
    debug_assert!(form.has_distinct_vars(model) && form.fits_64_bits(model));
    let terms: Box<[_]> = form.terms.0.as_slice().into();
    let is_admitted = System::admits(model, &terms);
    if is_admitted
        && let Some(other) =
            model.amend(terms[0].1, |other: &MediumEquation| other.can_join(&terms))
    {
        let system = other
            .system
            .get_or_insert_with(|| System::new(&other.terms, other.constants[0]).into());
        system.push(&terms, form.constant as i64);
        // The sums of the fixed terms lack the new row, so they are made again.
        let first_open = other.first_open;
        model.set(first_open, 0);
        return Ok(());
    }
    let constants = vec![form.constant as i64; terms.len() + 1].into();
    let first_open = model.state(0);
    model.add(MediumEquation { terms, constants, first_open, is_admitted, system: None }).map(drop)
}
