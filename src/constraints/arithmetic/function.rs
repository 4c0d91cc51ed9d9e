//! The non-linear functions as data, and the choice of a propagator for each.

use fd_runtime::__private::Entry;
use fd_runtime::{Error, Literal, Model, Propagator, Var, div_floor};

use super::abs::{Abs, Distance};
use super::min_max::MinMax;
use super::power::Power;
use super::product::Product;
use super::quotient::{Quotient, Rounding};
use super::remainder::Remainder;
use super::square::Square;

/// A function of two integers `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// `a / b`, rounded toward zero.
    Quotient,
    /// What that leaves.
    Remainder,
    /// `a / b`, rounded down.
    Div,
    /// What that leaves.
    Mod,
    /// `a` to the power `b`.
    Pow,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// `a · b`
    Product,
    /// `|a|`. Both arguments are the same.
    Abs,
    /// `|a − b − offset|`
    Distance,
}

impl Function {
    /// All of them, in the order of their numbers in a record.
    pub(crate) const ALL: [Self; 10] = {
        use Function::*;
        [Quotient, Remainder, Div, Mod, Pow, Min, Max, Product, Abs, Distance]
    };

    /// Its value, or `None` where it is undefined.
    pub(crate) fn of(self, a: i128, b: i128) -> Result<Option<i128>, Error> {
        Ok(Some(match self {
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Product => a.checked_mul(b).ok_or(Error::Overflow)?,
            Self::Abs => a.abs(),
            Self::Distance => (a - b).abs(),
            Self::Pow if a.abs() == 1 => a.pow((b & 1) as u32),
            Self::Pow if b < 0 => return Ok(None),
            Self::Pow => a.checked_pow(b.min(128) as u32).ok_or(Error::Overflow)?,
            _ if b == 0 => return Ok(None),
            Self::Quotient => a / b,
            Self::Remainder => a % b,
            Self::Div => div_floor(a, b),
            Self::Mod => Rounding::Down.remainder(a, b),
        }))
    }
}

/// The constraint that a function is defined for its arguments, and that `result` is its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Application {
    pub function: Function,
    pub arguments: [Var; 2],
    /// It is added to the second argument, and is 0 for all but a distance.
    pub offset: i64,
    pub result: Var,
}

impl Application {
    /// The value for these values of the arguments, or `None` if there is none or it is beyond 128 bits.
    pub fn value(&self, [a, b]: [i64; 2]) -> Option<i128> {
        self.function.of(a.into(), i128::from(b) + i128::from(self.offset)).ok()?
    }

    /// Adds its propagator. That runs at once, so that an enclosing term sees the bounds of the result.
    pub fn post(self, model: &mut Model) -> Result<(), Error> {
        let Self { function, arguments: [a, b], offset, result } = self;
        model.record(Entry::Function, (Literal::TRUE, Literal::FALSE), |record| {
            record.count(function as usize).var(a).var(b).int(offset).var(result);
        });
        let vars = [a, b, result];
        model.unrecorded(|model| match function {
            Function::Quotient => run(model, Quotient(vars, Rounding::TowardZero)),
            Function::Remainder => run(model, Remainder(vars, Rounding::TowardZero)),
            Function::Div => run(model, Quotient(vars, Rounding::Down)),
            Function::Mod => run(model, Remainder(vars, Rounding::Down)),
            Function::Pow => run(model, Power(vars)),
            Function::Min => run(model, MinMax::<false>(vars)),
            Function::Max => run(model, MinMax::<true>(vars)),
            Function::Product if a == b => run(model, Square([a, result])),
            Function::Product => run(model, Product(vars)),
            Function::Abs => run(model, Abs([a, result])),
            Function::Distance if a == b => Ok(model.fix(result, offset.abs())?),
            Function::Distance => run(model, Distance { vars, offset }),
        })
    }
}

/// Adds a propagator, and runs it at once.
pub(super) fn run(model: &mut Model, mut propagator: impl Propagator) -> Result<(), Error> {
    model.add(propagator.clone())?;
    propagator.propagate(model)?;
    Ok(())
}
