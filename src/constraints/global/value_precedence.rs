//! `value_precedence`: values first occur in a given order.

use fd_runtime::{Constraint, Error, Integer, Literal, Model, Var};

use super::support::decomposition::{check_size, disjunction, has_value};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, has_repeats, inputs, integers,
};
use crate::constraints::logic::conjunction;

/// Each of `values` occurs in `vars` only after the one before it has. Other values are free.
///
/// It breaks the symmetry of values that are interchangeable, such as colours or identical bins. A
/// Boolean for each value at each position says whether it has occurred by then. A value that is listed
/// twice is an error.
///
/// ```
/// use clpfd::global::value_precedence;
/// use clpfd::prelude::*;
///
/// // Each partition of four items is left once.
/// let mut store = Store::new();
/// let groups = store.vars(4, 0..=3);
/// store.post(value_precedence(&groups, 0..=3))?;
/// assert_eq!(store.labeling(&groups).count()?, 15);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn value_precedence(
    vars: impl IntoIterator<Item: Argument>,
    values: impl IntoIterator<Item: Integer>,
) -> Global {
    let definition = integers(values).and_then(|values| match has_repeats(&values) {
        true => Err(Error::InvalidArgument("a value of `value_precedence` is listed twice")),
        false => Ok(ValuePrecedence(values)),
    });
    Global::new("value_precedence", &[&inputs(vars)], definition)
}

struct ValuePrecedence(Vec<i64>);

impl ValuePrecedence {
    /// Calls `imply` with pairs of literals, of which the first must imply the second.
    fn implications(
        &self,
        model: &mut Model,
        vars: &[Var],
        mut imply: impl FnMut(&mut Model, Literal, Literal) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let pairs = vars.len() as u128 * self.0.len() as u128;
        check_size(pairs, "`value_precedence` needs a Boolean for each variable and value")?;
        let mut has_occurred = vec![Literal::FALSE; self.0.len()];
        for &x in vars {
            let mut is_allowed = Literal::TRUE;
            for (&value, has_occurred) in self.0.iter().zip(&mut has_occurred) {
                let (is_here, earlier) = (has_value(x, value).to_literal(model)?, *has_occurred);
                *has_occurred = disjunction(model, vec![earlier, is_here])?;
                imply(model, *has_occurred, is_allowed)?;
                is_allowed = earlier;
            }
        }
        Ok(())
    }
}

impl Definition for ValuePrecedence {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::ValuePrecedence { vars, values: &self.0 }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let first =
            |value: &i64| values.iter().position(|other| other == value).unwrap_or(usize::MAX);
        self.0.iter().map(first).is_sorted()
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let holds = conditional.holds;
        self.implications(conditional.model, vars, |model, condition, consequence| {
            let applies = conjunction(model, vec![holds, condition])?;
            model.imply(applies, consequence)
        })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let mut conditions = Vec::new();
        self.implications(model, vars, |model, condition, consequence| {
            disjunction(model, vec![!condition, consequence]).map(|holds| conditions.push(holds))
        })?;
        conjunction(model, conditions).map(Some)
    }
}
