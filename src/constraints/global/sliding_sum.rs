//! `sliding_sum`: limits on the sum of every window.

use fd_runtime::{Constraint, Error, Integer, Literal, Model, Var};

use super::support::decomposition::{check_memory, linear, literals};
use super::support::{Argument, Arguments, ConditionalModel, Definition, Global, inputs, integers};
use crate::constraints::linear::at_most;
use crate::constraints::logic::conjunction;

/// Every `window` consecutive `vars` add up to between `least` and `most`.
///
/// Each window is a sum at bounds consistency. A list that is shorter than the window has none, and
/// a window of less than 1 is an error.
///
/// ```
/// use clpfd::global::sliding_sum;
/// use clpfd::prelude::*;
///
/// // At most two days of work in any three.
/// let mut store = Store::new();
/// let works = store.vars(7, 0..=1);
/// store.post(sliding_sum(&works, 3, 0, 2))?;
/// store.post(clpfd! { works[2] + works[3] #= 2 })?;
/// assert_eq!((store.value(works[1]), store.value(works[4])), (Some(0), Some(0)));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn sliding_sum(
    vars: impl IntoIterator<Item: Argument>,
    window: impl Integer,
    least: impl Integer,
    most: impl Integer,
) -> Global {
    let definition = integers([window.bound(), least.bound(), most.bound()]).and_then(|numbers| {
        let window = usize::try_from(numbers[0]).ok().filter(|&window| window > 0);
        let window =
            window.ok_or(Error::InvalidArgument("the window of `sliding_sum` is less than 1"))?;
        Ok(SlidingSum { window, least: numbers[1], most: numbers[2] })
    });
    Global::new("sliding_sum", &[&inputs(vars)], definition)
}

struct SlidingSum {
    window: usize,
    least: i64,
    most: i64,
}

impl SlidingSum {
    fn check_size(&self, vars: &[Var]) -> Result<(), Error> {
        let terms = 2 * vars.windows(self.window).len() as u128 * self.window as u128;
        check_memory(16 * terms, "`sliding_sum` needs two sums for each window")
    }

    fn limits(&self, vars: &[Var]) -> impl Iterator<Item: Constraint> {
        vars.windows(self.window).flat_map(|window| {
            let limit = |sign, limit: i64| {
                at_most(linear(window.iter().map(|&x| (sign, x)), -sign * limit))
            };
            [limit(1, self.most), limit(-1, self.least)]
        })
    }
}

impl Definition for SlidingSum {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::SlidingSum { vars, window: self.window, least: self.least, most: self.most }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let sum = |window: &[i64]| window.iter().map(|&value| i128::from(value)).sum::<i128>();
        values
            .windows(self.window)
            .all(|window| (self.least.into()..=self.most.into()).contains(&sum(window)))
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        self.check_size(vars)?;
        self.limits(vars).try_for_each(|limit| conditional.require(limit))
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        self.check_size(vars)?;
        let limits = literals(model, self.limits(vars))?;
        conjunction(model, limits).map(Some)
    }
}
